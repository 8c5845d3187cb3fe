"""Merges three sequences by their equal items, as diff3 and git do with lines.

Each side is diffed against the base, which gives its hunks. Hunks that overlap form one region:

    base     a b c d e f
    ours     a X c d Y f      region   base  ours  theirs  merged
    theirs   a b c d Z f      1        b     X     b       X, since only one side changed it
                              4        e     Y     Z       None: a conflict

Where items repeat or swap, a diff can place an edit in more than one way, and the merge may depend
on which. So the sequences are also diffed from their ends, and the two results must agree.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from jcs_check.compare import align
from jcs_check.compare.align import Hunk

Item = TypeVar("Item", bound=Hashable)


class Sides(NamedTuple, Generic[Item]):
    """Three versions of a sequence."""

    base: list[Item]
    ours: list[Item]
    theirs: list[Item]


@dataclass(eq=False)
class Region(Generic[Item]):
    """A part of the base that was edited, and what each side has there."""

    start: int  # in the base
    sides: Sides[Item]
    merged: Sequence[Hashable] | None  # None for a conflict

    @property
    def end(self) -> int:
        """The index in the base of the first item after this region."""
        return self.start + len(self.sides.base)

    @property
    def is_trivial(self) -> bool:
        """Whether only one side changed this region, or both changed it alike."""
        base, ours, theirs = self.sides
        return ours == base or theirs in (base, ours)


class Edit(NamedTuple, Generic[Item]):
    """What one side took out at one place, and what it put in."""

    old: list[Item]
    new: list[Item]


# Tells whether two sides' edits that meet without overlapping can both be kept.
AreIndependent = Callable[[Edit[Item], Edit[Item]], bool]


def merge_sequences(
    sides: Sides[Item],
    are_independent: AreIndependent[Item],
    review: Callable[[list[Region[Item]]], None],
) -> list[Region[Item]]:
    """Return the edited regions in order. `review` may resolve conflicts, or add some."""
    forwards = [align.hunks(sides.base, side) for side in sides[1:]]
    regions = _regions(sides, forwards, are_independent)
    review(regions)
    if any_conflict(regions):
        return regions
    backwards = [hunks_backwards(sides.base, side) for side in sides[1:]]
    if backwards == forwards:
        return regions
    others = _regions(sides, backwards, are_independent)
    review(others)
    if any_conflict(others):
        return others
    if merged_items(sides.base, others) != merged_items(sides.base, regions):
        return all_in_conflict(sides)
    return regions


def any_conflict(regions: Iterable[Region[Item]]) -> bool:
    """Return whether some region is a conflict."""
    return any(region.merged is None for region in regions)


def merged_items(base: list[Item], regions: list[Region[Item]]) -> list[Hashable]:
    """Return the whole result of a merge that has no conflict."""
    items: list[Hashable] = []
    passed = 0
    for region in regions:
        items += [*base[passed : region.start], *(region.merged or ())]
        passed = region.end
    return [*items, *base[passed:]]


def all_in_conflict(sides: Sides[Item]) -> list[Region[Item]]:
    """Return one conflict, around all but the ends that the three have in common."""
    inners = [align.without_equal_ends(sides.base, side) for side in sides[1:]]
    head = min(inner.old_start for inner in inners)
    tail = min(len(sides.base) - inner.old_end for inner in inners)
    return [Region(head, Sides(*(items[head : len(items) - tail] for items in sides)), None)]


def hunks_backwards(old: list[Item], new: list[Item]) -> list[Hunk]:
    """Return the hunks that are found when two sequences are read from their ends."""
    return [
        Hunk(len(old) - old_end, len(old) - old_start, len(new) - new_end, len(new) - new_start)
        for old_start, old_end, new_start, new_end in align.hunks(old[::-1], new[::-1])[::-1]
    ]


def _regions(
    sides: Sides[Item], hunks: list[list[Hunk]], are_independent: AreIndependent[Item]
) -> list[Region[Item]]:
    """Return the regions, given our hunks and theirs."""
    regions = []
    shifts = [0, 0]  # how many more items than the base each side has had so far
    for group in _groups(sides, hunks, are_independent):
        start, end = group[0][0].old_start, max(hunk.old_end for hunk, _ in group)
        our_start, their_start = start + shifts[0], start + shifts[1]
        for hunk, side in group:
            shifts[side] = hunk.new_end - hunk.old_end
        base = sides.base[start:end]
        ours = sides.ours[our_start : end + shifts[0]]
        theirs = sides.theirs[their_start : end + shifts[1]]
        region = Region(start, Sides(base, ours, theirs), None)
        if region.is_trivial:
            region.merged = theirs if ours == base else ours
        regions.append(region)
    return regions


def _groups(
    sides: Sides[Item], hunks: list[list[Hunk]], are_independent: AreIndependent[Item]
) -> list[list[tuple[Hunk, int]]]:
    """Return the hunks that belong to each region, each with its side: 0 is ours, 1 theirs."""

    def edit(hunk: Hunk, side: int) -> Edit[Item]:
        new = sides[1 + side][hunk.new_start : hunk.new_end]
        return Edit(sides.base[hunk.old_start : hunk.old_end], new)

    groups: list[list[tuple[Hunk, int]]] = []
    latest: list[Hunk | None] = [None, None]
    in_order = sorted([(hunk, 0) for hunk in hunks[0]] + [(hunk, 1) for hunk in hunks[1]])
    for hunk, side in in_order:
        other = latest[1 - side]
        belongs_to_last = other is not None and other.old_end > hunk.old_start
        if other and other.old_end == hunk.old_start:
            belongs_to_last = not are_independent(edit(other, 1 - side), edit(hunk, side))
        if not belongs_to_last:
            groups.append([])
        groups[-1].append((hunk, side))
        latest[side] = hunk
    return groups
