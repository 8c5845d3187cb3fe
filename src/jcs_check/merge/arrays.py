"""Holds the three versions of an array, and follows each element by what is certain."""

from collections import Counter
from collections.abc import Hashable

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.identity import identities_of
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object
from jcs_check.merge.lookalikes import lookalikes
from jcs_check.merge.placeholders import disputed_among, is_placeholder
from jcs_check.merge.result_parts import Versions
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

    def lookalikes(
        self, ones: list[Value], others: list[Value], *, with_rows: bool = False
    ) -> set[Value]:
        """Return the records of either list that look like one of the other list.

        `with_rows` takes inner arrays for records too, with their indexes for keys.
        """
        have_identities = self.identities is not None
        if have_identities and self.rules.identity:  # the user has said what one record is
            return set()
        if not with_rows:
            ones, others = list(filter(is_object, ones)), list(filter(is_object, others))
        alike = lookalikes(self.store, self.elements, ones, others, have_identities=have_identities)
        self.has_lookalikes |= bool(alike) and not with_rows
        return alike

    def doubtful_additions(self, versions: list[dict[Hashable, Value]]) -> set[Value]:
        """Return the records with a new identity that may not be new, given `by_identity`.

        Such a one looks like an addition of the other side's, or is a record that the other side
        removed or renamed, under another name.
        """
        base, ours, theirs = versions
        our_additions = [ours[key] for key in ours.keys() - base - theirs.keys()]
        their_additions = [theirs[key] for key in theirs.keys() - base - ours.keys()]
        doubtful = self.lookalikes(our_additions, their_additions)
        gone = base.keys() - ours - theirs.keys()
        additions = our_additions + their_additions
        if gone and additions:
            old_contents = self._contents(self.elements.base)
            counts = Counter(old_contents.values())
            removed = {old_contents.get(base[key]) for key in gone}
            agreed = [ours[key] for key in (ours.keys() & theirs) - base.keys()]
            removed -= set(self._contents(agreed).values())  # both renamed these alike
            doubtful |= {
                record
                for record, content in self._contents(additions).items()
                if content and content in removed and counts[content] == 1
            }
        return doubtful

    def still_in_dispute(self) -> set[Value]:
        """Return the elements that a placeholder stands for, and that only one side has."""
        if not self.placeholders:
            return set()
        base, ours, theirs = self.by_identity()
        one_sided = [(ours.get(key) or theirs[key]) for key in (ours.keys() ^ theirs) - base.keys()]
        return set(disputed_among(self.store, one_sided, self.placeholders))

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
