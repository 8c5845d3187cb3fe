"""Works out which members of an object have to move to put it in order, and where to."""

from collections.abc import Iterator
from typing import NamedTuple

from jcs_check.compare.align import longest_increasing_subsequence
from jcs_check.storage.spill import ExternalSorter, MemoryBudget, Spool, weight_of_keys

MemberStart = tuple[str, int]  # a member's sort key and its first line


class Move(NamedTuple):
    """A member that moves. Each field is a line of the text as written, one member a line."""

    first: int
    end: int  # the line after its last
    before: int  # the line in front of which it arrives
    new_first: int  # its first line once this object, and nothing else, is in order
    opening: int  # the lines of the object's braces
    closing: int

    @property
    def size(self) -> int:
        """Return how many lines the member takes."""
        return self.end - self.first


class MovePlanner:
    """Chooses the moves for one object: as many members as possible stay, and the others move.

    Of the keys a, d, b, c, the keys a, b, c are in order already, so only d moves.

    A huge object is added in parts, and what stays in one part must sort after what stayed in
    those before. That may move more members than need be, but the moves are always right.
    """

    def __init__(self, spool: Spool, budget: MemoryBudget, compared: slice) -> None:
        self._compared = compared  # the part of a sort key that decides the order
        # For each member: that part, its first line, the line after it, whether it stays, its key.
        self._members = ExternalSorter(spool, budget)
        self._last_to_stay: MemberStart = ("", -1)

    def add(self, members: list[MemberStart], end: int) -> None:
        """Add the object's next members, in written order. `end` is the line after the last."""
        keys = [key for key, _ in members]
        starts = [(key[self._compared], first) for key, first in members]  # the line breaks ties
        may_stay = [start for start in starts if start > self._last_to_stay]
        staying = {may_stay[index] for index in longest_increasing_subsequence(may_stay)}
        self._last_to_stay = max(staying, default=self._last_to_stay)
        ends = [first for _, first in members[1:]] + [end]
        spans = [
            (*start, its_end, start in staying, key)
            for start, its_end, key in zip(starts, ends, keys, strict=True)
        ]
        self._members.extend(spans, 2 * weight_of_keys(keys))

    def moves(self, opening: int, closing: int) -> Iterator[tuple[str, Move]]:
        """Yield the sort key and the move of each member that moves, given the braces' lines."""
        before = new_first = opening + 1
        for _, first, end, stays, key in self._members:  # in canonical order
            if stays:
                before = end
            else:
                yield key, Move(first, end, before, new_first, opening, closing)
            new_first += end - first
