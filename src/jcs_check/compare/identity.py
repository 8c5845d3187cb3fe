"""Recognizes a record in another version of an array by the members that identify it.

A record is an object in an array. A member identifies records if most of them have it and its
values are distinct. In a short array that happens by chance too, so a member that is named like an
identity (`id`, `name`, `userId`) has the last word.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from enum import Enum, auto
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object, kind_of

# Names that announce an identity, the most telling first.
_IDENTITY_NAMES = [
    re.compile(r"(?i)[_@$]?id|[ug]uid|key"),
    re.compile(r"(?i)name"),
    re.compile(r".*(?:[_-]id|[a-z]I[dD])|keyid"),
]
_NEVER_IDENTIFY = frozenset({"true", "false", "null", '""', "[]", "{}"})
_MOSTLY_DISTINCT = 0.9  # one repeated id in a long list should not disqualify all the others
_MOST_MEMBERS = 100  # of a record, besides those named like an identity
_MOST_MEMBERS_SEARCHED = 10_000
_LONGEST_KEPT = 200  # characters of a member's key or value
_CLEAR_MAJORITY = 3  # times as many agreeing members as a rival pairing has


class Kinship(Enum):
    """What the identifying members say about an old record and a new one."""

    SAME = auto()
    PERHAPS_SAME = auto()
    UNKNOWN = auto()
    DIFFERENT = auto()


class _Field(NamedTuple):
    """The value of a record's member, in little memory."""

    kind: str  # its first character
    content: Hashable  # its text, or a hash if that is long


class _Link(NamedTuple):
    """An old record and a new one that agree in some identifying members. The best sorts last."""

    has_same_id: bool
    agreements: int
    old_index: int
    new_index: int


