"""Reads the members that may identify a record, and ranks them by what their names suggest.

A record is an element of an array: an object, or a row that starts with a string, as
`["alice", 1]` does.
"""

import re
from collections.abc import Hashable, Iterator
from enum import IntEnum
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object, kind_of

_MOST_FIELDS = 100  # of a record, besides those whose names suggest an identity
_MOST_MEMBERS_SEARCHED = 10_000
_LONGEST_KEPT = 200  # characters of a member's key or value


class Rank(IntEnum):
    """How plainly a member's name announces an identity. The lowest is the plainest."""

    ID = 0
    NAME = 1
    OTHER_ID = 2  # such as `userId`, which may also refer to another record
    HINT = 3  # such as `email`, the `name` in a nested object, or the start of a row
    NONE = 4


_NAMES = {
    Rank.ID: re.compile(r"(?i)[_@$]?id|[ug]uid|key"),
    Rank.NAME: re.compile(r"(?i)name"),
    Rank.OTHER_ID: re.compile(r".*(?:[_-]id|[a-z]I[dD])|keyid"),
    Rank.HINT: re.compile(r"(?i)e?mail|user|login|.+name|sku|slug|code|path|file|ur[il]|host"),
}

# The sort keys that lead to a member: one, two for a nested object's, or none for a row's start.
FieldPath = tuple[str, ...]


class Field(NamedTuple):
    """The value of a record's member, in little memory."""

    kind: str  # its first character
    content: Hashable  # its text, or a hash if that is long

    @property
    def is_scalar(self) -> bool:
        """Whether it is neither an object nor an array."""
        return self.kind not in "{["


def is_record(value: Value) -> bool:
    """Return whether an element is of a kind that can have an identity."""
    return is_object(value) or (isinstance(value, str) and value.startswith('["'))


def read_fields(store: ValueStore, record: Value) -> dict[FieldPath, Field]:
    """Return the members of a record that may identify it."""
    fields: dict[FieldPath, Field] = {}
    for path, value in _candidates(store, record):
        if len(fields) < _MOST_FIELDS or rank_of(path) < Rank.NONE:
            is_short = isinstance(value, str) and len(value) <= _LONGEST_KEPT
            fields[path] = Field(kind_of(value), value if is_short else hash(value))
    return fields


def _candidates(store: ValueStore, record: Value) -> Iterator[tuple[FieldPath, Value]]:
    """Yield a row's start, or an object's members and the ids and names of the objects in it."""
    if not is_object(record):
        yield (), next(store.elements(record))
        return
    for key, value in islice(store.members(record), _MOST_MEMBERS_SEARCHED):
        if len(key) > _LONGEST_KEPT:
            continue
        yield (key,), value
        inner_members = store.members(value) if is_object(value) else ()
        for inner_key, inner in islice(inner_members, _MOST_FIELDS):
            if len(inner_key) <= _LONGEST_KEPT and rank_of((inner_key,)) <= Rank.NAME:
                yield (key, inner_key), inner


@lru_cache(maxsize=1024)
def rank_of(path: FieldPath) -> Rank:
    """Return what the name of a field says about it."""
    if len(path) != 1:
        return Rank.HINT
    return next((rank for rank, names in _NAMES.items() if names.fullmatch(path[0])), Rank.NONE)
