"""Finds where two values differ, with no recursion and in bounded memory."""

import marshal
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.element_pairs import ChildPair, ordered_pairs, unordered_pairs
from jcs_check.compare.moved_records import with_moved_records
from jcs_check.compare.unordered import OrderBlindDigests
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import (
    LargeValue,
    Value,
    are_containers_of_one_kind,
    from_marshal,
    is_object,
    to_marshal,
)
from jcs_check.findings.pointer import format_pointer
from jcs_check.storage.spill import LinkedBytes

_BLOCK_SIZE = 1 << 16


class Difference(NamedTuple):
    """One value that was added (it has no `old`), removed (no `new`) or changed.

    `new_pointer` is also where a patch applies it, once those before it have been applied.
    """

    old_pointer: str
    new_pointer: str
    old: Value | None
    new: Value | None
    label: str = ""  # the member that names the record around it, as in `"id": 7`


class _OpenPair(NamedTuple):
    """Two containers that are being compared."""

    children: Iterator[ChildPair]  # those that differ, and are still to be looked at
    label: str
    rules: ArrayRules


def compare(
    store: ValueStore,
    old_root: Value,
    new_root: Value,
    rules: ArrayRules,
    *,
    for_people: bool = False,
) -> Iterator[Difference]:
    """Yield the differences between two values, in the order of the documents.

    `for_people` adds the edits inside moved records, which a patch must not apply a second time.
    """
    if not are_containers_of_one_kind(old_root, new_root):
        if old_root != new_root:
            yield Difference("", "", old_root, new_root)
        return
    children_of = partial(
        _differing_children, store, OrderBlindDigests(store), for_people=for_people
    )
    opened = [_OpenPair(children_of(old_root, new_root, rules), "", rules)]
    # The parts of the pointers to the innermost open containers.
    old_path, new_path = [""], [""]
    while opened:
        parent = opened[-1]
        pair = next(parent.children, None)
        if pair is None:
            del opened[-1], old_path[-1], new_path[-1]
            continue
        old_step, new_step = format_pointer([pair.old_step]), format_pointer([pair.new_step])
        label = pair.label or parent.label
        if pair.old and pair.new and are_containers_of_one_kind(pair.old, pair.new):
            below = parent.rules.below(pair.old_step)
            opened.append(_OpenPair(children_of(pair.old, pair.new, below), label, below))
            old_path.append(old_step)
            new_path.append(new_step)
        elif pair.old != pair.new:
            old_pointer, new_pointer = "".join(old_path) + old_step, "".join(new_path) + new_step
            yield Difference(old_pointer, new_pointer, pair.old, pair.new, label)


def _differing_children(
    store: ValueStore,
    digests: OrderBlindDigests,
    old: Value,
    new: Value,
    rules: ArrayRules,
    *,
    for_people: bool,
) -> Iterator[ChildPair]:
    """Return the children in which two objects, or two arrays, differ.

    They are all found before any is looked into, so that only one level at a time needs memory.
    """
    if is_object(old):
        pairs = _member_pairs(store, old, new)
    elif rules.is_unordered:
        pairs = unordered_pairs(store, digests, old, new, rules)
    elif rules.unordered and digests.of(old, rules.unordered) == digests.of(new, rules.unordered):
        return iter(())  # matching by exact value could pair the wrong elements
    else:
        pairs = ordered_pairs(store, old, new, rules.identity)
        if for_people:
            pairs = with_moved_records(store, pairs, rules.identity)
    if isinstance(old, LargeValue) or isinstance(new, LargeValue):
        return _read_pairs(_write_pairs(store, pairs))
    return _dropping_each(deque(pairs))


def _member_pairs(store: ValueStore, old: Value, new: Value) -> Iterator[ChildPair]:
    """Yield the members in which two objects differ. Both give theirs in sorted order."""
    old_members, new_members = store.members(old), store.members(new)
    one, other = next(old_members, None), next(new_members, None)
    while one or other:
        if one == other:
            one, other = next(old_members, None), next(new_members, None)
            continue
        key = min(member[0] for member in (one, other) if member)
        old_value = new_value = None
        if one and one[0] == key:
            old_value = one[1]
            one = next(old_members, None)
        if other and other[0] == key:
            new_value = other[1]
            other = next(new_members, None)
        name = store.name_of(key)
        yield ChildPair(name, name, old_value, new_value)


def _dropping_each(pairs: deque[ChildPair]) -> Iterator[ChildPair]:
    """Yield the pairs, dropping each once used, so that deep nesting keeps no level's text."""
    while pairs:
        yield pairs.popleft()


def _write_pairs(store: ValueStore, pairs: Iterable[ChildPair]) -> LinkedBytes:
    """Write the pairs to the store's spool, in blocks, and return those."""
    blocks = LinkedBytes(store.spool)
    block, size = [], 0
    for old_step, new_step, old, new, label in pairs:
        block.append((old_step, new_step, to_marshal(old), to_marshal(new), label))
        size += len(str(old_step)) + _size_in_block(old) + _size_in_block(new)
        if size >= _BLOCK_SIZE:
            blocks.append(marshal.dumps(block))
            block, size = [], 0
    blocks.append(marshal.dumps(block))
    return blocks


def _size_in_block(value: Value | None) -> int:
    """Return how much of a block a value takes.

    A large value ends the block, so that later pairs are not in memory while it is compared.
    """
    return _BLOCK_SIZE if isinstance(value, LargeValue) else len(value or "")


def _read_pairs(blocks: LinkedBytes) -> Iterator[ChildPair]:
    """Yield the pairs that `_write_pairs` wrote."""
    for block in map(deque, map(marshal.loads, blocks)):
        for old_step, new_step, old, new, label in _dropping_each(block):
            yield ChildPair(old_step, new_step, from_marshal(old), from_marshal(new), label)
