"""Groups changed lines into the hunks of a unified diff."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.compare.excerpts import show_pointer
from jcs_check.document.json_document import Document
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.findings.quoting import plural, printable
from jcs_check.preview.diff.diff_entries import ARRIVAL, DEPARTURE, DiffEntry, diff_entries, shown
from jcs_check.preview.diff.edits import Edits
from jcs_check.preview.diff.moves import Move
from jcs_check.preview.diff.original_text import OriginalText
from jcs_check.storage.source import ChangedWhileRead

_CONTEXT = 3
_MOST_CHANGED_LINES = 100
_MOST_EDITS_A_LINE = 4  # a move, a key, a value and a comma
_LONGEST_HUNK = 1000  # it is held until its lines are counted
_PAST_THE_END = 1 << 62


def diff_lines(document: Document, report: Report) -> Iterator[str]:
    """Printable lines, for a document whose report has only fixable errors."""
    name, options = printable(document.source.name), document.options
    if rules.CHANGE_TOKENS.isdisjoint(report.counts):
        yield f"{name}: only whitespace or encoding differs: {_sizes(document)}"
        return
    room = _MOST_CHANGED_LINES if options.max_findings else _PAST_THE_END
    most_edits = (room + 1) * _MOST_EDITS_A_LINE if options.max_findings else None
    for record in document.records(skips_unchanged=True):
        edits = Edits(record, set(report.counts), most_edits)
        hunks = _Hunks(edits.lines)
        # Under a key order of the user's, a container alone does not tell whether it is in order.
        changes = diff_entries(edits, record.spool, shows_contents=not options.key_order)
        for count, change in enumerate(changes):
            if room <= 0:
                yield from hunks.close(change.line)
                yield "... the diff is cut here; --max-findings 0 shows all of it"
                return
            if not count:
                label = f"{name}:{record.source.first_line}" if options.lines else name
                yield from (f"--- {label} (as written)", f"+++ {label} (canonical)")
            yield from hunks.add(change)
            room -= len(change.texts)
        yield from hunks.close(_PAST_THE_END)


def _sizes(document: Document) -> str:
    rendering = document.render()
    if rendering.report.refused:
        raise ChangedWhileRead
    fixed_size = sum(map(len, rendering.laid_out()))
    return f"{plural(document.source.size(), 'byte')} as written, {fixed_size:,} when canonical"


class _Hunks:
    """A member that moves is one line here. Changes inside it follow in hunks of their own."""

    def __init__(self, lines: OriginalText) -> None:
        self._lines = lines
        self._header = 0, 0, ""  # of the open hunk: its first line on each side, and its pointer
        self._hunk: list[str] = []
        self._next = 0  # the first line on the left that has not been passed
        self._shift = 0  # from that line to its place on the right
        # For each object with moves that is still open: its first move, and the shift at its brace.
        self._objects: list[tuple[Move, int]] = []
        self._departed: Move | None = None  # the latest, and the shift inside it
        self._shift_inside = 0
        # For each member that has departed and is being looked into: its end, and the shift there.
        self._inside: list[tuple[int, int]] = []

    def add(self, change: DiffEntry) -> Iterator[str]:
        """Yields the hunks that this change leaves complete."""
        if self._departed and change.line < self._next:
            yield from self.close(self._next)
            self._inside.append((self._next, self._shift))
            self._next, self._shift = self._departed.first + 1, self._shift_inside
        self._departed = None
        while self._inside and change.line >= self._inside[-1][0]:
            yield from self.close(change.line)
            self._next, self._shift = self._inside.pop()
        if change.line - self._next > 2 * _CONTEXT or len(self._hunk) >= _LONGEST_HUNK:
            yield from self.close(change.line)
        if not self._hunk:
            self._next = max(self._next, change.line - _CONTEXT)
            self._header = self._next, self._next + self._shift, change.pointer
        self._pass_to(change.line)
        self._hunk += change.texts
        if change.kind in (ARRIVAL, DEPARTURE):
            self._follow(Move._make(change.move), lands=change.kind == ARRIVAL)
        else:
            self._next += 1

    def close(self, next_change: int) -> Iterator[str]:
        if not self._hunk:
            return
        end_of_member = self._inside[-1][0] - 1 if self._inside else _PAST_THE_END
        self._pass_to(min(self._next + _CONTEXT, next_change, end_of_member))
        (left, right, pointer), hunk, self._hunk = self._header, self._hunk, []
        left_count, right_count = (sum(line[0] != sign for line in hunk) for sign in "+-")
        yield f"@@ -{left + 1},{left_count} +{right + 1},{right_count} @@ {show_pointer(pointer)}"
        yield from hunk

    def _pass_to(self, end: int) -> None:
        while self._next < end and (line := self._lines.line(self._next)):
            self._hunk.append(" " + shown(line))
            self._next += 1

    def _follow(self, move: Move, *, lands: bool) -> None:
        while self._objects and self._objects[-1][0].closing < move.closing:
            self._objects.pop()
        if not self._objects or self._objects[-1][0].opening != move.opening:
            self._objects.append((move, self._shift))
        size = move.end - move.first
        if lands:
            self._shift += size
            return
        self._departed, self._next = move, move.end
        self._shift_inside = self._objects[-1][1] + move.new_first - move.first
        self._shift -= size
