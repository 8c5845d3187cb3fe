"""Works out which element of an array became which in a later version, for `jcs-diff`.

Elements are matched by equal value, records also by any member whose values are distinct, and what
is left between those by position. A diff changes nothing, so a wrong match only shows more lines.
The merge does not use this.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from jcs_check.compare import align
from jcs_check.compare.align import Hunk
from jcs_check.compare.identity import USUAL_IDENTITIES, label_of
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, are_containers_of_one_kind, is_object, may_name_a_record

_MOST_PEERS = 200  # unchanged records, which help to tell whether a member is distinct
_MOST_MEMBERS = 100  # of one record that are tried, besides the usual identities

_Keys = tuple[str, ...]  # of one member, or of those that the user named
_Values = tuple[Value | None, ...]  # what a record has for them
_Columns = dict[_Keys, dict[_Values, int]]  # the index of the record that has those values


class Matching:
    """The changes between two versions of an array, by the indexes of their elements.

    An element that is in neither `changed` nor `hunks` has stayed as it was. `named` is the user's
    identity, and `peers` are further elements, for when `old` and `new` are only a part.
    """

    def __init__(
        self,
        store: ValueStore,
        old: list[Value],
        new: list[Value],
        named: list[str] | None,
        peers: Sequence[Value] = (),
    ) -> None:
        # For each record that a member pairs with another: its old index, and its new one.
        self.partners: dict[int, int] = {}
        # For each element that was changed in its place, be it a partner or not, the same.
        self.changed: dict[int, int] = {}
        # Where elements were taken out and put in.
        self.hunks: list[Hunk] = []
        # By old index, the member that paired a record, as in `"id": 7`.
        self.labels: dict[int, str] = {}

        self._store, self._old, self._new = store, old, new
        self._named = tuple(map(store.sort_key_of, named or ()))
        self._identified: set[int] = set()  # the old records that have an identity
        self._pair_records(peers)
        # For the alignment, a changed record stands in as its old self.
        stand_ins = new.copy()
        for old_index, new_index in self.partners.items():
            stand_ins[new_index] = old[old_index]
        hunks = align.hunks(old, stand_ins)
        displaced = {index for hunk in hunks for index in range(hunk.old_start, hunk.old_end)}
        self.changed = {i: j for i, j in self.partners.items() if i not in displaced}
        elsewhere = set(old).intersection(stand_ins) if hunks else set()
        for hunk in hunks:
            opposite = [pair for pair in _opposite(hunk) if self._may_be_one(*pair)]
            in_place = [(i, j) for i, j in opposite if elsewhere.isdisjoint((old[i], stand_ins[j]))]
            self.changed.update(in_place)
            self.hunks += align.gaps_between(in_place, hunk)

    def _may_be_one(self, old_index: int, new_index: int) -> bool:
        """Return whether two elements at one place are better shown as one that changed."""
        are_alike = are_containers_of_one_kind(self._old[old_index], self._new[new_index])
        return are_alike and old_index not in self._identified

    def _pair_records(self, peers: Sequence[Value]) -> None:
        """Pair the changed records: by an identity first, then by the member that pairs most."""
        old_only, new_only = _only_in(self._old, self._new), _only_in(self._new, self._old)
        if not old_only or not new_only:
            return
        unchanged = (*peers, *(each for i, each in enumerate(self._old) if i not in old_only))
        others = list(islice(filter(is_object, dict.fromkeys(unchanged)), _MOST_PEERS))
        olds, news = self._distinct_columns(old_only, new_only, others)
        shared = {keys: olds[keys].keys() & news[keys].keys() for keys in olds.keys() & news.keys()}
        taken: set[int] = set()
        for keys in sorted(shared, key=lambda keys: (_rank(keys), -len(shared[keys]), keys)):
            is_identity = bool(self._named) or keys[0] in USUAL_IDENTITIES
            if is_identity:
                self._identified.update(olds[keys].values())
            for values in shared[keys]:
                old_index, new_index = olds[keys][values], news[keys][values]
                if old_index not in self.partners and new_index not in taken:
                    self.partners[old_index] = new_index
                    taken.add(new_index)
                    if is_identity or len(old_only) + len(others) > 1:
                        self.labels[old_index] = label_of(self._store, keys, values)

    def _distinct_columns(
        self, old: dict[int, Value], new: dict[int, Value], others: list[Value]
    ) -> list[_Columns]:
        """Return for each side the members whose values no two of its records share."""
        repeated: set[_Keys] = set()
        sides: list[_Columns] = [defaultdict(dict), defaultdict(dict)]
        for records, columns in zip((old, new), sides, strict=True):
            for index, members in zip(records, self._members(records.values()), strict=True):
                for keys, values in members:
                    if columns[keys].setdefault(values, index) != index:
                        repeated.add(keys)
        seen = Counter(member for members in self._members(others) for member in members)
        for (keys, values), count in seen.items():
            if count > 1 or any(values in side.get(keys, ()) for side in sides):
                repeated.add(keys)
        return [{keys: side[keys] for keys in side.keys() - repeated} for side in sides]

    def _members(self, records: Iterable[Value]) -> Iterator[list[tuple[_Keys, _Values]]]:
        """Yield for each record the members that could pair it, or else its named identity."""
        wanted = self._named or USUAL_IDENTITIES
        for members in self._store.members_of_each(records, most=_MOST_MEMBERS, also=wanted):
            if self._named:
                values = tuple(map(members.get, self._named))
                yield [(self._named, values)] if any(values) else []
            else:
                yield [
                    ((key,), (value,)) for key, value in members.items() if may_name_a_record(value)
                ]


def _only_in(elements: list[Value], others: list[Value]) -> dict[int, Value]:
    """Return the objects among some elements that the others lack, by their indexes."""
    wanted = set(filter(is_object, set(elements).difference(others)))
    return {index: each for index, each in enumerate(elements) if each in wanted} if wanted else {}


def _rank(keys: _Keys) -> int:
    """Return a member's place among the usual identities, or a later one for any other."""
    return (*USUAL_IDENTITIES, keys[0]).index(keys[0])


def _opposite(hunk: Hunk) -> Iterable[tuple[int, int]]:
    """Return the indexes that face each other in a hunk, if it has as many old as new."""
    olds, news = range(hunk.old_start, hunk.old_end), range(hunk.new_start, hunk.new_end)
    return zip(olds, news, strict=True) if len(olds) == len(news) else ()
