"""Disputes the edits to an array that are each fine at their place, and clash with one elsewhere.

The items are whole elements, or the identities of records.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from operator import attrgetter

from jcs_check.merge.stretches import Item, Sides, Stretch

# An item that one side moved, and the stretches where it took that out and put it in.
_Move = tuple[Item, list[Stretch[Item]]]
_Side = Callable[[Sides[Item]], list[Item]]  # picks one version
_ours, _theirs = attrgetter("ours"), attrgetter("theirs")


def dispute_miscounts(stretches: list[Stretch[Item]], may_repeat: Callable[[Item], bool]) -> None:
    """Dispute each item that the result would have more often, or less, than the sides meant.

    That is one which both put in at different places, or which one removed and the other moved.
    """
    plain = list(filter(_is_taken_whole, stretches))
    our_gain, their_gain, gain = _gains(plain)
    miscounted = {
        item
        for item in our_gain.keys() | their_gain.keys()
        if gain[item] not in _allowed_gain(our_gain[item], their_gain[item])
    }
    if len(plain) < len(stretches):
        our_gain, their_gain, gain = _gains(stretches)
    miscounted |= {
        item
        for item in our_gain & their_gain  # both added it
        if gain[item] > max(our_gain[item], their_gain[item]) and not may_repeat(item)
    }
    dispute(stretches, miscounted)


def _gains(stretches: list[Stretch[Item]]) -> tuple[Counter[Item], Counter[Item], Counter[Item]]:
    """Return how many more of each item than the base ours has, theirs has, and the result can.

    Where the result is not simply one side's version, it can have what either has.
    """
    our_gain, their_gain, gain = Counter[Item](), Counter[Item](), Counter[Item]()
    for stretch in stretches:
        base, ours, theirs = stretch.sides
        our_gain.update(ours)
        their_gain.update(theirs)
        if _is_taken_whole(stretch):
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


def dispute(stretches: list[Stretch[Item]], items: set[Item]) -> None:
    """Make a conflict of each stretch in which some version has one of these items."""
    for stretch in stretches if items else ():
        if not all(map(items.isdisjoint, stretch.sides)):
            stretch.merged = None


def dispute_moves(stretches: list[Stretch[Item]], base: list[Item]) -> None:
    """Dispute the moves of the two sides that cross, and both ends of one that is in doubt.

    Otherwise, keeping one side of every conflict would lose the item or have it twice.
    """
    our_moves, their_moves = list(_moves(stretches, _ours)), list(_moves(stretches, _theirs))
    if our_moves and their_moves:
        counts = Counter(base)
        ours, theirs = (_own_places(moves, counts) for moves in (our_moves, their_moves))
        if ours and theirs and min(ours) <= max(theirs) and min(theirs) <= max(ours):
            for stretch in stretches:
                if stretch.start in ours or stretch.start in theirs:
                    stretch.merged = None

    tied: dict[Stretch[Item], list[list[Stretch[Item]]]] = defaultdict(list)
    for _, ends in our_moves + their_moves:
        for stretch in ends:
            tied[stretch].append(ends)
    waiting = [stretch for stretch in tied if not _is_taken_whole(stretch)]
    while waiting:
        stretch = waiting.pop()
        stretch.merged = None
        for ends in tied.pop(stretch, ()):
            waiting += ends
            ends.clear()  # each move is followed once


def _is_taken_whole(stretch: Stretch[Item]) -> bool:
    """Return whether the result of a stretch is simply one side's version of it."""
    return stretch.merged is not None and stretch.is_one_edit


def _moves(stretches: list[Stretch[Item]], side: _Side[Item]) -> Iterator[_Move[Item]]:
    """Yield each item that a side took out of one stretch and put into another."""
    left, arrived = defaultdict(list), defaultdict(list)
    for stretch in stretches:
        before, after = Counter(stretch.sides.base), Counter(side(stretch.sides))
        for item in before - after:
            left[item].append(stretch)
        for item in after - before:
            arrived[item].append(stretch)
    return ((item, left[item] + arrived[item]) for item in left if item in arrived)


def _own_places(moves: list[_Move[Item]], counts: Counter[Item]) -> set[int]:
    """Return the starts of the stretches between which one side alone moved a distinct item."""
    return {
        stretch.start
        for item, ends in moves
        if counts[item] == 1 and any(end.sides.ours != end.sides.theirs for end in ends)
        for stretch in ends
    }
