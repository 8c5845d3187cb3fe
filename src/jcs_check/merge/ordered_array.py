"""Plans the merge of an array whose order matters.

The result is a plan: a list of elements that are already merged, conflicts, and elements that both
sides changed and that are still to be merged inside. There are two ways to make it.

If every element has an identity, such as an `id`, the lists of identities are merged to give the
order. Each record is then merged with its own versions, wherever they stand:

    base     [{id:1},     {id:2}]
    ours     [{id:2},     {id:1}]        only ours changed the order of the ids, so that is 2, 1
    theirs   [{id:1,v:9}, {id:2}]        only theirs changed record 1
    result   [{id:2},     {id:1,v:9}]

Otherwise an element is known only by its whole value, so the values themselves are merged. A change
then looks like a removal and an addition. Where both sides edited the same elements, the caller's
`merge_overlap` is called, and may merge them.

Both ways run `diff3`, and then turn a clean result into a conflict wherever it might be wrong: when
distant edits clash (see `distant_conflicts`), and when a new record may be a copy of another.

A placeholder is an element of the base that marks a conflict between two merge bases. Only git's
criss-cross merges have any.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache

from jcs_check.compare import align
from jcs_check.compare.values import Value, is_container, kind_of
from jcs_check.merge.arrays import ArrayVersions
from jcs_check.merge.diff3 import (
    Edit,
    Item,
    Region,
    Sides,
    all_in_conflict,
    any_conflict,
    hunks_backwards,
    merge_sequences,
    merged_items,
)
from jcs_check.merge.distant_conflicts import mark_distant_conflicts, mark_regions_with
from jcs_check.merge.result_parts import (
    Conflict,
    Entries,
    Plan,
    Versions,
    add_conflict,
    add_entry,
    plan_elements,
)

# Merges elements that both sides edited, given the first one's index in the base, or gives None.
MergeOverlap = Callable[[int, Sides[Value]], Sequence[Value | Versions] | None]


def plan_by_identity(array: ArrayVersions) -> Plan:
    """Return the plan for an array whose records all have an identity."""
    versions = array.by_identity()
    base = versions[0]
    removed, conflicting = _removals(versions)
    removed -= array.placeholders  # so that what the sides have in their place is compared
    suspects = array.additions_that_may_be_copies(versions) | array.unresolved_in_ancestors()
    conflicting |= set(map(array.identity_of, suspects))

    def review(regions: list[Region[Hashable]]) -> None:
        mark_regions_with(regions, conflicting)
        mark_distant_conflicts(regions, list(base), may_repeat=lambda key: False)

    # A removed record is left out of all three orders, so that its removal overlaps no other edit.
    order = Sides(*([key for key in version if key not in removed] for version in versions))
    regions = merge_sequences(order, _at_most_one_grows, review)
    if removed and any_conflict(regions):
        # Without those records, two insertions may have become adjacent. So retry with them.
        full_order = Sides(*map(list, versions))
        if not any_conflict(others := merge_sequences(full_order, _at_most_one_grows, review)):
            order, regions = full_order, others

    indexes = {key: index for index, key in enumerate(base)}
    plan: Plan = []
    for part in _parts(order.base, regions):
        if isinstance(part, Sides):
            sides = zip(versions, part, strict=True)
            add_conflict(plan, _conflict([version[key] for key in keys] for version, keys in sides))
            continue
        plan_elements(plan, part, versions, indexes)
    return plan


def plan_by_value(array: ArrayVersions, merge_overlap: MergeOverlap) -> Plan:
    """Return the plan for an array whose elements have no identity."""
    elements = array.elements
    # With one length in all versions, it may be a tuple such as [x, y, z], in which the index is
    # what counts. (A placeholder stands for any number of elements, so it hides the length.)
    may_be_a_tuple = len(set(map(len, elements))) == 1 and not array.placeholders
    unresolved = array.unresolved_in_ancestors()

    @cache  # the second diff, from the end, meets most regions again
    def merge_once(start: int, *sides: tuple[Value, ...]) -> Sequence[Value | Versions] | None:
        return merge_overlap(start, Sides(*map(list, sides)))

    def may_repeat(value: Value) -> bool:
        """Return whether both sides may set two places to this value, as to a 0 in a tuple."""
        return may_be_a_tuple and kind_of(value) not in '"{['

    def review(regions: list[Region[Value]]) -> None:
        for region in regions:
            if region.merged is None:
                region.merged = merge_once(region.start, *map(tuple, region.sides))
        mark_regions_with(regions, _possible_copies(array, regions) | unresolved)
        mark_distant_conflicts(regions, elements.base, may_repeat)

    regions = merge_sequences(elements, _are_independent, review)
    is_clean = not any_conflict(regions)
    if is_clean and may_be_a_tuple and not _agrees_by_position(elements, regions):
        regions = all_in_conflict(elements)
    plan: Plan = []
    for part in _parts(elements.base, regions):
        if isinstance(part, Sides):
            add_conflict(plan, _conflict(part))
            continue
        for element in part:
            if isinstance(element, Versions):
                plan.append(element)
            else:
                assert isinstance(element, Value)
                add_entry(plan, None, element)
    return plan


def _removals(versions: list[dict[Hashable, Value]]) -> tuple[set[Hashable], set[Hashable]]:
    """Return the identities that some side removed, in two sets: clean, and conflicting.

    A removal conflicts if the other side changed or moved that record.
    """
    base, ours, theirs = versions
    gone = (base.keys() - ours) | (base.keys() - theirs)
    conflicting: set[Hashable] = set()
    for side in (ours, theirs):
        if kept := gone & side.keys():
            old, new = list(base), list(side)
            hunks = align.hunks(old, new) + hunks_backwards(old, new)
            moved = {key for hunk in hunks for key in new[hunk.new_start : hunk.new_end]}
            conflicting |= {key for key in kept if key in moved or side[key] != base[key]}
    return gone - conflicting, conflicting


def _at_most_one_grows(one: Edit[Item], other: Edit[Item]) -> bool:
    """Return whether two adjacent edits can both be kept. Two insertions could go either way."""
    return len(one.new) <= len(one.old) or len(other.new) <= len(other.old)


def _are_independent(one: Edit[Value], other: Edit[Value]) -> bool:
    """Return whether two adjacent edits of whole values can both be kept.

    All the elements must be containers too, since scalars may belong together: "--cov", "src".
    """
    touched = one.old + one.new + other.old + other.new
    return _at_most_one_grows(one, other) and all(map(is_container, touched))


def _possible_copies(array: ArrayVersions, regions: list[Region[Value]]) -> set[Value]:
    """Return the records that a clean merge might hold twice, or bring back after their removal.

    With no identity, the only sign is a shared value that is otherwise unique, like this "sku":

        ours adds {sku:"z",n:1}, and theirs adds {sku:"z",n:2} elsewhere: one record, twice
        ours adds {sku:"z",n:1}, and theirs changes a record's sku to "z": likewise
        ours removes {sku:"a",n:1}, and theirs moves it and changes n: it would come back
    """
    added: list[list[Value]] = [[], []]  # by us, and by them
    added_or_changed: list[list[Value]] = [[], []]
    removed_by_both: list[Value] = []  # a move with a change looks like a removal too
    for region in regions:
        base, *sides = region.sides
        if not any(sides):
            removed_by_both += base
        kept = set(region.merged or ())
        for side, (elements, others) in enumerate([sides, sides[::-1]]):
            has_grown = len(elements) > len(base)
            if others != base:
                # Both sides edited this region, so it has two versions of each record that both
                # changed. Those are no copies. Keep only this side's additions, and its records
                # that reached the result.
                elements = [
                    each for each in set(elements) - set(others) if has_grown or each in kept
                ]
            added_or_changed[side] += elements
            if has_grown:
                added[side] += elements
    return (
        array.sharing_a_unique_value(added[0], added_or_changed[1])
        | array.sharing_a_unique_value(added_or_changed[0], added[1])
        | array.sharing_a_unique_value(removed_by_both, added[0] + added[1], with_arrays=True)
    )


def _agrees_by_position(elements: Sides[Value], regions: list[Region[Value]]) -> bool:
    """Return whether the merge by value is also right for a tuple, in which the index counts.

    For the base [0,0,1], ours [0,1,1] may have changed index 1, or dropped a 0 and added a 1. So
    each index is merged by itself too, and must give the same scalar. If that gives a conflict, the
    merge by value stands only for a list of distinct strings, which is hardly a tuple.
    """
    by_position: dict[int, Value] = {}
    for index, (base, ours, theirs) in enumerate(zip(*elements, strict=True)):
        if is_container(base) and is_container(ours) and is_container(theirs):
            continue
        if theirs not in (base, ours) and ours != base:
            return _are_distinct_strings(elements)
        by_position[index] = theirs if ours == base else ours
    result = merged_items(elements.base, regions)
    if len(result) != len(elements.base):
        return not by_position
    return all(result[index] == value for index, value in by_position.items())


def _are_distinct_strings(elements: Sides[Value]) -> bool:
    """Return whether each version is a list of names: only strings, and none of them twice."""
    return all(
        len(set(array)) == len(array) and set(map(kind_of, array)) == {'"'} for array in elements
    )


def _parts(
    base: list[Item], regions: list[Region[Item]]
) -> Iterator[Sequence[Hashable] | Sides[Item]]:
    """Yield the result in order: items that are settled, and the three sides of each conflict."""
    passed = 0
    for region in regions:
        yield base[passed : region.start]
        yield region.sides if region.merged is None else region.merged
        passed = region.end
    yield base[passed:]


def _conflict(sides: Iterable[list[Value]]) -> Conflict:
    """Return the conflict between the elements that the base, ours and theirs have at one place."""
    return Conflict(*(Entries([], elements.copy()) for elements in sides))
