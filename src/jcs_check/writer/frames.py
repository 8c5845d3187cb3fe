"""Containers that are still open at the end of a batch, and so may be of any size.

Their text is a chain in the spool. Only the members of open objects stay in memory, and only
until the writer finds them over budget.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import repeat
from operator import eq, itemgetter

from jcs_check.profiles.layout import NOT_BRACKETS
from jcs_check.profiles.strings import encoded
from jcs_check.storage import source, spill
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.writer.assemble import DuplicateKey

_RECORD_SIZE = 1 << 16


class FrameContext:
    """What the frames of one document share."""

    def __init__(
        self, spool: spill.Spool, ordering: SortKeyMapper, serialize: Callable[[str], str]
    ) -> None:
        self.spool = spool
        self.ordering = ordering
        self.serialize = serialize
        self.weight = 0  # of the members that open objects hold in memory

    def chain(self, start: bytes) -> spill.LinkedBytes:
        text = spill.LinkedBytes(self.spool)
        text.append(start)
        return text

    def name_and_colon(self, key: str) -> spill.LinkedBytes:
        """A key can be huge, so it is spelled in slices."""
        name, size = self.ordering.name_of(key), source.CHUNK_SIZE
        if len(name) <= size:
            return self.chain(encoded(self.serialize(name) + ":"))
        text = self.chain(b'"')
        for start in range(0, len(name), size):
            text.append(encoded(self.serialize(name[start : start + size])[1:-1]))
        text.append(b'":')
        return text


class ArrayFrame:
    """ArrayFrame nested directly in one another. They keep their order, so they share one text.

    At depth 0 this is the place of the root value.
    """

    def __init__(self, context: FrameContext) -> None:
        self.text = spill.LinkedBytes(context.spool)
        self.depth = 0
        self._lead = b""  # what goes before the next element

    def open(self) -> None:
        self.text.append(self._lead + b"[")
        self._lead = b""
        self.depth += 1

    def close(self) -> spill.LinkedBytes:
        self.text.append(b"]")
        self._lead = b","
        self.depth -= 1
        return self.text

    def add(self, _keys: list[str], values: list[str]) -> None:
        if values:
            self.text.append(self._lead + encoded(",".join(values)))
            self._lead = b","

    def add_chain(self, value: spill.LinkedBytes) -> None:
        self.text.append(self._lead)
        self.text.join(value.ends)
        self._lead = b","

    def stays_open_through(self, text: bytes) -> bool:
        """Whether an array is still open all through a text that has no strings or objects."""
        brackets = text.translate(None, NOT_BRACKETS)
        for _ in range(4):
            brackets = brackets.replace(b"[]", b"")
        return brackets.count(b"]") < self.depth

    def add_text(self, text: bytes) -> None:
        """Add canonical text that `stays_open_through` has passed."""
        if text := text.strip(b","):
            self.text.append(text if text.startswith(b"]") else self._lead + text)
            self._lead = b"" if text.endswith(b"[") else b","
            self.depth += text.count(b"[") - text.count(b"]")


class ObjectFrame:
    """A member is its key, then its text or the ends of its chain."""

    def __init__(self, context: FrameContext) -> None:
        self._context = context
        self._members = spill.ExternalSorter(context.spool)
        self._weight = 0
        self._waiting: str | spill.ParkedKey | None = None  # a key whose value is still to come

    def add(self, keys: list[str], values: list[str]) -> None:
        """Add the keys and values of a `Siblings`."""
        if values and self._waiting is not None:
            self.add_chain(self._context.chain(encoded(values[0])))
            values = values[1:]
        if values:
            self._add_members(keys[: len(values)], values)
        if len(keys) > len(values):
            is_long = len(keys[-1]) > spill.ParkedKey.LENGTH
            self._waiting = spill.ParkedKey(self._context.spool, keys[-1]) if is_long else keys[-1]

    def _add_members(self, keys: list[str], values: list[str]) -> None:
        names = map(self._context.serialize, self._context.ordering.names_of(keys))
        texts = [
            f"{name}:{value}".encode("utf-8", "surrogateescape")
            for name, value in zip(names, values, strict=True)
        ]
        self._members.items += zip(keys, texts, repeat(()))
        self._gain(len(keys), sum(map(str.__sizeof__, keys)) + sum(map(len, texts)))

    def add_chain(self, value: spill.LinkedBytes) -> None:
        """Add the value of the key that is waiting."""
        key, self._waiting = str(self._waiting), None
        text = self._context.name_and_colon(key)
        text.join(value.ends)
        self._members.items.append((key, b"", text.ends))
        self._gain(1, key.__sizeof__())
        if self._weight > spill.BUDGET:
            self.unload()

    def _gain(self, members: int, size: int) -> None:
        weight = members * spill.ITEM_WEIGHT // 2 + size
        self._weight += weight
        self._context.weight += weight

    def unload(self) -> None:
        if self._weight <= spill.allowance():
            return
        self._members.spill()
        self._context.weight -= self._weight
        self._weight = 0

    def close(self) -> spill.LinkedBytes:
        self._context.weight -= self._weight
        text = spill.LinkedBytes(self._context.spool)
        lead = b"{"
        held: list[bytes] = []
        size = 0
        for _, member, ends in self._distinct_members():
            held.append(member)
            size += len(member)
            if ends or size > _RECORD_SIZE:
                text.append(lead + b",".join(held))
                if ends:
                    text.join(ends)
                lead, held, size = b",", [], 0
        text.append(lead + b",".join(held) + b"}" if held or lead == b"{" else b"}")
        return text

    def _distinct_members(self) -> Iterator[spill.Item]:
        previous = None
        for block in self._members.blocks():
            keys = list(map(itemgetter(0), block))
            if keys[0] == previous or any(map(eq, keys, keys[1:])):
                raise DuplicateKey
            previous = keys[-1]
            yield from block
