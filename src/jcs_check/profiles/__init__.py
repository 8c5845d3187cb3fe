"""Defines the canonical forms, each as data: a key order, a string serializer, a number format.

`strings`, `numbers` and `doubles` hold those parts, and `layout` the indentation that any form may
be stored with. No code outside this package asks for a profile by name.
"""

from __future__ import annotations

from collections.abc import Callable

from jcs_check.findings import rules
from jcs_check.profiles import doubles, numbers, strings


class Profile:
    """Describes one canonical form. `warnings` names the rules that it warns of."""

    def __init__(
        self,
        *,
        order: strings.KeyOrder,
        serialize_string: Callable[[str], str],
        numbers: numbers.NumberFormat,
        also_escaped: str = "",
        keeps_lone_surrogates: bool = False,
        byte_strings: bool = False,
        warnings: tuple[str, ...] = (),
        rival_order: strings.KeyOrder | None = None,
    ) -> None:
        self.order = order
        # Adds the quotes, and writes each character the same whatever stands beside it.
        self.serialize_string = serialize_string
        self.numbers = numbers
        # Characters that JSON allows raw and this form does not.
        self.also_escaped = tuple(char.encode() for char in also_escaped)
        self.keeps_lone_surrogates = keeps_lone_surrogates
        # Strings hold any bytes. Those that are not UTF-8 travel as `surrogateescape` has them.
        self.byte_strings = byte_strings
        self.warnings = warnings
        # An order that some implementations of the form use instead.
        self.rival_order = rival_order

    @property
    def name(self) -> str:
        """The name by which users choose this form."""
        return next(name for name, known in PROFILES.items() if known is self)

    def __reduce__(self) -> tuple[Callable[[str], Profile], tuple[str]]:
        """Pickle a profile as its name, which is how it travels to a worker process."""
        return by_name, (self.name,)


DEFAULT = "jcs"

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
        warnings=_I_JSON_WARNINGS,
    ),
    "distribution": Profile(
        order=strings.CODE_POINTS,
        serialize_string=strings.serialize_like_go,
        also_escaped=strings.GO_ESCAPED,
        numbers=doubles.DoublesAndIntegers(),
        warnings=(rules.NUMBER_ROUNDING,),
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
}


def by_name(name: str) -> Profile:
    """Return the profile of this name. Raises ValueError if there is none."""
    if not isinstance(name, str) or name not in PROFILES:
        raise ValueError(f"unknown profile {name!r}; choose from {', '.join(PROFILES)}")
    return PROFILES[name]
