"""Pairs the elements in which two versions of an array differ, in bounded memory.

Two short arrays are matched whole. In long ones, the hashes of the elements first show which
stretches differ, and only those are matched, a part at a time.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

from jcs_check.compare import align
from jcs_check.compare.align import Hunk
from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.matching import Matching
from jcs_check.compare.unordered import OrderBlindDigests
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import LargeValue, Value, is_container, is_object
from jcs_check.findings.pointer_patterns import PointerPatterns
from jcs_check.storage import spill

# How much of each side is matched at once. An element weighs its length and a fixed amount.
PART_WEIGHT = 1 << 19
_ELEMENT_WEIGHT = 50
_LARGE_WEIGHT = 1 << 14
_EQUAL_AT_ONCE = 32  # elements whose hashes are equal are compared in lists this long
_PEERS = 8  # unchanged elements, to show which members of a changed record are distinct

_Indexed = tuple[int, Value]


class ChildPair(NamedTuple):
    """A child of the old container and its counterpart in the new one. Either may be absent."""

    old_step: str | int  # the member's name, or the element's index
    new_step: str | int  # of an absent child: where it would be
    old: Value | None
    new: Value | None
    label: str = ""  # the member that names a record, as in `"id": 7`


def ordered_pairs(
    store: ValueStore, old: Value, new: Value, identity: list[str] | None
) -> Iterator[ChildPair]:
    """Yield the elements that were removed, added or changed, in the arrays' order."""
    if isinstance(old, str) and isinstance(new, str):
        olds, news = list(store.elements(old)), list(store.elements(new))
        if len(olds) == len(news) == 1 and not is_object(olds[0]):
            yield ChildPair(0, 0, olds[0], news[0])  # nothing to match, as in deep nesting
        else:
            yield from _in_order(Matching(store, olds, news, identity), olds, news, 0, 0)
        return
    old_hashes, new_hashes = map(hash, store.elements(old)), map(hash, store.elements(new))
    old_length, new_length = _length(store, old), _length(store, new)
    hunks = align.stream_hunks(old_hashes, new_hashes, old_length, new_length)
    yield from _Stretches(store, old, new, identity).pairs(hunks, old_length)


class _Stretches:
    """Reads two long arrays side by side, and matches the stretches in which they differ."""

    def __init__(
        self, store: ValueStore, old: Value, new: Value, identity: list[str] | None
    ) -> None:
        self._store, self._identity = store, identity
        self._olds, self._news = store.elements(old), store.elements(new)
        self._old_index = self._new_index = 0
        self._peers: list[Value] = []  # the latest unchanged elements

    def pairs(self, hunks: Iterable[Hunk], old_length: int) -> Iterator[ChildPair]:
        """Yield the pairs, given the hunks in which the elements' hashes differ."""
        for hunk in hunks:
            yield from self._pass_equal(hunk.old_start - self._old_index)
            olds = islice(self._olds, hunk.old_end - hunk.old_start)
            news = islice(self._news, hunk.new_end - hunk.new_start)
            yield from self._match_in_parts(olds, news)
        yield from self._pass_equal(old_length - self._old_index)

    def _pass_equal(self, count: int) -> Iterator[ChildPair]:
        """Pass so many elements with equal hashes. They are compared, since hashes can collide."""
        for passed in range(0, count, _EQUAL_AT_ONCE):
            size = min(_EQUAL_AT_ONCE, count - passed)
            olds, news = list(islice(self._olds, size)), list(islice(self._news, size))
            if olds != news:
                yield from self._match_in_parts(iter(olds), iter(news))
                continue
            self._peers = (self._peers + olds)[-_PEERS:]
            self._old_index += size
            self._new_index += size

    def _match_in_parts(
        self, old_stretch: Iterator[Value], new_stretch: Iterator[Value]
    ) -> Iterator[ChildPair]:
        """Yield the pairs of one stretch, with no more than a part of it in memory."""
        olds: list[Value] = []
        news: list[Value] = []
        while True:
            has_more = _fill(olds, old_stretch) | _fill(news, new_stretch)
            if not olds and not news:
                return
            matching = Matching(self._store, olds, news, self._identity, self._peers)
            old_end, new_end = len(olds), len(news)
            if has_more and matching.hunks and _waits(matching.hunks[-1], old_end, new_end):
                old_end, _, new_end, _ = matching.hunks.pop()
            yield from _in_order(matching, olds, news, self._old_index, self._new_index)
            del olds[:old_end], news[:new_end]
            self._old_index += old_end
            self._new_index += new_end


def _waits(hunk: Hunk, old_size: int, new_size: int) -> bool:
    """Return whether a hunk should be matched again with the next part.

    That is one which reaches this part's end, and starts after its first quarter.
    """
    ends_part = (hunk.old_end, hunk.new_end) == (old_size, new_size)
    return ends_part and (4 * hunk.old_start > old_size or 4 * hunk.new_start > new_size)


