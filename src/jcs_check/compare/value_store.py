"""Holds canonical documents as values that can be opened one level at a time, in bounded memory."""

import marshal
import sys
from collections.abc import Iterable, Iterator
from itertools import chain

from jcs_check.compare import values
from jcs_check.compare.large_index import LargeIndexer
from jcs_check.compare.text_splitter import TextSplitter
from jcs_check.compare.values import LargeValue, Value, from_marshal
from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.common_prefix import shared_start
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer.sort_keys import SortKeyMapper


class ValueStore:
    """Keeps the text of any number of documents, and gives the children and bytes of their values.

    A member comes with its sort key: a string that Python sorts in the profile's order of names.
    """

    def __init__(self, options: Options) -> None:
        # A user's key order depends on where a value stands, and has no bearing on what it is.
        self._options = options.replace(
            key_order=[], repair=False, lines=False, max_depth=sys.maxsize
        )
        self._sort_keys = SortKeyMapper(self._options)
        self._splitter = TextSplitter(self._options, self._sort_keys)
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
        (root,) = self.elements(LargeIndexer(self._texts, start, self.spool, self._options).run())
        return root

    def members(self, value: Value) -> Iterator[tuple[str, Value]]:
        """Yield the sort key and the value of each member of an object, in sorted order."""
        for keys, children in self._blocks(value):
            yield from zip(keys, children, strict=True)

    def elements(self, value: Value) -> Iterator[Value]:
        """Yield the elements of an array."""
        return chain.from_iterable(children for _, children in self._blocks(value))

    def name_of(self, key: str) -> str:
        """Return the member name that a sort key stands for."""
        return self._sort_keys.name_of(key)

    def serialized_name(self, key: str) -> bytes:
        """Return the canonical bytes of the name that a sort key stands for, with its quotes."""
        return to_utf8(self._options.profile.serialize_string(self.name_of(key)))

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
