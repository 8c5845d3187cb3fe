"""Holds the containers that are still open at the end of a batch, and so may be of any size.

Their text is kept in the spool as `LinkedBytes`, which are joined without being copied. Only the
members of open objects stay in memory, and only until they are over budget.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import chain, groupby, repeat
from operator import eq, itemgetter

from jcs_check.profiles.layout import NOT_BRACKETS
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage import source, spill
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.writer.assemble import DuplicateKey

_BLOCK_SIZE = 1 << 16


class FrameContext:
    """Holds what the frames of one document share."""

    def __init__(
        self, spool: spill.Spool, sort_keys: SortKeyMapper, serialize: Callable[[str], str]
    ) -> None:
        self.spool = spool
        self.sort_keys = sort_keys
        self.serialize = serialize
        self.budget = spill.MemoryBudget(1)  # for the members of all open objects

    def new_text(self, start: bytes) -> spill.LinkedBytes:
        """Return a new text in the spool that starts with these bytes."""
        text = spill.LinkedBytes(self.spool)
        text.append(start)
        return text

    def new_object(self) -> ObjectFrame:
        """Return the frame for an object that opens."""
        return SortedObjectFrame(self) if self.sort_keys.sorts_names else WrittenOrderFrame(self)

    def name_and_colon(self, key: str) -> spill.LinkedBytes:
        """Return `"name":` for a sort key. A name can be huge, so it is serialized in slices."""
        name, size = self.sort_keys.name_of(key), source.CHUNK_SIZE
        if len(name) <= size:
            return self.new_text(to_utf8(self.serialize(name) + ":"))
        text = self.new_text(b'"')
        for start in range(0, len(name), size):
            text.append(to_utf8(self.serialize(name[start : start + size])[1:-1]))
        text.append(b'":')
        return text


class ArrayFrame:
    """Writes an open array, and the open arrays nested directly in it.

    Elements keep their order, so these arrays share one text. At depth 0, the frame is the place
    of the document's root value.
    """

    def __init__(self, context: FrameContext) -> None:
        self.text = spill.LinkedBytes(context.spool)
        self.depth = 0
        self._lead = b""  # what goes before the next element

    def open(self) -> None:
        """Start an array."""
        self.text.append(self._lead + b"[")
        self._lead = b""
        self.depth += 1

    def close(self) -> spill.LinkedBytes:
        """End the innermost array, and return the text, which is complete at depth 0."""
        self.text.append(b"]")
        self._lead = b","
        self.depth -= 1
        return self.text

    def add(self, _keys: list[str], values: list[str]) -> None:
        """Add elements, given as canonical text."""
        if values:
            self.text.append(self._lead + to_utf8(",".join(values)))
            self._lead = b","

    def add_stored(self, value: spill.LinkedBytes) -> None:
        """Add one element whose text is in the spool."""
        self.text.append(self._lead)
        self.text.join(value.ends)
        self._lead = b","

    def stays_open_through(self, text: bytes) -> bool:
        """Return whether the outermost array is sure to stay open through a text of only arrays.

        Matched pairs are dropped, as from `[1],[2]]` to `]`. Any that are left only make the count
        of closing brackets too high, so a True is always right.
        """
        brackets = text.translate(None, NOT_BRACKETS)
        for _ in range(4):
            brackets = brackets.replace(b"[]", b"")
        return brackets.count(b"]") < self.depth

    def copy_text(self, text: bytes) -> None:
        """Add canonical text, brackets and all, that `stays_open_through` has passed."""
        if text := text.strip(b","):
            self.text.append(text if text.startswith(b"]") else self._lead + text)
            self._lead = b"" if text.endswith(b"[") else b","
            self.depth += text.count(b"[") - text.count(b"]")


class ObjectFrame(ABC):
    """Pairs the keys of an open object with their values. A subclass keeps the members."""

    def __init__(self, context: FrameContext) -> None:
        self._context = context
        # Its items start with a member's sort key, so sorting them brings duplicates together.
        self._sorter = spill.ExternalSorter(context.spool, context.budget)
        self._waiting: str | spill.ParkedKey | None = None  # a key whose value is still to come

    def add(self, keys: list[str], values: list[str]) -> None:
        """Add sort keys and the canonical text of their values.

        The first value belongs to the waiting key, if there is one. A last key with no value waits.
        """
        if values and self._waiting is not None:
            self.add_stored(self._context.new_text(to_utf8(values[0])))
            values = values[1:]
        if values:
            whole = keys[: len(values)]
            names = map(self._context.serialize, self._context.sort_keys.names_of(whole))
            texts = [
                f"{name}:{value}".encode("utf-8", "surrogateescape")  # `to_utf8`, inlined for speed
                for name, value in zip(names, values, strict=True)
            ]
            self._keep(whole, texts)
        if len(keys) > len(values):
            is_long = len(keys[-1]) > spill.ParkedKey.LENGTH
            self._waiting = spill.ParkedKey(self._context.spool, keys[-1]) if is_long else keys[-1]

    def add_stored(self, value: spill.LinkedBytes) -> None:
        """Add the value of the waiting key, whose text is in the spool."""
        key, self._waiting = str(self._waiting), None
        text = self._context.name_and_colon(key)
        text.join(value.ends)
        self._keep_stored(key, text)

    @abstractmethod
    def close(self) -> spill.LinkedBytes:
        """Return the text of the whole object. Raises DuplicateKey."""

    @abstractmethod
    def _keep(self, keys: list[str], texts: list[bytes]) -> None:
        """Keep members, given their sort keys and their texts `"name":value`."""

    @abstractmethod
    def _keep_stored(self, key: str, text: spill.LinkedBytes) -> None:
        """Keep one member whose text is in the spool."""

    def _distinct_blocks(self) -> Iterator[list[spill.Item]]:
        """Yield the sorter's items in order. Raises DuplicateKey if two have the same key."""
        previous = None
        for block in self._sorter.blocks():
            keys = list(map(itemgetter(0), block))
            if keys[0] == previous or any(map(eq, keys, keys[1:])):
                raise DuplicateKey
            previous = keys[-1]
            yield block


