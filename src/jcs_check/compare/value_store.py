"""Holds canonical documents as values that can be opened one level at a time, in bounded memory."""

import marshal
import sys
from collections.abc import Container, Iterable, Iterator
from itertools import chain

from jcs_check.compare import values
from jcs_check.compare.large_index import LargeIndexer
from jcs_check.compare.text_splitter import TextSplitter
from jcs_check.compare.values import LargeValue, Value, from_marshal
from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.common_prefix import shared_start
from jcs_check.storage.source import CHUNK_SIZE
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer.sort_keys import SortKeyMapper


class ValueStore:
    """Keeps the text of any number of documents, and gives the children and bytes of their values.

    A member comes with its sort key: a string that Python sorts in the profile's order of names.
    """

    def __init__(self, options: Options) -> None:
        # A user's key order depends on where a value stands, and has no bearing on what it is.
        self.options = options.in_profile_order()._replace(
            repair=False, lines=False, is_spaced=False, max_depth=sys.maxsize
        )
        self._sort_keys = SortKeyMapper(self.options)
        self._splitter = TextSplitter(self.options, self._sort_keys)
        self._texts = Spool()
        self.spool = Spool()  # for the lists of children, and for whoever else needs room

    def close(self) -> None:
        """Remove the temporary files."""
        self._texts.close()
        self.spool.close()

    def add(self, canonical: Iterable[bytes]) -> Value:
        """Store a document, given as chunks of canonical bytes, and return its root."""
        start = len(self._texts)
        for chunk in canonical:
            self._texts.append(chunk)
        size = len(self._texts) - start
        if size <= values.LARGEST_SMALL:
            return self._texts.read(start, size).decode("utf-8", "surrogateescape")
        (root,) = self.elements(LargeIndexer(self._texts, start, self.spool, self.options).run())
        return root

    def members(self, value: Value) -> Iterator[tuple[str, Value]]:
        """Yield the sort key and the value of each member of an object, in sorted order."""
        for keys, children in self._blocks(value):
            yield from zip(keys, children, strict=True)

    def members_of_each(
        self, objects: Iterable[Value], most: int = sys.maxsize, also: Container[str] = ()
    ) -> Iterator[dict[str, Value]]:
        """Yield the members of each object by their sort keys. This is fast for many short ones.

        Past the first `most` members of a long object, it keeps only those that `also` has.
        """
        short: list[str] = []
        size = 0
        for value in objects:
            if is_short := isinstance(value, str) and self._splitter.is_short(value):
                short.append(str(value))
                size += len(short[-1])
            if short and (size > CHUNK_SIZE or not is_short):
                yield from self._splitter.split_short(short)
                short, size = [], 0
            if not is_short:
                members = enumerate(self.members(value))
                yield {key: child for n, (key, child) in members if n < most or key in also}
        yield from self._splitter.split_short(short) if short else ()

    def elements(self, value: Value) -> Iterator[Value]:
        """Yield the elements of an array."""
        return chain.from_iterable(children for _, children in self._blocks(value))

    def sort_key_of(self, name: str) -> str:
        """Return the sort key of a member's name."""
        return name if name.isascii() else self.options.profile.order.sort_key(name)

    def name_of(self, key: str) -> str:
        """Return the member name that a sort key stands for."""
        return self._sort_keys.name_of(key)

    def serialized_name(self, key: str) -> bytes:
        """Return the canonical bytes of the name that a sort key stands for, with its quotes."""
        return to_utf8(self.options.profile.serialize_string(self.name_of(key)))

    def size_of(self, value: Value) -> int:
        """Return the number of a value's canonical bytes."""
        return value.size if isinstance(value, LargeValue) else len(to_utf8(value))

    def read(self, value: Value, offset: int, size: int) -> bytes:
        """Return up to `size` of a value's canonical bytes, from `offset` on."""
        if isinstance(value, LargeValue):
            return self._texts.read(value.start + offset, min(size, value.size - offset))
        return to_utf8(value)[offset : offset + size]

    def chunks(self, value: Value) -> Iterator[bytes]:
        """Yield a value's canonical bytes, in chunks of one size but for the last."""
        for offset in range(0, self.size_of(value), values.LARGEST_SMALL):
            yield self.read(value, offset, values.LARGEST_SMALL)

    def array_chunks(self, elements: list[Value]) -> Iterator[bytes]:
        """Yield the canonical bytes of an array that has these elements."""
        yield b"["
        yield from self.joined_chunks([], elements)
        yield b"]"

    def joined_chunks(self, keys: list[str], children: list[Value]) -> Iterator[bytes]:
        """Yield members, or without keys elements, with commas between them."""
        held = bytearray()
        for index, child in enumerate(children):
            if index:
                held += b","
            if keys:
                held += self.serialized_name(keys[index]) + b":"
            for chunk in (to_utf8(child),) if isinstance(child, str) else self.chunks(child):
                held += chunk
                if len(held) > CHUNK_SIZE:
                    yield bytes(held)
                    held.clear()
        yield bytes(held)

    def shared_length(self, one: Value, other: Value) -> int:
        """Return how many bytes two values have in common at their start."""
        return shared_start(self.chunks(one), self.chunks(other))

    def _blocks(self, container: Value) -> Iterator[tuple[list[str], Iterable[Value]]]:
        """Yield a container's children some at a time, with their sort keys if it is an object."""
        if isinstance(container, str):
            yield self._splitter.split(container)
            return
        for keys, children in map(marshal.loads, LinkedBytes(self.spool, container.children)):
            # A large child is always alone in its block.
            yield keys, children if len(children) > 1 else [from_marshal(children[0])]
