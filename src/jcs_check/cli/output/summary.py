"""The closing lines: what happened, and what to run next."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator

from jcs_check.cli.process import on_windows
from jcs_check.cli.results import CHANGED, CLEAN, FAILED, FIXABLE, NOT_JSON_IF_FIXED, REFUSED
from jcs_check.findings.quoting import plural, printable

_MODE_FLAGS = ("--diff", "--patch")
_LONGEST_COMMAND = 160
_LEAVE_AS_IT_IS = (
    "Do not rewrite a file with not-json that others must parse, such as TUF metadata. "
    "jcs-check --print and --digest give its canonical bytes and their hash."
)

# For each state, what to say of one file and of several.
_CHECKED = {
    FIXABLE: ("can be fixed", "can be fixed"),
    NOT_JSON_IF_FIXED: ("would not be JSON in canonical form",) * 2,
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
    "lint": {
        REFUSED: ("has errors", "have errors"),
        FAILED: _CHECKED[FAILED],
        CLEAN: ("passed",) * 2,
    },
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
    if NOT_JSON_IF_FIXED in states:
        yield _LEAVE_AS_IT_IS
    elif FIXABLE in states and mode in ("check", "diff"):
        yield _next_step(mode, [argument for argument in argv if argument not in _MODE_FLAGS])


def _next_step(mode: str, arguments: list[str]) -> str:
    rest = _for_the_shell(arguments)
    if not arguments or "-" in arguments:
        return "Run jcs-check --fix - for the fixed text, or jcs-check --fix on the file."
    if not rest or len(rest) > _LONGEST_COMMAND or rest != printable(rest):
        rest = "with the same arguments"
    preview = " (or --diff, to look first)" if mode == "check" else ""
    return f"To fix{preview}, run: jcs-check --fix {rest}"


def _for_the_shell(arguments: list[str]) -> str:
    """Empty if they cannot be written safely."""
    if not on_windows():
        return shlex.join(arguments)
    quoted = [each if re.fullmatch(r"[\w./\\:=*?+-]+", each) else f'"{each}"' for each in arguments]
    # cmd knows only double quotes, and it or PowerShell still acts on these between them.
    is_unsafe = re.search('["%!$`]', "".join(arguments)) or '\\"' in " ".join(quoted)
    return "" if is_unsafe else " ".join(quoted)