class SortedObjectFrame(ObjectFrame):
    """Gathers the members in the sorter, and writes them when the object closes.

    An item is a sort key, the member's text if that is in memory, and else the `ends` of its text
    in the spool.
    """

    def _keep(self, keys: list[str], texts: list[bytes]) -> None:
        weight = spill.weight_of_keys(keys) + sum(map(len, texts))
        self._sorter.extend(zip(keys, texts, repeat(())), weight)

    def _keep_stored(self, key: str, text: spill.LinkedBytes) -> None:
        self._sorter.add((key, b"", text.ends), spill.weight_of_keys([key]))

    def close(self) -> spill.LinkedBytes:
        text = spill.LinkedBytes(self._context.spool)
        lead = b"{"
        held: list[bytes] = []
        size = 0
        for _, member, ends in chain.from_iterable(self._distinct_blocks()):
            held.append(member)
            size += len(member)
            if ends or size > _BLOCK_SIZE:
                text.append(lead + b",".join(held))
                if ends:
                    text.join(ends)
                lead, held, size = b",", [], 0
        if not held and lead == b",":
            lead = b""  # no member follows
        text.append(lead + b",".join(held) + b"}")
        return text


class WrittenOrderFrame(ObjectFrame):
    """Stores the members as they come, in one text for each rank of `--key-order`.

    Only their keys go to the sorter, which is there to find duplicates.
    """

    def __init__(self, context: FrameContext) -> None:
        super().__init__(context)
        self._rank_of = itemgetter(context.sort_keys.compared)
        self._texts: dict[str, spill.LinkedBytes] = {}  # by rank

    def _keep(self, keys: list[str], texts: list[bytes]) -> None:
        self._sorter.extend(zip(keys), spill.weight_of_keys(keys))
        start = 0
        for rank, run in groupby(map(self._rank_of, keys)):
            end = start + len(list(run))
            self._append(rank, self._context.new_text(b",".join(texts[start:end])))
            start = end

    def _keep_stored(self, key: str, text: spill.LinkedBytes) -> None:
        self._sorter.add((key,), spill.weight_of_keys([key]))
        self._append(self._rank_of(key), text)

    def _append(self, rank: str, members: spill.LinkedBytes) -> None:
        """Add members to the text of their rank."""
        text = self._texts.setdefault(rank, members)
        if text is not members:
            text.append(b",")
            text.join(members.ends)

    def close(self) -> spill.LinkedBytes:
        for _ in self._distinct_blocks():
            pass
        text = self._context.new_text(b"{")
        for index, rank in enumerate(sorted(self._texts)):
            if index:
                text.append(b",")
            text.join(self._texts[rank].ends)
        text.append(b"}")
        return text
