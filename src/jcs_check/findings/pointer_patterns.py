"""Matches JSON Pointers that may have wildcards, a step at a time, as a document is walked.

`*` is any one key or index, and `**` any number of them, none included. `omit`, whose bytes people
have hashed, has narrower rules of its own, in `writer/places.py`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from jcs_check.findings.pointer import Steps

ANY_STEP, ANY_STEPS = "*", "**"
_INDEX = re.compile("0|[1-9][0-9]*")
_MOST_REMEMBERED = 1000  # places, for one list of pointers

# The number of a pointer, and how many of its steps the path so far has used up.
_Progress = frozenset[tuple[int, int]]


class PointerPatterns:
    """A list of pointers, seen from one place in a document. Get the root's from `at_root`.

    `matches` has the numbers of the pointers that name this very place, in rising order. It is
    false if no pointer names this place or leads through it. Places are shared and remember their
    children, so a step costs about one look-up.
    """

    def __init__(
        self,
        pointers: Sequence[Steps],
        progress: _Progress,
        places: dict[_Progress, PointerPatterns],
    ) -> None:
        self._pointers, self._places = pointers, places
        self._progress = progress
        self.matches = sorted(number for number, used in progress if used == len(pointers[number]))
        self._names = {
            pointers[number][used] for number, used in progress if used < len(pointers[number])
        }
        self._children: dict[str | None, PointerPatterns] = {}

    @staticmethod
    def at_root(pointers: Iterable[Steps]) -> PointerPatterns:
        """Return the pointers as seen from a document's root."""
        return _root(tuple(pointers))

    def __bool__(self) -> bool:
        return bool(self._progress)

    def below(self, step: str | int) -> PointerPatterns:
        """Return the pointers as seen from the member of this name, or the element at an index."""
        name = str(step)
        key = name if name in self._names else None  # all other names fare alike
        child = self._children.get(key)
        if child is None:
            child = self._place(self._advanced(name))
            if len(self._places) < _MOST_REMEMBERED:
                self._children[key] = self._places[child._progress] = child
        return child

    def _advanced(self, name: str) -> set[tuple[int, int]]:
        """Return how far each pointer gets with one more step of the path."""
        advanced = set()
        for number, used in self._progress:
            wanted = self._pointers[number][used : used + 1]
            if wanted == (ANY_STEPS,):
                advanced.add((number, used))
            elif wanted in ((name,), (ANY_STEP,)):
                advanced.add((number, used + 1))
        return advanced

    def _place(self, reached: set[tuple[int, int]]) -> PointerPatterns:
        """Return the place at which the pointers have got so far, or past a `**` from there."""
        for number, used in list(reached):
            while self._pointers[number][used : used + 1] == (ANY_STEPS,):
                used += 1
                reached.add((number, used))
        progress = frozenset(reached)
        if progress in self._places:
            return self._places[progress]
        return PointerPatterns(self._pointers, progress, self._places)


def may_be_an_index(step: str) -> bool:
    """Return whether a pointer's step can match an element of an array."""
    return step in (ANY_STEP, ANY_STEPS) or bool(_INDEX.fullmatch(step))


def from_each_record(pointer: Steps) -> Steps:
    """Return a pointer into JSON Lines as one into the array of its records.

    One whose first step cannot be an index starts at each record.
    """
    return (ANY_STEP, *pointer) if pointer and not may_be_an_index(pointer[0]) else pointer


@lru_cache(maxsize=32)  # each record of JSON Lines asks for the same
def _root(pointers: tuple[Steps, ...]) -> PointerPatterns:
    """Return the place at which no pointer has used up a step."""
    nowhere = PointerPatterns(pointers, frozenset(), {})
    return nowhere._place({(number, 0) for number in range(len(pointers))})
