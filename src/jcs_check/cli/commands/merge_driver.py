"""Merges three files into OURS: by value if it can, and otherwise by lines, as git would.

git takes any failure for a conflict, and people `git add` a file that has no markers. So whatever
goes wrong, their changes must end up in the file, or standard error must say that they have not.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import Any

from jcs_check.cli.git.line_merge import conflicts_show_base, merge_lines
from jcs_check.cli.known_files import broken_by_a_fix, is_named_as_lines
from jcs_check.cli.output.console import Console
from jcs_check.cli.process import FAILED, FOUND_ERRORS, OK, UsageError, naming
from jcs_check.cli.project.excludes import Excludes
from jcs_check.cli.project.setting_names import DOCUMENT_KEYS, PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import reason_of
from jcs_check.compare.excerpts import show_pointer
from jcs_check.compare.unordered import unordered_arrays
from jcs_check.document.json_document import Document
from jcs_check.findings.quoting import for_shell, printable
from jcs_check.findings.remedies import as_flags
from jcs_check.merge import markers
from jcs_check.merge.merge_sources import MergeSources, NotMergeable, ValueMerge
from jcs_check.merge.new_errors import new_errors
from jcs_check.options import Options
from jcs_check.signing.signature_detection import is_signature
from jcs_check.storage.replace import RewriteTarget
from jcs_check.storage.source import Source, open_path

MERGED, CONFLICT = OK, FOUND_ERRORS
_MOST_CONFLICTS_NAMED = 10
_FIX_KEYS = DOCUMENT_KEYS | {"config", "no_config"}  # the options that a fix must repeat
_SAMPLE = 8000  # bytes; git calls a file binary if so many of them hold a NUL

_Content = Callable[[], Iterable[bytes]]


def merge_files(given: dict[str, Any]) -> int:
    """Merge the three files that the command line names, and return the exit code."""
    our_path = given["paths"][1]
    notes: list[str] = []
    with ExitStack() as resources:
        try:
            with naming(our_path):
                target = RewriteTarget(our_path)
            sources = MergeSources(*(_open(path, resources) for path in given["paths"]))
            content, status = _Merger(given, sources, notes, resources).merge()
            with naming(our_path):
                target.update(sources.ours, content)
        except (UsageError, OSError, MemoryError) as error:
            # The earlier notes were about a result that has not been stored.
            notes = [note for note in notes if note.startswith("error:")]
            notes.append(f"error: {reason_of(error)}; their changes are NOT in the file")
            status = FAILED
    console = Console("never", errors=True)
    for note in notes:
        console.line(printable(f"jcs-merge: {given.get('path', our_path)}: {note}"))
    return status


class _Merger:
    """Works out what OURS is to hold. What the user should know of it goes into `notes`."""

    def __init__(
        self, given: dict[str, Any], sources: MergeSources, notes: list[str], resources: ExitStack
    ) -> None:
        self._given, self._sources, self._notes, self._resources = given, sources, notes, resources
        self._name: str = given.get("path", sources.ours.name)
        self._marker_size: int = given.get("marker_size", markers.DEFAULT_SIZE)
        # These serve the merge by lines if the configuration cannot be read.
        self._options = Options(lines=given.get("lines", is_named_as_lines(self._name)))

    def merge(self) -> tuple[_Content, int]:
        """Return the new content of OURS, and the exit code. Raises OSError if there is none."""
        try:
            return self._by_value()
        except NotMergeable as obstacle:
            self._notes.append(f"merging by lines, since {obstacle}")
            return self._by_lines()
        except Exception as error:  # even a fault of ours must not cost their changes
            self._notes.append(f"error: {reason_of(error)}")
            content, status = self._by_lines()
            outcome = "with no conflict" if status == MERGED else "and marked the conflicts"
            self._notes.append(f"merged by lines instead, {outcome}")
            return content, FAILED

    def _by_value(self) -> tuple[_Content, int]:
        """Return the merge by value under the file's configuration, and the exit code."""
        settings = Settings(self._given, ignored=PART_KEYS)
        if Excludes(settings).match(self._name):
            raise NotMergeable("the configuration excludes this file")
        _, self._options = settings.for_file(self._name)
        unordered = unordered_arrays(
            settings.unordered_for(self._name), as_records=self._options.lines
        )
        self._notes += settings.notes
        merge = ValueMerge(self._sources, self._options, unordered, self._resources)
        if "ancestors" in self._given:  # git merges again with this result for a base
            return merge.valid_text(), MERGED
        content = merge.marked_text(self._style()) if merge.conflicts else merge.valid_text()
        if merge.conflicts and not settings.quiet:
            self._notes.append(f"{_describe_conflicts(merge.conflicts)}{self._then_fix()}")
        if not merge.conflicts and Document(self._sources.ours, self._options).loses_its_layout():
            self._notes.append("the result is on one line; set indent to keep files readable")
        if _breaks_a_signature(merge, settings.field):
            self._notes.append("its signature does not cover the merged values; run jcs-sign")
        return content, CONFLICT if merge.conflicts else MERGED

    def _then_fix(self) -> str:
        """Return the advice on how to give the file its form once the conflicts are settled."""
        name = for_shell(f"./{self._name}" if self._name.startswith("-") else self._name)
        if name is None or broken_by_a_fix(self._name):
            return ""
        flags = as_flags({key: value for key, value in self._given.items() if key in _FIX_KEYS})
        return f", then run {' '.join(['jcs-check', '--fix', *flags, name])}"

    def _by_lines(self) -> tuple[_Content, int]:
        """Return git's merge by lines, and the exit code. Raises OSError for a binary file."""
        try:
            text, is_clean = merge_lines(self._sources, self._marker_size)
        except OSError as error:
            if any(b"\0" in source.read(0, _SAMPLE) for source in self._sources):
                raise OSError("git cannot merge UTF-16 or other binary files by lines") from None
            return self._both_sides_whole(reason_of(error))
        if is_clean and (broken := new_errors(Source(text), self._sources, self._options)):
            return self._both_sides_whole(f"merging by lines would bring a {broken[0]} error")
        return lambda: [text], MERGED if is_clean else CONFLICT

    def _both_sides_whole(self, reason: str) -> tuple[_Content, int]:
        """Return one conflict that holds both sides, and the exit code."""
        self._notes.append(f"both sides are kept whole, since {reason}")
        return partial(markers.both_sides_whole, *self._sources, self._style()), CONFLICT

    def _style(self) -> markers.MarkerStyle:
        """Return the kind of markers that git would write."""
        return markers.MarkerStyle(self._marker_size, conflicts_show_base())


def _open(path: str, resources: ExitStack) -> Source:
    """Open a file until `resources` is closed. Raises UsageError."""
    with naming(path):
        return resources.enter_context(open_path(path))


def _breaks_a_signature(merge: ValueMerge, field: str) -> bool:
    """Return whether the result holds a signature that was made for other values."""
    return any(is_signature(name, text, field) for name, text in merge.members_of_new_roots())


def _describe_conflicts(pointers: list[str]) -> str:
    """Return a line that says where the conflicts are, and what to do about them."""
    named = ", ".join(map(show_pointer, pointers[:_MOST_CONFLICTS_NAMED]))
    if (more := len(pointers) - _MOST_CONFLICTS_NAMED) > 0:
        named += f" and {more:,} more"
    return f"conflict at {named}; choose between the markers"
