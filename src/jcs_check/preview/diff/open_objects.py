"""Keeps the members of the open objects, to find those that close out of order."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.preview.diff.moves import MemberStart, Move, MovePlanner
from jcs_check.storage import spill
from jcs_check.tokenizer.parser import END_MAP, KEY, START_MAP, Event

# How many of a batch's events lead up to an object's end, and the sort key and move of each member
# that moves in it.
Reordering = tuple[int, Iterator[tuple[str, Move]]]


class OpenObjects:
    """Follows events whose keys are sort keys. The members of huge objects go to their planners."""

    def __init__(self, spool: spill.Spool, compared: slice) -> None:
        self._spool = spool
        self._compared = compared  # the part of a sort key that decides the order
        # For each open object: its members so far, or None if unwatched, and its first line.
        self._levels: list[tuple[list[MemberStart] | None, int]] = []
        self._planners: dict[int, MovePlanner] = {}  # by index in the levels
        self._planners_budget = spill.MemoryBudget(1 / 8)  # the lists have the most
        self._weight = 0  # at least what the lists weigh

    @property
    def any_is_watched(self) -> bool:
        """Whether a member may yet move in some open object."""
        return any(members is not None for members, _ in self._levels)

    def follow(self, events: list[Event], lines: list[int], last_line: int) -> Iterator[Reordering]:
        """Yield each object that may be out of order. `lines` is what `LineCounter` gave.

        An object that opens after `last_line` is not watched.
        """
        # The hot loop: local names only.
        levels = self._levels
        members = levels[-1][0] if levels else None
        for count, (kind, key) in enumerate(events, 1):
            if kind is KEY:
                if members is not None:
                    members.append((key, lines[count]))
            elif kind is START_MAP:
                members = [] if lines[count] <= last_line else None
                levels.append((members, lines[count]))
            elif kind is END_MAP:
                _, opening = levels.pop()
                # An object with a planner has more members there, which may be out of order.
                if members and (members != sorted(members) or len(levels) in self._planners):
                    planner = self._planners.pop(len(levels), None) or self._new_planner()
                    planner.add(members, lines[count])
                    yield count, planner.moves(opening, lines[count])
                members = levels[-1][0] if levels else None

    def account_for(self, weight: int) -> None:
        """Add an estimate of the latest members' weight, and lighten the lists if they need it."""
        self._weight += weight
        if self._weight <= spill.BUDGET + len(self._levels) * spill.allowance():
            return
        # The last member of an object has not ended yet, so it stays.
        lists = {level: members for level, (members, _) in enumerate(self._levels) if members}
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

    def _new_planner(self) -> MovePlanner:
        """Return a planner for one object."""
        return MovePlanner(self._spool, self._planners_budget, self._compared)
