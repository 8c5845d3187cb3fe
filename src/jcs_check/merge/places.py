"""Says where in the result a container stands, and what to tell the user about an array there."""

from __future__ import annotations

from typing import NamedTuple

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.values import Value, is_object
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.pointer_patterns import ANY_STEP
from jcs_check.merge.stretches import Sides


class Place(NamedTuple):
    """Where a container stands in the result, and the rules for arrays from there on."""

    rules: ArrayRules
    parent: Place | None = None
    step: str | int | None = None  # the root has none

    def steps(self) -> list[str | int]:
        """Return the names and indexes that lead here."""
        steps: list[str | int] = []
        place: Place | None = self
        while place:
            steps += [] if place.step is None else [place.step]
            place = place.parent
        return steps[::-1]

    def pattern(self) -> str:
        """Return a pointer for --identity that matches this place. It cannot hold an index or =."""
        steps = self.steps()
        return format_pointer(
            [ANY_STEP if isinstance(step, int) or "=" in step else step for step in steps]
        )


class IdentityHint(NamedTuple):
    """Why naming the identity of an array's records might settle a conflict."""

    named_in_vain: list[str] | None  # the members that the user did name
    has_lookalikes: bool = False  # as opposed to a record that both sides touched


def hint_for_records(place: Place, sides: Sides[Value]) -> dict[str, IdentityHint]:
    """Return the array's entry for `identity_hints`, if each side has records here."""
    if not all(any(map(is_object, elements)) for elements in sides):
        return {}
    return {place.pattern(): IdentityHint(place.rules.identity)}
