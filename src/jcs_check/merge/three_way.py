"""Merges three values a level at a time, with no recursion. What cannot be merged is a conflict."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.unordered import OrderBlindDigests
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_container, kind_of
from jcs_check.findings.pointer import format_pointer
from jcs_check.merge import by_lines
from jcs_check.merge.arrays import ArrayVersions
from jcs_check.merge.objects import plan_object
from jcs_check.merge.ordered_array import plan_by_identity, plan_by_value
from jcs_check.merge.places import IdentityHint, Place, hint_for_records
from jcs_check.merge.result_parts import (
    Conflict,
    Entries,
    MergedContainer,
    Part,
    Plan,
    Versions,
    plan_value,
)
from jcs_check.merge.result_text import text_of
from jcs_check.merge.stretches import Sides
from jcs_check.merge.unordered_array import plan_unordered

_EMPTY = {"{": "{}", "[": "[]"}
_ANY_INDEX = -1
_ELEMENTS_AT_ONCE = 50  # lining up lines takes time in proportion to the square of their number


class _Waiting(NamedTuple):
    """A container that is still to be merged inside."""

    container: MergedContainer
    versions: Versions
    place: Place


class ThreeWayMerge:
    """Merges values from one store. `on_progress` hears how much of each level is done.

    Without `asks_lines`, elements that both sides touched are merged by position where that can
    be. Such a merge is never the last word: another one holds its result against a merge by lines.
    """

    def __init__(
        self,
        store: ValueStore,
        on_progress: Callable[[int, int], None] = lambda done, total: None,
        *,
        asks_lines: bool = True,
    ) -> None:
        self.conflicts: list[str] = []  # their pointers
        # For the arrays with a conflict that an identity might have spared, by their pointers.
        self.identity_hints: dict[str, IdentityHint] = {}
        # The same for the arrays whose records were merged by position, without `asks_lines`.
        self.hints_if_refused: dict[str, IdentityHint] = {}
        # The roots that were merged inside, each with the versions that it came from.
        self.merged_roots: list[tuple[MergedContainer, Versions]] = []
        self._store = store
        self._on_progress = on_progress
        self._asks_lines = asks_lines
        self._digests = OrderBlindDigests(store)
        self._waiting: list[_Waiting] = []

    def merge_value(
        self, base: Value | None, ours: Value, theirs: Value, rules: ArrayRules
    ) -> list[Part]:
        """Return the merge of a document's root. An absent base counts as an empty container."""
        if base is None and kind_of(ours) == kind_of(theirs):
            base = _EMPTY.get(kind_of(ours))
        plan: Plan = []
        plan_value(plan, None, base, ours, theirs)
        return self._finish(plan, Place(rules), are_elements=False)

    def merge_records(
        self, base: Value | None, ours: Value, theirs: Value, rules: ArrayRules
    ) -> list[Part]:
        """Return the merge of three arrays of JSON Lines records, each of which is a root."""
        plan = self._plan_array(Versions(base or "[]", ours, theirs), Place(rules))
        return self._finish(plan, Place(rules), are_elements=True)

    def merge_by_position(self, place: Place, start: int, sides: Sides[Value]) -> list[Part]:
        """Return the merge of each element with those at its place. `start` is the first index."""
        return self._finish(_plan_by_position(start, sides), place, are_elements=True)

    def _finish(self, plan: Plan, place: Place, *, are_elements: bool) -> list[Part]:
        """Return the parts of the outermost plan, with all that is in them merged."""
        roots = self._carry_out(plan, place, are_elements=are_elements)
        self.merged_roots = [(container, versions) for container, versions, _ in self._waiting]
        while level := self._waiting:
            self._waiting = []
            for done, ((container, _, inner), plan) in enumerate(self._plans(level)):
                container.parts = self._carry_out(plan, inner, are_elements=container.kind == "[")
                self._on_progress(done, len(level))
        return roots

    def _plans(self, level: list[_Waiting]) -> Iterator[tuple[_Waiting, Plan]]:
        """Yield each container with its plan. The objects are split together, which is faster."""
        objects = (each.versions.values for each in level if each.container.kind == "{")
        members = self._store.members_of_each(value for three in objects for value in three)
        for waiting in level:
            if waiting.container.kind == "{":
                yield waiting, plan_object(*islice(members, 3))
            else:
                yield waiting, self._plan_array(waiting.versions, waiting.place)

    def _plan_array(self, versions: Versions, place: Place) -> Plan:
        """Return the merged elements of an array that both sides changed."""
        array = ArrayVersions(self._store, versions, place.rules)
        plan = self._plan_elements(array, place)
        if array.has_lookalikes and any(isinstance(part, Conflict) for part in plan):
            hint = IdentityHint(place.rules.identity, has_lookalikes=True)
            self.identity_hints.setdefault(place.pattern(), hint)
        return plan

    def _plan_elements(self, array: ArrayVersions, place: Place) -> Plan:
        """Return an array's plan, by the rule that its order and its identity call for."""
        merge_touched = partial(self._merge_touched, place)
        # What took a placeholder's place settles an old dispute, and is no addition to keep.
        if array.placeholders or not place.rules.is_unordered:
            return (
                plan_by_identity(array) if array.identities else plan_by_value(array, merge_touched)
            )
        inside = place.rules.unordered.below(_ANY_INDEX)
        plan = plan_unordered(array, partial(self._digests.of, unordered=inside))
        if array.identities or not plan or not isinstance(rivals := plan[-1], Conflict):
            return plan
        # What both sides seem to have removed, they may have changed in its place, as git sees it.
        if rivals.base.values and _is_clean_with_all_additions(
            in_order := plan_by_value(array, merge_touched), array
        ):
            return in_order
        return plan

    def _merge_touched(
        self, place: Place, start: int, sides: Sides[Value]
    ) -> Sequence[Value | Versions] | None:
        """Return the merge of elements that both sides touched, if a merge by lines allows it."""
        if len(set(map(len, sides))) > 1:
            lines = by_lines.merged_lines(self._store, sides)
            elements = None if lines is None else by_lines.elements_of(self._store, lines)
            if elements is None:
                self.identity_hints |= hint_for_records(place, sides)
            return elements
        if not self._asks_lines:
            self.hints_if_refused |= hint_for_records(place, sides)
            return _children_of(_plan_by_position(start, sides))
        merged: list[Value] = []
        for done, end in _batches(sides):
            part = Sides(*(side[done:end] for side in sides))
            elements = self._merge_by_position_and_lines(place, start + done, part)
            if elements is None:
                return None
            merged += elements
            self._on_progress(done, len(sides.base))
        return merged

    def _merge_by_position_and_lines(
        self, place: Place, start: int, sides: Sides[Value]
    ) -> list[Value] | None:
        """Return the merge of each element with those at its place, if lines give the same."""
        store = self._store
        inner = ThreeWayMerge(store, asks_lines=False)
        parts = inner.merge_by_position(place, start, sides)
        if inner.conflicts:
            self.identity_hints |= inner.identity_hints
            return None
        elements = [value for part in parts for value in self._values_of(part)]
        if by_lines.merged_lines(store, sides) == by_lines.lines_of(store, elements):
            return elements
        self.identity_hints |= hint_for_records(place, sides) or inner.hints_if_refused
        return None

    def _values_of(self, part: Part) -> list[Value]:
        """Return the elements that a part without conflicts stands for."""
        if isinstance(part, MergedContainer):
            return [self._store.add(text_of(self._store, part))]
        assert isinstance(part, Entries)
        return part.values

    def _carry_out(self, plan: Plan, place: Place, *, are_elements: bool) -> list[Part]:
        """Return a plan's parts, note its conflicts, and queue what is to be merged inside."""
        parts: list[Part] = []
        index = 0  # in the result, if our side of each conflict is kept
        for part in plan:
            if isinstance(part, Entries):
                parts.append(part)
                index += len(part.values)
            elif isinstance(part, Conflict):
                parts.append(part)
                keys = part.base.keys + part.ours.keys + part.theirs.keys
                step = index if are_elements else self._name_of(keys[0] if keys else None)
                self.conflicts.append(format_pointer(Place(place.rules, place, step).steps()))
                index += len(part.ours.values)
            else:
                container = MergedContainer(kind_of(part.base), part.key)
                parts.append(container)
                inner = place
                if are_elements:
                    inner = Place(place.rules.below(part.base_index), place, index)
                elif (name := self._name_of(part.key)) is not None:
                    inner = Place(place.rules.below(name), place, name)
                self._waiting.append(_Waiting(container, part, inner))
                index += 1
        return parts

    def _name_of(self, key: str | None) -> str | None:
        """Return the name for a member's sort key. The root has neither."""
        return None if key is None else self._store.name_of(key)


def _batches(sides: Sides[Value]) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each batch of elements. Neighbouring scalars stay together."""
    start = 0
    for index, versions in enumerate(zip(*sides, strict=True)):
        if index - start >= _ELEMENTS_AT_ONCE and all(map(is_container, versions)):
            yield start, index
            start = index
    yield start, len(sides.base)


def _plan_by_position(start: int, sides: Sides[Value]) -> Plan:
    """Return the plan for as many elements in each version, of which the first has this index."""
    plan: Plan = []
    for index, (base, ours, theirs) in enumerate(zip(*sides, strict=True), start):
        plan_value(plan, None, base, ours, theirs, index)
    return plan


def _is_clean_with_all_additions(plan: Plan, array: ArrayVersions) -> bool:
    """Return whether a plan is clean, and is as long as the two sides' edits make it."""
    children = _children_of(plan)
    base, ours, theirs = map(len, array.elements)
    return children is not None and len(children) == ours + theirs - base


def _children_of(plan: Plan) -> list[Value | Versions] | None:
    """Return each element of a plan, or three to be merged inside. Return None for a conflict."""
    children: list[Value | Versions] = []
    for part in plan:
        if isinstance(part, Conflict):
            return None
        children += part.values if isinstance(part, Entries) else [part]
    return children
