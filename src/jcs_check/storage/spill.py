"""Temporary storage and sorting for data that outgrows memory.

- `Spool`: bytes with random access. Only the newest few megabytes stay in memory.
- `LinkedBytes`: a byte string stored as linked records in a spool. Appending costs the new bytes
  and joining two of them costs O(1), so a nested value is never copied into its parents.
- `ExternalSorter`: tuples in any order in, sorted blocks out, in O(n log n) and bounded memory.
  Sorters that are filled side by side share a `MemoryBudget`.

To "spill" is to move data from memory to a spool, and "weight" is an estimate of memory in bytes.
A spool's file has no name and is private to the user, so it is gone however the process ends.
"""

from __future__ import annotations

import marshal
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import IO, Any

Item = tuple[Any, ...]

# What the keys or members of all open objects may weigh together, in bytes.
BUDGET = 24 << 20
# Roughly what Python spends on one item beyond its text.
ITEM_WEIGHT = 200

# A record of `LinkedBytes` is the offset of the next one, its own length, then its data.
_NUMBER_SIZE = 8
_HEADER_SIZE = 2 * _NUMBER_SIZE
_NO_RECORD = -1


def allowance() -> int:
    """Return the bytes that each open JSON object may hold on top of the budget.

    Spilling so little would save nothing. Deep nesting thus raises the budget too, which keeps
    the time spent on weighing all levels linear.
    """
    return BUDGET >> 15


def weight_of_keys(keys: Collection[str]) -> int:
    """Return the weight of these keys, each with a small tuple or an entry of a dict."""
    return sum(map(str.__sizeof__, keys)) + ITEM_WEIGHT // 2 * len(keys)


class Spool:
    """A growing byte string: its newest bytes are in memory, and the rest in a temporary file."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._flushed = 0  # how many bytes are in the file
        self._tail = bytearray()  # the bytes after those

    def __len__(self) -> int:
        return self._flushed + len(self._tail)

    def append(self, data: bytes) -> int:
        """Add bytes at the end, and return their offset."""
        offset = self._flushed + len(self._tail)
        if len(self._tail) + len(data) <= BUDGET // 4:
            self._tail += data
        else:
            self._write(self._flushed, self._tail, data)
            self._flushed += len(self._tail) + len(data)
            self._tail.clear()
        return offset

    def overwrite(self, offset: int, data: bytes) -> None:
        """Replace bytes that one call of `append` added."""
        if offset < self._flushed:
            self._write(offset, data)
        else:
            start = offset - self._flushed
            self._tail[start : start + len(data)] = data

    def read(self, offset: int, size: int) -> bytes:
        """Return `size` bytes from `offset`, or fewer at the end."""
        start = offset - self._flushed  # in the tail; negative if it lies in the file
        if start >= 0 or self._file is None:
            return bytes(self._tail[start : start + size])
        self._file.seek(offset)
        stored = self._file.read(min(size, -start))
        from_tail = start + size
        return stored + self._tail[:from_tail] if from_tail > 0 else stored

    def close(self) -> None:
        """Delete the temporary file, if there is one."""
        if self._file is not None:
            with suppress(OSError):  # a full disk was reported when the write failed
                self._file.close()

    def _write(self, offset: int, *pieces: bytes | bytearray) -> None:
        """Write the pieces at `offset` in the temporary file, which is created on first use."""
        import tempfile  # heavy, and most runs never spill

        try:
            if self._file is None:
                self._file = tempfile.TemporaryFile(prefix="jcs-check-")  # noqa: SIM115
            self._file.seek(offset)
            self._file.writelines(pieces)
            self._file.flush()
        except OSError as error:
            message = (
                f"cannot write a temporary file: {error.strerror}; "
                "set TMPDIR to a folder with more room"
            )
            raise OSError(error.errno, message) from error


def pack(number: int) -> bytes:
    """Return a signed number as 8 bytes."""
    return number.to_bytes(_NUMBER_SIZE, "little", signed=True)


def unpack(data: bytes) -> int:
    """Return the number that `pack` turned into these bytes."""
    return int.from_bytes(data, "little", signed=True)


_NO_NEXT = pack(_NO_RECORD)


class LinkedBytes:
    """A byte string stored as a linked list of records in a spool.

    `ends` has the offsets of the first and the last record. It is all that one needs to keep in
    order to open the same bytes again.
    """

    def __init__(self, spool: Spool, ends: tuple[int, int] = (_NO_RECORD, _NO_RECORD)) -> None:
        self._spool = spool
        self.ends = ends

    def append(self, data: bytes) -> None:
        """Add bytes at the end, as one record."""
        record = self._spool.append(_NO_NEXT + pack(len(data)))
        self._spool.append(data)
        self.join((record, record))

    def join(self, ends: tuple[int, int]) -> None:
        """Add another list of the same spool, given by its `ends`. It must not be used again."""
        first, last = self.ends
        if last == _NO_RECORD:
            self.ends = ends
        else:
            self._spool.overwrite(last, pack(ends[0]))
            self.ends = first, ends[1]

    def __iter__(self) -> Iterator[bytes]:
        """Yield each record's bytes, in order."""
        record = self.ends[0]
        while record != _NO_RECORD:
            header = self._spool.read(record, _HEADER_SIZE)
            yield self._spool.read(record + _HEADER_SIZE, unpack(header[_NUMBER_SIZE:]))
            record = unpack(header[:_NUMBER_SIZE])


