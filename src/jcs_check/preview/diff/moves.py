"""Which members of an object move, and where to."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from jcs_check.compare.align import longest_rise
from jcs_check.storage.spill import ExternalSorter, Spool

Member = tuple[str, int]  # its sort key and its first line


class Move(NamedTuple):
    """All in lines of the left side."""

    first: int
    end: int  # the line after its last
    before: int  # the line in front of which it lands
    new_first: int  # its first line once this object, and nothing else, is in order
    opening: int  # the lines of the object's braces
    closing: int


class MovePlanner:
    """The longest run of members that are in order stays, and the others move.

    A huge object comes in parts, and each part's run must go on from the last. That may move more
    members than need be, but is always true.
    """

    def __init__(self, spool: Spool) -> None:
        self._members = ExternalSorter(spool)
        self._last_to_stay: str | None = None

    def add(self, members: list[Member], end: int) -> None:
        last = self._last_to_stay
        may_stay = [key for key, _ in members if last is None or key > last]
        staying = {may_stay[place] for place in longest_rise(may_stay)}
        self._last_to_stay = max(staying, default=last)
        self._members.items += [
            (key, first, after, key in staying)
            for (key, first), (_, after) in pairwise([*members, ("", end)])
        ]

    def spill(self) -> None:
        self._members.spill()

    def moves(self, opening: int, closing: int) -> Iterator[tuple[str, Move]]:
        before = new_first = opening + 1
        for key, first, end, stays in self._members:
            if stays:
                before = end
            else:
                yield key, Move(first, end, before, new_first, opening, closing)
            new_first += end - first
