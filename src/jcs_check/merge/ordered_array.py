"""Plans the merge of an array whose order matters: by identity, or else by whole values."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache

from jcs_check.compare import align
from jcs_check.compare.values import Value, is_container, kind_of
from jcs_check.merge import disputes
from jcs_check.merge.arrays import ArrayVersions
from jcs_check.merge.result_parts import (
    Conflict,
    Entries,
    Plan,
    Versions,
    add_conflict,
    add_entry,
    plan_elements,
)
from jcs_check.merge.stretches import (
    Edit,
    Item,
    Sides,
    Stretch,
    all_in_conflict,
    any_unsettled,
    hunks_backwards,
    merge_sequences,
    merged_items,
)

# Merges elements that both sides touched, given the index of the first in the base, or gives None.
MergeTouched = Callable[[int, Sides[Value]], Sequence[Value | Versions] | None]


def plan_by_identity(array: ArrayVersions) -> Plan:
    """Return the merged records. Each merges as a member does, and their identities as a list."""
    versions = array.by_identity()
    base = versions[0]
    removed, contested = _removals(versions)
    removed -= array.placeholders  # what took the place of one must be compared
    doubtful = array.doubtful_additions(versions) | array.still_in_dispute()
    contested |= set(map(array.identity_of, doubtful))

    def review(stretches: list[Stretch[Hashable]]) -> None:
        disputes.dispute(stretches, contested)
        disputes.dispute_miscounts(stretches, may_repeat=lambda key: False)
        disputes.dispute_moves(stretches, list(base))

    order = Sides(*([key for key in version if key not in removed] for version in versions))
    stretches = merge_sequences(order, _at_most_one_grows, review)
    if removed and any_unsettled(stretches):
        # Records that were put in the place of removed ones take their order from those.
        full_order = Sides(*map(list, versions))
        if not any_unsettled(others := merge_sequences(full_order, _at_most_one_grows, review)):
            order, stretches = full_order, others

    indexes = {key: index for index, key in enumerate(base)}
    plan: Plan = []
    for part in _parts(order.base, stretches):
        if isinstance(part, Sides):
            sides = zip(versions, part, strict=True)
            add_conflict(plan, _conflict([version[key] for key in keys] for version, keys in sides))
            continue
        plan_elements(plan, part, versions, indexes)
    return plan


def plan_by_value(array: ArrayVersions, merge_touched: MergeTouched) -> Plan:
    """Return the merged elements of an array that has no identity."""
    elements = array.elements
    # A placeholder stands for any number of elements.
    has_one_length = len(set(map(len, elements))) == 1 and not array.placeholders
    in_dispute = array.still_in_dispute()

    @cache  # reading backwards meets most stretches again
    def merge_once(start: int, *sides: tuple[Value, ...]) -> Sequence[Value | Versions] | None:
        return merge_touched(start, Sides(*map(list, sides)))

    def may_repeat(value: Value) -> bool:
        """Return whether a value may be a flag or a tuple's number, which two places can have."""
        return has_one_length and kind_of(value) not in '"{['

    def review(stretches: list[Stretch[Value]]) -> None:
        for stretch in stretches:
            if stretch.merged is None:
                stretch.merged = merge_once(stretch.start, *map(tuple, stretch.sides))
        disputes.dispute(stretches, _lookalikes(array, stretches) | in_dispute)
        disputes.dispute_miscounts(stretches, may_repeat)
        disputes.dispute_moves(stretches, elements.base)

    stretches = merge_sequences(elements, _are_apart, review)
    is_clean = not any_unsettled(stretches)
    if is_clean and has_one_length and not _agrees_by_position(elements, stretches):
        stretches = all_in_conflict(elements)
    plan: Plan = []
    for part in _parts(elements.base, stretches):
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
    """Return the records that are simply gone, and those that the other side changed or moved."""
    base, ours, theirs = versions
    gone = (base.keys() - ours) | (base.keys() - theirs)
    contested: set[Hashable] = set()
    for side in (ours, theirs):
        if kept := gone & side.keys():
            old, new = list(base), list(side)
            hunks = align.hunks(old, new) + hunks_backwards(old, new)
            moved = {key for hunk in hunks for key in new[hunk.new_start : hunk.new_end]}
            contested |= {key for key in kept if key in moved or side[key] != base[key]}
    return gone - contested, contested


def _at_most_one_grows(one: Edit[Item], other: Edit[Item]) -> bool:
    """Return whether two edits that meet leave no doubt about the order of what they put in."""
    return len(one.new) <= len(one.old) or len(other.new) <= len(other.old)


def _are_apart(one: Edit[Value], other: Edit[Value]) -> bool:
    """Return whether two edits that meet are independent. Scalars may belong together."""
    touched = one.old + one.new + other.old + other.new
    return _at_most_one_grows(one, other) and all(map(is_container, touched))


def _lookalikes(array: ArrayVersions, stretches: list[Stretch[Value]]) -> set[Value]:
    """Return the additions that may be the same record as another addition, or as a removal.

    Such a one looks like a new one of the other side's, where at least one of the two was added.
    Or it looks like one that both sides took out, and so may be that one, changed and moved.
    """
    changed_or_added: list[list[Value]] = [[], []]  # ours, and theirs
    added: list[list[Value]] = [[], []]
    removed: list[Value] = []
    for stretch in stretches:
        base, *sides = stretch.sides
        removed += base if sides == [[], []] else ()
        kept = set(stretch.merged or ())
        for side, elements in enumerate(sides):
            has_grown = len(elements) > len(base)
            own = elements
            if sides[1 - side] != base:  # leave out the versions of a record that both changed
                new = set(elements).difference(sides[1 - side])
                own = [each for each in new if has_grown or each in kept]
            changed_or_added[side] += own
            added[side] += own if has_grown else ()
    return (
        array.lookalikes(added[0], changed_or_added[1])
        | array.lookalikes(changed_or_added[0], added[1])
        | array.lookalikes(removed, added[0] + added[1], with_rows=True)
    )


def _agrees_by_position(elements: Sides[Value], stretches: list[Stretch[Value]]) -> bool:
    """Return whether merging each index by itself gives the same scalars, as flags would need.

    Where it gives a conflict instead, only a list of names may keep its merge by value.
    """
    by_position: dict[int, Value] = {}
    for index, (base, ours, theirs) in enumerate(zip(*elements, strict=True)):
        if is_container(base) and is_container(ours) and is_container(theirs):
            continue
        if theirs not in (base, ours) and ours != base:
            return _are_distinct_strings(elements)
        by_position[index] = theirs if ours == base else ours
    result = merged_items(elements.base, stretches)
    if len(result) != len(elements.base):
        return not by_position
    return all(result[index] == value for index, value in by_position.items())


def _are_distinct_strings(elements: Sides[Value]) -> bool:
    """Return whether each version is a list of names: only strings, and none of them twice."""
    return all(
        len(set(array)) == len(array) and set(map(kind_of, array)) == {'"'} for array in elements
    )


def _parts(
    base: list[Item], stretches: list[Stretch[Item]]
) -> Iterator[Sequence[Hashable] | Sides[Item]]:
    """Yield the result in order: items that are settled, and the three sides of each conflict."""
    passed = 0
    for stretch in stretches:
        yield base[passed : stretch.start]
        yield stretch.sides if stretch.merged is None else stretch.merged
        passed = stretch.end
    yield base[passed:]


def _conflict(sides: Iterable[list[Value]]) -> Conflict:
    """Return the conflict between the elements that the base, ours and theirs have at one place."""
    return Conflict(*(Entries([], elements.copy()) for elements in sides))
