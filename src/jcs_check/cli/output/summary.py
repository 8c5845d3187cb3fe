"""Words the closing lines of a run: how many files ended in each way."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.cli.results import FileState
from jcs_check.findings.quoting import plural

_LEAVE_AS_IT_IS = (
    "Do not rewrite a file with a not-json warning if other programs must read it, as with TUF "
    "metadata. jcs-check --print and --digest give its canonical bytes and their hash."
)

# For each state, what to say of one file and, if that differs, of several.
Phrases = dict[FileState, tuple[str, ...]]

_LINT_ONLY: Phrases = {
    FileState.FAILED_LINT: ("is lint-only and has errors", "are lint-only and have errors"),
    FileState.LINTED: ("is lint-only and passed", "are lint-only and passed"),
}
_UNREAD: Phrases = {FileState.FAILED: ("could not be read",)}
_UNTOUCHED: Phrases = {
    FileState.REFUSED: ("not changed (correct the errors above first)",),
    FileState.FAILED: ("could not be read or written",),
}
_UNFIXABLE = "errors that a fix cannot correct"
CHECKED: Phrases = {
    FileState.FIXABLE: ("can be fixed",),
    FileState.NOT_JSON_IF_FIXED: ("would not be JSON in canonical form",),
    FileState.REFUSED: (f"has {_UNFIXABLE}", f"have {_UNFIXABLE}"),
    **_UNREAD,
    FileState.CLEAN: ("is canonical", "are canonical"),
    **_LINT_ONLY,
}
LINTED: Phrases = {FileState.FAILED_LINT: ("has errors", "have errors"), **_UNREAD}
LINTED[FileState.LINTED] = ("passed",)
FIXED = {FileState.CHANGED: ("fixed",), **_UNTOUCHED, FileState.CLEAN: ("already canonical",)}
FIXED |= _LINT_ONLY
SIGNED = {FileState.CHANGED: ("signed",), **_UNTOUCHED, FileState.CLEAN: ("already signed",)}
VERIFIED = {FileState.REFUSED: ("NOT verified",), **_UNREAD, FileState.CLEAN: ("verified",)}
EMITTED: Phrases = {FileState.REFUSED: ("refused",), FileState.FAILED: ("failed",)}


def summarize(phrases: Phrases, state_counts: dict[FileState, int], warnings: int) -> Iterator[str]:
    """Yield the counts that close a run."""
    if phrases is EMITTED and sum(state_counts.values()) == 1:
        return  # the one file's findings have said it all
    parts = []
    for state, forms in phrases.items():
        if count := state_counts.get(state):
            parts.append(f"{plural(count, 'file')} {forms[0] if count == 1 else forms[-1]}")
    if parts:
        ending = f"; {plural(warnings, 'warning')}." if warnings else "."
        yield ", ".join(parts) + ending
    if FileState.NOT_JSON_IF_FIXED in state_counts:
        yield _LEAVE_AS_IT_IS
