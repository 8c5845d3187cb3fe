"""Says where in the result a container stands, and what to tell the user about an array there."""

from __future__ import annotations

from typing import NamedTuple

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.pointer_patterns import ANY_STEP


class Location(NamedTuple):
    """Where a value stands in the result, and the rules for arrays from there on.

    It holds only its last step. A pointer takes a walk to the root, so build one only to show it.
    """

    rules: ArrayRules
    parent: Location | None = None
    step: str | int | None = None  # the root has none

    def pointer(self) -> str:
        """Return the JSON Pointer that leads here."""
        return format_pointer(self._steps())

    def pattern(self) -> str:
        """Return a pointer for --identity that matches this place. It cannot hold an index or =."""
        steps = self._steps()
        return format_pointer(
            [ANY_STEP if isinstance(step, int) or "=" in step else step for step in steps]
        )

    def _steps(self) -> list[str | int]:
        """Return the names and indexes that lead here."""
        steps: list[str | int] = []
        location: Location | None = self
        while location:
            steps += [] if location.step is None else [location.step]
            location = location.parent
        return steps[::-1]


class IdentityHint(NamedTuple):
    """An array with a conflict that naming the identity of its records might settle."""

    array: Location
    has_possible_copies: bool = False  # as opposed to a record that both sides edited
