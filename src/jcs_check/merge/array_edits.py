"""Says what one side did to an array, in terms of the base's indexes.

A gap is a place between elements: gap 0 lies before the first, and gap 3 before the one at index 3.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from jcs_check.compare.matching import Matching
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value


class Arrival(NamedTuple):
    """An element that a side put into a gap: either a new one, or one that it moved there."""

    value: Value | None  # of a new element
    origin: int | None = None  # the index in the base of a moved one


class ArrayEdits:
    """The changes, removals, moves and additions that turn the base into one side."""

    def __init__(
        self, store: ValueStore, base: list[Value], side: list[Value], *, is_unordered: bool
    ) -> None:
        matching = Matching(store, base, side, is_unordered=is_unordered)
        self._base = base
        matches = matching.changed | matching.moved
        # The new value of each element that has one, whether it stayed in place or not.
        self.changed = {i: side[j] for i, j in matches.items() if side[j] != base[i]}
        self.guesses = matching.guesses  # elements that may have been replaced, not changed
        self.removed = set(matching.removed())
        self.destinations: dict[int, int] = {}  # the gap that each moved element went to
        self.arrivals: dict[int, list[Arrival]] = defaultdict(list)  # by gap
        # Where elements were both taken out and put in, it is unknown which stands for which.
        self.rewritten: list[range] = []

        origins = {j: i for i, j in matching.moved.items()}
        for old_start, old_end, new_start, new_end in matching.hunks:
            for index in range(new_start, new_end):
                if index in origins:
                    self.destinations[origins[index]] = old_start
                    self.arrivals[old_start].append(Arrival(None, origins[index]))
                else:
                    self.arrivals[old_start].append(Arrival(side[index]))
            if old_start < old_end and new_start < new_end:
                self.rewritten.append(range(old_start, old_end))

    def value_of(self, index: int) -> Value:
        """Return this side's version of an element of the base."""
        return self.changed.get(index) or self._base[index]

    def is_in_place(self, index: int) -> bool:
        """Return whether this side neither removed nor moved an element of the base."""
        return index not in self.removed and index not in self.destinations

    def touched(self) -> set[int]:
        """Return the indexes of the elements that this side changed, removed or moved."""
        return {*self.changed, *self.removed, *self.destinations}

    def arriving_in(self, gap: int) -> list[Arrival]:
        """Return what this side put into a gap."""
        return self.arrivals.get(gap, [])

    def additions(self) -> Iterator[tuple[int, Value]]:
        """Yield each new element, with its gap."""
        for gap, arrivals in self.arrivals.items():
            yield from ((gap, value) for value, _ in arrivals if value is not None)

    def added_values(self) -> list[Value]:
        """Return the new elements."""
        return [value for _, value in self.additions()]

    def drop_additions(self, values: list[Value]) -> None:
        """Take one new element out of the gaps for each of these values."""
        unwanted = Counter[Value | None](values)
        for gap, arrivals in self.arrivals.items() if values else ():
            kept = []
            for arrival in arrivals:
                if unwanted[arrival.value]:
                    unwanted[arrival.value] -= 1
                else:
                    kept.append(arrival)
            self.arrivals[gap] = kept

    def treat_as_replaced(self, indexes: set[int]) -> None:
        """Count the changes to these elements as a removal and an addition instead."""
        indexes = indexes & self.changed.keys()
        self.undo_moves(indexes)
        self.removed |= indexes
        for index in sorted(indexes):
            self.arrivals[index].append(Arrival(self.changed.pop(index)))

    def undo_moves(self, indexes: set[int]) -> None:
        """Put these elements back in their places, if they were moved."""
        for gap in {self.destinations.pop(index) for index in indexes & self.destinations.keys()}:
            self.arrivals[gap] = [each for each in self.arrivals[gap] if each.origin not in indexes]
