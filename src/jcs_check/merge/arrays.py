"""Holds the three versions of an array, and follows each element by what is certain."""

from collections.abc import Hashable

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.identity import identities_of
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object
from jcs_check.merge.lookalikes import lookalikes
from jcs_check.merge.result_parts import Versions, is_placeholder
from jcs_check.merge.stretches import Sides


class ArrayVersions:
    """The elements of an array that both sides changed, and their identities if they have any."""

    def __init__(self, store: ValueStore, versions: Versions, rules: ArrayRules) -> None:
        self.store = store
        self.rules = rules
        self.elements = Sides(*(list(store.elements(version)) for version in versions.values))
        # A placeholder stands for what two ancestors dispute, and is known by its own text.
        self.placeholders = set(filter(is_placeholder, self.elements.base))
        records = [
            [each for each in array if each not in self.placeholders] for array in self.elements
        ]
        self.identities = identities_of(store, records, rules.identity)
        self.has_lookalikes = False  # among the additions that have been compared

    def identity_of(self, element: Value) -> Hashable:
        """Return what an element is followed by: its identity, or else its whole value."""
        return self.identities.get(element, element) if self.identities else element

    def by_identity(self) -> list[dict[Hashable, Value]]:
        """Return for each version its elements by their identities, in order."""
        return [{self.identity_of(each): each for each in array} for array in self.elements]

    def lookalikes(self, ones: list[Value], others: list[Value]) -> set[Value]:
        """Return the records of either list that look like one of the other list."""
        have_identities = self.identities is not None
        if have_identities and self.rules.identity:  # the user has said what one record is
            return set()
        alike = lookalikes(self.store, self.elements, ones, others, have_identities=have_identities)
        self.has_lookalikes |= any(map(is_object, alike))
        return alike

    def lookalikes_by_identity(self, versions: list[dict[Hashable, Value]]) -> set[Value]:
        """Return the additions that look like one of the other side's, or like a removed record.

        One that looks like a record that neither side has may be that record under a new name.
        """
        base, ours, theirs = versions
        our_additions = [ours[key] for key in ours.keys() - base - theirs.keys()]
        their_additions = [theirs[key] for key in theirs.keys() - base - ours.keys()]
        removed = [base[key] for key in base.keys() - ours - theirs.keys()]
        renamed = self.lookalikes(removed, our_additions + their_additions).difference(removed)
        return renamed | self.lookalikes(our_additions, their_additions)
