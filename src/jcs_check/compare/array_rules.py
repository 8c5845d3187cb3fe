"""What `--unordered` and `--identity` say about the arrays of a document."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jcs_check.findings.pointer import Steps, parse_pointer
from jcs_check.findings.pointer_patterns import ANY_STEPS, PointerPatterns, from_each_record
from jcs_check.options import EVERY_ARRAY, parse_names_at_pointer


class ArrayRules(NamedTuple):
    """The two options, seen from one place in a document."""

    unordered: PointerPatterns
    identified: PointerPatterns
    identities: Sequence[list[str]]  # for each pointer of `identified`, the members that it names

    @classmethod
    def parse(
        cls, unordered: Sequence[str] = (), identity: Sequence[str] = (), *, lines: bool = False
    ) -> ArrayRules:
        """Return the rules at the root. With `lines`, that is the array of all records."""

        def at_root(pointers: list[Steps]) -> PointerPatterns:
            return PointerPatterns.at_root(map(from_each_record, pointers) if lines else pointers)

        sets = [(ANY_STEPS,) if each == EVERY_ARRAY else parse_pointer(each) for each in unordered]
        named = [parse_names_at_pointer("identity", entry) for entry in identity]
        pointers, names = [pointer for pointer, _ in named], [names for _, names in named]
        return cls(at_root(sets), at_root(pointers), names)

    @property
    def is_unordered(self) -> bool:
        """Whether the order of an array at this place means nothing."""
        return bool(self.unordered.matches)

    @property
    def identity(self) -> list[str] | None:
        """The members that the user named for the records of an array at this place, if any."""
        matches = self.identified.matches
        return self.identities[matches[-1]] if matches else None

    def below(self, step: str | int) -> ArrayRules:
        """Return the rules at the member of this name, or at the element with this index."""
        if not self.unordered and not self.identified:
            return self
        return ArrayRules(self.unordered.below(step), self.identified.below(step), self.identities)
