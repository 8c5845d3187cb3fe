"""The closing lines: what happened, and what to run next."""

from __future__ import annotations

import shlex
from collections.abc import Iterator

from jcs_check.cli.results import CHANGED, CLEAN, FAILED, FIXABLE, REFUSED
from jcs_check.findings.quoting import plural, printable

_MODE_FLAGS = ("--diff", "--patch")
_LONGEST_COMMAND = 160

# For each state, what to say of one file and of several.
_CHECKED = {
    FIXABLE: ("can be fixed", "can be fixed"),
    REFUSED: ("has errors that --fix cannot mend", "have errors that --fix cannot mend"),
    FAILED: ("could not be read", "could not be read"),
    CLEAN: ("is canonical", "are canonical"),
}
_UNTOUCHED = {
    REFUSED: ("not changed (mend the errors above)",) * 2,
    FAILED: ("could not be read or written", "could not be read or written"),
}
_EMITTED = {REFUSED: ("refused", "refused"), FAILED: ("failed", "failed")}
_PHRASES = {
    "fix": {CHANGED: ("fixed", "fixed"), **_UNTOUCHED, CLEAN: ("already canonical",) * 2},
    "sign": {CHANGED: ("signed", "signed"), **_UNTOUCHED, CLEAN: ("already signed",) * 2},
    "verify": {REFUSED: ("NOT verified",) * 2, FAILED: _CHECKED[FAILED], CLEAN: ("verified",) * 2},
    "print": _EMITTED,
    "digest": _EMITTED,
}


def summarize(mode: str, states: dict[str, int], warnings: int, argv: list[str]) -> Iterator[str]:
    if _PHRASES.get(mode) is _EMITTED and sum(states.values()) == 1:
        return  # the one file's findings have said it all
    parts = [
        f"{plural(states[state], 'file')} {phrases[states[state] > 1]}"
        for state, phrases in _PHRASES.get(mode, _CHECKED).items()
        if state in states
    ]
    if parts:
        yield ", ".join(parts) + (f"; {plural(warnings, 'warning')}." if warnings else ".")
    if FIXABLE in states and mode in ("check", "diff"):
        yield _next_step(mode, [argument for argument in argv if argument not in _MODE_FLAGS])


def _next_step(mode: str, arguments: list[str]) -> str:
    rest = shlex.join(arguments)
    if not arguments or "-" in arguments:
        return "Run jcs-check --print for the canonical bytes, or jcs-check --fix on the file."
    if len(rest) > _LONGEST_COMMAND or rest != printable(rest):
        rest = "with the same arguments"
    preview = " (or --diff, to look first)" if mode == "check" else ""
    return f"To fix{preview}, run: jcs-check --fix {rest}"
