"""Finds what a fix would change: the tokens that it rewrites and the members that it moves.

Each edit is placed by its line in the text as written, when that is laid out one member a line.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any

from jcs_check.document.json_document import Document
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import shorten
from jcs_check.preview.diff.moves import MemberStart, Move, MovePlanner
from jcs_check.preview.diff.original_text import OriginalText
from jcs_check.preview.diff.token_serializer import TokenSerializer
from jcs_check.storage import spill
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, KEY, START_ARRAY, START_MAP, Event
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
    """The edits of one document, found in one pass. Iterating yields them by line, then by kind.

    `found_rules` are the rules that the check reported; no other kind of edit is looked for. With
    `most_edits`, at least that many of the first are kept, and later ones may be missing.
    `original` and `serializer` give the text of any line before and after the fix.
    """

    def __init__(self, document: Document, found_rules: set[str], most_edits: int | None) -> None:
        self.original = OriginalText(document.spool)
        self.serializer = TokenSerializer(document.options, document.spool)
        self._spool = document.spool
        self._sort_keys = SortKeyMapper(document.options)
        self._most_edits = most_edits
        self._edits = spill.ExternalSorter(document.spool)
        self._last_wanted_line = _PAST_THE_END
        self._tracks_members = rules.KEY_ORDER in found_rules
        # Of the innermost open container: its latest key or index, which is -1 before the first,
        # and its members so far if it is an object that may be out of order.
        self._step: Any = -1
        self._members: list[MemberStart] | None = None
        # The same for each container around it, with the line on which its open child starts.
        self._outer: list[tuple[Any, list[MemberStart] | None, int]] = []
        self._planners: dict[int, MovePlanner] = {}  # by depth, for objects that outgrew memory
        self._line = -1  # of the latest event
        self._previous_kind = ""
        self._weight = 0  # at least what the open objects' members weigh
        self._read(document, finds_rewrites=not _REWRITE_RULES.isdisjoint(found_rules))

    def __iter__(self) -> Iterator[Edit]:
        return iter(self._edits)

    def _read(self, document: Document, *, finds_rewrites: bool) -> None:
        """Go through the document, keep its text and collect the edits."""
        options = document.options.replace(indent=None)
        tally = CountingTally(options, self._spool, wants_fixable=True)
        for batch in Tokenizer(document.text, options, tally, validates=finds_rewrites):
            if tally.refused:
                break
            self.original.add(batch.written, max(0, self._line), len(self._outer))
            self._take_batch(batch, has_rewrites=not _REWRITE_RULES.isdisjoint(tally.counts))
            tally.counts.clear()  # so that it tells about one batch at a time
            self._spill_if_heavy(batch)
            # A later member of an open object could still move up to a line that is wanted.
            if self._line > self._last_wanted_line and not any(self._open_objects()):
                return
        if tally.refused:
            raise ChangedWhileRead

    def _take_batch(self, batch: Batch, *, has_rewrites: bool) -> None:
        """Follow a batch's events, and stop at each token that is rewritten to add its edit."""
        events = self._sort_keys.apply(batch.events, batch)
        followed = 0
        if has_rewrites and self._line <= self._last_wanted_line:
            for event_count, kind in self._rewrites_in(batch):
                self._follow(events[followed:event_count])
                followed = event_count
                self._add((self._line, kind, self._pointer(), ()))
        if events and not followed and batch.segment.has_only_arrays:
            self._skip_arrays(batch)
        else:
            self._follow(events[followed:])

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

    def _skip_arrays(self, batch: Batch) -> None:
        """Do what `_follow` does for a batch of only arrays and literals, without its loop.

        Each event starts a line, but for a member's value and the end of an empty array. So the
        six events of `[1,[],2]` make five lines. With no strings, each `[]` is an empty array.
        """
        text = batch.segment.bare_skeleton
        if self._previous_kind is START_ARRAY:  # the batch may start by closing an empty array
            text = b"[" + text
        last_line = self._line + len(batch.events) - text.count(b"[]")
        if self._previous_kind is KEY:
            last_line -= 1
        for value_count, bracket in batch.outline():
            if type(self._step) is int:
                self._step += value_count
            self._follow(bracket)
        self._line = last_line
        self._previous_kind, _ = batch.events[-1]

    def _follow(self, events: list[Event]) -> None:
        """Advance the line and the path over the events. Add the moves of objects that close."""
        # The hot loop: local names only.
        outer, step, members = self._outer, self._step, self._members
        line, previous = self._line, self._previous_kind
        tracks = self._tracks_members and line <= self._last_wanted_line
        for kind, value in events:
            if kind is KEY:
                line += 1
                step = value
                if members is not None:
                    members.append((value, line))
            elif kind is END_MAP or kind is END_ARRAY:
                if previous is not START_MAP and previous is not START_ARRAY:
                    line += 1  # an empty container closes on the line where it opens
                closed = members
                step, members, opening = outer.pop()
                # An object with a planner has more members on disk, which may be out of order.
                if closed and (closed != sorted(closed) or len(outer) + 1 in self._planners):
                    self._step = step
                    self._add_moves(closed, opening, line)
                    tracks = tracks and line <= self._last_wanted_line
            else:
                if previous is not KEY:  # a member's value stays on its key's line
                    line += 1
                    step += 1
                if kind is START_MAP or kind is START_ARRAY:
                    outer.append((step, members, line))
                    step = -1
                    members = [] if tracks and kind is START_MAP else None
            previous = kind
        self._step, self._members, self._line, self._previous_kind = step, members, line, previous

    def _add_moves(self, members: list[MemberStart], opening: int, closing: int) -> None:
        """Add the moves for the object that has just closed, given the lines of its braces."""
        depth = len(self._outer) + 1
        planner = self._planners.pop(depth, None) or MovePlanner(self._spool)
        planner.add(members, closing)
        pointer = self._pointer()
        for key, move in planner.moves(opening, closing):
            if min(move.first, move.before) <= self._last_wanted_line:
                member = pointer + format_pointer([self._name(key)])
                self._add((move.first, MOVE, member, tuple(move)))

    def _pointer(self) -> str:
        """Return the pointer of the latest key or value, shortened for showing."""
        outer = self._outer
        if len(outer) > 2 * _STEPS_AT_EACH_END:  # the middle would be cut out anyway
            outer = outer[:_STEPS_AT_EACH_END] + outer[-_STEPS_AT_EACH_END:]
        steps = [step for step, _, _ in outer] + [self._step]
        del steps[0]  # it leads to the root
        names = (step if type(step) is int else self._name(step) for step in steps if step != -1)
        return shorten(format_pointer(names), 2 * _LONGEST_STEP)

    def _name(self, key: str) -> str:
        """Return the key that a sort key stands for, shortened."""
        return shorten(self._sort_keys.name_of(key), _LONGEST_STEP)

    def _add(self, edit: Edit) -> None:
        """Keep an edit. When there are too many, spill them, or drop those that won't be shown."""
        edits = self._edits.items
        edits.append(edit)
        if not self._most_edits:
            if len(edits) * 4 * spill.ITEM_WEIGHT > spill.BUDGET // 4:
                self._edits.spill()
        elif len(edits) > 2 * self._most_edits:
            edits.sort(key=_first_line_shown)
            del edits[self._most_edits :]
            self._last_wanted_line = _first_line_shown(edits[-1])

    def _open_objects(self) -> Iterator[tuple[int, list[MemberStart]]]:
        """Return the depth and the members of each open object that may be out of order."""
        levels = chain((members for _, members, _ in self._outer), [self._members])
        return ((depth, members) for depth, members in enumerate(levels) if members is not None)

    def _spill_if_heavy(self, batch: Batch) -> None:
        """Count a batch's weight, and move open objects' members to disk if they weigh too much."""
        # A cheap estimate comes first, and the keys are weighed only when that is over budget.
        self._weight += len(batch.events) * spill.ITEM_WEIGHT // 2 + 4 * len(batch.written)
        self._weight += self._step.__sizeof__()
        if self._weight <= spill.BUDGET + len(self._outer) * spill.allowance():
            return
        objects = list(self._open_objects())
        keys = [key for _, members in objects for key, _ in members[:-1]]
        self._weight = sum(map(str.__sizeof__, keys)) + len(keys) * spill.ITEM_WEIGHT
        if self._weight > spill.BUDGET // 2:
            self._weight = 0
            for depth, members in objects:
                if len(members) > 1:  # the last one has not ended yet
                    planner = self._planners.setdefault(depth, MovePlanner(self._spool))
                    _, start_of_last = members[-1]
                    planner.add(members[:-1], start_of_last)
                    planner.spill()
                    del members[:-1]


def _first_line_shown(edit: Edit) -> int:
    """Return the line at which the diff first shows an edit. A member may arrive above its own."""
    line, kind, _, fields = edit
    return min(line, Move._make(fields).before) if kind == MOVE else line
