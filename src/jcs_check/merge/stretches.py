"""Merges three sequences by their equal items, as git does with lines.

Each side is lined up with the base. Edits that overlap form one stretch, which is settled if only
one side changed it, or both alike. Where items repeat or swap, an edit can be placed in more than
one way, so the sequences are read forwards and backwards, and the two results must agree.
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
class Stretch(Generic[Item]):
    """A part of the base that was edited, and what each side has there."""

    start: int  # in the base
    sides: Sides[Item]
    merged: Sequence[Hashable] | None  # None for a conflict

    @property
    def end(self) -> int:
        """The index in the base of the first item after this stretch."""
        return self.start + len(self.sides.base)

    @property
    def is_one_edit(self) -> bool:
        """Whether only one side changed this stretch, or both changed it alike."""
        base, ours, theirs = self.sides
        return ours == base or theirs in (base, ours)


class Edit(NamedTuple, Generic[Item]):
    """What one side took out at one place, and what it put in."""

    old: list[Item]
    new: list[Item]


# Tells whether two sides' edits that meet without overlapping can both be kept.
AreApart = Callable[[Edit[Item], Edit[Item]], bool]


def merge_sequences(
    sides: Sides[Item], are_apart: AreApart[Item], review: Callable[[list[Stretch[Item]]], None]
) -> list[Stretch[Item]]:
    """Return the edited stretches in order. `review` may settle some, or dispute settled ones."""
    forwards = [align.hunks(sides.base, side) for side in sides[1:]]
    stretches = _stretches(sides, forwards, are_apart)
    review(stretches)
    if any_unsettled(stretches):
        return stretches
    backwards = [hunks_backwards(sides.base, side) for side in sides[1:]]
    if backwards == forwards:
        return stretches
    others = _stretches(sides, backwards, are_apart)
    review(others)
    if any_unsettled(others):
        return others
    if merged_items(sides.base, others) != merged_items(sides.base, stretches):
        return all_in_conflict(sides)
    return stretches


def any_unsettled(stretches: Iterable[Stretch[Item]]) -> bool:
    """Return whether some stretch is not settled."""
    return any(stretch.merged is None for stretch in stretches)


def merged_items(base: list[Item], stretches: list[Stretch[Item]]) -> list[Hashable]:
    """Return the whole result of a merge that has no conflict."""
    items: list[Hashable] = []
    passed = 0
    for stretch in stretches:
        items += [*base[passed : stretch.start], *(stretch.merged or ())]
        passed = stretch.end
    return [*items, *base[passed:]]


def all_in_conflict(sides: Sides[Item]) -> list[Stretch[Item]]:
    """Return one conflict, around all but the ends that the three have in common."""
    inners = [align.without_equal_ends(sides.base, side) for side in sides[1:]]
    head = min(inner.old_start for inner in inners)
    tail = min(len(sides.base) - inner.old_end for inner in inners)
    return [Stretch(head, Sides(*(items[head : len(items) - tail] for items in sides)), None)]


def hunks_backwards(old: list[Item], new: list[Item]) -> list[Hunk]:
    """Return the hunks that are found when two sequences are read from their ends."""
    return [
        Hunk(len(old) - old_end, len(old) - old_start, len(new) - new_end, len(new) - new_start)
        for old_start, old_end, new_start, new_end in align.hunks(old[::-1], new[::-1])[::-1]
    ]


def _stretches(
    sides: Sides[Item], hunks: list[list[Hunk]], are_apart: AreApart[Item]
) -> list[Stretch[Item]]:
    """Return the stretches, given our hunks and theirs."""
    stretches = []
    shifts = [0, 0]  # how many more items than the base each side has had so far
    for group in _groups(sides, hunks, are_apart):
        start, end = group[0][0].old_start, max(hunk.old_end for hunk, _ in group)
        our_start, their_start = start + shifts[0], start + shifts[1]
        for hunk, side in group:
            shifts[side] = hunk.new_end - hunk.old_end
        base = sides.base[start:end]
        ours = sides.ours[our_start : end + shifts[0]]
        theirs = sides.theirs[their_start : end + shifts[1]]
        stretch = Stretch(start, Sides(base, ours, theirs), None)
        if stretch.is_one_edit:
            stretch.merged = theirs if ours == base else ours
        stretches.append(stretch)
    return stretches


def _groups(
    sides: Sides[Item], hunks: list[list[Hunk]], are_apart: AreApart[Item]
) -> list[list[tuple[Hunk, int]]]:
    """Return the hunks that belong to each stretch, each with its side: 0 is ours, 1 theirs."""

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
            belongs_to_last = not are_apart(edit(other, 1 - side), edit(hunk, side))
        if not belongs_to_last:
            groups.append([])
        groups[-1].append((hunk, side))
        latest[side] = hunk
    return groups
