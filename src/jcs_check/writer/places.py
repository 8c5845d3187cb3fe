"""Says what the pointers of `select`, `omit` and `watched` mean for each place in a document.

In `omit`, `*` is any index of an array. Everywhere else a step is just that name or index.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from functools import lru_cache

from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.pointer_patterns import ANY_STEP, ANY_STEPS, may_be_an_index
from jcs_check.findings.quoting import quote
from jcs_check.options import Options

_NAME_AT_AN_ARRAY = "names a member where there is an array; write * for every element"
_STAR_AT_AN_OBJECT = "leaves nothing out of an object there: * is only every element of an array"
_NO_DOUBLE_STAR = "leaves nothing out there: ** is no wildcard in it, so write each level"

# An omit pointer that could not match what a document has, and the words for why.
Miss = tuple[Steps, str]


class OmittedElement(ValueError):
    """An omit pointer names an element of an array. Only members of objects can be omitted."""


class Place:
    """One place in a document. Get the root from `root_place`, and go down from there.

    It is made from the pointers whose first `depth` steps lead here. `select` is None if that
    pointer leads elsewhere.
    """

    def __init__(
        self, depth: int, select: Steps | None, omit: Sequence[Steps], watched: Sequence[Steps]
    ) -> None:
        self._depth = depth
        self._omitted_by = next((each for each in reversed(omit) if len(each) == depth), None)
        if self._omitted_by:
            select, omit = None, ()
        self._select = select
        self._omit = omit
        self._watched = [pointer for pointer in watched if len(pointer) > depth]
        self.is_omitted = self._omitted_by is not None
        self.is_selected = select is not None and len(select) == depth
        self.is_kept = select is not None and len(select) <= depth  # it is in the output
        self.watched_as = next((pointer for pointer in watched if len(pointer) == depth), None)
        pointers = [select or (), *omit, *watched]
        self._next_steps = {pointer[depth] for pointer in pointers if len(pointer) > depth}
        self.leads_on = bool(self._next_steps)  # some pointer leads into the value here
        self._children: dict[tuple[str | None, bool], Place] = {}

    def member(self, name: str) -> Place:
        """Return the place of this object's member."""
        return self._child(name, is_index=False)

    def element(self, index: int) -> Place:
        """Return the place of this array's element. Raises OmittedElement."""
        child = self._child(str(index), is_index=True)
        if child._omitted_by:
            pointer = quote(format_pointer(child._omitted_by))
            raise OmittedElement(f"omit takes an object member, and {pointer} is in an array")
        return child

    def misses(self, names: Container[str] | None) -> Iterator[Miss]:
        """Yield the omit pointers that cannot go on in an object with these names, or an array."""
        for pointer in self._omit:
            step = pointer[self._depth]
            if names is not None and step in names:
                continue
            if step == ANY_STEPS:
                yield pointer, _NO_DOUBLE_STAR
            elif step == ANY_STEP and names is not None:
                yield pointer, _STAR_AT_AN_OBJECT
            elif names is None and not may_be_an_index(step):
                yield pointer, _NAME_AT_AN_ARRAY

    def _child(self, step: str, *, is_index: bool) -> Place:
        """Return the place one step down. It is remembered, and all unnamed steps share one."""
        key = step if step in self._next_steps else None, is_index
        if key not in self._children:
            depth, select = self._depth, self._select
            omitting = (step, ANY_STEP) if is_index else (step,)
            self._children[key] = Place(
                depth + 1,
                select if self.is_kept or (select and select[depth] == step) else None,
                [pointer for pointer in self._omit if pointer[depth] in omitting],
                [pointer for pointer in self._watched if pointer[depth] == step],
            )
        return self._children[key]


def root_place(options: Options) -> Place:
    """Return the place of a document's or a record's root."""
    return _root_place(options.select or (), options.omit, options.watched)


@lru_cache(maxsize=32)  # each record of a log asks for the same
def _root_place(select: Steps, omit: tuple[Steps, ...], watched: tuple[Steps, ...]) -> Place:
    """Return the root's place for these pointers."""
    return Place(0, select, omit, watched)
