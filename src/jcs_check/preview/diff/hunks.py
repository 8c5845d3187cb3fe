"""Groups the changed lines of a diff into hunks, with context lines and headers.

The left side is the text as written, laid out one member a line. The right side is canonical.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from jcs_check.compare.excerpts import show_pointer
from jcs_check.document.json_document import Document
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.findings.quoting import plural, printable
from jcs_check.preview.diff.diff_entries import (
    ARRIVAL,
    DEPARTURE,
    DiffEntry,
    diff_entries,
    show_line,
)
from jcs_check.preview.diff.edits import Edits
from jcs_check.preview.diff.moves import Move
from jcs_check.preview.diff.original_text import OriginalText
from jcs_check.storage.source import ChangedWhileRead

_CONTEXT_LINES = 3
_MOST_CHANGED_LINES = 100
_MOST_EDITS_A_LINE = 4  # a move, a key, a value and a comma
_LONGEST_HUNK = 1000  # a hunk waits in memory until its lines can be counted for its header
_PAST_THE_END = 1 << 62


def diff_lines(document: Document, report: Report) -> Iterator[str]:
    """Yield the printable lines of the diff for a document whose errors are all fixable.

    A long diff is cut, unless `max_findings` is 0. Each record of JSON Lines has its own diff.
    """
    name, options = printable(document.source.name), document.options
    if rules.CHANGE_TOKENS.isdisjoint(report.counts):
        yield f"{name}: only whitespace or encoding differs: {_describe_sizes(document)}"
        return
    if options.max_findings:
        lines_left = _MOST_CHANGED_LINES
        most_edits = (lines_left + 1) * _MOST_EDITS_A_LINE  # one more line shows that it was cut
    else:
        lines_left, most_edits = _PAST_THE_END, None
    for record in document.records(skips_unchanged=True):
        edits = Edits(record, set(report.counts), most_edits)
        hunks = _HunkBuilder(edits.original)
        # With `key_order`, whether a container is in order depends on where it stands.
        entries = diff_entries(edits, record.spool, shows_contents=not options.key_order)
        for index, entry in enumerate(entries):
            if lines_left <= 0:
                yield from hunks.close(entry.line)
                yield "... the diff is cut here; --max-findings 0 shows all of it"
                return
            if index == 0:
                label = f"{name}:{record.source.first_line}" if options.lines else name
                yield f"--- {label} (as written)"
                yield f"+++ {label} (canonical)"
            yield from hunks.add(entry)
            lines_left -= len(entry.texts)
        yield from hunks.close(_PAST_THE_END)


def _describe_sizes(document: Document) -> str:
    """Return a phrase with the file's size before and after a fix."""
    rendering = document.render()
    if rendering.report.refused:
        raise ChangedWhileRead
    fixed_size = sum(map(len, rendering.laid_out()))
    return f"{plural(document.source.size(), 'byte')} as written, {fixed_size:,} when canonical"


class _LinePair(NamedTuple):
    """A line of the left side, and the shift that gives the same place on the right side."""

    left: int
    shift: int


class _ReorderedObject(NamedTuple):
    """An object in which members move: the left lines of its braces, and the shift at the first."""

    opening: int
    closing: int
    shift: int


class _HunkBuilder:
    """Takes diff entries in the order of their lines, and yields the lines of finished hunks.

    It walks down the left side and keeps the shift: the right line's number minus the left's.
    A member that moves is shown as one line, so the walk jumps over it. If there are changes
    inside that member, the walk goes back into it, and they get hunks of their own.
    """

    def __init__(self, original: OriginalText) -> None:
        self._original = original
        self._next_line = 0  # the first line on the left that the walk has not passed
        self._shift = 0
        # The hunk that is being built.
        self._hunk: list[str] = []
        self._hunk_start = _LinePair(0, 0)
        self._hunk_pointer = ""
        # The objects around the walk in which some member has moved, the innermost last.
        self._reordered: list[_ReorderedObject] = []
        # The second line of the member that the last entry jumped over, if it did.
        self._jumped_over: _LinePair | None = None
        # For each member that the walk has gone back into, where it goes on afterwards.
        self._resume_points: list[_LinePair] = []

    def add(self, entry: DiffEntry) -> Iterator[str]:
        """Add an entry to the open hunk. First yield the hunks that end before it."""
        yield from self._enter_or_leave_moved_members(entry.line)
        is_far = entry.line - self._next_line > 2 * _CONTEXT_LINES
        if is_far or len(self._hunk) >= _LONGEST_HUNK:
            yield from self.close(entry.line)
        if not self._hunk:
            self._next_line = max(self._next_line, entry.line - _CONTEXT_LINES)
            self._hunk_start = _LinePair(self._next_line, self._shift)
            self._hunk_pointer = entry.pointer
        self._add_context_up_to(entry.line)
        self._hunk += entry.texts
        if entry.kind in (ARRIVAL, DEPARTURE):
            self._follow_move(Move._make(entry.move), arrives=entry.kind == ARRIVAL)
        else:
            self._next_line += 1

    def close(self, next_change: int) -> Iterator[str]:
        """Yield the open hunk, if any. Its last context lines stop short of `next_change`."""
        if not self._hunk:
            return
        context_end = min(self._next_line + _CONTEXT_LINES, next_change)
        if self._resume_points:
            # Leave out the moved member's last line, whose comma may differ on the right.
            context_end = min(context_end, self._resume_points[-1].left - 1)
        self._add_context_up_to(context_end)
        yield self._header()
        yield from self._hunk
        self._hunk = []

    def _header(self) -> str:
        """Return the open hunk's `@@` line, in which lines count from 1."""
        left_start = self._hunk_start.left + 1
        right_start = left_start + self._hunk_start.shift
        left_count = sum(not line.startswith("+") for line in self._hunk)
        right_count = sum(not line.startswith("-") for line in self._hunk)
        ranges = f"-{left_start},{left_count} +{right_start},{right_count}"
        return f"@@ {ranges} @@ {show_pointer(self._hunk_pointer)}"

    def _enter_or_leave_moved_members(self, line: int) -> Iterator[str]:
        """Take the walk into the member just jumped over if `line` is in it, or out of others.

        No hunk spans such a step, so this yields the hunk that was open.
        """
        jumped_over, self._jumped_over = self._jumped_over, None
        if jumped_over and line < self._next_line:
            yield from self.close(self._next_line)
            self._resume_points.append(_LinePair(self._next_line, self._shift))
            self._next_line, self._shift = jumped_over
        while self._resume_points and line >= self._resume_points[-1].left:
            yield from self.close(line)
            self._next_line, self._shift = self._resume_points.pop()

    def _add_context_up_to(self, end: int) -> None:
        """Add unchanged lines to the hunk, until the line `end` or the end of the text."""
        while self._next_line < end and (line := self._original.line(self._next_line)):
            self._hunk.append(" " + show_line(line))
            self._next_line += 1

    def _follow_move(self, move: Move, *, arrives: bool) -> None:
        """Update the shift for a member that arrives here, or leaves here and is jumped over."""
        while self._reordered and self._reordered[-1].closing < move.closing:
            self._reordered.pop()
        if not self._reordered or self._reordered[-1].opening != move.opening:
            self._reordered.append(_ReorderedObject(move.opening, move.closing, self._shift))
        if arrives:
            self._shift += move.size
            return
        shift_inside = self._reordered[-1].shift + move.new_first - move.first
        self._jumped_over = _LinePair(move.first + 1, shift_inside)
        self._next_line = move.end
        self._shift -= move.size
