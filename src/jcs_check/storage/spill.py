"""Data that outgrows memory. Serves the checker, the writer and the list of findings.

- `Spool`: bytes with random access. Only the newest few megabytes stay in memory.
- `LinkedBytes`: a byte string stored as linked records in a spool. Appending costs the new bytes
  and joining two chains costs O(1), so a value is never copied as it rises through its parents.
- `ExternalSorter`: tuples in any order in, sorted blocks out, in O(n log n) and bounded memory.

A spool's file has no name and is private to the user, so it is gone however the process ends.
"""

from __future__ import annotations

import marshal
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import IO, Any

Item = tuple[Any, ...]

# What the keys or members of all open objects may weigh together, in bytes.
BUDGET = 24 << 20
# Roughly what Python spends on one item beyond its text.
ITEM_WEIGHT = 200

_LINK = 8  # a record is the offset of the next one, its own length, then its data
_HEADER = 2 * _LINK
_NONE = -1


def allowance() -> int:
    """What each open object may hold outside the budget, since spilling so little saves nothing.

    Deep nesting thus raises the budget too, which keeps the weighing of all levels linear.
    """
    return BUDGET >> 15


class Spool:
    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._flushed = 0
        self._tail = bytearray()

    def __len__(self) -> int:
        return self._flushed + len(self._tail)

    def append(self, data: bytes) -> int:
        """Returns the offset of the new bytes."""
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
        start = offset - self._flushed
        if start >= 0 or self._file is None:
            return bytes(self._tail[start : start + size])
        self._file.seek(offset)
        stored = self._file.read(min(size, -start))
        return stored + self._tail[: start + size] if start + size > 0 else stored

    def close(self) -> None:
        if self._file is not None:
            with suppress(OSError):  # a full disk was reported when the write failed
                self._file.close()

    def _write(self, offset: int, *pieces: bytes | bytearray) -> None:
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
    return number.to_bytes(_LINK, "little", signed=True)


def unpack(data: bytes) -> int:
    return int.from_bytes(data, "little", signed=True)


_NO_NEXT = pack(_NONE)


class LinkedBytes:
    def __init__(self, spool: Spool, ends: tuple[int, int] = (_NONE, _NONE)) -> None:
        self._spool = spool
        self.ends = ends

    def append(self, data: bytes) -> None:
        record = self._spool.append(_NO_NEXT + pack(len(data)))
        self._spool.append(data)
        self.join((record, record))

    def join(self, ends: tuple[int, int]) -> None:
        """Take over another chain, which must not be used again."""
        first, last = self.ends
        if last == _NONE:
            self.ends = ends
        else:
            self._spool.overwrite(last, pack(ends[0]))
            self.ends = first, ends[1]

    def __iter__(self) -> Iterator[bytes]:
        record = self.ends[0]
        while record != _NONE:
            header = self._spool.read(record, _HEADER)
            yield self._spool.read(record + _HEADER, unpack(header[_LINK:]))
            record = unpack(header[:_LINK])


class ParkedKey:
    """A long key that waits in a spool, so that open objects do not each hold one."""

    LENGTH = 1024  # a thousand levels of shorter keys fit in memory

    def __init__(self, spool: Spool, key: str) -> None:
        self._chain = LinkedBytes(spool)
        self._chain.append(marshal.dumps(key))

    def __str__(self) -> str:
        key: str = marshal.loads(next(iter(self._chain)))
        return key

    def __lt__(self, other: str) -> bool:
        return str(self) < other


class ExternalSorter:
    """The owner fills `items`, keeps count of their weight, and calls `spill` to be rid of it."""

    def __init__(self, spool: Spool) -> None:
        self.items: list[Item] = []
        self._spool = spool
        self._runs: list[_SortedRun] = []

    def spill(self) -> None:
        if self.items:
            self.items.sort()
            self._runs.append(_SortedRun(self._spool, iter([self.items])))
            self.items = []

    def __iter__(self) -> Iterator[Item]:
        return chain.from_iterable(self.blocks())

    def blocks(self) -> Iterator[list[Item]]:
        """Every item so far, in order, in lists that are never empty."""
        if not self._runs:
            self.items.sort()
            return iter([self.items] if self.items else [])
        self.spill()
        # A merge holds a block or two of each run, so merge in rounds until all fit at once.
        while (width := self._merge_width()) < len(self._runs):
            width = min(width, len(self._runs) - width + 1)
            self._runs[:] = [
                *self._runs[width:],
                _SortedRun(self._spool, _merge(self._runs[:width])),
            ]
        return _merge(self._runs)

    def _merge_width(self) -> int:
        weight = 0
        for count, run in enumerate(self._runs):
            weight += run.block_weight
            if weight > BUDGET // 2 and count >= 2:
                return count
        return len(self._runs)


class _SortedRun:
    """Sorted items in a spool, in blocks of about a thousandth of the budget."""

    def __init__(self, spool: Spool, lists: Iterator[list[Item]]) -> None:
        self._chain = LinkedBytes(spool)
        self.block_weight = 0
        target, count = BUDGET // 1000 + 1, 1
        for items in lists:
            start = 0
            while start < len(items):
                block = items[start : start + count]
                data = marshal.dumps(block)
                weight = len(data) + ITEM_WEIGHT * len(block)
                count = max(1, len(block) * target // weight)
                if weight <= 2 * target or len(block) == 1:
                    self._chain.append(data)
                    self.block_weight = max(self.block_weight, weight)
                    start += len(block)

    def __iter__(self) -> Iterator[list[Item]]:
        return map(marshal.loads, self._chain)


def _merge(runs: list[_SortedRun]) -> Iterator[list[Item]]:
    """Merge a block at a time: `list.sort` does in C what `heapq.merge` does in Python."""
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
        heads = [pair for pair in heads if pair[0]]
        merged.sort()
        yield merged
