"""Finds the identity of the records in an array: the members that make each the record it is."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_container, is_object

USUAL_IDENTITIES = ("id", "_id", "$id", "@id", "uuid", "key", "name")

Identities = dict[Value, Hashable]  # for each record, the values of those members


def identities_of(
    store: ValueStore, versions: Sequence[list[Value]], named: list[str] | None
) -> Identities | None:
    """Return the identity of each element in the versions of an array, or None if they have none.

    It is the members that the user `named`, or else the first usual one that every element has as
    a scalar. Either way, it must differ between any two elements of one version.
    """
    records = list(dict.fromkeys(chain.from_iterable(versions)))
    if not records or not all(map(is_object, records)):
        return None
    if named:
        keys = list(map(store.sort_key_of, named))
    else:
        first = dict(store.members(records[0]))
        keys = [key for key in USUAL_IDENTITIES if key in first]
    if not keys:
        return None
    rows = [tuple(map(members.get, keys)) for members in store.members_of_each(records)]

    columns: list[Sequence[Hashable]]
    if named:  # a record may lack some of the members, but not all
        columns = [rows] if all(map(any, rows)) else []
    else:
        columns = [column for column in zip(*rows, strict=True) if all(map(_is_scalar, column))]
    for column in columns:
        identities = dict(zip(records, column, strict=True))
        if all(len(set(map(identities.get, array))) == len(array) for array in versions):
            return identities
    return None


def label_of(store: ValueStore, keys: Iterable[str], values: Iterable[Value | None]) -> str:
    """Return the words that name a record by these members, as in `"id": 7`."""
    return ", ".join(
        f"{store.serialized_name(key).decode('utf-8', 'surrogateescape')}: {value}"
        for key, value in zip(keys, values, strict=True)
        if isinstance(value, str)
    )


def _is_scalar(member: Value | None) -> bool:
    """Return whether a member is there, and is neither an object nor an array."""
    return member is not None and not is_container(member)
