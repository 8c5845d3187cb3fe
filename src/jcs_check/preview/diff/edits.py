"""Finds what a fix would change: the tokens that it rewrites and the members that it moves.

Each edit is placed by its line in the text as written, when that is laid out one member a line.
"""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.document.json_document import Document
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import shorten
from jcs_check.preview.diff.cursor import Cursor
from jcs_check.preview.diff.moves import Move
from jcs_check.preview.diff.original_text import OriginalText
from jcs_check.preview.diff.token_serializer import TokenSerializer
from jcs_check.storage import spill
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import Event
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import CountingTally

# The kinds of edit: a member moves, a token is written differently, or a comma is removed.
MOVE, REWRITE, TRAILING_COMMA = range(3)
# An edit's line, kind and pointer, and for a move the fields of `Move`. It is a plain tuple,
# since only those can be spilled.
Edit = tuple[int, int, str, tuple[int, ...]]

_REWRITE_RULES = rules.CHANGE_TOKENS - {rules.KEY_ORDER}
_LONGEST_STEP = 200  # of a pointer that is only shown
_STEPS_AT_EACH_END = 40
_PAST_THE_END = 1 << 62


class Edits:
    """The edits of one document. Iterating yields them by line, then by kind.

    `found_rules` are the rules that the check reported; no other kind of edit is looked for. With
    `most_edits`, at least that many of the first are kept, and later ones may be missing.
    `original` and `serializer` give the text of any line before and after the fix.
    """

    def __init__(self, document: Document, found_rules: set[str], most_edits: int | None) -> None:
        self.original = OriginalText(document.spool)
        self.serializer = TokenSerializer(document.options, document.spool)
        self._sort_keys = SortKeyMapper(document.options)
        self._kept = _FirstEdits(most_edits) if most_edits else _AllEdits(document.spool)
        self._finds_moves = rules.KEY_ORDER in found_rules
        self._cursor = Cursor(
            document.spool, self._sort_keys.compared if self._finds_moves else None
        )
        self._read(document, finds_rewrites=not _REWRITE_RULES.isdisjoint(found_rules))

    def __iter__(self) -> Iterator[Edit]:
        return iter(self._kept)

    def _read(self, document: Document, *, finds_rewrites: bool) -> None:
        """Go through the document, keep its text and collect the edits."""
        options = document.options._replace(indent=None)
        tally = CountingTally(options, document.spool, wants_fixable=True)
        for batch in Tokenizer(document.text, tally, validates=finds_rewrites):
            if tally.refused:
                break
            self.original.add(batch.written, max(0, self._cursor.line), self._cursor.depth)
            is_wanted = self._cursor.line <= self._kept.last_wanted_line
            has_rewrites = is_wanted and not _REWRITE_RULES.isdisjoint(tally.counts)
            self._take_batch(batch, has_rewrites=has_rewrites)
            tally.counts.clear()  # so that it tells about one batch at a time
            # A later member of an open object could still move up to a line that is wanted.
            if not is_wanted and not self._cursor.watches_an_object:
                return
        if tally.refused:
            raise ChangedWhileRead

    def _take_batch(self, batch: Batch, *, has_rewrites: bool) -> None:
        """Add the edits in a batch, and move the cursor past it."""
        events = self._sort_keys.apply(batch.events, batch)
        if events and batch.segment.has_only_arrays and not has_rewrites:
            self._cursor.skip_arrays(batch)
            return
        followed = 0
        for event_count, kind in self._rewrites_in(batch) if has_rewrites else ():
            self._follow(events[followed:event_count])
            followed = event_count
            self._kept.add((self._cursor.line, kind, self._pointer(), ()))
        self._follow(events[followed:])
        if self._finds_moves:
            self._cursor.account_for(_weight_of_keys_in(batch))

    def _follow(self, events: list[Event]) -> None:
        """Move the cursor past some events, and add the moves in the objects that they close."""
        for moves in self._cursor.follow(events, self._kept.last_wanted_line):
            pointer = self._pointer()
            for key, move in moves:
                if min(move.first, move.before) <= self._kept.last_wanted_line:
                    member = pointer + format_pointer([self._name_of(key)])
                    self._kept.add((move.first, MOVE, member, tuple(move)))

    def _rewrites_in(self, batch: Batch) -> Iterator[tuple[int, int]]:
        """Yield the count of events so far and the kind of edit, at each token that changes."""
        event_count = 0
        for offset, written, canonical in self.serializer.tokens(batch.written):
            if written not in (b",", b":"):
                event_count += 1
            if written != canonical:
                yield event_count, REWRITE
            elif written == b"," and batch.segment.raw[offset : offset + 1] != b",":
                yield event_count, TRAILING_COMMA  # the repair has blanked it in the segment

    def _pointer(self) -> str:
        """Return the pointer of the cursor, shortened for showing."""
        names = map(self._name_of, self._cursor.steps(_STEPS_AT_EACH_END))
        return shorten(format_pointer(names), 2 * _LONGEST_STEP)

    def _name_of(self, step: str | int) -> str | int:
        """Return an index as it is, or the name that a sort key stands for, shortened."""
        if isinstance(step, int):
            return step
        return shorten(self._sort_keys.name_of(step), _LONGEST_STEP)


class _AllEdits:
    """Keeps any number of edits, and yields them in order."""

    last_wanted_line = _PAST_THE_END

    def __init__(self, spool: spill.Spool) -> None:
        self._sorter = spill.ExternalSorter(spool)

    def __iter__(self) -> Iterator[Edit]:
        return iter(self._sorter)

    def add(self, edit: Edit) -> None:
        """Keep an edit."""
        self._sorter.add(edit, 4 * spill.ITEM_WEIGHT)


class _FirstEdits:
    """Keeps at least the `most` edits that are shown first, and yields them in order."""

    def __init__(self, most: int) -> None:
        self.last_wanted_line = _PAST_THE_END  # no edit that is shown further down is needed
        self._most = most
        self._edits: list[Edit] = []

    def __iter__(self) -> Iterator[Edit]:
        return iter(sorted(self._edits))

    def add(self, edit: Edit) -> None:
        """Keep an edit, and drop those that won't be shown when there are too many."""
        self._edits.append(edit)
        if len(self._edits) > 2 * self._most:
            self._edits.sort(key=_first_line_shown)
            del self._edits[self._most :]
            self.last_wanted_line = _first_line_shown(self._edits[-1])


def _weight_of_keys_in(batch: Batch) -> int:
    """Return a cheap estimate of what a batch's keys weigh, which is never too low."""
    long_key = batch.events[0][1].__sizeof__() if len(batch.events) == 1 else 0  # it comes alone
    return len(batch.events) * spill.ITEM_WEIGHT // 2 + 4 * len(batch.written) + long_key


def _first_line_shown(edit: Edit) -> int:
    """Return the line at which the diff first shows an edit. A member may arrive above its own."""
    line, kind, _, fields = edit
    return min(line, Move._make(fields).before) if kind == MOVE else line
