"""Lines up two sequences, much as `git diff` does. `difflib` is quadratic, and misses matches."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import compress, count, islice
from operator import ne
from typing import Any, NamedTuple

WINDOW = 50_000  # items of a stream that are lined up at once
_MOST_EDITS = 400  # the search for the fewest takes the square of this

_Pairs = list[tuple[int, int]]  # of the places of equal items, rising on both sides


class Hunk(NamedTuple):
    """`old[old_start:old_end]` becomes `new[new_start:new_end]`."""

    old_start: int
    old_end: int
    new_start: int
    new_end: int


def longest_rise(items: Sequence[Any]) -> list[int]:
    """The places of a longest rising subsequence."""
    ends: list[Any] = []  # by length: the lowest item that ends such a rise, and its place
    end_places: list[int] = []
    earlier = []  # for each item, the place of the one before it in its rise
    for place, item in enumerate(items):
        length = bisect_left(ends, item)
        earlier.append(end_places[length - 1] if length else -1)
        ends[length : length + 1] = [item]
        end_places[length : length + 1] = [place]
    rise = end_places[-1:]
    while rise and earlier[rise[-1]] >= 0:
        rise.append(earlier[rise[-1]])
    return rise[::-1]


def hunks(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Hunk]:
    """Where the two differ. Equal items stand between any two hunks."""
    shorter = min(len(old), len(new))
    head = _equal_length(old, new, shorter)
    tail = min(shorter - head, _equal_length(reversed(old), reversed(new), shorter))
    # What only one side has can match nothing, and would just lengthen the search.
    old_inner, new_inner = old[head : len(old) - tail], new[head : len(new) - tail]
    shared = set(old_inner).intersection(new_inner)
    old_places = list(compress(count(head), map(shared.__contains__, old_inner)))
    new_places = list(compress(count(head), map(shared.__contains__, new_inner)))
    pairs = _equal_pairs([old[at] for at in old_places], [new[at] for at in new_places])
    old_places.append(len(old) - tail)
    new_places.append(len(new) - tail)

    found, old_at, new_at = [], head, head
    for one, other in [*pairs, (-1, -1)]:
        if (old_at, new_at) != (old_places[one], new_places[other]):
            found.append(Hunk(old_at, old_places[one], new_at, new_places[other]))
        old_at, new_at = old_places[one] + 1, new_places[other] + 1
    return _slid_down(found, old, new)


def _equal_length(old: Iterable[Hashable], new: Iterable[Hashable], most: int) -> int:
    return next(compress(count(), map(ne, old, new)), most)


def _equal_pairs(old: Sequence[Hashable], new: Sequence[Hashable]) -> _Pairs:
    """As many as can be. If that takes too long, the unique items, and what fits between them."""
    if (pairs := _myers(old, new)) is not None:
        return pairs
    old_counts, new_counts = Counter(old), Counter(new)
    place_in_new = {
        item: at for at, item in enumerate(new) if new_counts[item] == 1 == old_counts[item]
    }
    unique = [(at, place_in_new[item]) for at, item in enumerate(old) if item in place_in_new]
    anchors = [unique[index] for index in longest_rise([other for _, other in unique])]
    pairs, old_at, new_at = [], 0, 0
    for one, other in [*anchors, (len(old), len(new))] if anchors else ():
        between = _myers(old[old_at:one], new[new_at:other]) or ()
        pairs += [(old_at + left, new_at + right) for left, right in between]
        pairs.append((one, other))
        old_at, new_at = one + 1, other + 1
    return pairs[:-1]


def _myers(old: Sequence[Hashable], new: Sequence[Hashable]) -> _Pairs | None:
    """Myers's greedy search. A diagonal is a place in `old` less one in `new`."""
    if not old or not new:
        return []
    # By diagonal, the path that gets furthest with so many edits: its last run of equal items as
    # a start and an end in `old`, its diagonal, and the path before that run.
    paths: dict[int, tuple[int, int, int, Any]] = {1: (0, 0, 1, None)}
    for edits in range(_MOST_EDITS + 1):
        for diagonal in range(-edits, edits + 1, 2):
            added, removed = paths.get(diagonal + 1), paths.get(diagonal - 1)
            before = added if added and not (removed and removed[1] >= added[1]) else removed
            assert before
            start = end = before[1] + (before is removed)
            while end < len(old) and end - diagonal < len(new) and old[end] == new[end - diagonal]:
                end += 1
            paths[diagonal] = path = start, end, diagonal, before
            if end >= len(old) and end - diagonal >= len(new):
                return _pairs_of(path)
    return None


def _pairs_of(path: Any) -> _Pairs:
    pairs: _Pairs = []
    while path:
        start, end, diagonal, path = path
        pairs += [(at, at - diagonal) for at in reversed(range(start, end))]
    return pairs[::-1]


def _slid_down(found: list[Hunk], old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Hunk]:
    """Among equal items, an insertion or a removal could stand in several places. Take the last.

    Otherwise the same edit on two branches could look like two, and be merged twice.
    """
    slid: list[Hunk] = []
    next_starts = [*(hunk.old_start for hunk in found[1:]), len(old)]
    for hunk, next_start in zip(found, next_starts, strict=False):
        if slid and slid[-1].old_end == hunk.old_start:
            hunk = slid.pop()._replace(old_end=hunk.old_end, new_end=hunk.new_end)
        is_removal, distance = hunk.new_start == hunk.new_end, 0
        if is_removal or hunk.old_start == hunk.old_end:
            items, start, end = (old, *hunk[:2]) if is_removal else (new, *hunk[2:])
            room = next_start - hunk.old_end
            while distance < room and items[start + distance] == items[end + distance]:
                distance += 1
        slid.append(Hunk._make(place + distance for place in hunk))
    return slid


def steps(
    old_items: Iterator[int], new_items: Iterator[int], old_left: int, new_left: int
) -> Iterator[tuple[int, int, int]]:
    """For two streams of those lengths: so many equal items, then so many removed and added."""
    old: list[int] = []
    new: list[int] = []
    while old_left or new_left:
        # Windows that differ in length as the streams do end at about the same item.
        surplus = new_left - old_left if abs(new_left - old_left) <= WINDOW else 0
        old += islice(old_items, max(0, WINDOW + max(0, -surplus) - len(old)))
        new += islice(new_items, max(0, WINDOW + max(0, surplus) - len(new)))
        found = [*hunks(old, new), Hunk(len(old), len(old), len(new), len(new))]
        if (len(old), len(new)) != (old_left, new_left):
            found = _before_the_edge(found, len(old), len(new))
        old_at = 0
        for old_start, old_end, new_start, new_end in found:
            yield old_start - old_at, old_end - old_start, new_end - new_start
            old_at = old_end
        del old[:old_end], new[:new_end]
        old_left, new_left = old_left - old_end, new_left - new_end


def _before_the_edge(found: list[Hunk], old_size: int, new_size: int) -> list[Hunk]:
    """A hunk that reaches a window's end may be that end's doing, so it waits for the next."""
    inner = [hunk for hunk in found if hunk.old_end < old_size and hunk.new_end < new_size]
    old_start, old_end, new_start, new_end = found[len(inner)]
    if old_start or new_start:
        return [*inner, Hunk(old_start, old_start, new_start, new_start)]
    return [Hunk(0, min(old_end, WINDOW), 0, min(new_end, WINDOW))]  # nothing matched
