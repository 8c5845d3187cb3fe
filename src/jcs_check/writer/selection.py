"""Passes on only a part of the events, for `--select`, `--omit` and signatures."""

from __future__ import annotations

from typing import Any

from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.pointer_patterns import (
    ANY_STEP,
    ANY_STEPS,
    PointerPatterns,
    Wildcards,
    may_be_an_index,
)
from jcs_check.findings.quoting import quote
from jcs_check.options import Options
from jcs_check.tokenizer.long_strings import START_LENGTH
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    LITERAL_KINDS,
    LONG_STRING,
    NULL,
    START_ARRAY,
    START_MAP,
    STRING,
    Event,
)

_NAME_AT_AN_ARRAY = "names a member where there is an array; write * for every element"
_STAR_AT_AN_OBJECT = "leaves nothing out of an object there: * is only every element of an array"
_NO_DOUBLE_STAR = "leaves nothing out there: ** is no wildcard in it, so write each level"

# A pointer that could not match what a document has, and the words for why.
Miss = tuple[Steps, str]


class OmittedElement(ValueError):
    """An omit pointer names an element of an array. Only members of objects can be omitted."""


class Omissions:
    """What the omit pointers found in a document."""

    def __init__(self) -> None:
        # The start of each omitted string. It is "" for null, and None for any other value.
        self.values: dict[Steps, str | None] = {}
        self.misses: set[Miss] = set()


class _EnteredContainer:
    """An object or array that is being read, and that some pointer leads into."""

    def __init__(self, on_selected_path: bool, omits: PointerPatterns, *, is_array: bool) -> None:
        self.on_selected_path = on_selected_path  # above the selected value, or within it
        self.omits = omits  # the omit pointers, seen from here
        self.is_array = is_array
        self.elements = 0  # read so far
        self.wildcard_keys: tuple[str, ...] = ()  # those of its keys so far that are * or **


class Selection:
    """Filters the events of a document, or of one record after another, by select and omit.

    It follows the path only where a pointer leads. Any other value is kept or dropped whole.
    """

    def __init__(self, options: Options, omissions: Omissions | None = None) -> None:
        self.found = False  # the selected value was seen
        self.omissions = omissions or Omissions()
        self._select = options.select or ()
        self._omit = options.omit
        self._omits_at_root = PointerPatterns.at_root(self._omit, Wildcards.ANY_INDEX)
        self._open: list[_EnteredContainer] = []
        # For the value that comes next: as in `_EnteredContainer`, and the pointer that omits it.
        self._on_selected_path = True
        self._omits = self._omits_at_root
        self._omitted_by: Steps | None = None
        # The depth inside a value that is kept or dropped whole, and which of the two it is.
        self._inside = 0
        self._keeping = False

    def apply(self, events: list[Event], literals: list[str]) -> tuple[list[Event], list[str]]:
        """Return the events to keep, and their literals. Raises OmittedElement.

        `literals` has the text of each number, true, false and null among the events.
        """
        kept: list[Event] = []
        kept_literals: list[str] = []
        next_literal = iter(literals).__next__
        for event in events:
            kind = event[0]
            if not self._inside:
                self._keeping = self._decide(event)
            elif kind is START_MAP or kind is START_ARRAY:
                self._inside += 1
            elif kind is END_MAP or kind is END_ARRAY:
                self._inside -= 1
            if self._keeping:
                kept.append(event)
                if kind in LITERAL_KINDS:
                    kept_literals.append(next_literal())
            elif kind in LITERAL_KINDS:
                next_literal()
        return kept, kept_literals

    def _decide(self, event: Event) -> bool:
        """Follow an event at the root or directly in an `_EnteredContainer`. True to keep it."""
        kind, value = event
        if kind is END_MAP or kind is END_ARRAY:
            closed = self._open.pop()
            self._note_misses(closed)
            return closed.on_selected_path and len(self._open) >= len(self._select)
        depth = len(self._open)
        if kind is KEY:
            self._step(value)
            if value in (ANY_STEP, ANY_STEPS):
                self._open[-1].wildcard_keys += (value,)
            return self._on_selected_path and depth > len(self._select) and not self._omitted_by
        if not depth:  # a new record
            self._on_selected_path, self._omits, self._omitted_by = True, self._omits_at_root, None
        elif self._open[-1].is_array:
            self._step_to_element()
        if self._omitted_by:
            self.omissions.values[self._omitted_by] = start_of_string(kind, value)
            self._on_selected_path = False
        self.found |= self._on_selected_path and depth == len(self._select)
        if kind is START_MAP or kind is START_ARRAY:
            self._enter(is_array=kind is START_ARRAY)
        return self._on_selected_path and depth >= len(self._select)

    def _step(self, step: str | int) -> None:
        """Move to the member of this name, or to the element at this index."""
        parent, depth = self._open[-1], len(self._open)
        is_selected = depth > len(self._select) or self._select[depth - 1] == str(step)
        self._on_selected_path = parent.on_selected_path and is_selected
        self._omits = omits = parent.omits.below(step)
        self._omitted_by = self._omit[omits.matches[-1]] if omits.matches else None

    def _step_to_element(self) -> None:
        """Move to the next element of the open array."""
        self._step(self._open[-1].elements)
        self._open[-1].elements += 1
        if self._omitted_by:
            pointer = quote(format_pointer(self._omitted_by))
            raise OmittedElement(f"omit takes an object member, and {pointer} is in an array")

    def _enter(self, *, is_array: bool) -> None:
        """Open an object or array, and follow its content only if a pointer leads into it."""
        holds_selected_value = self._on_selected_path and len(self._open) < len(self._select)
        if self._omitted_by or not (self._omits or holds_selected_value):
            self._inside = 1
            return
        self._open.append(_EnteredContainer(self._on_selected_path, self._omits, is_array=is_array))

    def _note_misses(self, closed: _EnteredContainer) -> None:
        """Note each omit pointer whose next step was of the wrong kind for a container."""
        for pointer, step in closed.omits.next_steps:
            if step in closed.wildcard_keys:
                continue
            if step == ANY_STEPS:
                self.omissions.misses.add((pointer, _NO_DOUBLE_STAR))
            elif step == ANY_STEP and not closed.is_array:
                self.omissions.misses.add((pointer, _STAR_AT_AN_OBJECT))
            elif closed.is_array and not may_be_an_index(step):
                self.omissions.misses.add((pointer, _NAME_AT_AN_ARRAY))


def start_of_string(kind: str, value: Any) -> str | None:
    """Return the first characters of a string, "" for null, and None for any other value."""
    if kind is STRING or kind is LONG_STRING:
        start: str = value[:START_LENGTH] if kind is STRING else value.start
        return start
    return "" if kind is NULL else None
