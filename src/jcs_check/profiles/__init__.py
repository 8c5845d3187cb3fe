"""Defines the canonical forms, each as data: a key order, a string serializer, a number format.

`strings`, `numbers`, `doubles` and `python_numbers` hold those parts. `layout` has the whitespace:
the spaces that belong to some forms, and the indentation that any may be stored with. No code
outside this package asks for a profile by name.
"""

from __future__ import annotations

from collections.abc import Callable

from jcs_check.findings import rules
from jcs_check.profiles import doubles, numbers, python_numbers, strings


class Profile:
    """Describes one canonical form. `warnings` has those rules `by_profile` that it warns of."""

    def __init__(
        self,
        *,
        order: strings.KeyOrder,
        serialize_string: Callable[[str], str],
        numbers: numbers.NumberFormat,
        also_escaped: str = "",
        escapes_non_ascii: bool = False,
        is_spaced: bool = False,
        indents_as_python: bool = False,
        keeps_lone_surrogates: bool = False,
        byte_strings: bool = False,
        warnings: tuple[str, ...] = (),
        rival_order: strings.KeyOrder | None = None,
        written_by: str = "",
        written_unsorted_by: str = "",
    ) -> None:
        self.order = order
        # Adds the quotes, and writes each character the same whatever stands beside it.
        self.serialize_string = serialize_string
        self.numbers = numbers
        # Characters that JSON allows raw and this form does not.
        self.also_escaped = tuple(char.encode() for char in also_escaped)
        self.escapes_non_ascii = escapes_non_ascii  # in lowercase hex
        self.is_spaced = is_spaced  # a space follows each comma and colon, and is hashed too
        # An indent of 0 still breaks the lines, and one past 10 is not narrowed.
        self.indents_as_python = indents_as_python
        self.keeps_lone_surrogates = keeps_lone_surrogates
        # Strings hold any bytes. Those that are not UTF-8 travel as `surrogateescape` has them.
        self.byte_strings = byte_strings
        self.warnings = warnings
        # An order that some implementations of the form use instead.
        self.rival_order = rival_order
        self.written_by = written_by  # the call that users may know this form by
        self.written_unsorted_by = written_unsorted_by  # likewise, with the keys as written

    @property
    def name(self) -> str:
        """The name by which users choose this form."""
        return next(name for name, known in PROFILES.items() if known is self)

    def __reduce__(self) -> tuple[Callable[[str], Profile], tuple[str]]:
        """Pickle a profile as its name, which is how it travels to a worker process."""
        return by_name, (self.name,)


def _python(*, is_spaced: bool, is_ascii: bool) -> Profile:
    """Return the form that Python's `json.dumps` writes with sorted keys."""
    arguments = []
    if not is_spaced:
        arguments.append('separators=(",", ":")')
    if not is_ascii:
        arguments.append("ensure_ascii=False")
    return Profile(
        order=strings.CODE_POINTS,
        serialize_string=strings.serialize_ascii if is_ascii else strings.serialize_minimal,
        also_escaped="\x7f" if is_ascii else "",
        escapes_non_ascii=is_ascii,
        is_spaced=is_spaced,
        indents_as_python=True,
        numbers=python_numbers.PythonNumbers(),
        warnings=(rules.NUMBER_ROUNDING,),
        written_by=f"Python's json.dumps({', '.join(['sort_keys=True', *arguments])})",
        written_unsorted_by=f"Python's json.dumps({', '.join(arguments)})",
    )


DEFAULT = "jcs"
MOST_LENIENT = "canonical-form"  # it refuses the fewest numbers and strings

_I_JSON_WARNINGS = (rules.UNSAFE_INTEGER, rules.NONCHARACTER, rules.NUMBER_ROUNDING)

PROFILES = {
    "jcs": Profile(
        order=strings.UTF16_UNITS,
        serialize_string=strings.serialize_minimal,
        numbers=doubles.Doubles(),
        warnings=_I_JSON_WARNINGS,
    ),
    "manifest": Profile(
        order=strings.CODE_POINTS,
        rival_order=strings.UTF16_UNITS,
        serialize_string=strings.serialize_minimal,
        numbers=doubles.Doubles(),
        warnings=(*_I_JSON_WARNINGS, rules.AMBIGUOUS_ORDER),
    ),
    "distribution": Profile(
        order=strings.CODE_POINTS,
        serialize_string=strings.serialize_like_go,
        also_escaped=strings.GO_ESCAPED,
        numbers=doubles.DoublesAndIntegers(),
        warnings=(rules.NUMBER_ROUNDING,),
        written_unsorted_by="Go's json.Marshal of a struct",
    ),
    "canonical-form": Profile(
        order=strings.CODE_POINTS,
        serialize_string=strings.serialize_upper_hex,
        keeps_lone_surrogates=True,
        numbers=numbers.Decimals(),
    ),
    "olpc": Profile(
        order=strings.BYTES,
        serialize_string=strings.serialize_raw,
        byte_strings=True,
        numbers=numbers.Integers(),
        warnings=(rules.NOT_JSON, rules.NOT_NFC),
    ),
    "matrix": Profile(
        order=strings.CODE_POINTS,
        serialize_string=strings.serialize_minimal,
        numbers=numbers.SafeIntegers(),
    ),
    "python": _python(is_spaced=False, is_ascii=True),
    "python-utf8": _python(is_spaced=False, is_ascii=False),
    "python-spaced": _python(is_spaced=True, is_ascii=True),
    "python-spaced-utf8": _python(is_spaced=True, is_ascii=False),
}


def by_name(name: str) -> Profile:
    """Return the profile of this name."""
    return PROFILES[name]
