"""Validates the options that apply to one document, and holds them in the form the stages use."""

import codecs
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple, Self

from jcs_check import profiles
from jcs_check.findings import rules
from jcs_check.findings.pointer import Steps, parse_pointer
from jcs_check.findings.remedies import ANY_COMMAND, Caller, remedy
from jcs_check.findings.suggestions import did_you_mean

FINAL_NEWLINE_POLICIES = ("forbid", "allow", "require")
TAB, NO_INDENT = "tab", "none"  # as values of `indent`
EVERY_ARRAY = "all"  # as a value of `unordered`
NO_INDENT_FOR_LINES = "a record of JSON Lines must stay on one line, so it takes no indent"
MAX_INDENT = 10  # where JSON.stringify stops widening
_MAX_PYTHON_INDENT = 100  # json.dumps has no end, but a line's indent is held in memory
# Python has these as text codecs too.
_NO_CHARACTER_SETS = ("unicode-escape", "raw-unicode-escape", "idna", "punycode")


class ErrorsInIgnore(Enum):
    """What it means when `ignore` names an error instead of a warning."""

    REFUSE = auto()  # it is a bad option: in Python, and on the command line without --lint
    PASS_OVER = auto()  # it has no effect: in a configuration without --lint
    DROP = auto()  # the error is not reported: under --lint, and nowhere else


class Purpose(Enum):
    """What a document is read for. It decides which way out a message may propose."""

    KEEP = auto()  # to check, rewrite or load its values, none of which may change
    PRINT = auto()  # to give its canonical bytes, or their hash
    COMPARE = auto()
    VERIFY = auto()


class Options(NamedTuple):
    """The validated options for one document. Get them from `make_options`, and then `_replace`.

    Every shortcut is left out for an option that is on and that `shortcuts.py` does not list.
    """

    profile: profiles.Profile
    is_spaced: bool  # as the profile is, but whoever compares values turns this off
    key_order: tuple[tuple[Steps, list[str]], ...]
    key_order_as_given: tuple[str, ...]
    keeps_written_order: bool  # of the keys that `key_order` does not name
    allow_rounding: bool
    strict: bool
    refused_warnings: frozenset[str]  # these count as unfixable errors
    ignored: frozenset[str]
    max_findings: int
    max_depth: int
    max_string_bytes: int
    indent: bytes | None  # the text of one level
    final_newline: str
    lines: bool
    encoding: str | None
    repair: bool
    select: Steps | None
    omit: tuple[Steps, ...]
    caller: Caller
    purpose: Purpose
    is_for_lint: bool
    # Only a lint reads more than JSON.
    reads_comments: bool
    reads_trailing_commas: bool
    may_be_empty: bool = False
    # For verifying: the pointers whose values a rendering notes, and the array of the records.
    watched: tuple[Steps, ...] = ()
    records_at: Steps | None = None

    @property
    def selects_part(self) -> bool:
        """Whether `select` or `omit` leaves a part of the document out of the output."""
        return self.select is not None or bool(self.omit)

    def reports(self, rule: str) -> bool:
        """Return whether the profile has a rule, and the user does not ignore it."""
        is_in_profile = not rules.TABLE[rule].by_profile or rule in self.profile.warnings
        return is_in_profile and rule not in self.ignored

    def require_whole_document(self) -> None:
        """Raise ValueError if `select` or `omit` was given."""
        if self.selects_part:
            raise ValueError("select and omit apply only to printing and digests")

    def in_profile(self, profile: profiles.Profile) -> Self:
        """Return a copy for another canonical form."""
        return self._replace(profile=profile, is_spaced=profile.is_spaced)

    def in_profile_order(self) -> Self:
        """Return a copy that sorts all keys as the profile does, whatever order the user chose."""
        return self._replace(key_order=(), key_order_as_given=(), keeps_written_order=False)

    def with_records_at(self, pointer: object) -> Self:
        """Return a copy for a log that is the array at this pointer, or these options for None."""
        if pointer is None:
            return self
        if self.lines:
            raise ValueError("records is for one document, so it does not go with lines")
        caller = self.caller.without(["lines"])
        return self._replace(records_at=as_pointer("records", pointer), caller=caller)

    def for_verifying(self) -> Self:
        """Return a copy that never rounds, or a changed amount could pass for the old one."""
        strict = self.refusing(rules.NONCHARACTER, rules.NUMBER_ROUNDING)
        return strict._replace(purpose=Purpose.VERIFY, allow_rounding=False, repair=False)

    def refusing(self, *warnings: str) -> Self:
        """Return a copy in which these warnings are unfixable errors.

        They can then be ignored only as other errors can, under --lint.
        """
        return self._replace(
            refused_warnings=self.refused_warnings.union(warnings),
            ignored=self.ignored if self.is_for_lint else self.ignored.difference(warnings),
        )


