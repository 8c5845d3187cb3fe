"""Lines up two sequences by their equal items, much as `git diff` does with lines.

`difflib` is not used, since it takes quadratic time and misses matches.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import compress, count, islice
from operator import ne
from typing import Any, NamedTuple

WINDOW = 50_000  # how many items of each side are lined up at once
_LIKELY_EDITS = 64  # the search for the fewest edits starts by trying so many

_Items = Sequence[Hashable]


class Hunk(NamedTuple):
    """A difference: `old[old_start:old_end]` became `new[new_start:new_end]`."""

    old_start: int
    old_end: int
    new_start: int
    new_end: int

    def shifted(self, old_offset: int, new_offset: int) -> "Hunk":
        """Return this hunk for sequences that have so many more items in front."""
        return Hunk(
            self.old_start + old_offset,
            self.old_end + old_offset,
            self.new_start + new_offset,
            self.new_end + new_offset,
        )


def longest_increasing_subsequence(items: Sequence[Any]) -> list[int]:
    """Return the indexes of a longest increasing subsequence."""
    lowest_ends: list[Any] = []  # for each length, the lowest item that ends such a subsequence
    end_indexes: list[int] = []  # and where that item is
    predecessors = []  # for each item, the index of the one before it in its subsequence
    for index, item in enumerate(items):
        length = bisect_left(lowest_ends, item)
        predecessors.append(end_indexes[length - 1] if length else -1)
        lowest_ends[length : length + 1] = [item]
        end_indexes[length : length + 1] = [index]
    rise = end_indexes[-1:]
    while rise and predecessors[rise[-1]] >= 0:
        rise.append(predecessors[rise[-1]])
    return rise[::-1]


def hunks(old: _Items, new: _Items) -> list[Hunk]:
    """Return the places where two sequences differ. Equal items stand between any two of them."""
    inner = without_equal_ends(old, new)
    old_inner = old[inner.old_start : inner.old_end]
    new_inner = new[inner.new_start : inner.new_end]
    found = _by_distinct_items(old_inner, new_inner)
    if found is None and max(len(old_inner), len(new_inner)) <= 2 * WINDOW:
        found = _by_fewest_edits(old_inner, new_inner)
    elif found is None:
        found = list(stream_hunks(iter(old_inner), iter(new_inner), len(old_inner), len(new_inner)))
    return _slid_down([hunk.shifted(inner.old_start, inner.new_start) for hunk in found], old, new)


def gaps_between(pairs: Iterable[tuple[int, int]], within: Hunk) -> list[Hunk]:
    """Return what is left of a hunk without some pairs of indexes, which rise on both sides."""
    gaps = []
    old_start, new_start = within.old_start, within.new_start
    for old_index, new_index in [*pairs, (within.old_end, within.new_end)]:
        if old_index > old_start or new_index > new_start:
            gaps.append(Hunk(old_start, old_index, new_start, new_index))
        old_start, new_start = old_index + 1, new_index + 1
    return gaps


def without_equal_ends(old: _Items, new: _Items) -> Hunk:
    """Return the hunk that lies between the sequences' common start and their common end."""
    shorter = min(len(old), len(new))
    head = next(compress(count(), map(ne, old, new)), shorter)
    tail = next(compress(count(), map(ne, reversed(old), reversed(new))), shorter)
    tail = min(tail, shorter - head)
    return Hunk(head, len(old) - tail, head, len(new) - tail)


def _by_distinct_items(old: _Items, new: _Items) -> list[Hunk] | None:
    """Return the hunks that keep most items in place, or None if an item of both sides repeats."""
    shared = set(old).intersection(new)
    if any(sum(map(shared.__contains__, side)) > len(shared) for side in (old, new)):
        return None
    index_in_new = {item: index for index, item in enumerate(new)}
    old_indexes = list(compress(count(), map(shared.__contains__, old)))
    new_indexes = [index_in_new[old[index]] for index in old_indexes]
    pairs = (
        (old_indexes[kept], new_indexes[kept])
        for kept in longest_increasing_subsequence(new_indexes)
    )
    return gaps_between(pairs, Hunk(0, len(old), 0, len(new)))


