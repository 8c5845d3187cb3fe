"""Words the closing lines of a run: how many files ended in each way."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.cli.results import FileState
from jcs_check.findings.quoting import plural

_LEAVE_AS_IT_IS = (
    "Do not rewrite a file with a not-json warning if other programs must read it, as with TUF "
    "metadata. jcs-check --print and --digest give its canonical bytes and their hash."
)

# For each state, what to say of one file and of several.
_LINT_ONLY = {
    FileState.FAILED_LINT: ("is lint-only and has errors", "are lint-only and have errors"),
    FileState.LINTED: ("is lint-only and passed", "are lint-only and passed"),
}
_CHECKED = {
    FileState.FIXABLE: ("can be fixed", "can be fixed"),
    FileState.NOT_JSON_IF_FIXED: ("would not be JSON in canonical form",) * 2,
    FileState.REFUSED: (
        "has errors that a fix cannot correct",
        "have errors that a fix cannot correct",
    ),
    FileState.FAILED: ("could not be read", "could not be read"),
    FileState.CLEAN: ("is canonical", "are canonical"),
    **_LINT_ONLY,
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
        **_LINT_ONLY,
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


def summarize(mode: str, state_counts: dict[FileState, int], warnings: int) -> Iterator[str]:
    """Yield the closing lines of a run."""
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
