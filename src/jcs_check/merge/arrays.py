"""Holds the three versions of an array, and finds the records that may be copies of each other.

An element is followed from version to version only by what is certain: its identity, or else its
whole value. Similarity never joins two records. It can only raise a conflict, as when the sides add
{"sku":"z","n":1} and {"sku":"z","n":2} to an array in which every other "sku" is unique.
"""

from collections import Counter
from collections.abc import Hashable, Iterator

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.identity import identities_of
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object, kind_of, may_name_a_record
from jcs_check.merge.diff3 import Sides
from jcs_check.merge.placeholders import is_placeholder, stood_for
from jcs_check.merge.result_parts import Versions

_Member = tuple[str | int, Value]  # a key or an index, and the value there


class ArrayVersions:
    """The elements of an array that both sides changed, and their identities if they have any."""

    def __init__(self, store: ValueStore, versions: Versions, rules: ArrayRules) -> None:
        self.store = store
        self.rules = rules
        self.elements = Sides(*(list(store.elements(version)) for version in versions.values))
        # A placeholder stands for a conflict between two ancestors, and is known by its own text.
        self.placeholders = set(filter(is_placeholder, self.elements.base))
        records = [
            [each for each in array if each not in self.placeholders] for array in self.elements
        ]
        self.identities = identities_of(store, records, rules.identity)
        self.has_possible_copies = False  # among the additions that have been compared

    def identity_of(self, element: Value) -> Hashable:
        """Return what an element is followed by: its identity, or else its whole value."""
        return self.identities.get(element, element) if self.identities else element

    def by_identity(self) -> list[dict[Hashable, Value]]:
        """Return for each version its elements by their identities, in order."""
        return [{self.identity_of(each): each for each in array} for array in self.elements]

    def sharing_a_unique_value(
        self, ones: list[Value], others: list[Value], *, with_arrays: bool = False
    ) -> set[Value]:
        """Return the records of either list that share a unique value with one of the other list.

        `with_arrays` takes inner arrays for records too, with their indexes for keys.
        """
        if self.identities is not None and self.rules.identity:  # the user has said what counts
            return set()
        if not with_arrays:
            ones, others = list(filter(is_object, ones)), list(filter(is_object, others))
        if not ones or not others:
            return set()
        members = dict(self._members_by_record(ones + others))
        shared = {member for record in ones for member in members.get(record, ())}
        shared &= {member for record in others for member in members.get(record, ())}
        unique_keys = self._unique_among({key for key, _ in shared})
        shared = {member for member in shared if member[0] in unique_keys}
        found = {record for record, its in members.items() if not shared.isdisjoint(its)}
        self.has_possible_copies |= bool(found) and not with_arrays
        return found

    def _unique_among(self, keys: set[str | int]) -> set[str | int]:
        """Return those of the keys for which no version has one value in two records.

        Where records have identities, the key must also be in at least two records of the base.
        """
        for array in self.elements:
            records = self._members_by_record(array if keys else [])
            counts = Counter(each for _, members in records for each in members if each[0] in keys)
            keys = keys - {key for (key, _), count in counts.items() if count > 1}
            if self.identities is not None and array is self.elements.base:
                uses = Counter(key for key, _ in counts)
                keys = {key for key in keys if uses[key] > 1}
        return keys

    def _members_by_record(self, elements: list[Value]) -> Iterator[tuple[Value, list[_Member]]]:
        """Yield each object or row among the elements, with the members that could name it."""
        records = list(filter(is_object, elements))
        for record, members in zip(records, self.store.members_of_each(records), strict=True):
            yield record, [member for member in members.items() if may_name_a_record(member[1])]
        for row in (each for each in elements if kind_of(each) == "["):
            cells = enumerate(self.store.elements(row))
            yield row, [cell for cell in cells if may_name_a_record(cell[1])]

    def additions_that_may_be_copies(self, versions: list[dict[Hashable, Value]]) -> set[Value]:
        """Return the records with a new identity that may not be new, given `by_identity`.

        It may be one that the other side added too, under another identity. Or it may be a record
        of the base that this side gave a new identity, and the other side removed or renamed.
        """
        base, ours, theirs = versions
        our_additions = [ours[key] for key in ours.keys() - base - theirs.keys()]
        their_additions = [theirs[key] for key in theirs.keys() - base - ours.keys()]
        suspects = self.sharing_a_unique_value(our_additions, their_additions)
        gone = base.keys() - ours - theirs.keys()
        additions = our_additions + their_additions
        if gone and additions:
            old_contents = self._contents(self.elements.base)
            counts = Counter(old_contents.values())
            removed = {old_contents.get(base[key]) for key in gone}
            agreed = [ours[key] for key in (ours.keys() & theirs) - base.keys()]
            removed -= set(self._contents(agreed).values())  # both renamed these alike
            suspects |= {
                record
                for record, content in self._contents(additions).items()
                if content and content in removed and counts[content] == 1
            }
        return suspects

    def unresolved_in_ancestors(self) -> set[Value]:
        """Return the elements that a placeholder stands for, and that only one side has."""
        if not self.placeholders:
            return set()
        base, ours, theirs = self.by_identity()
        one_sided = [(ours.get(key) or theirs[key]) for key in (ours.keys() ^ theirs) - base.keys()]
        return set(stood_for(self.store, one_sided, self.placeholders))

    def _contents(self, elements: list[Value]) -> dict[Value, tuple[tuple[str, Value], ...]]:
        """Return for each record its members, less those that hold its identity."""
        records = list(filter(is_object, elements))
        contents = {}
        for record, members in zip(records, self.store.members_of_each(records), strict=True):
            identity = self.identity_of(record)
            parts = identity if self.rules.identity else (identity,)
            assert isinstance(parts, tuple)
            contents[record] = tuple(each for each in members.items() if each[1] not in parts)
        return contents
