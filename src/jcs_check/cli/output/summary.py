"""Words the closing lines of a run: what happened, and what to run next."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator

from jcs_check.cli.process import on_windows
from jcs_check.cli.results import FileState
from jcs_check.findings.quoting import plural, printable

_MODE_FLAGS = ("--diff", "--patch")
_LONGEST_COMMAND = 160
_FEW_FILES = 3  # with more to fix, this may be a first run over a whole repository
_ONLY_WHAT_IS_HASHED = (
    "Fix only files that are hashed or signed: sorting keys breaks some others, such as "
    "package.json. For those, --lint reports just the errors that --fix cannot correct."
)
_LEAVE_AS_IT_IS = (
    "Do not rewrite a file with a not-json warning if other programs must read it, as with TUF "
    "metadata. jcs-check --print and --digest give its canonical bytes and their hash."
)

# For each state, what to say of one file and of several.
_CHECKED = {
    FileState.FIXABLE: ("can be fixed", "can be fixed"),
    FileState.NOT_JSON_IF_FIXED: ("would not be JSON in canonical form",) * 2,
    FileState.REFUSED: (
        "has errors that --fix cannot correct",
        "have errors that --fix cannot correct",
    ),
    FileState.FAILED: ("could not be read", "could not be read"),
    FileState.CLEAN: ("is canonical", "are canonical"),
}
_UNTOUCHED = {
    FileState.REFUSED: ("not changed (correct the errors above first)",) * 2,
    FileState.FAILED: ("could not be read or written", "could not be read or written"),
}
_EMITTED = {FileState.REFUSED: ("refused", "refused"), FileState.FAILED: ("failed", "failed")}
_PHRASES = {
    "lint": {
        FileState.REFUSED: ("has errors", "have errors"),
        FileState.FAILED: _CHECKED[FileState.FAILED],
        FileState.CLEAN: ("passed",) * 2,
    },
    "fix": {
        FileState.CHANGED: ("fixed", "fixed"),
        **_UNTOUCHED,
        FileState.CLEAN: ("already canonical",) * 2,
    },
    "sign": {
        FileState.CHANGED: ("signed", "signed"),
        **_UNTOUCHED,
        FileState.CLEAN: ("already signed",) * 2,
    },
    "verify": {
        FileState.REFUSED: ("NOT verified",) * 2,
        FileState.FAILED: _CHECKED[FileState.FAILED],
        FileState.CLEAN: ("verified",) * 2,
    },
    "print": _EMITTED,
    "digest": _EMITTED,
}


def summarize(
    mode: str, state_counts: dict[FileState, int], warnings: int, argv: list[str]
) -> Iterator[str]:
    """Yield the closing lines of a run: how many files ended in each state, then any advice."""
    phrases = _PHRASES.get(mode, _CHECKED)
    if phrases is _EMITTED and sum(state_counts.values()) == 1:
        return  # the one file's findings have said it all
    parts = []
    for state, (of_one, of_several) in phrases.items():
        if count := state_counts.get(state):
            parts.append(f"{plural(count, 'file')} {of_one if count == 1 else of_several}")
    if parts:
        ending = f"; {plural(warnings, 'warning')}." if warnings else "."
        yield ", ".join(parts) + ending
    if FileState.NOT_JSON_IF_FIXED in state_counts:
        yield _LEAVE_AS_IT_IS
    elif FileState.FIXABLE in state_counts and mode in ("check", "diff"):
        yield _how_to_fix(mode, [argument for argument in argv if argument not in _MODE_FLAGS])
        if mode == "check" and state_counts[FileState.FIXABLE] > _FEW_FILES:
            yield _ONLY_WHAT_IS_HASHED


def _how_to_fix(mode: str, arguments: list[str]) -> str:
    """Return a line with the command that fixes the files that these arguments checked."""
    if not arguments or "-" in arguments:
        return (
            "To get the fixed text, pipe it to jcs-check --fix -. To fix a file, name it instead."
        )
    rest = _quote_for_shell(arguments)
    if not rest or len(rest) > _LONGEST_COMMAND or rest != printable(rest):
        rest = "with the same arguments"
    preview = " (or --diff, to look first)" if mode == "check" else ""
    return f"To fix{preview}, run: jcs-check --fix {rest}"


def _quote_for_shell(arguments: list[str]) -> str:
    """Return the arguments as one would type them in a shell, or "" if that cannot be safe."""
    if not on_windows():
        return shlex.join(arguments)
    # cmd knows only double quotes, and it or PowerShell still acts on these between them.
    if re.search('["%!$`]', "".join(arguments)):
        return ""
    quoted = []
    for argument in arguments:
        if re.fullmatch(r"[\w./\\:=*?+-]+", argument):
            quoted.append(argument)
        elif argument.endswith("\\"):
            return ""  # the backslash would escape the closing quote
        else:
            quoted.append(f'"{argument}"')
    return " ".join(quoted)
