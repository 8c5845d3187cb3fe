"""Estimates how much of one container is left in another, for those that have no identity."""

import re
from collections import Counter

from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, kind_of

ALIKE = 0.5  # with so much kept, a container counts as changed and not as replaced

_SAMPLE = 1024  # bytes from each end of a container, so that the cost does not grow with it
# `{"a":[1,2],"b":3}` has the fragments `"a":`, `1`, `2` and `"b":3`. A string may be cut too,
# which does no harm to an estimate.
_FRAGMENT = re.compile(rb"[^][{},]+")


class Likeness:
    """Compares containers by the fragments of their text, in any order, and caches those."""

    def __init__(self, store: ValueStore) -> None:
        self._store = store
        self._fragments: dict[Value, Counter[bytes]] = {}

    def kept(self, old: Value, new: Value) -> float:
        """Return the share of `old` that `new` still has, from 0 to 1.

        It is 0 unless they are both objects or both arrays.
        """
        if kind_of(old) != kind_of(new) or kind_of(old) not in "{[":
            return 0
        before, after = self._fragments_of(old), self._fragments_of(new)
        if not before:
            return ALIKE  # an empty container has lost nothing, and proves nothing
        return (before & after).total() / before.total()

    def _fragments_of(self, value: Value) -> Counter[bytes]:
        """Return the fragments at a container's start and end."""
        if value not in self._fragments:
            store = self._store
            end_start = max(_SAMPLE, store.size_of(value) - _SAMPLE)
            sample = store.read(value, 0, _SAMPLE)
            if store.size_of(value) > _SAMPLE:
                sample += store.read(value, end_start, _SAMPLE)
            self._fragments[value] = Counter(_FRAGMENT.findall(sample))
        return self._fragments[value]
