"""Merges three values from the root down, a level at a time, since recursion fails on deep values.

A value that only one side changed is taken whole. A container that both changed gets a plan: a list
of its children, each merged, in conflict, or a container that both changed. Those last ones wait
for the next level:

    base     {"a":1, "b":{"x":1,"y":1}, "c":1}      level 0   a: 2, from ours
    ours     {"a":2, "b":{"x":2,"y":1}, "c":2}                b: waits
    theirs   {"a":1, "b":{"x":1,"y":3}, "c":3}                c: a conflict
                                                    level 1   b/x: 2, b/y: 3

In an array with no identity, edits of both sides to the same elements are an overlap. If the
versions have the same number of elements there, this class pairs them by position. That is a guess,
so the command uses the subclass `LineCheckedMerge` in `three_way`, which checks it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.unordered import OrderBlindDigests
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object, kind_of
from jcs_check.merge import by_lines
from jcs_check.merge.arrays import ArrayVersions
from jcs_check.merge.diff3 import Sides
from jcs_check.merge.locations import IdentityHint, Location
from jcs_check.merge.objects import plan_object
from jcs_check.merge.ordered_array import plan_by_identity, plan_by_value
from jcs_check.merge.result_parts import (
    Conflict,
    Entries,
    MergedContainer,
    Part,
    Plan,
    Versions,
    plan_value,
)
from jcs_check.merge.unordered_array import plan_unordered

_EMPTY = {"{": "{}", "[": "[]"}
_ANY_INDEX = -1  # a step that only the wildcards of a pointer match


class _Waiting(NamedTuple):
    """A container that is still to be merged inside."""

    container: MergedContainer
    versions: Versions
    location: Location


class TreeMerge:
    """Merges values from one store. `on_progress` is called with how much of each level is done."""

    def __init__(
        self, store: ValueStore, on_progress: Callable[[int, int], None] = lambda done, total: None
    ) -> None:
        self.conflicts: list[Location] = []  # the outermost first
        self.identity_hints: list[IdentityHint] = []
        self.paired_by_position: list[Location] = []  # the arrays where that guess was made
        # The roots that were merged inside, each with the versions that it came from.
        self.merged_roots: list[tuple[MergedContainer, Versions]] = []
        self._store = store
        self._on_progress = on_progress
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
        return self._finish(plan, Location(rules), are_elements=False)

    def merge_records(
        self, base: Value | None, ours: Value, theirs: Value, rules: ArrayRules
    ) -> list[Part]:
        """Return the merge of three arrays of JSON Lines records, each of which is a root."""
        plan = self._plan_array(Versions(base or "[]", ours, theirs), Location(rules))
        return self._finish(plan, Location(rules), are_elements=True)

    def merge_by_position(self, location: Location, start: int, sides: Sides[Value]) -> list[Part]:
        """Return the merge of each element with those at its place. `start` is the first index."""
        return self._finish(_plan_by_position(start, sides), location, are_elements=True)

    def _finish(self, plan: Plan, location: Location, *, are_elements: bool) -> list[Part]:
        """Return the parts of the outermost plan, with all that is in them merged."""
        roots = self._carry_out(plan, location, are_elements=are_elements)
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
                yield waiting, self._plan_array(waiting.versions, waiting.location)

    def _plan_array(self, versions: Versions, location: Location) -> Plan:
        """Return the merged elements of an array that both sides changed."""
        array = ArrayVersions(self._store, versions, location.rules)
        plan = self._plan_elements(array, location)
        if array.has_possible_copies and any(isinstance(part, Conflict) for part in plan):
            self.identity_hints.append(IdentityHint(location, has_possible_copies=True))
        return plan

    def _plan_elements(self, array: ArrayVersions, location: Location) -> Plan:
        """Return an array's plan, by the rule that its order and its identity call for."""
        merge_overlap = partial(self._merge_overlap, location)
        # With placeholders, merge in order, so that two resolutions of one old conflict conflict.
        if array.placeholders or not location.rules.is_unordered:
            return (
                plan_by_identity(array) if array.identities else plan_by_value(array, merge_overlap)
            )
        inside = location.rules.unordered.below(_ANY_INDEX)
        plan = plan_unordered(array, partial(self._digests.of, unordered=inside))
        if array.identities or not plan or not isinstance(conflict := plan[-1], Conflict):
            return plan
        # An element that both seem to have removed may be one that both edited. So try in order.
        if conflict.base.values and _is_clean_with_all_additions(
            in_order := plan_by_value(array, merge_overlap), array
        ):
            return in_order
        return plan

    def _merge_overlap(
        self, location: Location, start: int, sides: Sides[Value]
    ) -> Sequence[Value | Versions] | None:
        """Return the merge of elements that both sides edited, or None for a conflict."""
        if len(set(map(len, sides))) == 1:
            return self._pair_by_position(location, start, sides)
        lines = by_lines.merged_lines(self._store, sides)
        elements = None if lines is None else by_lines.elements_of(self._store, lines)
        if elements is None and all_have_records(sides):
            self.identity_hints.append(IdentityHint(location))
        return elements

    def _pair_by_position(
        self, location: Location, start: int, sides: Sides[Value]
    ) -> Sequence[Value | Versions] | None:
        """Return the merge of an overlap whose three versions have one length, or None."""
        if all_have_records(sides):
            self.paired_by_position.append(location)
        return _children_of(_plan_by_position(start, sides))

    def _carry_out(self, plan: Plan, location: Location, *, are_elements: bool) -> list[Part]:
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
                self.conflicts.append(Location(location.rules, location, step))
                index += len(part.ours.values)
            else:
                container = MergedContainer(kind_of(part.base), part.key)
                parts.append(container)
                inner = location
                if are_elements:
                    inner = Location(location.rules.below(part.base_index), location, index)
                elif (name := self._name_of(part.key)) is not None:
                    inner = Location(location.rules.below(name), location, name)
                self._waiting.append(_Waiting(container, part, inner))
                index += 1
        return parts

    def _name_of(self, key: str | None) -> str | None:
        """Return the name for a member's sort key. The root has neither."""
        return None if key is None else self._store.name_of(key)


def all_have_records(sides: Sides[Value]) -> bool:
    """Return whether each version has an object among these elements."""
    return all(any(map(is_object, elements)) for elements in sides)


def _plan_by_position(start: int, sides: Sides[Value]) -> Plan:
    """Return the plan for three versions of one length. `start` is the first one's index."""
    plan: Plan = []
    for index, (base, ours, theirs) in enumerate(zip(*sides, strict=True), start):
        plan_value(plan, None, base, ours, theirs, index)
    return plan


def _is_clean_with_all_additions(plan: Plan, array: ArrayVersions) -> bool:
    """Return whether a plan is clean, and has the length of ours plus theirs less the base."""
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
