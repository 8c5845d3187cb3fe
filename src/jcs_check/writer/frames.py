"""Holds the containers that are still open at the end of a batch, and so may be of any size.

Their text is kept in the spool as `LinkedBytes`, which are joined without being copied. Only the
members of open objects stay in memory, and only until they are over budget.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import repeat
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


class ObjectFrame:
    """Gathers the members of an open object, and writes them in order when it closes.

    A member is a tuple: its sort key, its text if that is in memory, and else the ends of its text
    in the spool.
    """

    def __init__(self, context: FrameContext) -> None:
        self._context = context
        self._members = spill.ExternalSorter(context.spool, context.budget)
        self._waiting: str | spill.ParkedKey | None = None  # a key whose value is still to come

    def add(self, keys: list[str], values: list[str]) -> None:
        """Add sort keys and the canonical text of their values.

        The first value belongs to the waiting key, if there is one. A last key with no value waits.
        """
        if values and self._waiting is not None:
            self.add_stored(self._context.new_text(to_utf8(values[0])))
            values = values[1:]
        if values:
            self._add_members(keys[: len(values)], values)
        if len(keys) > len(values):
            is_long = len(keys[-1]) > spill.ParkedKey.LENGTH
            self._waiting = spill.ParkedKey(self._context.spool, keys[-1]) if is_long else keys[-1]

    def _add_members(self, keys: list[str], values: list[str]) -> None:
        """Add whole members, with their text in memory."""
        names = map(self._context.serialize, self._context.sort_keys.names_of(keys))
        texts = [
            f"{name}:{value}".encode("utf-8", "surrogateescape")  # `to_utf8`, inlined for speed
            for name, value in zip(names, values, strict=True)
        ]
        weight = spill.weight_of_keys(keys) + sum(map(len, texts))
        self._members.extend(zip(keys, texts, repeat(())), weight)

    def add_stored(self, value: spill.LinkedBytes) -> None:
        """Add the value of the waiting key, whose text is in the spool."""
        key, self._waiting = str(self._waiting), None
        text = self._context.name_and_colon(key)
        text.join(value.ends)
        self._members.add((key, b"", text.ends), spill.weight_of_keys([key]))

    def close(self) -> spill.LinkedBytes:
        """Return the text of the whole object. Raises DuplicateKey."""
        text = spill.LinkedBytes(self._context.spool)
        lead = b"{"
        held: list[bytes] = []
        size = 0
        # A member has either its text, or the `ends` of the `LinkedBytes` that hold it.
        for _, member, ends in self._distinct_members():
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

    def _distinct_members(self) -> Iterator[spill.Item]:
        """Yield the members in sorted order. Raises DuplicateKey if two have the same key."""
        previous = None
        for block in self._members.blocks():
            keys = list(map(itemgetter(0), block))
            if keys[0] == previous or any(map(eq, keys, keys[1:])):
                raise DuplicateKey
            previous = keys[-1]
            yield from block
