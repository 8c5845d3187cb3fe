"""Follows a document's events, and knows the line, the path and the members of the open objects.

The lines are those of the text laid out one member a line. Each event starts one, but for a
member's value and the end of an empty container:

    line 0   {
    line 1     "b": [],     when the object closes on line 3, its members are
    line 2     "a": 1       ("b", 1) and ("a", 2). They are out of order, so
    line 3   }              a `MovePlanner` is asked which of them move

All three are kept in one loop, since a loop for each made `--diff` a fifth slower.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from jcs_check.preview.diff.moves import MemberStart, Move, MovePlanner
from jcs_check.storage import spill
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, KEY, START_ARRAY, START_MAP, Event

_BEFORE_THE_FIRST = -1  # the step in a container that has no child yet
# An open container: its latest sort key or index, its members if it is an object that is watched,
# and the line on which its open child starts.
_Level = tuple[Any, list[MemberStart] | None, int]


class Cursor:
    """Is given events with sort keys for keys. The members of huge objects go to their planners.

    `compared` is the part of a sort key that decides the order, or None to watch no object.
    """

    def __init__(self, spool: spill.Spool, compared: slice | None) -> None:
        self.line = -1  # of the latest event
        self._spool = spool
        self._compared = compared
        self._previous_kind = ""
        self._levels: list[_Level] = [(_BEFORE_THE_FIRST, None, 0)]  # the first is the outside
        self._planners: dict[int, MovePlanner] = {}  # by index in the levels
        self._planners_budget = spill.MemoryBudget(1 / 8)  # the lists have the most
        self._weight = 0  # at least what the lists weigh

    @property
    def depth(self) -> int:
        """How many containers are open."""
        return len(self._levels) - 1

    @property
    def watches_an_object(self) -> bool:
        """Whether a member may yet move in some open object."""
        return any(members is not None for _, members, _ in self._levels)

    def steps(self, most: int) -> list[str | int]:
        """Return the sort keys and indexes that lead to the latest event: `most` from each end."""
        levels = self._levels
        shown = levels[1:] if self.depth <= 2 * most else levels[1 : 1 + most] + levels[-most:]
        return [step for step, _, _ in shown if step != _BEFORE_THE_FIRST]

    def follow(self, events: list[Event], last_line: int) -> Iterator[Iterator[tuple[str, Move]]]:
        """Move past the events. Pause after each object that is out of order, to yield its moves.

        An object that opens after `last_line` is not watched.
        """
        # The hot loop: local names only.
        levels, line, previous = self._levels, self.line, self._previous_kind
        last_line = -1 if self._compared is None else last_line
        step, members, _ = levels.pop()
        for kind, value in events:
            if kind is KEY:
                line += 1
                step = value
                if members is not None:
                    members.append((value, line))
            elif kind is END_MAP or kind is END_ARRAY:
                if previous is not START_MAP and previous is not START_ARRAY:
                    line += 1
                # An object with a planner has more members there, which may be out of order.
                if members and (members != sorted(members) or len(levels) in self._planners):
                    yield self._moves(members, line)
                step, members, _ = levels.pop()
            else:
                if previous is not KEY:
                    line += 1
                    step += 1
                if kind is START_MAP or kind is START_ARRAY:
                    levels.append((step, members, line))
                    step = _BEFORE_THE_FIRST
                    members = [] if kind is START_MAP and line <= last_line else None
            previous = kind
        levels.append((step, members, line))
        self.line, self._previous_kind = line, previous

    def skip_arrays(self, batch: Batch) -> None:
        """Move past a batch of only arrays and literals, by counting in its skeleton."""
        text = batch.segment.bare_skeleton
        if self._previous_kind is START_ARRAY:  # the batch may start by closing an empty array
            text = b"[" + text
        last_line = self.line + len(batch.events) - text.count(b"[]") - (self._previous_kind is KEY)
        for value_count, bracket in batch.outline():
            step, members, line = self._levels[-1]
            if type(step) is int:
                self._levels[-1] = step + value_count, members, line
            for _ in self.follow(bracket, -1):  # which closes no object, and so yields nothing
                pass
        self.line, self._previous_kind = last_line, batch.events[-1][0]

    def account_for(self, weight: int) -> None:
        """Add an estimate of the latest members' weight, and lighten the lists if they need it."""
        self._weight += weight
        if self._weight <= spill.BUDGET + len(self._levels) * spill.allowance():
            return
        # The last member of an object has not ended yet, so it stays.
        lists = {level: members for level, (_, members, _) in enumerate(self._levels) if members}
        keys = [key for members in lists.values() for key, _ in members[:-1]]
        self._weight = spill.weight_of_keys(keys) + len(keys) * spill.ITEM_WEIGHT // 2
        if self._weight <= spill.BUDGET // 2:
            return
        self._weight = 0
        for level, members in lists.items():
            if len(members) > 1:
                _, start_of_last = members[-1]
                planner = self._planners.setdefault(level, self._new_planner())
                planner.add(members[:-1], start_of_last)
                del members[:-1]

    def _moves(self, members: list[MemberStart], closing: int) -> Iterator[tuple[str, Move]]:
        """Return the sort key and the move of each member that moves in the object that closes."""
        planner = self._planners.pop(len(self._levels), None) or self._new_planner()
        planner.add(members, closing)
        _, _, opening = self._levels[-1]
        return planner.moves(opening, closing)

    def _new_planner(self) -> MovePlanner:
        """Return a planner for one object."""
        assert self._compared is not None
        return MovePlanner(self._spool, self._planners_budget, self._compared)
