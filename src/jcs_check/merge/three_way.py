"""Merges three values, with no recursion. What cannot be merged stays as a conflict."""

from jcs_check.compare.unordered import OrderBlindDigests
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object, kind_of
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.pointer_patterns import PointerPatterns
from jcs_check.findings.quoting import shorten
from jcs_check.merge.arrays import plan_array
from jcs_check.merge.objects import plan_object
from jcs_check.merge.result_parts import (
    Conflict,
    Entries,
    MergedContainer,
    Part,
    Plan,
    Versions,
    plan_value,
)

_LONGEST_POINTER = 400  # it is only shown
_EMPTY = {"{": "{}", "[": "[]"}


class ThreeWayMerge:
    """The merge of our value and theirs. An absent base counts as an empty container.

    With `as_records`, the three are arrays of JSON Lines records, and each record is a root.
    """

    def __init__(
        self,
        store: ValueStore,
        base: Value | None,
        ours: Value,
        theirs: Value,
        unordered: PointerPatterns,
        *,
        as_records: bool,
    ) -> None:
        self.conflicts: list[str] = []  # their pointers
        self._store = store
        # The containers that are still to be merged inside, each with its pointer.
        self._waiting: list[tuple[MergedContainer, Versions, str, PointerPatterns]] = []
        digests = OrderBlindDigests(store)

        if base is None and kind_of(ours) == kind_of(theirs):
            base = _EMPTY.get(kind_of(ours))
        plan: Plan = []
        if as_records:
            plan = plan_array(store, digests, Versions(base or "[]", ours, theirs), unordered)
        else:
            plan_value(plan, None, base, ours, theirs)
        self.roots = self._carry_out(plan, "", unordered, are_elements=as_records)
        # The roots that were merged inside, each with the versions that it came from.
        self.merged_roots = [(container, versions) for container, versions, _, _ in self._waiting]
        while self._waiting:
            container, versions, pointer, place = self._waiting.pop()
            is_array = not is_object(versions.base)
            if is_array:
                plan = plan_array(store, digests, versions, place)
            else:
                plan = plan_object(store, versions)
            container.parts = self._carry_out(plan, pointer, place, are_elements=is_array)

    def _carry_out(
        self, plan: Plan, pointer: str, unordered: PointerPatterns, *, are_elements: bool
    ) -> list[Part]:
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
                self.conflicts.append(_extended(pointer, step))
                index += len(part.ours.values)
            else:
                container = MergedContainer(kind_of(part.base), part.key)
                parts.append(container)
                if are_elements:
                    inner = _extended(pointer, index), unordered.below(part.base_index)
                elif (name := self._name_of(part.key)) is not None:
                    inner = _extended(pointer, name), unordered.below(name)
                else:
                    inner = pointer, unordered
                self._waiting.append((container, part, *inner))
                index += 1
        return parts

    def _name_of(self, key: str | None) -> str | None:
        """Return the name for a member's sort key. The root has neither."""
        return None if key is None else self._store.name_of(key)


def _extended(pointer: str, step: str | int | None) -> str:
    """Return a pointer with one more step, shortened if it is long."""
    return pointer if step is None else shorten(pointer + format_pointer([step]), _LONGEST_POINTER)
