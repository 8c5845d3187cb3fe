"""Finds where two values differ, with no recursion."""

import marshal
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from jcs_check.compare import align
from jcs_check.compare.value_store import (
    LargeValue,
    Value,
    ValueStore,
    are_containers_of_one_kind,
    kind_of,
    restored,
    stored,
)
from jcs_check.findings.pointer import format_pointer
from jcs_check.storage.common_prefix import shared_length
from jcs_check.storage.spill import LinkedBytes

# Two children that may differ: the step to each, and the values. One may be absent.
_Pair = tuple[str | int, str | int, Value | None, Value | None]

_MOST_TO_PAIR_BY_LIKENESS = 32
_SAMPLE = 4096  # bytes of each end of a value, from which its likeness is guessed
_BLOCK_SIZE = 1 << 16


class Difference(NamedTuple):
    """`new_pointer` is also where it applies, once those before it have been applied."""

    old_pointer: str
    new_pointer: str
    old: Value | None
    new: Value | None


def compare(store: ValueStore, old_root: Value, new_root: Value) -> Iterator[Difference]:
    waiting: list[Iterator[_Pair]] = [iter([("", "", old_root, new_root)])]
    # A step for each iterator. The first, to the root, is not shown.
    old_path: list[str | int] = []
    new_path: list[str | int] = []
    while waiting:
        pair = next(waiting[-1], None)
        if pair is None:
            waiting.pop()
            continue
        depth = len(waiting) - 1
        old_path[depth:], new_path[depth:], (old, new) = pair[:1], pair[1:2], pair[2:]
        if old and new and old != new and are_containers_of_one_kind(old, new):
            pairs = (_members if kind_of(old) == "{" else _elements)(store, old, new)
            is_large = isinstance(old, LargeValue) or isinstance(new, LargeValue)
            waiting.append(_through_disk(store, pairs) if is_large else _emptying(deque(pairs)))
        elif not store.are_same(old, new):
            yield Difference(format_pointer(old_path[1:]), format_pointer(new_path[1:]), old, new)


def _emptying(pairs: deque[_Pair]) -> Iterator[_Pair]:
    """So that a thousand open levels do not each hold the text of the next."""
    while pairs:
        yield pairs.popleft()


def _through_disk(store: ValueStore, pairs: Iterable[_Pair]) -> Iterator[_Pair]:
    """A container is gone through before any child is, so that only one at a time needs memory."""
    blocks, block, size = LinkedBytes(store.spool), [], 0
    for old_step, new_step, old, new in pairs:
        block.append((old_step, new_step, stored(old), stored(new)))
        size += sum(
            _BLOCK_SIZE if isinstance(each, LargeValue) else len(each or "") for each in (old, new)
        )
        size += len(str(old_step))
        if size >= _BLOCK_SIZE:
            blocks.append(marshal.dumps(block))
            block, size = [], 0
    blocks.append(marshal.dumps(block))
    return _read_back(blocks)


def _read_back(blocks: LinkedBytes) -> Iterator[_Pair]:
    for block in map(deque, map(marshal.loads, blocks)):
        for old_step, new_step, old, new in _emptying(block):
            yield old_step, new_step, restored(old), restored(new)


def _members(store: ValueStore, old: Value, new: Value) -> Iterator[_Pair]:
    """Both come sorted."""
    olds, news = store.children(old), store.children(new)
    one, other = next(olds, None), next(news, None)
    while one or other:
        key = min(member[0] for member in (one, other) if member)
        old_value = new_value = None
        if one and one[0] == key:
            old_value, one = one[1], next(olds, None)
        if other and other[0] == key:
            new_value, other = other[1], next(news, None)
        if old_value != new_value:
            yield store.name_of(key), store.name_of(key), old_value, new_value


def _elements(store: ValueStore, old: Value, new: Value) -> Iterator[_Pair]:
    """They are lined up by hashes. A false match costs nothing, since each pair is compared."""
    (olds, old_hashes, old_length), (news, new_hashes, new_length) = (
        _array(store, each) for each in (old, new)
    )
    old_index = new_index = 0
    for same, removed, added in align.steps(old_hashes, new_hashes, old_length, new_length):
        for old_count, new_count in ((same, same), (removed, added)):
            ones, others = islice(olds, old_count), islice(news, new_count)
            pairs: Iterator[tuple[Value | None, Value | None]] = zip_longest(ones, others)
            if old_count != new_count and max(removed, added) <= _MOST_TO_PAIR_BY_LIKENESS:
                pairs = _by_likeness(store, list(ones), list(others))
            for one, other in pairs:
                if one != other:
                    yield old_index, new_index, one, other
                old_index += one is not None
                new_index += other is not None


def _array(store: ValueStore, array: Value) -> tuple[Iterator[Value], Iterator[int], int]:
    """Its elements, their hashes, and their number."""

    def guess(value: Value) -> int:
        return hash(value if isinstance(value, str) else (value.size, *_ends(store, value)))

    if isinstance(array, LargeValue):
        values, again = ((value for _, value in store.children(array)) for _ in range(2))
        return values, map(guess, again), array.length
    elements = [value for _, value in store.children(array)]
    return iter(elements), map(guess, elements), len(elements)


def _ends(store: ValueStore, value: Value) -> tuple[bytes, bytes]:
    """Its start, and its end backwards."""
    last = store.read(value, max(0, store.size_of(value) - _SAMPLE), _SAMPLE)
    return store.read(value, 0, _SAMPLE), last[::-1]


def _by_likeness(
    store: ValueStore, olds: list[Value], news: list[Value]
) -> Iterator[tuple[Value | None, Value | None]]:
    """When one element is changed and its neighbour added, tell which is which."""
    is_growth = len(news) > len(olds)
    fewer, more = (olds, news) if is_growth else (news, olds)
    pairs: list[tuple[Value | None, Value | None]] = []
    for index, value in enumerate(fewer):
        ends = _ends(store, value)
        candidates = more[: len(more) - (len(fewer) - index - 1)]
        likeness = [sum(map(shared_length, ends, _ends(store, each))) for each in candidates]
        best = likeness.index(max(likeness))
        pairs += [*((None, skipped) for skipped in more[:best]), (value, more[best])]
        more = more[best + 1 :]
    pairs += [(None, skipped) for skipped in more]
    return iter(pairs) if is_growth else ((old, new) for new, old in pairs)
