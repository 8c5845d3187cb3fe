"""Keeps track of where in a document the events have got to."""

from __future__ import annotations

from collections.abc import Iterable

from jcs_check.findings.pointer import format_pointer
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, KEY, START_ARRAY, START_MAP, Event


class PathTracker:
    """Follows events, and knows the path of keys and indexes from the root to the latest one."""

    def __init__(self) -> None:
        # For each open container, its latest index or key: -1 or None before the first.
        self.steps: list[int | str | None] = []
        self.after_key = False
        self.keys_passed = 0

    def follow(self, events: list[Event]) -> None:
        """Move the path on, past these events."""
        steps, keys = self.steps, 0
        step = steps.pop() if steps else _ROOT
        for kind, value in events:
            if kind is KEY:
                step = value
                keys += 1
            elif kind is END_MAP or kind is END_ARRAY:
                step = steps.pop() if steps else _ROOT
            else:
                if type(step) is int:
                    step += 1
                if kind is START_MAP or kind is START_ARRAY:
                    if step is not _ROOT:
                        steps.append(step)
                    step = None if kind is START_MAP else -1
        if step is not _ROOT:
            steps.append(step)
        self.keys_passed += keys
        if events:
            self.after_key = events[-1][0] is KEY

    def skip(self, batch: Batch) -> None:
        """Move the path on past a whole batch, faster than `follow` if it has only arrays."""
        if not batch.segment.has_only_arrays:
            self.follow(batch.events)
            return
        for values, bracket in batch.outline():
            if self.steps and type(step := self.steps[-1]) is int:
                self.steps[-1] = step + values
            self.follow(bracket)
        self.after_key &= not batch.events

    def step_to_open_container(self) -> str | int:
        """Return the key or index of the innermost open container, which must not be the root."""
        step = self.steps[-2]
        assert step is not None
        return step

    def path(self) -> list[str]:
        """Return the steps to the latest key, value or bracket."""
        return _texts(self.steps)

    def pointer(self) -> str:
        """Return the path as a JSON Pointer."""
        return format_pointer(self.path())

    def pointer_ahead(self, *, on_value: bool) -> str:
        """Return the pointer of the place just after the latest event.

        After a key it is that member's. In an array it is the next element's if `on_value`.
        Otherwise it is that of the open container.
        """
        if self.after_key or not self.steps:
            return self.pointer()
        *outer, step = self.steps
        return format_pointer([*outer, step + 1] if on_value and type(step) is int else outer)


class _Root(str):
    """The type of the step that stands in while no container is open."""


_ROOT: int | str | None = _Root()


def _texts(steps: Iterable[int | str | None]) -> list[str]:
    """Return the steps as text, without those of containers that have no child yet."""
    return [str(step) for step in steps if step is not None and step != -1]
