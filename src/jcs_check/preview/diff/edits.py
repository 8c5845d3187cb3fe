"""Finds what a fix would change, by the lines of the text laid out one member a line."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any

from jcs_check.document.json_document import Document
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import shorten
from jcs_check.preview.diff.moves import Member, Move, MovePlanner
from jcs_check.preview.diff.original_text import OriginalText
from jcs_check.preview.diff.token_serializer import TokenSerializer
from jcs_check.storage import spill
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, KEY, START_ARRAY, START_MAP, Event
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import CountingTally

MOVE, RESPELLING, TRAILING_COMMA = range(3)
# Its line, one of the kinds above, its pointer, and for a move the fields of `Move`.
Edit = tuple[int, int, str, tuple[int, ...]]

_RESPELLING_RULES = rules.CHANGE_TOKENS - {rules.KEY_ORDER}
_LONGEST_STEP = 200  # of a pointer that is only shown
_STEPS_AT_EACH_END = 40
_NO_HORIZON = 1 << 62


class Edits:
    """Iterates in the order of the lines. With `most`, those beyond so many may be missing."""

    def __init__(self, document: Document, found_rules: set[str], most: int | None) -> None:
        self.lines = OriginalText(document.spool)
        self.serializer = TokenSerializer(document.options, document.spool)
        self._spool = document.spool
        self._ordering = SortKeyMapper(document.options)
        self._most = most
        self._edits = spill.ExternalSorter(document.spool)
        self._horizon = _NO_HORIZON  # no edit past this line is wanted
        self._tracks_members = rules.KEY_ORDER in found_rules
        # The innermost open container: its latest key or index, and its members if it is an
        # object whose order matters. `_outer` has the same for the others, each with the line
        # on which the next one in opened.
        self._step: Any = -1
        self._members: list[Member] | None = None
        self._outer: list[tuple[Any, list[Member] | None, int]] = []
        self._planners: dict[int, MovePlanner] = {}  # by depth, for objects that outgrew memory
        self._line = -1
        self._previous = ""  # the kind of the last event
        self._weight = 0
        self._read(document, finds_respellings=not _RESPELLING_RULES.isdisjoint(found_rules))

    def __iter__(self) -> Iterator[Edit]:
        return iter(self._edits)

    def _read(self, document: Document, *, finds_respellings: bool) -> None:
        options = document.options.replace(indent=b"")
        counts = CountingTally(options, self._spool, wants_fixable=True)
        for batch in Tokenizer(document.text, options, counts, validates=finds_respellings):
            if counts.refused:
                break
            self.lines.add(batch.written, max(0, self._line), len(self._outer))
            events, followed = self._ordering.apply(batch.events, batch), 0
            if self._line <= self._horizon and not _RESPELLING_RULES.isdisjoint(counts.counts):
                for passed, kind in self._respellings(batch):
                    self._follow(events[followed:passed])
                    followed = passed
                    self._add((self._line, kind, self._pointer(), ()))
            counts.counts.clear()
            if events and not followed and batch.segment.has_only_arrays:
                self._skip_arrays(batch)
            else:
                self._follow(events[followed:])
            self._weigh(batch)
            if self._line > self._horizon and not any(self._open_objects()):
                return
        if counts.refused:
            raise ChangedWhileRead

    def _respellings(self, batch: Batch) -> Iterator[tuple[int, int]]:
        """Each with the number of the batch's events up to and with it."""
        passed = 0
        for at, written, canonical in self.serializer.tokens(batch.written):
            passed += written not in (b",", b":")
            if written != canonical:
                yield passed, RESPELLING
            elif written == b"," and batch.segment.raw[at : at + 1] != b",":
                yield passed, TRAILING_COMMA

    def _skip_arrays(self, batch: Batch) -> None:
        """Each event starts a line, but for a member's value and the end of an empty array."""
        text = (b"[" if self._previous is START_ARRAY else b"") + batch.segment.compact
        line = self._line + len(batch.events) - text.count(b"[]") - (self._previous is KEY)
        for values, bracket in batch.outline():
            if type(self._step) is int:
                self._step += values
            self._follow(bracket)
        self._line, self._previous = line, batch.events[-1][0]

    def _follow(self, events: list[Event]) -> None:
        # The hot loop: local names only.
        outer, step, members = self._outer, self._step, self._members
        line, previous = self._line, self._previous
        tracks = self._tracks_members and line <= self._horizon
        for kind, value in events:
            if kind is KEY:
                line += 1
                step = value
                if members is not None:
                    members.append((value, line))
            elif kind is END_MAP or kind is END_ARRAY:
                line += previous is not START_MAP and previous is not START_ARRAY
                closed = members
                step, members, opening = outer.pop()
                if closed and (closed != sorted(closed) or len(outer) + 1 in self._planners):
                    self._step = step
                    self._reorder(closed, opening, line)
                    tracks = tracks and line <= self._horizon
            else:
                if previous is not KEY:
                    line += 1
                    step += 1
                if kind is START_MAP or kind is START_ARRAY:
                    outer.append((step, members, line))
                    step = -1
                    members = [] if tracks and kind is START_MAP else None
            previous = kind
        self._step, self._members, self._line, self._previous = step, members, line, previous

    def _reorder(self, members: list[Member], opening: int, closing: int) -> None:
        planner = self._planners.pop(len(self._outer) + 1, None) or MovePlanner(self._spool)
        planner.add(members, closing)
        pointer = self._pointer()
        for key, move in planner.moves(opening, closing):
            if min(move.first, move.before) <= self._horizon:
                member = pointer + format_pointer([self._name(key)])
                self._add((move.first, MOVE, member, tuple(move)))

    def _pointer(self) -> str:
        """Of the latest key or value. The first step is the root's own, and is left out."""
        outer, ends = self._outer, _STEPS_AT_EACH_END  # of a deep one, the middle is cut anyway
        outer = outer[:ends] + outer[-ends:] if len(outer) > 2 * ends else outer
        steps = [*(step for step, _, _ in outer), self._step][1:]
        names = (step if type(step) is int else self._name(step) for step in steps if step != -1)
        return shorten(format_pointer(names), 2 * _LONGEST_STEP)

    def _name(self, key: str) -> str:
        return shorten(self._ordering.name_of(key), _LONGEST_STEP)

    def _add(self, edit: Edit) -> None:
        edits = self._edits.items
        edits.append(edit)
        if self._most and len(edits) > 2 * self._most:
            edits.sort(key=_first_shown)
            del edits[self._most :]
            self._horizon = _first_shown(edits[-1])
        elif len(edits) * 4 * spill.ITEM_WEIGHT > spill.BUDGET // 4 and not self._most:
            self._edits.spill()

    def _open_objects(self) -> Iterator[tuple[int, list[Member]]]:
        """The depth and the members of each one whose order matters."""
        levels = chain((members for _, members, _ in self._outer), [self._members])
        return ((depth, members) for depth, members in enumerate(levels) if members is not None)

    def _weigh(self, batch: Batch) -> None:
        """Move the members of open objects to disk if they may be over budget."""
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
                    planner.add(members[:-1], members[-1][1])
                    planner.spill()
                    del members[:-1]


def _first_shown(edit: Edit) -> int:
    line, kind, _, fields = edit
    return min(line, Move._make(fields).before) if kind == MOVE else line