def make_options(
    caller: Caller = ANY_COMMAND,
    errors_in_ignore: ErrorsInIgnore = ErrorsInIgnore.REFUSE,
    purpose: Purpose = Purpose.KEEP,
    /,
    *,
    profile: str = profiles.DEFAULT,
    strict: bool = False,
    ignore: str | Sequence[str] = (),
    allow_rounding: bool = False,
    max_findings: int = 20,
    indent: int | str | None = None,
    final_newline: str | None = None,
    lines: bool = False,
    jsonc: bool = False,
    encoding: str | None = None,
    repair: bool = False,
    key_order: str | Sequence[str] = (),
    sort_keys: bool = True,
    select: str | None = None,
    omit: str | Sequence[str] = (),
    max_depth: int = 1000,
    max_string_bytes: int = 256 << 20,
) -> Options:
    """Validate a user's options, and return them. A bad one raises ValueError or TypeError.

    The keywords are those of the Python API and of a configuration, and `jsonc`, which counts only
    in a lint. The arguments before them are not the user's: they tell who is running, and why.
    """
    name_of, form = caller.name_of, _profile(profile)
    is_for_lint = errors_in_ignore is ErrorsInIgnore.DROP
    one_level = _indent(indent, form)
    if as_switch("lines", lines) and one_level is not None:
        raise ValueError(NO_INDENT_FOR_LINES)
    if final_newline is None:
        final_newline = "allow" if lines else "forbid" if one_level is None else "require"
    reads_comments = as_switch("jsonc", jsonc) and is_for_lint and not lines
    entries = tuple(as_strings(name_of("key_order"), key_order))
    omitted = tuple(as_pointer("omit", pointer) for pointer in as_strings("omit", omit))
    if () in omitted:
        raise ValueError("omit takes the pointer of an object member, not of the root")
    # No message should propose what is on already, nor in a lint what would only hide a fault.
    unhelpful = ["repair", "allow_rounding"] if is_for_lint else ["repair"] if repair else []
    return Options(
        profile=form,
        is_spaced=form.is_spaced,
        key_order=tuple(parse_names_at_pointer(name_of("key_order"), each) for each in entries),
        key_order_as_given=entries,
        keeps_written_order=not as_switch(name_of("sort_keys"), sort_keys),
        allow_rounding=as_switch(name_of("allow_rounding"), allow_rounding),
        strict=as_switch("strict", strict),
        refused_warnings=rules.WARNINGS if strict else frozenset(),
        ignored=_ignored_rules(as_strings("ignore", ignore), errors_in_ignore, caller),
        max_findings=as_count(name_of("max_findings"), max_findings),
        max_depth=as_count(name_of("max_depth"), max_depth),
        max_string_bytes=as_count(name_of("max_string_bytes"), max_string_bytes),
        indent=one_level,
        final_newline=_newline_policy(name_of("final_newline"), final_newline),
        lines=lines,
        encoding=None if encoding is None else _text_codec(encoding),
        repair=as_switch("repair", repair),
        select=None if select is None else as_pointer("select", select),
        omit=omitted,
        caller=caller.without(unhelpful),
        purpose=purpose,
        is_for_lint=is_for_lint,
        reads_comments=reads_comments,
        reads_trailing_commas=reads_comments,
    )


def as_switch(name: str, value: object) -> bool:
    """Return the value of the option `name`, which must be a bool."""
    if not isinstance(value, bool):
        raise TypeError(f"{name} is true or false, not {value!r}")
    return value


def as_count(name: str, value: object, least: int = 0) -> int:
    """Return the value of the option `name`, which must be an integer from `least` up."""
    if isinstance(value, bool) or not isinstance(value, int):
        raise TypeError(f"{name} takes a whole number, not {value!r}")
    if value < least:
        raise ValueError(f"{name} is at least {least}" if least else f"{name} cannot be negative")
    return value


