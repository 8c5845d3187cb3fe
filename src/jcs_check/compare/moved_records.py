"""Finds the records that were both moved and edited, so that a diff can show the edit.

A moved record is a removal and an addition, and each is cut to one line. If the edit lies past that
cut, the two lines look the same. So a third pair is added, of the two versions, to be looked into:

    - /0: {"id":7,"text":"Lorem ipsum...
    + /9: {"id":7,"text":"Lorem ipsum...
    ~ /9/votes: 1 -> 2  (in "id": 7)

The two may be far apart in a huge array, so they are brought together by an external sort.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter

from jcs_check.compare.element_pairs import ChildPair
from jcs_check.compare.identity import USUAL_IDENTITIES, label_of
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, from_marshal, is_object, may_name_a_record, to_marshal
from jcs_check.storage import spill

_RECORDS_AT_ONCE = 64  # parsing several together is faster
_Unpaired = tuple[bool, str | int, Value]  # whether it was added, its index, and the record


def with_moved_records(
    store: ValueStore, pairs: Iterable[ChildPair], named: list[str] | None
) -> Iterator[ChildPair]:
    """Yield the pairs of one array, then one for each identity that was removed and added once."""
    by_identity = spill.ExternalSorter(store.spool)
    waiting: list[_Unpaired] = []
    for pair in pairs:
        yield pair
        record = pair.old or pair.new
        if record and not (pair.old and pair.new) and is_object(record):
            waiting.append((not pair.old, pair.old_step if pair.old else pair.new_step, record))
        if len(waiting) == _RECORDS_AT_ONCE:
            _add_by_identity(store, waiting, named, by_identity)
            waiting = []
    _add_by_identity(store, waiting, named, by_identity)
    for label, group in groupby(by_identity, itemgetter(0)):
        versions = list(islice(group, 3))
        if [is_added for _, is_added, _, _ in versions] == [False, True]:
            (_, _, old_index, old), (_, _, new_index, new) = versions
            if old != new:
                yield ChildPair(old_index, new_index, from_marshal(old), from_marshal(new), label)


def _add_by_identity(
    store: ValueStore, records: list[_Unpaired], named: list[str] | None, to: spill.ExternalSorter
) -> None:
    """Add each record that has an identity to the sorter, under the words that name it."""
    keys = list(map(store.sort_key_of, named or USUAL_IDENTITIES))
    all_members = store.members_of_each((record for _, _, record in records), most=0, also=keys)
    for (is_added, index, record), members in zip(records, all_members, strict=True):
        own_keys = (
            keys if named else [k for k in keys if may_name_a_record(members.get(k, "null"))][:1]
        )
        if label := label_of(store, own_keys, map(members.get, own_keys)):
            weight = spill.ITEM_WEIGHT + label.__sizeof__() + record.__sizeof__()
            to.add((label, is_added, index, to_marshal(record)), weight)