def _by_fewest_edits(old: _Items, new: _Items) -> list[Hunk]:
    """Return the hunks of the fewest insertions, removals and replacements."""
    from rapidfuzz.distance import Levenshtein  # heavy, and only needed where values repeat

    # The library would compare hashes. Numbers are exact, and the fewer they are the better.
    numbers = dict(zip(set(old).intersection(new), count(2)))
    old_numbers = [numbers.get(item, 0) for item in old]
    new_numbers = [numbers.get(item, 1) for item in new]
    edits = Levenshtein.editops(old_numbers, new_numbers, score_hint=_LIKELY_EDITS)
    found = []
    old_start = new_start = 0
    for old_end, new_end, size in edits.as_matching_blocks():  # the last block is empty
        # Replacing a few items can take fewer edits than keeping one that lies among them.
        closer = _by_distinct_items(old[old_start:old_end], new[new_start:new_end])
        if closer is None:
            found.append(Hunk(old_start, old_end, new_start, new_end))
        else:
            found += [hunk.shifted(old_start, new_start) for hunk in closer]
        old_start, new_start = old_end + size, new_end + size
    return found


def _slid_down(found: list[Hunk], old: _Items, new: _Items) -> list[Hunk]:
    """Move each insertion and removal as far toward the end as equal items allow.

    Removing any of the zeros in [0, 0, 0] gives the same array. Without one rule for which it was,
    the same edit on two branches could look like two, and be merged twice.
    """
    slid: list[Hunk] = []
    next_starts = [*(hunk.old_start for hunk in found[1:]), len(old)]
    for hunk, next_start in zip(found, next_starts, strict=False):
        if slid and (slid[-1].old_end, slid[-1].new_end) == (hunk.old_start, hunk.new_start):
            hunk = slid.pop()._replace(old_end=hunk.old_end, new_end=hunk.new_end)
        room = next_start - hunk.old_end
        distance = 0
        if hunk.new_start == hunk.new_end:
            distance = _sliding_distance(old, hunk.old_start, hunk.old_end, room)
        elif hunk.old_start == hunk.old_end:
            distance = _sliding_distance(new, hunk.new_start, hunk.new_end, room)
        slid.append(hunk.shifted(distance, distance))
    return slid


def _sliding_distance(items: _Items, start: int, end: int, room: int) -> int:
    """Return how far the span from `start` to `end` can slide and still leave the same items."""
    distance = 0
    while distance < room and items[start + distance] == items[end + distance]:
        distance += 1
    return distance


def stream_hunks(
    old_items: Iterator[Hashable], new_items: Iterator[Hashable], old_length: int, new_length: int
) -> Iterator[Hunk]:
    """Yield the hunks of two streams of these lengths, with only a window of each in memory."""
    old: list[Hashable] = []
    new: list[Hashable] = []
    old_passed = new_passed = 0
    while old_passed < old_length or new_passed < new_length:
        old_left, new_left = old_length - old_passed, new_length - new_passed
        # Windows that differ in length as the streams do end at about the same item.
        surplus = new_left - old_left if abs(new_left - old_left) <= WINDOW else 0
        old += islice(old_items, max(0, WINDOW + max(0, -surplus) - len(old)))
        new += islice(new_items, max(0, WINDOW + max(0, surplus) - len(new)))
        found = hunks(old, new)
        old_end, new_end = len(old), len(new)
        if (old_end, new_end) != (old_left, new_left):
            found, old_end, new_end = _away_from_the_edge(found, old_end, new_end)
        for hunk in found:
            yield hunk.shifted(old_passed, new_passed)
        del old[:old_end], new[:new_end]
        old_passed += old_end
        new_passed += new_end


def _away_from_the_edge(
    found: list[Hunk], old_size: int, new_size: int
) -> tuple[list[Hunk], int, int]:
    """Return the hunks of a window that can be trusted, and how many items of each side they cover.

    A hunk near the window's end may be that end's doing, so it waits for the next window.
    """
    for index, hunk in enumerate(found):
        reaches_edge = hunk.old_end == old_size or hunk.new_end == new_size
        is_late = min(hunk.old_start, hunk.new_start) > WINDOW * 3 // 4
        if reaches_edge and not hunk.old_start and not hunk.new_start:  # nothing matched
            old_end, new_end = min(hunk.old_end, WINDOW), min(hunk.new_end, WINDOW)
            return [Hunk(0, old_end, 0, new_end)], old_end, new_end
        if reaches_edge or is_late:
            return found[:index], hunk.old_start, hunk.new_start
    return found, old_size, new_size
