"""Merges three values, with no recursion. What cannot be merged stays as a conflict."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from jcs_check.compare.align import Hunk, hunks
from jcs_check.compare.value_store import Value, ValueStore, are_containers_of_one_kind, kind_of
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import shorten

_LONGEST_POINTER = 400  # it is only shown
_EMPTY = {"{": "{}", "[": "[]"}
_OURS, _THEIRS = range(2)


@dataclass
class Run:
    """Neighbours in a container. In an array they have no keys."""

    keys: list[str] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)


@dataclass
class Conflict:
    ours: Run
    theirs: Run


@dataclass(eq=False)
class Container:
    """One that both sides changed. The outermost has no brackets, and holds the root."""

    kind: str
    key: str | None
    pointer: str
    parts: list[Run | Conflict | Container] = field(default_factory=list)


class Merge:
    """An absent base has no members. With `as_records`, the roots are arrays of JSON Lines."""

    def __init__(
        self, store: ValueStore, base: Value | None, ours: Value, theirs: Value, *, as_records: bool
    ) -> None:
        self.result = Container("", None, "")
        self.conflicts: list[str] = []  # their pointers
        self._store = store
        self._waiting: list[tuple[Container, Value, Value, Value]] = []
        if base is None and kind_of(ours) == kind_of(theirs):
            base = _EMPTY.get(kind_of(ours))
        if as_records:
            self._merge_elements(self.result, base or "[]", ours, theirs)
        else:
            self._merge_member(self.result, None, base, ours, theirs)
        while self._waiting:
            container, *sides = self._waiting.pop()
            merge = self._merge_members if container.kind == "{" else self._merge_elements
            merge(container, *sides)

    def _merge_members(self, into: Container, *sides: Value) -> None:
        base, ours, theirs = (dict(self._store.children(side)) for side in sides)
        for key in sorted(ours.keys() | theirs.keys()):
            self._merge_member(into, key, base.get(key), ours.get(key), theirs.get(key))

    def _merge_member(
        self,
        into: Container,
        key: str | None,
        base: Value | None,
        ours: Value | None,
        theirs: Value | None,
    ) -> None:
        """The root counts as a member without a key."""
        same = self._store.are_same
        if same(ours, theirs) or same(base, theirs):
            _settle(into, _run_of(key, ours))
        elif same(base, ours):
            _settle(into, _run_of(key, theirs))
        else:
            step = [] if key is None else [self._store.name_of(key)]
            pointer = shorten(into.pointer + format_pointer(step), _LONGEST_POINTER)
            if base and ours and theirs and are_containers_of_one_kind(base, ours, theirs):
                into.parts.append(inner := Container(kind_of(base), key, pointer))
                self._waiting.append((inner, base, ours, theirs))
            else:
                into.parts.append(Conflict(_run_of(key, ours), _run_of(key, theirs)))
                self.conflicts.append(pointer)

    def _merge_elements(self, into: Container, *sides: Value) -> None:
        """As git merges lines: changes that overlap or touch conflict, unless they are the same."""
        _, ours, theirs = arrays = [
            [value for _, value in self._store.children(side)] for side in sides
        ]
        base_ids, our_ids, their_ids = (list(map(self._identity, array)) for array in arrays)
        passed = 0  # of ours
        regions = _regions(hunks(base_ids, our_ids), hunks(base_ids, their_ids))
        for our_span, their_span, changed_by in regions:
            if _THEIRS not in changed_by:
                continue
            if _OURS not in changed_by:
                _settle(into, Run([], ours[passed : our_span.start] + theirs[their_span]))
                passed = our_span.stop
                continue
            for hunk in hunks(our_ids[our_span], their_ids[their_span]):
                start, end = our_span.start + hunk.old_start, our_span.start + hunk.old_end
                other = theirs[their_span.start + hunk.new_start : their_span.start + hunk.new_end]
                _settle(into, Run([], ours[passed:start]))
                into.parts.append(Conflict(Run([], ours[start:end]), Run([], other)))
                self.conflicts.append(f"{into.pointer}/{start}")
                passed = end
        _settle(into, Run([], ours[passed:]))

    def _identity(self, value: Value) -> Hashable:
        if isinstance(value, str):
            return value
        state = hashlib.sha256()
        for chunk in self._store.chunks(value):
            state.update(chunk)
        return state.hexdigest(), value.size


def _regions(ours: list[Hunk], theirs: list[Hunk]) -> Iterator[tuple[slice, slice, set[int]]]:
    """Each stretch of the base that was changed: what it is on either side, and who changed it."""
    changes = sorted([*((hunk, _OURS) for hunk in ours), *((hunk, _THEIRS) for hunk in theirs)])
    growth, index = [0, 0], 0  # of each side over the base, so far
    while index < len(changes):
        start = end = changes[index][0].old_start
        starts, changed_by = [start + grown for grown in growth], set()
        while index < len(changes) and changes[index][0].old_start <= end:
            hunk, side = changes[index]
            end, growth[side] = max(end, hunk.old_end), hunk.new_end - hunk.old_end
            changed_by.add(side)
            index += 1
        our_span, their_span = (
            slice(starts[side], end + growth[side]) for side in (_OURS, _THEIRS)
        )
        yield our_span, their_span, changed_by


def _run_of(key: str | None, value: Value | None) -> Run:
    return Run() if value is None else Run([] if key is None else [key], [value])


def _settle(into: Container, run: Run) -> None:
    if into.parts and isinstance(last := into.parts[-1], Run):
        last.keys += run.keys
        last.values += run.values
    elif run.values:
        into.parts.append(run)
