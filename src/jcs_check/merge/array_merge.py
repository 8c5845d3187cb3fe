"""What the merges of ordered and of unordered arrays have in common.

Gaps and elements take turns along the base, and both are numbered as slots:

    slot       0       1         2       3         4
            gap 0  element 0  gap 1  element 1  gap 2

A slot is disputed if the two sides' edits to it cannot both be kept. It then becomes a conflict.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from jcs_check.compare import align
from jcs_check.compare.identity import RecordIdentities
from jcs_check.compare.matching import PEERS
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value
from jcs_check.merge.array_edits import ArrayEdits, Arrival
from jcs_check.merge.result_parts import Conflict, Entries, Plan, Versions, add_entries, plan_value


def gap_slot(gap: int) -> int:
    """Return the slot of the gap in front of the element with this index."""
    return 2 * gap


def element_slot(index: int) -> int:
    """Return the slot of the element with this index."""
    return 2 * index + 1


class ArrayMerge:
    """Combines two sides' edits to an array. A subclass says which slots are disputed."""

    def __init__(
        self, store: ValueStore, base: list[Value], ours: ArrayEdits, theirs: ArrayEdits
    ) -> None:
        self._store = store
        self._base, self._ours, self._theirs = base, ours, theirs
        self._disputed: set[int] = set()
        self._plan: Plan = []

    def plan(self) -> Plan:
        """Return the merged elements. Only the slots that some side edited are looked at."""
        self._find_disputes()
        self._spread_disputes()
        slots = self._disputed.copy()
        for side in (self._ours, self._theirs):
            slots.update(map(element_slot, side.touched()), map(gap_slot, side.arrivals))
        passed = 0  # elements of the base
        for slot in sorted(slots):
            index, is_element = divmod(slot, 2)
            add_entries(self._plan, Entries([], self._base[passed:index]))
            passed = index + is_element
            if slot in self._disputed:
                self._add_conflict(self._conflict_at(slot))
            elif not is_element:
                self._add_gap(index)
            elif self._ours.is_in_place(index) and self._theirs.is_in_place(index):
                self._add_element(index)
        add_entries(self._plan, Entries([], self._base[passed:]))
        return _narrowed(self._plan)

    def _find_disputes(self) -> None:
        """Dispute each element whose two versions cannot be combined. Subclasses add to this."""
        ours, theirs = self._ours, self._theirs
        for index in ours.touched() & theirs.touched():
            if not self._can_combine(index):
                self._disputed.add(element_slot(index))

    def _can_combine(self, index: int) -> bool:
        """Return whether both sides' versions of an element can be combined, wherever it goes."""
        ours, theirs = self._ours, self._theirs
        if index in ours.removed or index in theirs.removed:
            return index in ours.removed and index in theirs.removed
        if ours.value_of(index) == theirs.value_of(index):
            return True
        if index in ours.guesses or index in theirs.guesses:
            return False
        if index not in ours.changed or index not in theirs.changed:
            return True
        versions = self._base[index], ours.changed[index], theirs.changed[index]
        return self._identities.have_one_identity(*versions)

    def _ties(self) -> Iterator[Sequence[int]]:
        """Yield the groups of slots that are disputed together or not at all.

        The two ends of a move are such a group. Otherwise, keeping one side of every conflict
        would lose the element or have it twice.
        """
        for side in (self._ours, self._theirs):
            for index, gap in side.destinations.items():
                yield element_slot(index), gap_slot(gap)

    def _spread_disputes(self) -> None:
        """Dispute every slot that is tied to a disputed one, directly or through others."""
        if not self._disputed:
            return
        ties = dict(enumerate(self._ties()))
        ties_by_slot = defaultdict(list)
        for number, slots in ties.items():
            for slot in slots:
                ties_by_slot[slot].append(number)
        waiting = list(self._disputed)
        while waiting:
            for number in ties_by_slot[waiting.pop()]:
                reached = set(ties.pop(number, ())) - self._disputed
                self._disputed |= reached
                waiting += reached

    def _add_gap(self, gap: int) -> None:
        """Add what was put into an undisputed gap: by one side, or the same by both."""
        self._add_arrivals(self._ours.arriving_in(gap) or self._theirs.arriving_in(gap))

    def _add_arrivals(self, arrivals: list[Arrival]) -> None:
        """Add new elements as they are, and moved ones with both sides' changes."""
        for value, origin in arrivals:
            if origin is None:
                add_entries(self._plan, Entries.of(None, value))
            else:
                self._add_element(origin)

    def _add_element(self, index: int) -> None:
        """Add an undisputed element of the base, with the changes of both sides."""
        ours, theirs = self._ours.value_of(index), self._theirs.value_of(index)
        plan_value(self._plan, None, self._base[index], ours, theirs, base_index=index)

    def _add_conflict(self, conflict: Conflict) -> None:
        """Add a conflict, joined with the one before it if no element stands between them."""
        if self._plan and isinstance(self._plan[-1], Conflict):
            self._plan[-1].extend(conflict)
        else:
            self._plan.append(conflict)

    def _conflict_at(self, slot: int) -> Conflict:
        """Return what each version has in a slot."""
        index, is_element = divmod(slot, 2)
        base = Entries([], [self._base[index]] if is_element else [])
        return Conflict(base, _entries_at(slot, self._ours), _entries_at(slot, self._theirs))

    @cached_property
    def _identities(self) -> RecordIdentities:
        """Which members identify the records, going by the base and by both sides."""
        samples = []
        for side in (self._ours, self._theirs):
            touched = side.touched()
            kept = (value for index, value in enumerate(self._base) if index not in touched)
            samples.append([*side.added_values(), *side.changed.values(), *islice(kept, PEERS)])
        return RecordIdentities(self._store, self._base[:PEERS], *samples)


def _entries_at(slot: int, side: ArrayEdits) -> Entries:
    """Return the elements that one side has in a slot."""
    index, is_element = divmod(slot, 2)
    if is_element:
        return Entries.of(None, side.value_of(index) if side.is_in_place(index) else None)
    entries = Entries()
    for value, origin in side.arriving_in(index):
        entries.extend(Entries.of(None, value if origin is None else side.value_of(origin)))
    return entries


def _narrowed(plan: Plan) -> Plan:
    """Return the plan with what both sides share at the ends of a conflict taken out of it."""
    result: Plan = []
    for part in plan:
        if isinstance(part, Entries):
            add_entries(result, part)
        elif isinstance(part, Versions):
            result.append(part)
        else:
            ours, theirs = part.ours.values, part.theirs.values
            inner = align.without_equal_ends(ours, theirs)
            add_entries(result, Entries([], ours[: inner.old_start]))
            if ours != theirs:
                our_rest = Entries([], ours[inner.old_start : inner.old_end])
                their_rest = Entries([], theirs[inner.new_start : inner.new_end])
                result.append(Conflict(part.base, our_rest, their_rest))
            add_entries(result, Entries([], ours[inner.old_end :]))
    return result
