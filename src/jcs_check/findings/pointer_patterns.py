"""Matches JSON Pointers that may have wildcards, a step at a time, as a document is walked.

`*` is any one key or index, and `**` any number of them, none included. In `omit`, whose bytes
people have hashed, `*` is only any index. Everywhere a wildcard also matches a key of that name.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from functools import lru_cache

from jcs_check.findings.pointer import Steps

ANY_STEP, ANY_STEPS = "*", "**"
_INDEX = re.compile("0|[1-9][0-9]*")
_MOST_REMEMBERED = 1000  # places, for one list of pointers

# The number of a pointer, and how many of its steps the path so far has used up.
_Progress = frozenset[tuple[int, int]]


class Wildcards(Enum):
    """Which wildcards the pointers have."""

    ANY_STEP_AND_DEPTH = auto()
    ANY_INDEX = auto()


class PointerPatterns:
    """A list of pointers, seen from one place in a document. Get the root's from `at_root`.

    `matches` has the numbers of the pointers that name this very place, in rising order, and
    `next_steps` each pointer that leads further down, with its next step. It is false if it has
    neither. Places are shared and remember their children, so a step costs about one look-up.
    """

    def __init__(
        self,
        pointers: Sequence[Steps],
        wildcards: Wildcards,
        progress: _Progress,
        places: dict[_Progress, PointerPatterns],
    ) -> None:
        self._pointers, self._wildcards, self._places = pointers, wildcards, places
        self._progress = progress
        self.matches = sorted(number for number, used in progress if used == len(pointers[number]))
        self.next_steps = [
            (pointers[number], pointers[number][used])
            for number, used in sorted(progress)
            if used < len(pointers[number])
        ]
        self._names = {step for _, step in self.next_steps}
        self._children: dict[tuple[str | None, bool], PointerPatterns] = {}

    @staticmethod
    def at_root(
        pointers: Iterable[Steps], wildcards: Wildcards = Wildcards.ANY_STEP_AND_DEPTH
    ) -> PointerPatterns:
        """Return the pointers as seen from a document's root."""
        return _root(tuple(pointers), wildcards)

    def __bool__(self) -> bool:
        return bool(self._progress)

    def below(self, step: str | int) -> PointerPatterns:
        """Return the pointers as seen from the member of this name, or the element at an index."""
        is_index = type(step) is int
        name = str(step)
        key = name if name in self._names else None, is_index  # all other names fare alike
        child = self._children.get(key)
        if child is None:
            child = self._place(self._advanced(name, is_index))
            if len(self._places) < _MOST_REMEMBERED:
                self._children[key] = self._places[child._progress] = child
        return child

    def _advanced(self, name: str, is_index: bool) -> set[tuple[int, int]]:
        """Return how far each pointer gets with one more step of the path."""
        takes_all = self._wildcards is Wildcards.ANY_STEP_AND_DEPTH
        advanced = set()
        for number, used in self._progress:
            wanted = self._pointers[number][used : used + 1]
            if wanted == (ANY_STEPS,) and takes_all:
                advanced.add((number, used))
            elif wanted == (name,) or (wanted == (ANY_STEP,) and (takes_all or is_index)):
                advanced.add((number, used + 1))
        return advanced

    def _place(self, reached: set[tuple[int, int]]) -> PointerPatterns:
        """Return the place at which the pointers have got so far, or past a `**` from there."""
        if self._wildcards is Wildcards.ANY_STEP_AND_DEPTH:
            for number, used in list(reached):
                while self._pointers[number][used : used + 1] == (ANY_STEPS,):
                    used += 1
                    reached.add((number, used))
        progress = frozenset(reached)
        if progress in self._places:
            return self._places[progress]
        return PointerPatterns(self._pointers, self._wildcards, progress, self._places)


def may_be_an_index(step: str) -> bool:
    """Return whether a pointer's step can match an element of an array."""
    return step in (ANY_STEP, ANY_STEPS) or bool(_INDEX.fullmatch(step))


def from_each_record(pointer: Steps) -> Steps:
    """Return a pointer into JSON Lines as one into the array of its records.

    One whose first step cannot be an index starts at each record.
    """
    return (ANY_STEP, *pointer) if pointer and not may_be_an_index(pointer[0]) else pointer


@lru_cache(maxsize=32)  # each record of JSON Lines asks for the same
def _root(pointers: tuple[Steps, ...], wildcards: Wildcards) -> PointerPatterns:
    """Return the place at which no pointer has used up a step."""
    nowhere = PointerPatterns(pointers, wildcards, frozenset(), {})
    return nowhere._place({(number, 0) for number in range(len(pointers))})
