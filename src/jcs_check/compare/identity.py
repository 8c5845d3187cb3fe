"""Recognizes a record in another version of an array by the members that identify it.

A member identifies records if most of them have it and its values are distinct. In a short array
that happens by chance too, so a member that is named like an identity has the last word.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from jcs_check.compare.record_fields import Field, FieldPath, Rank, is_record, rank_of, read_fields
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value

_NEVER_IDENTIFY = frozenset({"true", "false", "null", '""', "[]", "{}"})
_MOSTLY_DISTINCT = 0.9  # one repeated id in a long list should not disqualify all the others
_CLEAR_MAJORITY = 3  # times as many agreeing members as a rival pairing has
_ENOUGH_RECORDS = 3  # to believe that a member is not distinct by chance


class Kinship(Enum):
    """What the identifying members say about an old record and a new one."""

    SAME = auto()
    # One string that could be its identity agrees, one differs: sure only if it has not moved.
    SAME_IF_IN_PLACE = auto()
    PERHAPS_SAME = auto()
    UNKNOWN = auto()
    DIFFERENT = auto()


class _Link(NamedTuple):
    """An old record and a new one that agree in some identifying members. The best sorts last."""

    plainness: int  # of the best name among those members: 0 if none suggests an identity
    agreements: int
    old_index: int
    new_index: int


class RecordIdentities:
    """Knows which members identify the records of an array.

    `versions` has some elements of each version of the array, the oldest first.
    """

    def __init__(self, store: ValueStore, *versions: Iterable[Value]) -> None:
        self._store = store
        self._fields: dict[Value, dict[FieldPath, Field]] = {}
        samples = [set(filter(is_record, version)) for version in versions]
        self.records_seen = len(samples[0])  # the more, the less is distinct by chance
        self._repeated: set[tuple[FieldPath, Field]] = set()  # values that two records have
        self._identifying = self._find_identifying(samples)

    def pair(
        self, old: dict[int, Value], new: dict[int, Value]
    ) -> Iterator[tuple[int, int, Kinship]]:
        """Yield the indexes of each old record and of its new version, and how sure that is.

        It is not sure if another member would pair either of the two with a third record.
        """
        links = list(self._links(old, new))
        by_old, by_new = defaultdict(list), defaultdict(list)
        for link in links:
            by_old[link.old_index].append(link)
            by_new[link.new_index].append(link)
        for link in sorted(links, reverse=True):
            if link.old_index not in by_old or link.new_index not in by_new:
                continue  # one of the two has a better partner
            kinship = self.kinship(old[link.old_index], new[link.new_index])
            if kinship is Kinship.DIFFERENT:
                continue
            for rival in {*by_old.pop(link.old_index), *by_new.pop(link.new_index)} - {link}:
                if rival.plainness or rival.agreements * _CLEAR_MAJORITY > link.agreements:
                    kinship = Kinship.PERHAPS_SAME
            yield link.old_index, link.new_index, kinship

    def kinship(self, old: Value, new: Value) -> Kinship:
        """Return how likely two records are to be versions of one, by their identifying members."""
        before, after = self._fields_of(old), self._fields_of(new)
        agreeing, differing = self._compare(old, new)
        best_agreeing = min(map(rank_of, agreeing), default=Rank.NONE)
        best_differing = min(map(rank_of, differing), default=Rank.NONE)
        if best_agreeing < best_differing:
            return Kinship.SAME
        if best_differing < min(best_agreeing, Rank.HINT):  # another id, or another name
            changes = before.items() - after.items()
            is_renamed = len(changes) == 1 and before.keys() == after.keys()
            is_mostly_kept = len(agreeing) > len(differing)
            return Kinship.PERHAPS_SAME if is_renamed or is_mostly_kept else Kinship.DIFFERENT
        if best_differing < best_agreeing:
            return Kinship.PERHAPS_SAME

        # The names settle nothing. Numbers agree and differ by chance more often than strings.
        a_string_differs = any(before[path].kind == '"' for path in differing)
        if not agreeing:
            is_replaced = a_string_differs and self.records_seen >= _ENOUGH_RECORDS
            return Kinship.DIFFERENT if is_replaced else Kinship.UNKNOWN
        if not a_string_differs:
            return Kinship.SAME
        a_string_agrees = any(before[path].kind == '"' for path in agreeing)
        if (a_string_agrees and self.records_seen > 1) or len(agreeing) >= len(differing):
            return Kinship.SAME_IF_IN_PLACE
        return Kinship.PERHAPS_SAME

    def have_one_identity(self, base: Value, ours: Value, theirs: Value) -> bool:
        """Return whether two versions of a record are known by one and the same member.

        Take `{"who":"ann","role":"admin"}`, where either member could be the identity. If ours
        changed one and theirs the other, then one of the two sides has replaced the record.
        """
        our_agreeing, our_differing = self._compare(base, ours)
        their_agreeing, their_differing = self._compare(base, theirs)
        fields = self._fields_of(base)
        a_string_differs = any(fields[path].kind == '"' for path in our_differing | their_differing)
        if not our_agreeing or not their_agreeing:
            return True  # that side's version was matched by likeness, not by a member
        return bool(our_agreeing & their_agreeing) or not a_string_differs

    def ids_of(self, record: Value) -> set[Hashable]:
        """Return the record's identifying members whose names most plainly announce an identity."""
        fields = self._unique_fields_of(record)
        ids: set[Hashable] = {item for item in fields.items() if rank_of(item[0]) < Rank.HINT}
        return ids or {item for item in fields.items() if rank_of(item[0]) == Rank.HINT}

    def claims_of(self, record: Value) -> set[Hashable]:
        """Return the members of a record whose values no other record may have.

        A merge must not bring in two records with a claim in common.
        """
        ids = self.ids_of(record)
        if ids and self.records_seen < _ENOUGH_RECORDS:
            return ids
        return {
            (path, field)
            for path, field in self._unique_fields_of(record).items()
            if field.is_scalar
        }

    def label(self, old: Value, new: Value) -> str:
        """Return a member that names a changed record, as in `"id": 7`, or "" if it has none."""
        choices = [
            (rank_of(path), field.kind != '"', path, field.content)  # strings before numbers
            for path, field in self._unique_fields_of(old).items()
            & self._unique_fields_of(new).items()
            if path and field.is_scalar and isinstance(field.content, str)
        ]
        if not choices:
            return ""
        rank, _, path, text = min(choices)
        if rank == Rank.NONE and self.records_seen < 2:
            return ""
        name = self._store.serialized_name(path[-1]).decode("utf-8", "surrogateescape")
        return f"{name}: {text}"

    def _compare(self, old: Value, new: Value) -> tuple[set[FieldPath], set[FieldPath]]:
        """Return the identifying members in which two records agree, and those that differ.

        A container that differs may have been edited inside, so it counts as neither.
        """
        before, after = self._fields_of(old), self._fields_of(new)
        shared = self._identifying.intersection(before, after)
        agreeing = {path for path in shared if before[path] == after[path]}
        return agreeing, {path for path in shared - agreeing if before[path].is_scalar}

    def _links(self, old: dict[int, Value], new: dict[int, Value]) -> Iterator[_Link]:
        """Yield a link for each old and new record that agree in an identifying member."""
        owners = {
            item: i for i, record in new.items() for item in self._unique_fields_of(record).items()
        }
        for old_index, record in old.items():
            ranks_by_new = defaultdict(list)
            for path, field in self._unique_fields_of(record).items():
                if (path, field) in owners:
                    ranks_by_new[owners[path, field]].append(rank_of(path))
            for new_index, ranks in ranks_by_new.items():
                yield _Link(Rank.NONE - min(ranks), len(ranks), old_index, new_index)

    def _find_identifying(self, samples: list[set[Value]]) -> set[FieldPath]:
        """Return the members that most records have, and whose values are distinct in each sample.

        One that is named like an identity need not be in most.
        """
        present = Counter[FieldPath]()
        disqualified = set()
        for sample in samples:
            fields = Counter(item for record in sample for item in self._fields_of(record).items())
            uses, distinct = Counter[FieldPath](), Counter[FieldPath]()
            for (path, field), times in fields.items():
                uses[path] += times
                distinct[path] += field.content not in _NEVER_IDENTIFY
                if times > 1:
                    self._repeated.add((path, field))
            present += uses
            disqualified |= {
                each for each in uses if distinct[each] < _MOSTLY_DISTINCT * uses[each]
            }
        half = sum(map(len, samples)) / 2
        common = {path for path in present if present[path] > half or rank_of(path) < Rank.NONE}
        return common - disqualified

    def _unique_fields_of(self, record: Value) -> dict[FieldPath, Field]:
        """Return the identifying members of a record, less those whose value another one has."""
        return {
            path: field
            for path, field in self._fields_of(record).items()
            if path in self._identifying and (path, field) not in self._repeated
        }

    def _fields_of(self, record: Value) -> dict[FieldPath, Field]:
        """Return the members of an element that may identify it: none if it is no record."""
        if record not in self._fields:
            self._fields[record] = read_fields(self._store, record) if is_record(record) else {}
        return self._fields[record]