def _in_order(
    matching: Matching, olds: list[Value], news: list[Value], old_offset: int, new_offset: int
) -> Iterator[ChildPair]:
    """Yield the pairs of a matching in order. A moved element is a removal and an addition."""
    changes = {Hunk(i, i + 1, j, j + 1) for i, j in matching.changed.items()}
    for hunk in sorted([*changes, *matching.hunks]):
        i, old_end, j, new_end = hunk
        while i < old_end or j < new_end:
            old = olds[i] if i < old_end else None
            new = news[j] if j < new_end else None
            # Two scalars can share a line. Containers that did not match are not looked into.
            if old and new and hunk not in changes and (is_container(old) or is_container(new)):
                new = None
            label = matching.labels.get(i, "") if hunk in changes else ""
            yield ChildPair(old_offset + i, new_offset + j, old, new, label)
            i += old is not None
            j += new is not None


def unordered_pairs(
    store: ValueStore,
    digests: OrderBlindDigests,
    old: Value,
    new: Value,
    rules: ArrayRules,
) -> Iterator[ChildPair]:
    """Yield the elements that were removed, added or changed in an array whose order is free."""
    old_indexes, new_indexes = _unmatched_indexes(store, digests, old, new, rules.unordered)
    old_rest = _picked(store.elements(old), old_indexes)
    new_rest = _picked(store.elements(new), new_indexes)
    peers = list(islice(store.elements(old), _PEERS))
    while True:
        olds, news = _next_part(old_rest), _next_part(new_rest)
        if not olds and not news:
            return
        yield from _in_any_order(store, olds, news, rules.identity, peers)


def _in_any_order(
    store: ValueStore,
    olds: Sequence[_Indexed],
    news: Sequence[_Indexed],
    identity: list[str] | None,
    peers: list[Value],
) -> Iterator[ChildPair]:
    """Yield the pairs among elements of which none is in both versions."""
    old_values, new_values = [value for _, value in olds], [value for _, value in news]
    # A peer that has changed would pass for a second record with the same identity.
    peers = list(set(peers).difference(old_values))
    matching = Matching(store, old_values, new_values, identity, peers)
    partners = matching.partners or (matching.changed if len(olds) == 1 else {})
    for i, (old_index, old) in enumerate(olds):
        new_index, new = news[partners[i]] if i in partners else (old_index, None)
        yield ChildPair(old_index, new_index, old, new, matching.labels.get(i, ""))
    paired = set(partners.values())
    for j, (new_index, new) in enumerate(news):
        if j not in paired:
            yield ChildPair(new_index, new_index, None, new)


def _unmatched_indexes(
    store: ValueStore,
    digests: OrderBlindDigests,
    old: Value,
    new: Value,
    unordered: PointerPatterns,
) -> list[spill.ExternalSorter]:
    """Return for each of two arrays the sorted indexes of the elements that the other lacks."""
    elements = spill.ExternalSorter(store.spool)
    for side, array in enumerate((old, new)):
        for index, element in enumerate(store.elements(array)):
            elements.add((digests.of(element, unordered.below(index)), side, index))
    # The copies of a value are counted in a pass of their own, since they may be too many to hold.
    counts = spill.ExternalSorter(store.spool)
    for digest, copies in groupby(elements, itemgetter(0)):
        counts.add((digest, sum(1 if side else -1 for _, side, _ in copies)))
    unmatched = [spill.ExternalSorter(store.spool), spill.ExternalSorter(store.spool)]
    for (_, copies), (_, gain) in zip(groupby(elements, itemgetter(0)), counts, strict=True):
        fuller_side = int(gain > 0)
        surplus = (index for _, side, index in copies if side == fuller_side)
        for index in islice(surplus, abs(gain)):
            unmatched[fuller_side].add((index,))
    return unmatched


def _picked(elements: Iterator[Value], indexes: spill.ExternalSorter) -> Iterator[_Indexed]:
    """Yield the elements at these sorted indexes, each with its index."""
    passed = 0
    for (index,) in indexes:
        yield index, next(islice(elements, index - passed, None))
        passed = index + 1


def _next_part(elements: Iterator[_Indexed]) -> list[_Indexed]:
    """Return the next elements, as many as are matched at once."""
    part, weight = [], 0
    for element in elements:
        part.append(element)
        weight += _weight(element[1])
        if weight >= PART_WEIGHT:
            break
    return part


def _fill(part: list[Value], elements: Iterator[Value]) -> bool:
    """Add elements to a part until it is full, and return whether it is."""
    weight = sum(map(_weight, part))
    while weight < PART_WEIGHT:
        element = next(elements, None)
        if element is None:
            return False
        part.append(element)
        weight += _weight(element)
    return True


def _weight(element: Value) -> int:
    """Return roughly how much memory it takes to match an element."""
    return _LARGE_WEIGHT if isinstance(element, LargeValue) else len(element) + _ELEMENT_WEIGHT


def _length(store: ValueStore, array: Value) -> int:
    """Return the number of an array's elements."""
    return array.length if isinstance(array, LargeValue) else len(list(store.elements(array)))
