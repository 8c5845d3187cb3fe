"""Words what `jcs-merge` tells the user about a merge by value."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

from jcs_check.cli.advice import pasting
from jcs_check.cli.project.setting_names import DOCUMENT_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.compare.excerpts import show_pointer
from jcs_check.document.json_document import Document
from jcs_check.findings import rules
from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import as_flag, as_flags
from jcs_check.merge.locations import IdentityHint
from jcs_check.merge.merge_sources import ValueMerge
from jcs_check.signing.signature_detection import is_signature

_MOST_NAMED = 10  # conflicts, or arrays
_FIX_KEYS = DOCUMENT_KEYS | {"config", "no_config"}  # the options that a fix must repeat
_BY_LINES = (
    ". To have it merged by lines, set lint-only = true for it in the configuration, "
    "and redo the merge"
)
_CHANGES = {
    rules.KEY_ORDER: "sorted its keys",
    rules.NUMBER_FORMAT: "respelled numbers",
    rules.STRING_ESCAPE: "respelled strings",
    rules.ENCODING: "made it plain UTF-8",
}


def notes_on_conflicts(merge: ValueMerge, advice: str) -> Iterator[str]:
    """Yield where the conflicts are, and what to do about them. `advice` is from `then_fix`."""
    pointers = sorted(location.pointer() for location in merge.conflicts[:_MOST_NAMED])
    places = ", ".join(map(show_pointer, pointers))
    if (more := len(merge.conflicts) - _MOST_NAMED) > 0:
        places += f" and {more:,} more"
    yield f"conflict at {places}; choose between the markers{advice}"
    by_pattern: dict[str, IdentityHint] = {}
    for hint in merge.identity_hints:
        by_pattern.setdefault(hint.array.pattern(), hint)
        if len(by_pattern) == _MOST_NAMED:
            break
    for pattern in sorted(by_pattern):
        yield _identity_note(pattern, by_pattern[pattern])


def _identity_note(pointer: str, hint: IdentityHint) -> str:
    """Return the note on an array whose conflict an identity might settle."""
    array = show_pointer(pointer)
    if named := hint.array.rules.identity:
        keys = ", ".join(map(quote, named))
        return f"the records of {array} have no identity: {keys} is missing in one, or repeats"
    if hint.has_possible_copies:
        problem = f"two records of {array} share a value that no others do, so they may be one"
    else:
        problem = (
            f"the records of {array} have no identity, "
            "so nothing says that both sides changed the same one"
        )
    return (
        f"{problem}. If some keys tell them apart, name those as in "
        f"{as_flag('identity', f'{pointer}=KEY')}, or for git as identity in the configuration"
    )


def notes_on_the_result(
    merge: ValueMerge, ours: Document, name: str, settings: Settings
) -> Iterator[str]:
    """Yield what a merge has done to the file of this name, besides merging it."""
    yield from merge.conversions
    if broken := settings.reason_to_spare(name):
        glob, reason = broken
        yield (
            f"its keys are now sorted, but {reason}. To have it merged by lines, "
            f'set lint-only = true for "{glob}" in the configuration'
        )
    elif changes := _changes_to_make_canonical(ours, is_clean=not merge.conflicts):
        by_lines = _BY_LINES if ours.text.is_utf8 else ""  # git cannot merge UTF-16
        yield f"our side was not canonical, so the merge also {changes}{by_lines}"
    if any(is_signature(key, text, settings.field) for key, text in merge.members_of_new_roots()):
        yield "its signature does not cover the merged values; run jcs-sign"


def _changes_to_make_canonical(ours: Document, *, is_clean: bool) -> str:
    """Return the words for what making our side canonical does to it, or "" if next to nothing."""
    found = ours.check().counts
    changes = [words for rule, words in _CHANGES.items() if rule in found]
    if is_clean and ours.loses_its_layout():
        changes.append("put it on one line (set indent to keep it readable)")
    elif rules.WHITESPACE in found:
        changes.append("changed its whitespace")
    return " and ".join(filter(None, [", ".join(changes[:-1]), *changes[-1:]]))


def then_fix(name: str, given: dict[str, Any], settings: Settings) -> str:
    """Return the advice on how to give the file its form once the conflicts are settled."""
    # git runs its drivers at the repository's root, and by their full paths. Its user does not.
    is_run_by_git = "GIT_EXEC_PATH" in os.environ
    start, path = pasting.jcs_check(["--fix"], from_anywhere=is_run_by_git), pasting.path(name)
    if start is None or path is None or settings.reason_to_spare(name):
        return ""
    flags = as_flags({key: value for key, value in given.items() if key in _FIX_KEYS})
    return f", then run {' '.join([start, *flags, path])}"
