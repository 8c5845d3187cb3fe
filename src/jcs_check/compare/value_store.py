"""Canonical documents as values that can be opened one level at a time, in bounded memory.

A small value is simply its canonical text. A large one stays on disk, with a table of its
children if it is a container. Two values are the same if their bytes are.
"""

import marshal
import sys
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any, NamedTuple

from jcs_check.options import Options
from jcs_check.profiles.strings import encoded
from jcs_check.storage import source
from jcs_check.storage.common_prefix import shared_start
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer import guard
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, LONG_STRING, START_MAP, EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import CountingTally
from jcs_check.writer.assemble import Assembler

# More than a batch can hold, so that size alone decides, and not where the batches were cut.
LARGEST_SMALL = 3 * source.CHUNK_SIZE


class LargeValue(NamedTuple):
    kind: str  # its first character
    start: int
    size: int
    length: int  # the number of its children
    table: tuple[int, int]  # the ends of a chain of blocks of them


Value = str | LargeValue


def kind_of(value: Value) -> str:
    """Its first character."""
    return value[0] if isinstance(value, str) else value.kind


def are_containers_of_one_kind(*values: Value) -> bool:
    return set(map(kind_of, values)) in ({"["}, {"{"})


def stored(value: Value | None) -> Any:
    """As `marshal` takes it."""
    return tuple(value) if isinstance(value, LargeValue) else value


def restored(value: Any) -> Any:
    return LargeValue._make(value) if type(value) is tuple else value


class _Open:
    """A container that reaches past a batch."""

    def __init__(self, kind: str, start: int, spool: Spool) -> None:
        self.kind, self.start = kind, start
        self.table = LinkedBytes(spool)
        self.length = 0
        self.waiting: list[str] = []  # a key whose value is still to come

    def add(self, keys: list[str], values: list[Any]) -> None:
        keys = self.waiting + keys
        self.waiting = keys[len(values) :]
        if values:
            self.table.append(marshal.dumps((keys[: len(values)], values)))


class ValueStore:
    """Holds any number of documents. The keys that it gives sort in the profile's order."""

    def __init__(self, options: Options) -> None:
        # A user's key order depends on where a value stands, and has no bearing on what it is.
        self._options = options.replace(
            key_order=[], repair=False, lines=False, max_depth=sys.maxsize
        )
        self._ordering = SortKeyMapper(self._options)
        self._serialize = options.profile.serialize_string
        self._assembler = Assembler(self._serialize, self._ordering)
        self._texts = Spool()
        self.spool = Spool()

    def close(self) -> None:
        self._texts.close()
        self.spool.close()

    def add(self, canonical: Iterable[bytes]) -> Value:
        start = len(self._texts)
        for chunk in canonical:
            self._texts.append(chunk)
        size = len(self._texts) - start
        if size <= LARGEST_SMALL:
            return self._text_at(start, size)
        return self._index(
            source.SpooledSource(source.Source(b""), self._texts, start, size), start
        )

    def children(self, value: Value) -> Iterator[tuple[str, Value]]:
        """Each with its key, which is empty in an array."""
        if isinstance(value, LargeValue):
            blocks = map(marshal.loads, LinkedBytes(self.spool, value.table))
            for keys, values in blocks:
                yield from zip(keys or repeat(""), map(restored, values), strict=False)
            return
        segment = Segment(0, encoded(value))
        events, _ = guard.parse(EventParser(), segment, self._options.profile.byte_strings)
        events = self._ordering.apply(events, Batch(segment, events, None, plain=False))
        ((keys, values, _),) = self._assembler.assemble(
            events[1:-1], iter(segment.literals()), False
        )
        yield from zip(keys or repeat(""), values, strict=False)

    def name_of(self, key: str) -> str:
        return self._ordering.name_of(key)

    def serialized_name(self, key: str) -> bytes:
        return encoded(self._serialize(self.name_of(key)))

    def size_of(self, value: Value) -> int:
        return value.size if isinstance(value, LargeValue) else len(encoded(value))

    def read(self, value: Value, offset: int, size: int) -> bytes:
        if isinstance(value, LargeValue):
            return self._texts.read(value.start + offset, min(size, value.size - offset))
        return encoded(value)[offset : offset + size]

    def chunks(self, value: Value) -> Iterator[bytes]:
        for offset in range(0, self.size_of(value), LARGEST_SMALL):
            yield self.read(value, offset, LARGEST_SMALL)

    def shared_length(self, one: Value, other: Value) -> int:
        return shared_start(self.chunks(one), self.chunks(other))

    def are_same(self, one: Value | None, other: Value | None) -> bool:
        if one is None or other is None or (isinstance(one, str) and isinstance(other, str)):
            return one == other
        return self.size_of(one) == self.size_of(other) == self.shared_length(one, other)

    def _text_at(self, start: int, size: int) -> str:
        return self._texts.read(start, size).decode("utf-8", "surrogateescape")

    def _index(self, text: source.Source, start: int) -> Value:
        """Events have no offsets, but canonical text is just its parts, so they are added up."""
        options = self._options
        unheeded = CountingTally(options, self.spool, wants_fixable=False)
        opened, offset = [_Open("", start, self.spool)], start
        for batch in Tokenizer(DecodedText(text, options), options, unheeded, validates=False):
            events = self._ordering.apply(batch.events, batch)
            if events and events[0][0] is LONG_STRING:
                offset += self._begin(opened[-1], [], 1)
                string = LargeValue('"', offset, events[0][1].size, 0, (0, 0))
                opened[-1].add([], [self._stored(string)])
                offset += string.size
                continue
            literals = iter(batch.segment.literals())
            for keys, values, bracket in self._assembler.assemble(events, literals, False):
                closes = bracket is END_MAP or bracket is END_ARRAY
                offset += self._begin(opened[-1], keys, len(values) + bool(bracket and not closes))
                offset += len(encoded("".join(values))) + bool(bracket)
                opened[-1].add(keys, values)
                if closes:
                    done = opened.pop()
                    size = offset - done.start
                    large = LargeValue(done.kind, done.start, size, done.length, done.table.ends)
                    opened[-1].add([], [self._stored(large)])
                elif bracket:
                    opened.append(
                        _Open("{" if bracket is START_MAP else "[", offset - 1, self.spool)
                    )
        _, (root,) = marshal.loads(next(iter(opened[0].table)))
        value: Value = restored(root)
        return value

    def _begin(self, container: _Open, keys: list[str], values: int) -> int:
        """Count the children that begin here. Returns the size of their commas, keys and colons."""
        begun = len(keys) if container.kind == "{" else values
        commas = begun - (begun > 0 and not container.length)
        container.length += begun
        names = "".join(map(self._serialize, self._ordering.names_of(keys)))
        return commas + len(encoded(names)) + len(keys)

    def _stored(self, value: LargeValue) -> Any:
        return (
            self._text_at(value.start, value.size) if value.size <= LARGEST_SMALL else stored(value)
        )
