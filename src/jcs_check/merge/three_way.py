"""Merges three values, and accepts no guess that git's merge by lines would refuse.

`TreeMerge` does the work. It makes one guess: where both sides edited the same records (an overlap)
and those have no identity, it pairs them by position. Here that guess gets a second opinion:

    base     [{"method":"GET", "path":"/a"}]
    ours     [{"method":"PUT", "path":"/a"}]      perhaps a changed route, perhaps another one
    theirs   [{"method":"GET", "path":"/b"}]

By position this gives PUT /b, which neither side wrote. git sees edits on neighbouring lines, and
reports a conflict. So for each overlap:

1. a plain `TreeMerge` pairs just those elements by position, to any depth, as a trial;
2. `by_lines` merges the same elements as indented text;
3. the result stands only if both are clean and equal. Otherwise the overlap is a conflict.

The trial checks nothing by lines itself, since step 2 covers all that is nested in the elements.
"""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.compare.values import Value, is_container
from jcs_check.merge import by_lines
from jcs_check.merge.diff3 import Sides
from jcs_check.merge.locations import IdentityHint, Location
from jcs_check.merge.result_parts import Entries, MergedContainer, Part
from jcs_check.merge.result_text import text_of
from jcs_check.merge.tree_merge import TreeMerge, all_have_records

_ELEMENTS_AT_ONCE = 50  # diffing lines takes time in proportion to the square of their number


class LineCheckedMerge(TreeMerge):
    """A `TreeMerge` that pairs elements by position only where a merge by lines agrees."""

    def _pair_by_position(
        self, location: Location, start: int, sides: Sides[Value]
    ) -> list[Value] | None:
        """Return the checked merge of an overlap, or None. A long one is checked in batches."""
        merged: list[Value] = []
        for first, end in _batches(sides):
            batch = Sides(*(side[first:end] for side in sides))
            elements = self._merge_both_ways(location, start + first, batch)
            if elements is None:
                return None
            merged += elements
            self._on_progress(first, len(sides.base))
        return merged

    def _merge_both_ways(
        self, location: Location, start: int, sides: Sides[Value]
    ) -> list[Value] | None:
        """Return the elements if merging by position and by lines gives the same, or else None."""
        store, trial = self._store, TreeMerge(self._store)
        parts = trial.merge_by_position(location, start, sides)
        if trial.conflicts:
            self.identity_hints += trial.identity_hints
            return None
        elements = [value for part in parts for value in self._values_of(part)]
        if by_lines.merged_lines(store, sides) == by_lines.lines_of(store, elements):
            return elements
        # The trial was clean and only the lines disagree, so an identity would spare this conflict.
        arrays = [location] if all_have_records(sides) else trial.paired_by_position
        self.identity_hints += map(IdentityHint, arrays)
        return None

    def _values_of(self, part: Part) -> list[Value]:
        """Return the elements that a part of a clean result stands for."""
        if isinstance(part, MergedContainer):
            return [self._store.add(text_of(self._store, part))]
        assert isinstance(part, Entries)
        return part.values


def _batches(sides: Sides[Value]) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each batch of elements. Neighbouring scalars stay together."""
    start = 0
    for index, versions in enumerate(zip(*sides, strict=True)):
        if index - start >= _ELEMENTS_AT_ONCE and all(map(is_container, versions)):
            yield start, index
            start = index
    yield start, len(sides.base)
