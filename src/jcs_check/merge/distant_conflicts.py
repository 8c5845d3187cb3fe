"""Finds conflicts between distant edits to an array, which a merge by regions alone would miss.

`diff3` takes each edited region from the side that changed it. That is wrong when edits in separate
regions are about the same item, or the same order. Here the letters are the ids of records:

    base      ours      theirs    diff3 alone   what is wrong                found by
    a b c     X a b c   a b c X   X a b c X     X was added once, not twice  mark_miscounts
    a b c d   b c d a   b c d     b c d a       they removed a               mark_miscounts
    a b c d   b c a d   a c d b   c a d b       neither side has this order  mark_crossing_moves

A diff shows a move as two regions: one loses the item, and one gains it. If just one of those is a
conflict, then picking a side there loses the item or doubles it. So `mark_both_ends_of_moves`,
which runs last, makes the other a conflict too.

Each function marks a region as a conflict by setting its `merged` to None. The items are whole
elements, or the identities of records.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from operator import attrgetter

from jcs_check.merge.diff3 import Item, Region, Sides

# An item that one side moved, and the regions where it took that out and put it in.
_Move = tuple[Item, list[Region[Item]]]
_Span = tuple[int, int]  # the starts of a move's first and last region
_Side = Callable[[Sides[Item]], list[Item]]  # picks one version
_OURS, _THEIRS = attrgetter("ours"), attrgetter("theirs")


def mark_distant_conflicts(
    regions: list[Region[Item]], base: list[Item], may_repeat: Callable[[Item], bool]
) -> None:
    """Mark all the conflicts that this module knows.

    `may_repeat(item)` says whether both sides may add that item.
    """
    mark_miscounts(regions, may_repeat)
    our_moves, their_moves = list(_moves(regions, _OURS)), list(_moves(regions, _THEIRS))
    if our_moves and their_moves:
        mark_crossing_moves(our_moves, their_moves, Counter(base))
    mark_both_ends_of_moves(our_moves + their_moves)


def mark_regions_with(regions: list[Region[Item]], items: set[Item]) -> None:
    """Mark each region in which some version has one of these items."""
    for region in regions if items else ():
        if not all(map(items.isdisjoint, region.sides)):
            region.merged = None


def mark_miscounts(regions: list[Region[Item]], may_repeat: Callable[[Item], bool]) -> None:
    """Mark each item that the result would have more often, or less often, than the sides meant."""
    # In the regions that come from one side, the result's count of each item is certain.
    certain = list(filter(_comes_from_one_side, regions))
    our_gain, their_gain, gain = _gains(certain)
    miscounted = {
        item
        for item in our_gain.keys() | their_gain.keys()
        if gain[item] not in _allowed_gain(our_gain[item], their_gain[item])
    }
    # For the other regions, only an upper bound is known.
    if len(certain) < len(regions):
        our_gain, their_gain, gain = _gains(regions)
    miscounted |= {
        item
        for item in our_gain & their_gain  # both added it
        if gain[item] > max(our_gain[item], their_gain[item]) and not may_repeat(item)
    }
    mark_regions_with(regions, miscounted)


def _gains(regions: list[Region[Item]]) -> tuple[Counter[Item], Counter[Item], Counter[Item]]:
    """Count how many more of each item than the base there are: in ours, theirs and the result.

    Where the result does not come from one side, it is taken to have whatever either side has.
    """
    our_gain, their_gain, gain = Counter[Item](), Counter[Item](), Counter[Item]()
    for region in regions:
        base, ours, theirs = region.sides
        our_gain.update(ours)
        their_gain.update(theirs)
        if _comes_from_one_side(region):
            gain.update(theirs if ours == base else ours)
        else:
            gain.update(Counter(ours) | Counter(theirs))
        for counter in (our_gain, their_gain, gain):
            counter.subtract(base)
    return our_gain, their_gain, gain


def _allowed_gain(ours: int, theirs: int) -> range:
    """Return what the result may gain of an item. If each side removed one, that is -2 or -1."""
    gains = [ours + theirs]
    if ours and theirs:  # an edit that both made counts once
        gains += [ours, theirs]
    return range(min(gains), max(gains) + 1)


def mark_crossing_moves(
    our_moves: list[_Move[Item]], their_moves: list[_Move[Item]], counts: Counter[Item]
) -> None:
    """Mark each move that crosses one of the other side's. `counts` are those of the base.

    Two moves cross if they share an end, or if each has one end between the other's two. Moves that
    lie apart, or one wholly within the other, reorder different pairs of items, and are both kept.
    """
    ours, theirs = _by_span(our_moves, counts), _by_span(their_moves, counts)
    for moves, others in ((ours, theirs), (theirs, ours)):
        for span in _crossing(list(moves), list(others)):
            for region in moves[span]:
                region.merged = None


def _by_span(moves: list[_Move[Item]], counts: Counter[Item]) -> dict[_Span, set[Region[Item]]]:
    """Return the regions of the moves, by their spans.

    This skips moves that both sides made, and items that are not unique in the base.
    """
    by_span: dict[_Span, set[Region[Item]]] = defaultdict(set)
    for item, ends in moves:
        if counts[item] == 1 and any(end.sides.ours != end.sides.theirs for end in ends):
            starts = [end.start for end in ends]
            by_span[min(starts), max(starts)].update(ends)
    return by_span


def _crossing(spans: list[_Span], others: list[_Span]) -> Iterator[_Span]:
    """Yield each span that partly overlaps one of the others, or shares an end with it."""
    # Each end of the others, with its opposite end. A span crosses if it holds the first only.
    ends = sorted([*others, *((last, first) for first, last in others)])
    near_ends, far_ends = [near for near, _ in ends], [far for _, far in ends]
    for first, last in spans:
        reached = far_ends[bisect_left(near_ends, first) : bisect_right(near_ends, last)]
        if reached and (min(reached) <= first or max(reached) >= last):
            yield first, last


def mark_both_ends_of_moves(moves: list[_Move[Item]]) -> None:
    """Mark both ends of a move if either is a conflict, or was edited by both sides.

    A marked region may be an end of further moves, so this spreads from move to move.
    """
    moves_at: dict[Region[Item], list[list[Region[Item]]]] = defaultdict(list)
    for _, ends in moves:
        for region in ends:
            moves_at[region].append(ends)
    waiting = [region for region in moves_at if not _comes_from_one_side(region)]
    while waiting:
        region = waiting.pop()
        region.merged = None
        for ends in moves_at.pop(region, ()):
            waiting += ends
            ends.clear()  # each move is followed once


def _comes_from_one_side(region: Region[Item]) -> bool:
    """Return whether the result of a region is simply one side's version of it."""
    return region.merged is not None and region.is_trivial


def _moves(regions: list[Region[Item]], side: _Side[Item]) -> Iterator[_Move[Item]]:
    """Yield each item that a side took out of one region and put into another."""
    left, arrived = defaultdict(list), defaultdict(list)
    for region in regions:
        before, after = Counter(region.sides.base), Counter(side(region.sides))
        for item in before - after:
            left[item].append(region)
        for item in after - before:
            arrived[item].append(region)
    return ((item, left[item] + arrived[item]) for item in left if item in arrived)
