"""A digest of values that is blind to the order of those arrays in which it means nothing."""

from __future__ import annotations

import hashlib
from collections.abc import Generator

from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import LargeValue, Value, is_container, is_object
from jcs_check.findings.pointer_patterns import PointerPatterns
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage import spill

_MOST_REMEMBERED = 20_000  # digests


# Works out one container's digest. It yields each child, and is sent that child's digest.
_Digester = Generator[tuple[Value, PointerPatterns], bytes, bytes]


class OrderBlindDigests:
    """Gives digests that are equal for two values if they differ only in unordered arrays' order.

    The latest digests are remembered, so that asking again at each level of a value costs little.
    """

    def __init__(self, store: ValueStore) -> None:
        self._store = store
        self._remembered: dict[tuple[bytes, PointerPatterns], bytes] = {}
        self._budget = spill.MemoryBudget(1 / 2)  # for all the open unordered arrays

    def of(self, value: Value, unordered: PointerPatterns) -> bytes:
        """Return the digest of a value, where `unordered` is about the value's place."""
        # Generators stand in for recursion, which would fail on a deep document.
        open_containers: list[tuple[bytes, PointerPatterns, _Digester]] = []
        while True:
            exact = _exact_digest(value)
            digest = self._known(value, exact, unordered)
            if digest is None:
                digester = self._object if is_object(value) else self._array
                open_containers.append((exact, unordered, digester(value, unordered)))
            while open_containers:
                exact, place, children = open_containers[-1]
                try:
                    value, unordered = children.send(digest) if digest else next(children)
                    break
                except StopIteration as finished:
                    digest = self._remembered[exact, place] = finished.value
                    open_containers.pop()
            else:
                assert digest
                return digest

    def _known(self, value: Value, exact: bytes, unordered: PointerPatterns) -> bytes | None:
        """Return a value's digest if that takes no look at its children, or else None."""
        if not unordered or not is_container(value):
            return exact
        if len(self._remembered) > _MOST_REMEMBERED:
            self._remembered.clear()
        return self._remembered.get((exact, unordered))

    def _object(self, value: Value, unordered: PointerPatterns) -> _Digester:
        """Work out the digest of an object from its names and its children's digests."""
        state = hashlib.sha256(b"\0{")  # the NUL keeps it apart from the digest of any text
        for key, child in self._store.members(value):
            state.update(self._store.serialized_name(key))
            state.update((yield child, unordered.below(self._store.name_of(key))))
        return state.digest()

    def _array(self, value: Value, unordered: PointerPatterns) -> _Digester:
        """Work out the digest of an array. If it is unordered, its elements' digests are sorted."""
        state = hashlib.sha256(b"\0[")
        digests = spill.ExternalSorter(self._store.spool, self._budget)
        for index, child in enumerate(self._store.elements(value)):
            digest = yield child, unordered.below(index)
            if unordered.matches:
                digests.add((digest,))
            else:
                state.update(digest)
        for (digest,) in digests:
            state.update(digest)
        return state.digest()


def _exact_digest(value: Value) -> bytes:
    """Return a digest of a value's canonical bytes."""
    if isinstance(value, LargeValue):
        return value.digest
    return hashlib.sha256(to_utf8(value)).digest()