class ParkedKey:
    """A long object key that is kept in a spool, so that open objects do not each hold one.

    `str` reads it back.
    """

    LENGTH = 1024  # a thousand levels of shorter keys fit in memory

    def __init__(self, spool: Spool, key: str) -> None:
        self._records = LinkedBytes(spool)
        self._records.append(marshal.dumps(key))

    def __str__(self) -> str:
        key: str = marshal.loads(next(iter(self._records)))
        return key

    def __lt__(self, other: str) -> bool:
        return str(self) < other


class MemoryBudget:
    """The memory that some sorters share, as a part of BUDGET. When it is full, they spill."""

    def __init__(self, part: float = 1 / 4) -> None:
        self._size = BUDGET * part
        self._weights: dict[ExternalSorter, int] = {}
        self._total = 0

    def charge(self, sorter: ExternalSorter, weight: int) -> None:
        """Count new items of a sorter, and make room if need be."""
        self._weights[sorter] = self._weights.get(sorter, 0) + weight
        self._total += weight
        # Each sorter may keep its allowance, so the limit lies well above their sum.
        if self._total > self._size + 2 * len(self._weights) * allowance():
            for heavy in [each for each, held in self._weights.items() if held > allowance()]:
                heavy._spill()
                self.release(heavy)

    def release(self, sorter: ExternalSorter) -> None:
        """Stop counting a sorter's items."""
        self._total -= self._weights.pop(sorter, 0)


class ExternalSorter:
    """Sorts more tuples than fit in memory. It moves them to the spool when its budget is full."""

    def __init__(self, spool: Spool, budget: MemoryBudget | None = None) -> None:
        self._items: list[Item] = []
        self._spool = spool
        self._budget = budget or MemoryBudget()
        self._runs: list[_SortedRun] = []

    def add(self, item: Item, weight: int = ITEM_WEIGHT) -> None:
        """Add one item. Give its weight unless it is small."""
        self._items.append(item)
        self._budget.charge(self, weight)

    def extend(self, items: Iterable[Item], weight: int) -> None:
        """Add items that weigh so much in all."""
        self._items += items
        self._budget.charge(self, weight)

    def _spill(self) -> None:
        """Sort the items in memory, and move them to the spool as one run."""
        if self._items:
            self._items.sort()
            self._runs.append(_SortedRun(self._spool, iter([self._items])))
            self._items = []

    def __iter__(self) -> Iterator[Item]:
        """Yield every item so far, in order."""
        return chain.from_iterable(self.blocks())

    def blocks(self) -> Iterator[list[Item]]:
        """Yield every item so far, in order, in lists that are never empty."""
        self._budget.release(self)
        if not self._runs:
            self._items.sort()
            return iter([self._items] if self._items else [])
        self._spill()
        # A merge holds a block or two of each run, so merge in rounds until all fit at once.
        while (width := self._merge_width()) < len(self._runs):
            width = min(width, len(self._runs) - width + 1)  # no more than it takes to fit
            merged = _SortedRun(self._spool, _merge(self._runs[:width]))
            self._runs[:] = [*self._runs[width:], merged]
        return _merge(self._runs)

    def _merge_width(self) -> int:
        """Return how many of the first runs can be merged within half the budget: two at least."""
        weight = 0
        for count, run in enumerate(self._runs):
            weight += run.block_weight
            if weight > BUDGET // 2 and count >= 2:
                return count
        return len(self._runs)


class _SortedRun:
    """Sorted items in a spool, stored in blocks that weigh about a thousandth of the budget."""

    def __init__(self, spool: Spool, lists: Iterator[list[Item]]) -> None:
        self._records = LinkedBytes(spool)
        self.block_weight = 0  # of the heaviest block
        target = BUDGET // 1000 + 1
        count = 1  # of items in the next block, estimated from the weight of the last
        for items in lists:
            start = 0
            while start < len(items):
                block = items[start : start + count]
                data = marshal.dumps(block)
                weight = len(data) + ITEM_WEIGHT * len(block)
                count = max(1, len(block) * target // weight)
                # A block that is far too heavy is tried again with the new, smaller count.
                if weight <= 2 * target or len(block) == 1:
                    self._records.append(data)
                    self.block_weight = max(self.block_weight, weight)
                    start += len(block)

    def __iter__(self) -> Iterator[list[Item]]:
        """Yield the blocks, in order."""
        return map(marshal.loads, self._records)


def _merge(runs: list[_SortedRun]) -> Iterator[list[Item]]:
    """Yield the items of several sorted runs in order, a list at a time.

    Each round takes from every run the items up to a bound and sorts them together, since
    `list.sort` does in C what `heapq.merge` does in Python.
    """
    # For each run, its items that are in memory, and its blocks still to be read.
    heads = [(next(blocks), blocks) for blocks in map(iter, runs)]
    while heads:
        # No item still on disk comes before the smallest of the blocks' last items.
        bound = min(head[-1] for head, _ in heads)
        merged: list[Item] = []
        for head, blocks in heads:
            if head[0] <= bound:
                taken = bisect_right(head, bound)
                merged += head[:taken]
                del head[:taken]
                if len(head) < taken:  # refill early, or the next round would take very little
                    head += next(blocks, ())
        heads = [(head, blocks) for head, blocks in heads if head]
        merged.sort()
        yield merged
