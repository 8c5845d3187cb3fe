"""Holds the three versions of an array, and follows each element by what is certain."""

from collections.abc import Hashable

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.identity import identities_of
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value
from jcs_check.merge.lookalikes import lookalikes
from jcs_check.merge.result_parts import Versions, is_placeholder
from jcs_check.merge.stretches import Sides


class ArrayVersions:
    """The elements of an array that both sides changed, and their identities if they have any."""

    def __init__(self, store: ValueStore, versions: Versions, rules: ArrayRules) -> None:
        self.store = store
        self.rules = rules
        self.elements = Sides(*(list(store.elements(version)) for version in versions[:3]))
        # A placeholder stands for what two ancestors dispute, and is known by its own text.
        self.placeholders = set(filter(is_placeholder, self.elements.base))
        records = [
            [each for each in array if each not in self.placeholders] for array in self.elements
        ]
        self.identities = identities_of(store, records, rules.identity)

    def by_identity(self) -> list[dict[Hashable, Value]]:
        """Return for each version its elements by their identities, in order."""
        identities = self.identities or {}
        return [{identities.get(each, each): each for each in array} for array in self.elements]

    def lookalikes(self, ours: list[Value], theirs: list[Value]) -> set[Value]:
        """Return those of the two sides' additions that look like one record."""
        have_identities = self.identities is not None
        if have_identities and self.rules.identity:  # the user has said what one record is
            return set()
        return lookalikes(self.store, self.elements, ours, theirs, have_identities=have_identities)