def _indent(value: object, profile: profiles.Profile) -> bytes | None:
    """Return the whitespace for one level of nesting, or None to keep a value on one line."""
    if value is None or value == NO_INDENT:
        return None
    if value == TAB:
        return b"\t"
    if isinstance(value, str):
        raise TypeError(f'indent takes a whole number, "{TAB}" or "{NO_INDENT}", not {value!r}')
    width = as_count("indent", value)
    if not profile.indents_as_python:
        return b" " * min(width, MAX_INDENT) or None
    if width > _MAX_PYTHON_INDENT:
        raise ValueError(f"indent is at most {_MAX_PYTHON_INDENT} in this profile")
    return b" " * width


def _profile(name: str) -> profiles.Profile:
    """Return the profile of that name."""
    if not isinstance(name, str) or name not in profiles.PROFILES:
        raise _unknown("profile", name, list(profiles.PROFILES))
    return profiles.PROFILES[name]


def _ignored_rules(lists: Sequence[str], errors: ErrorsInIgnore, caller: Caller) -> frozenset[str]:
    """Return the rules whose findings are dropped, out of those that `ignore` names as "a,b"."""
    names = [name.strip() for listed in lists for name in listed.split(",")]
    for name in names:
        if name in rules.WARNINGS:
            continue
        if name not in rules.ERRORS:
            raise _unknown("rule", name, sorted(rules.WARNINGS | rules.ERRORS))
        if name in rules.MAY_END_THE_CHECK and errors is not ErrorsInIgnore.PASS_OVER:
            raise ValueError(f"{name} cannot be ignored: nothing after such an error is checked")
        if errors is ErrorsInIgnore.REFUSE:
            problem = f"{name} is an error, and only warnings can be ignored"
            raise ValueError(caller.fit(problem + remedy(", except under {}", "lint", True)))
    return frozenset(names) if errors is ErrorsInIgnore.DROP else rules.WARNINGS.intersection(names)


def _unknown(kind: str, name: str, known: list[str]) -> ValueError:
    """Return the error for a name that is not known. It gives the nearest one, or else them all."""
    advice = did_you_mean(str(name).lower(), known) or f"; choose from {', '.join(known)}"
    return ValueError(f"unknown {kind} {name!r}{advice}")


def _newline_policy(name: str, value: str) -> str:
    """Return the value of the option `name`, which must be one of FINAL_NEWLINE_POLICIES."""
    if value not in FINAL_NEWLINE_POLICIES:
        raise ValueError(f"{name} is one of {', '.join(FINAL_NEWLINE_POLICIES)}, not {value!r}")
    return value


def as_strings(name: str, value: object) -> Sequence[str]:
    """Return the value of a repeatable option as a list. One string is a list of one."""
    if isinstance(value, str):
        return [value]
    if not isinstance(value, list | tuple) or not all(isinstance(item, str) for item in value):
        raise TypeError(f"{name} takes a string or a list of strings, not {value!r}")
    return value


def _text_codec(name: str) -> str:
    """Return Python's own name for an encoding, which must be a character set."""
    try:
        "".encode(name)  # refuses codecs that are not for text, such as hex
        codecs.getincrementaldecoder(name)
    except (LookupError, ValueError):
        raise ValueError(f"unknown encoding {name!r}; the names are those of Python") from None
    codec = codecs.lookup(name).name
    if codec in _NO_CHARACTER_SETS:
        raise ValueError(f"{name} is no character set, and would change escapes or text")
    return codec


def as_pointer(name: str, value: object) -> Steps:
    """Return the steps of the JSON Pointer that the option `name` was given."""
    if not isinstance(value, str):
        raise TypeError(f"{name} takes a JSON Pointer, not {value!r}")
    return parse_pointer(value)


def parse_names_at_pointer(name: str, entry: str) -> tuple[Steps, list[str]]:
    """Split a value of the option `name` such as "/a=x,y" into its path and its keys."""
    pointer, listed = entry.split("=", 1) if "=" in entry else ("", entry)
    keys = listed.split(",")
    if "" in keys or len(set(keys)) < len(keys):
        raise ValueError(f"{name} takes [POINTER=]NAME,NAME with each name once, not {entry!r}")
    return as_pointer(name, pointer), keys
