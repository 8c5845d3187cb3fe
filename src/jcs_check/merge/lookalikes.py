"""Finds the records that the two sides added, and that look like one record added twice."""

from collections import Counter
from collections.abc import Iterator

from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object, kind_of, may_name_a_record
from jcs_check.merge.stretches import Sides

_Member = tuple[str | int, Value]  # a key, or an index in a row


def lookalikes(
    store: ValueStore,
    arrays: Sides[Value],
    ours: list[Value],
    theirs: list[Value],
    *,
    have_identities: bool,
) -> set[Value]:
    """Return the records of either list that agree with one of the other in a distinct member.

    A member is distinct if no two records of one version have the same value for it. Records with
    different identities are taken for two unless the base, too, shows that member to be distinct.
    """
    if not ours or not theirs:
        return set()
    additions = dict(_members_by_record(store, ours + theirs))
    our_members, their_members = (
        {member for record in side for member in additions.get(record, ())}
        for side in (ours, theirs)
    )
    shared = our_members & their_members
    for array in arrays:
        keys = {key for key, _ in shared}
        records = _members_by_record(store, array if keys else [])
        counts = Counter(
            member for _, members in records for member in members if member[0] in keys
        )
        keys -= {key for (key, _), count in counts.items() if count > 1}
        if have_identities and array is arrays.base:
            uses = Counter(key for key, _ in counts)
            keys = {key for key in keys if uses[key] > 1}
        shared = {member for member in shared if member[0] in keys}
    return {record for record, members in additions.items() if not shared.isdisjoint(members)}


def _members_by_record(
    store: ValueStore, elements: list[Value]
) -> Iterator[tuple[Value, list[_Member]]]:
    """Yield each object or row among the elements, with the members that could name it."""
    records = list(filter(is_object, elements))
    for record, members in zip(records, store.members_of_each(records), strict=True):
        yield record, [member for member in members.items() if may_name_a_record(member[1])]
    for row in (each for each in elements if kind_of(each) == "["):
        yield row, [cell for cell in enumerate(store.elements(row)) if may_name_a_record(cell[1])]
