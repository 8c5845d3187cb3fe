"""Combines two sides' edits to an array whose order matters."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from jcs_check.compare.identity import RecordIdentities
from jcs_check.compare.values import Value, kind_of
from jcs_check.merge.array_edits import ArrayEdits
from jcs_check.merge.array_merge import ArrayMerge, element_slot, gap_slot


class _Newcomer(NamedTuple):
    """A value that one side brought into the array, by adding an element or by changing one."""

    slot: int
    value: Value
    replaces: Value | None
    is_certain_change: bool


class OrderedArrayMerge(ArrayMerge):
    """Disputes every slot in which the merged order would be a guess."""

    def _find_disputes(self) -> None:
        """Dispute the slots whose edits clash, in themselves or with an edit elsewhere."""
        super()._find_disputes()
        ours, theirs = self._ours, self._theirs
        for gap in ours.arrivals.keys() & theirs.arrivals.keys():
            if ours.arriving_in(gap) != theirs.arriving_in(gap):
                self._disputed.add(gap_slot(gap))
        for side, other in ((ours, theirs), (theirs, ours)):
            self._dispute_rewrites(side, other)
            self._dispute_uprooted_gaps(side, other)
        self._dispute_crossing_moves()
        self._dispute_double_additions()

    def _ties(self) -> Iterator[Sequence[int]]:
        """Yield the slots that are disputed together: a move's ends, and a rewritten stretch."""
        yield from super()._ties()
        for stretch in self._ours.rewritten + self._theirs.rewritten:
            yield range(gap_slot(stretch.start), gap_slot(stretch.stop) + 1)

    def _dispute_rewrites(self, side: ArrayEdits, other: ArrayEdits) -> None:
        """Dispute each stretch that `side` rewrote, if `other` added or removed something there.

        If [a, b] became [c], nobody knows where in that something put between a and b belongs.
        Two rewrites of the very same stretch are compared by what they put into its first gap.
        """
        for stretch in set(side.rewritten).difference(other.rewritten):
            is_entered = any(map(other.arriving_in, [*stretch, stretch.stop]))
            if is_entered or not other.removed.isdisjoint(stretch):
                self._disputed.add(gap_slot(stretch.start))

    def _dispute_uprooted_gaps(self, side: ArrayEdits, other: ArrayEdits) -> None:
        """Dispute what `side` put between two elements that `other` swapped, or took both away."""
        for gap in side.arrivals:
            if not 0 < gap < len(self._base) or side.arriving_in(gap) == other.arriving_in(gap):
                continue
            taken = [index for index in (gap - 1, gap) if not other.is_in_place(index)]
            if len(taken) == 2 or _slot_in(other, gap - 1) > _slot_in(other, gap):
                self._disputed.update([gap_slot(gap), *map(element_slot, taken)])

    def _dispute_crossing_moves(self) -> None:
        """Dispute the moves of both sides, if they reach into the same part of the array."""
        our_moves = self._ours.destinations.items() - self._theirs.destinations.items()
        their_moves = self._theirs.destinations.items() - self._ours.destinations.items()
        if not our_moves or not their_moves:
            return
        our_slots, their_slots = _slots_of(our_moves), _slots_of(their_moves)
        if min(our_slots) <= max(their_slots) and min(their_slots) <= max(our_slots):
            self._disputed |= our_slots | their_slots

    def _dispute_double_additions(self) -> None:
        """Dispute the places at which the two sides brought in one value or one identity."""
        ours = list(self._newcomers(self._ours, self._theirs))
        theirs = list(self._newcomers(self._theirs, self._ours))
        if not ours or not theirs:
            return
        in_base = set(self._base)
        claims: list[dict[Hashable, set[int]]] = [defaultdict(set), defaultdict(set)]
        for slots_by_claim, newcomers in zip(claims, (ours, theirs), strict=True):
            for newcomer in newcomers:
                for claim in _claims_of(newcomer, in_base, self._identities):
                    slots_by_claim[claim].add(newcomer.slot)
        our_claims, their_claims = claims
        for claim in our_claims.keys() & their_claims.keys():
            slots = our_claims[claim] | their_claims[claim]
            # Two places of a tuple may well be set to one number.
            is_literal = isinstance(claim, str) and kind_of(claim) not in '"{['
            are_changes = all(slot == element_slot(slot // 2) for slot in slots)
            if not (is_literal and are_changes):
                self._disputed |= slots

    def _newcomers(self, side: ArrayEdits, other: ArrayEdits) -> Iterator[_Newcomer]:
        """Yield the values that `side` brought in, less those that `other` has in the same slot."""
        shared = {gap for gap in side.arrivals if side.arriving_in(gap) == other.arriving_in(gap)}
        for gap, value in side.additions():
            if gap not in shared:
                yield _Newcomer(gap_slot(gap), value, None, False)
        for index, value in side.changed.items():
            if value != other.changed.get(index):
                is_certain = index not in side.guesses
                yield _Newcomer(element_slot(index), value, self._base[index], is_certain)


def _claims_of(
    newcomer: _Newcomer, in_base: set[Value], identities: RecordIdentities
) -> set[Hashable]:
    """Return what the other side must not bring in elsewhere: the value, and its identity."""
    _, value, replaces, is_certain_change = newcomer
    claims: set[Hashable] = set()
    if replaces is None or (value not in in_base and not is_certain_change):
        claims.add(value)
    claims |= identities.ids_of(value) if is_certain_change else identities.claims_of(value)
    if replaces:
        claims -= identities.claims_of(replaces)  # it had those before
    return claims


def _slot_in(side: ArrayEdits, index: int) -> int:
    """Return the slot in which a side has an element of the base."""
    return gap_slot(side.destinations[index]) if index in side.destinations else element_slot(index)


def _slots_of(moves: set[tuple[int, int]]) -> set[int]:
    """Return the slots at both ends of moves, each given as an element's index and its new gap."""
    return {slot for index, gap in moves for slot in (element_slot(index), gap_slot(gap))}
