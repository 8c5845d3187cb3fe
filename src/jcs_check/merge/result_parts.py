"""The parts that the result of a merge is made of."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from jcs_check.compare import align
from jcs_check.compare.values import Value, are_containers_of_one_kind


@dataclass(slots=True)
class Entries:
    """Members or elements that follow each other in a container. Elements have no keys."""

    keys: list[str] = field(default_factory=list)  # sort keys
    values: list[Value] = field(default_factory=list)

    @classmethod
    def of(cls, key: str | None, value: Value | None) -> Entries:
        """Return one member, one element (it has no key), or nothing (it has no value)."""
        if value is None:
            return cls()
        return cls([] if key is None else [key], [value])

    def extend(self, more: Entries) -> None:
        """Add further entries at the end."""
        self.keys += more.keys
        self.values += more.values


@dataclass(slots=True)
class Conflict:
    """What each version has at a place where the two sides' changes cannot both be kept."""

    base: Entries = field(default_factory=Entries)
    ours: Entries = field(default_factory=Entries)
    theirs: Entries = field(default_factory=Entries)

    def extend(self, more: Conflict) -> None:
        """Join the conflict that follows this one to it."""
        self.base.extend(more.base)
        self.ours.extend(more.ours)
        self.theirs.extend(more.theirs)


class Versions(NamedTuple):
    """Three versions of a container that both sides changed, which is to be merged inside."""

    base: Value
    ours: Value
    theirs: Value
    key: str | None = None  # its sort key, if it is a member
    base_index: int = 0  # if it is an element

    @property
    def values(self) -> tuple[Value, Value, Value]:
        """The three versions themselves."""
        return self.base, self.ours, self.theirs


@dataclass(eq=False, slots=True)
class MergedContainer:
    """An object or an array that was merged inside."""

    kind: str  # its opening bracket
    key: str | None  # its sort key, if it is a member
    parts: list[Part] = field(default_factory=list)


Part = Entries | Conflict | MergedContainer
# The children of one container in the result, before any of them is merged inside.
Plan = list[Entries | Conflict | Versions]


def add_entries(plan: Plan, entries: Entries) -> None:
    """Add settled entries to a plan, joined with those before them."""
    if plan and isinstance(plan[-1], Entries):
        plan[-1].extend(entries)
    elif entries.values:
        plan.append(entries)


def add_entry(plan: Plan, key: str | None, value: Value | None) -> None:
    """Add one settled member to a plan, or one element (it has no key), or nothing (no value)."""
    if value is None:
        return
    if not plan or not isinstance(last := plan[-1], Entries):
        plan.append(last := Entries())
    last.values.append(value)
    if key is not None:
        last.keys.append(key)


def add_conflict(plan: Plan, conflict: Conflict) -> None:
    """Add a conflict between elements to a plan, less what both sides have at its ends."""
    if plan and isinstance(before := plan[-1], Conflict):
        plan.pop()
        before.extend(conflict)
        conflict = before
    ours, theirs = conflict.ours.values, conflict.theirs.values
    inner = align.without_equal_ends(ours, theirs)
    add_entries(plan, Entries([], ours[: inner.old_start]))
    if ours != theirs:
        our_rest = Entries([], ours[inner.old_start : inner.old_end])
        their_rest = Entries([], theirs[inner.new_start : inner.new_end])
        plan.append(Conflict(conflict.base, our_rest, their_rest))
    add_entries(plan, Entries([], ours[inner.old_end :]))


def plan_value(
    plan: Plan,
    key: str | None,
    base: Value | None,
    ours: Value | None,
    theirs: Value | None,
    base_index: int = 0,
) -> None:
    """Add the merge of one member to a plan, or without a key that of an element or a root.

    A version that lacks the member has None for it.
    """
    if theirs in (ours, base):
        add_entry(plan, key, ours)
    elif ours == base:
        add_entry(plan, key, theirs)
    elif base and ours and theirs and are_containers_of_one_kind(base, ours, theirs):
        plan.append(Versions(base, ours, theirs, key, base_index))
    else:
        plan.append(Conflict(Entries.of(key, base), Entries.of(key, ours), Entries.of(key, theirs)))


def plan_elements(
    plan: Plan,
    keys: Iterable[Hashable],
    versions: list[dict[Hashable, Value]],
    base_indexes: dict[Hashable, int],
) -> None:
    """Add the merge of some elements, given each version's elements by their keys."""
    base, ours, theirs = versions
    for key in keys:
        index = base_indexes.get(key, 0)
        plan_value(plan, None, base.get(key), ours.get(key), theirs.get(key), index)


def keys_in(container: MergedContainer) -> set[str | None]:
    """Return the sort keys of the members that an object has on either side of its conflicts."""
    keys: set[str | None] = set()
    for part in container.parts:
        if isinstance(part, MergedContainer):
            keys.add(part.key)
        elif isinstance(part, Conflict):
            keys.update(part.ours.keys, part.theirs.keys)
        else:
            keys.update(part.keys)
    return keys


def has_conflict(container: MergedContainer) -> bool:
    """Return whether there is a conflict in a container, at any depth."""
    waiting = [container]
    while waiting:
        for part in waiting.pop().parts:
            if isinstance(part, Conflict):
                return True
            if isinstance(part, MergedContainer):
                waiting.append(part)
    return False
