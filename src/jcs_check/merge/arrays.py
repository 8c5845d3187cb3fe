"""Plans the merge of an array, and refuses a result that rests on a guess.

Where values repeat or move, or where all three versions have one length, an edit can be read in
more than one way. The array is then merged by each reading, and is clean only if they agree.
"""

from functools import partial

from jcs_check.compare import align
from jcs_check.compare.unordered import OrderBlindDigests
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_container, kind_of
from jcs_check.findings.pointer_patterns import PointerPatterns
from jcs_check.merge.array_edits import ArrayEdits
from jcs_check.merge.ordered_array import OrderedArrayMerge
from jcs_check.merge.result_parts import (
    Conflict,
    Entries,
    Plan,
    Versions,
    add_entries,
    is_placeholder,
)
from jcs_check.merge.unordered_array import UnorderedArrayMerge

_Array = list[Value]


def plan_array(
    store: ValueStore, digests: OrderBlindDigests, versions: Versions, unordered: PointerPatterns
) -> Plan:
    """Return the merged elements of an array that both sides changed."""
    base, ours, theirs = (list(store.elements(version)) for version in versions[:3])
    # What took a placeholder's place settles an old dispute, and is no addition to keep.
    if unordered.matches and not any(map(is_placeholder, base)):
        our_edits = ArrayEdits(store, base, ours, is_unordered=True)
        their_edits = ArrayEdits(store, base, theirs, is_unordered=True)
        digest_of = partial(digests.of, unordered=unordered.below(-1))
        return UnorderedArrayMerge(store, base, our_edits, their_edits, digest_of).plan()

    plan, has_moves = _by_value(store, base, ours, theirs)
    if _has_top_level_conflict(plan):
        return plan
    has_repeats = any(len(set(array)) < len(array) for array in (base, ours, theirs))
    if has_repeats or has_moves:
        # Read forwards, an edit among equal elements concerns the last, and of two that swapped
        # the first has moved. Read backwards, it is the other way round.
        backwards, _ = _by_value(store, base[::-1], ours[::-1], theirs[::-1])
        backwards = _reversed(backwards, len(base))
        if _has_top_level_conflict(backwards):
            return backwards
        if _children(backwards) != _children(plan):
            return _all_in_conflict(base, ours, theirs)
    if _may_be_positional(base, ours, theirs):
        by_position = _by_position(base, ours, theirs)
        is_list_of_names = not has_repeats and set(map(kind_of, base + ours + theirs)) == {'"'}
        if by_position != _children(plan) and not (by_position is None and is_list_of_names):
            return _all_in_conflict(base, ours, theirs)
    return plan


def _by_value(store: ValueStore, base: _Array, ours: _Array, theirs: _Array) -> tuple[Plan, bool]:
    """Return the plan that follows each element wherever it went, and whether any was moved."""
    our_edits = ArrayEdits(store, base, ours, is_unordered=False)
    their_edits = ArrayEdits(store, base, theirs, is_unordered=False)
    has_moves = bool(our_edits.destinations or their_edits.destinations)
    return OrderedArrayMerge(store, base, our_edits, their_edits).plan(), has_moves


def _may_be_positional(base: _Array, ours: _Array, theirs: _Array) -> bool:
    """Return whether these may be flags or a tuple: scalars only, and all of one length."""
    if not len(base) == len(ours) == len(theirs):
        return False
    return not any(map(is_container, {*base, *ours, *theirs}))


def _by_position(base: _Array, ours: _Array, theirs: _Array) -> _Array | None:
    """Return the merge of each index by itself, or None if both sides changed one differently."""
    merged = []
    for old, our_value, their_value in zip(base, ours, theirs, strict=True):
        if their_value in (old, our_value):
            merged.append(our_value)
        elif our_value == old:
            merged.append(their_value)
        else:
            return None
    return merged


def _all_in_conflict(base: _Array, ours: _Array, theirs: _Array) -> Plan:
    """Return a plan with one conflict, around all but the ends that the three have in common."""
    inners = align.without_equal_ends(base, ours), align.without_equal_ends(base, theirs)
    head = min(inner.old_start for inner in inners)
    tail = min(len(base) - inner.old_end for inner in inners)
    middles = (Entries([], array[head : len(array) - tail]) for array in (base, ours, theirs))
    plan: Plan = []
    add_entries(plan, Entries([], base[:head]))
    plan.append(Conflict(*middles))
    add_entries(plan, Entries([], base[len(base) - tail :]))
    return plan


def _has_top_level_conflict(plan: Plan) -> bool:
    """Return whether a plan has a conflict among its own elements."""
    return any(isinstance(part, Conflict) for part in plan)


def _children(plan: Plan) -> list[object]:
    """Return each element of a plan without conflicts: a value, or three to be merged inside."""
    children: list[object] = []
    for part in plan:
        if isinstance(part, Entries):
            children += part.values
        elif isinstance(part, Versions):
            children.append((part.base, part.ours, part.theirs))
    return children


def _reversed(plan: Plan, base_length: int) -> Plan:
    """Return the plan for arrays in their true order, given that for the reversed arrays."""
    result: Plan = []
    for part in reversed(plan):
        if isinstance(part, Versions):
            result.append(part._replace(base_index=base_length - 1 - part.base_index))
            continue
        for entries in [part] if isinstance(part, Entries) else [part.base, part.ours, part.theirs]:
            entries.values.reverse()
        result.append(part)
    return result
