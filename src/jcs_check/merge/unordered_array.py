"""Combines two sides' edits to an array whose order means nothing.

Elements keep the places that the sides gave them as far as that is possible, but a place is never
a reason for a conflict. Where both sides added something, ours comes first.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable

from jcs_check.compare.identity import RecordIdentities
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value
from jcs_check.merge.array_edits import ArrayEdits
from jcs_check.merge.array_merge import ArrayMerge
from jcs_check.merge.result_parts import Conflict, Entries, Plan


class UnorderedArrayMerge(ArrayMerge):
    """Keeps the additions of both sides, and what both added once.

    `digest_of` gives one digest for elements that are the same but for their own unordered arrays.
    """

    def __init__(
        self,
        store: ValueStore,
        base: list[Value],
        ours: ArrayEdits,
        theirs: ArrayEdits,
        digest_of: Callable[[Value], bytes],
    ) -> None:
        super().__init__(store, base, ours, theirs)
        self._digest_of = digest_of
        # The additions that cannot both be kept. They make one conflict, wherever they were put.
        self._rivals = Conflict()

    def plan(self) -> Plan:
        """Return the merged elements, with any rival additions at the end."""
        plan = super().plan()
        if self._rivals.ours.values:
            plan.append(self._rivals)
        return plan

    def _find_disputes(self) -> None:
        """Reduce the edits to those that have a meaning here, and dispute those that clash."""
        ours, theirs = self._ours, self._theirs
        for side, other in ((ours, theirs), (theirs, ours)):
            # A guessed change counts as an addition, to be compared with the other side's.
            side.treat_as_replaced(side.guesses - other.changed.keys() - other.removed)
        ours.undo_moves(theirs.removed)
        theirs.undo_moves(ours.removed)
        self._drop_rival_moves()
        super()._find_disputes()
        for side in (ours, theirs):
            side.undo_moves({slot // 2 for slot in self._disputed})
        self._set_rivals_aside(*self._drop_repeated_additions())

    def _drop_rival_moves(self) -> None:
        """Keep a new order that only one side has, or that both have. Otherwise keep the base's."""
        ours, theirs = self._ours, self._theirs
        if ours.destinations and theirs.destinations:
            if list(ours.destinations.items()) != list(theirs.destinations.items()):
                ours.undo_moves(set(ours.destinations))
            theirs.undo_moves(set(theirs.destinations))

    def _drop_repeated_additions(self) -> tuple[list[Value], list[Value]]:
        """Drop additions that the other side has too, and return those of each side alone."""
        ours, theirs = self._ours, self._theirs
        for side, other in ((ours, theirs), (theirs, ours)):
            changed = (value for i, value in other.changed.items() if i not in side.changed)
            side.drop_additions(self._among(side.added_values(), changed)[0])
        _, only_ours = self._among(ours.added_values(), theirs.added_values())
        repeats, only_theirs = self._among(theirs.added_values(), ours.added_values())
        theirs.drop_additions(repeats)
        return only_ours, only_theirs

    def _among(
        self, values: list[Value], others: Iterable[Value]
    ) -> tuple[list[Value], list[Value]]:
        """Return the values that are among the others, each copy counting once, and the rest."""
        copies = Counter(map(self._digest_of, others if values else ()))
        found, rest = [], []
        for value in values:
            digest = self._digest_of(value) if copies else b""
            if copies[digest]:
                copies[digest] -= 1
                found.append(value)
            else:
                rest.append(value)
        return found, rest

    def _set_rivals_aside(self, ours: list[Value], theirs: list[Value]) -> None:
        """Move the additions that contradict the other side's from their gaps into one conflict."""
        if not ours or not theirs:
            return
        identities = self._identities
        # If both removed an element that has no id, each may really have changed it.
        removed = [self._base[index] for index in sorted(self._ours.removed & self._theirs.removed)]
        nameless = [each for each in removed if not identities.ids_of(each)]
        if not nameless:
            contested = _claims(identities, ours) & _claims(identities, theirs)
            ours = [value for value in ours if _claims(identities, [value]) & contested]
            theirs = [value for value in theirs if _claims(identities, [value]) & contested]
        self._ours.drop_additions(ours)
        self._theirs.drop_additions(theirs)
        self._rivals = Conflict(Entries([], nameless), Entries([], ours), Entries([], theirs))

    def _add_gap(self, gap: int) -> None:
        """Add what both sides put into a gap, ours first."""
        self._add_arrivals(self._ours.arriving_in(gap) + self._theirs.arriving_in(gap))


def _claims(identities: RecordIdentities, values: list[Value]) -> set[Hashable]:
    """Return the identifying members of all the records among these values."""
    return {claim for value in values for claim in identities.claims_of(value)}