class RecordIdentities:
    """Knows which members identify the records of an array.

    `versions` has some elements of each version of the array, the oldest first.
    """

    def __init__(self, store: ValueStore, *versions: Iterable[Value]) -> None:
        self._store = store
        self._fields: dict[Value, dict[str, _Field]] = {}
        samples = [set(filter(is_object, version)) for version in versions]
        self.evidence = len(samples[0])  # the more records, the less is distinct by chance
        self._repeated: set[tuple[str, _Field]] = set()
        self._keys = self._identifying_keys(samples)

    def pair(self, old: dict[int, Value], new: dict[int, Value]) -> Iterator[tuple[int, int, bool]]:
        """Yield the indexes of each old record and its new version, and whether that is certain.

        It is not if another member would pair either of the two with a third record.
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
            rivals = {*by_old.pop(link.old_index), *by_new.pop(link.new_index)} - {link}
            is_contested = any(
                rival.has_same_id or rival.agreements * _CLEAR_MAJORITY > link.agreements
                for rival in rivals
            )
            yield link.old_index, link.new_index, kinship is Kinship.SAME and not is_contested

    def kinship(self, old: Value, new: Value) -> Kinship:
        """Return whether two records are versions of one, going by their identifying members."""
        before, after = self._fields_of(old), self._fields_of(new)
        shared = self._keys.intersection(before, after)
        agreeing = {key for key in shared if before[key] == after[key]}
        # A container that differs may have been edited inside, so it says nothing.
        differing = {key for key in shared - agreeing if before[key].kind not in "{["}
        if id_key := _id_among(agreeing | differing):
            if id_key in agreeing:
                return Kinship.SAME
            only_id_differs = before | {id_key: after[id_key]} == after
            is_renamed = only_id_differs or len(agreeing) > len(differing)
            return Kinship.PERHAPS_SAME if is_renamed else Kinship.DIFFERENT
        # Numbers agree and differ by chance more often than strings do.
        a_string_differs = any(before[key].kind == '"' for key in differing)
        if not agreeing:
            is_replaced = a_string_differs and self.evidence >= 3
            return Kinship.DIFFERENT if is_replaced else Kinship.UNKNOWN
        a_string_agrees = self.evidence >= 2 and any(before[key].kind == '"' for key in agreeing)
        if a_string_agrees or not a_string_differs or len(agreeing) >= len(differing):
            return Kinship.SAME
        return Kinship.PERHAPS_SAME

    def ids_of(self, record: Value) -> set[Hashable]:
        """Return the record's identifying members that are named like an identity."""
        return {mark for mark in self._marks_of(record) if _is_id(mark[0])}

    def claims_of(self, record: Value) -> set[Hashable]:
        """Return the members that no other record of the array should have with the same value."""
        ids = self.ids_of(record)
        if ids and self.evidence < 3:
            return ids
        return {mark for mark in self._marks_of(record) if mark[1].kind not in "{["}

    def label(self, old: Value, new: Value) -> str:
        """Return a member that names a changed record, as in `"id": 7`, or "" if it has none."""
        marks = set(self._marks_of(old)).intersection(self._marks_of(new))
        short = {key: field for key, field in marks if field.kind not in "{[" and _is_text(field)}
        key = _id_among(short)
        if not key and short and self.evidence >= 2:
            key = min(short, key=lambda key: (short[key].kind != '"', key))
        if not key:
            return ""
        name = self._store.serialized_name(key).decode("utf-8", "surrogateescape")
        return f"{name}: {short[key].content}"

    def _links(self, old: dict[int, Value], new: dict[int, Value]) -> Iterator[_Link]:
        """Yield a link for each old and new record that agree in an identifying member."""
        owners = {mark: index for index, record in new.items() for mark in self._marks_of(record)}
        for old_index, record in old.items():
            agreeing = defaultdict(list)
            for mark in self._marks_of(record):
                if mark in owners:
                    agreeing[owners[mark]].append(mark[0])
            for new_index, keys in agreeing.items():
                yield _Link(any(map(_is_id, keys)), len(keys), old_index, new_index)

    def _identifying_keys(self, samples: list[set[Value]]) -> set[str]:
        """Return the keys that most records have, and whose values are distinct in each version."""
        present = Counter[str]()
        disqualified = set()
        for sample in samples:
            members = Counter(item for record in sample for item in self._fields_of(record).items())
            uses, distinct = Counter[str](), Counter[str]()
            for (key, field), times in members.items():
                uses[key] += times
                distinct[key] += field.content not in _NEVER_IDENTIFY
                if times > 1:
                    self._repeated.add((key, field))
            present += uses
            disqualified |= {key for key in uses if distinct[key] < _MOSTLY_DISTINCT * uses[key]}
        records = sum(map(len, samples))
        common = {key for key, times in present.items() if 2 * times > records or _is_id(key)}
        return common - disqualified

    def _marks_of(self, record: Value) -> list[tuple[str, _Field]]:
        """Return the identifying members of a record, less those whose value another one has."""
        fields = self._fields_of(record).items()
        return [mark for mark in fields if mark[0] in self._keys and mark not in self._repeated]

    def _fields_of(self, record: Value) -> dict[str, _Field]:
        """Return the members of a record that may identify it, by their sort keys."""
        if record not in self._fields:
            fields: dict[str, _Field] = {}
            for key, value in islice(self._store.members(record), _MOST_MEMBERS_SEARCHED):
                if len(key) <= _LONGEST_KEPT and (len(fields) < _MOST_MEMBERS or _is_id(key)):
                    fields[key] = _field(value)
            self._fields[record] = fields
        return self._fields[record]


def _field(value: Value) -> _Field:
    """Return a member's value as a `_Field`."""
    is_short = isinstance(value, str) and len(value) <= _LONGEST_KEPT
    return _Field(kind_of(value), value if is_short else hash(value))


def _is_text(field: _Field) -> bool:
    """Return whether a field has kept its text."""
    return isinstance(field.content, str)


@lru_cache(maxsize=1024)
def _rank(key: str) -> int:
    """Return the index of the first of `_IDENTITY_NAMES` that a key matches, or their number."""
    matches = (rank for rank, names in enumerate(_IDENTITY_NAMES) if names.fullmatch(key))
    return next(matches, len(_IDENTITY_NAMES))


def _id_among(keys: Iterable[str]) -> str:
    """Return the key that is most plainly named like an identity, or "" if none is."""
    return min(filter(_is_id, sorted(keys)), key=_rank, default="")


def _is_id(key: str) -> bool:
    """Return whether a key is named like an identity."""
    return _rank(key) < len(_IDENTITY_NAMES)
