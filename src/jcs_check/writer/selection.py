"""Passes on only a part of the events, for `--select`, `--omit` and signatures."""

from __future__ import annotations

import re
from typing import Any

from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import quote
from jcs_check.options import Options, Steps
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

_EVERY_ELEMENT = "*"
_ARRAY_STEP = r"0|[1-9][0-9]*|\*"


class OmittedElement(ValueError):
    """An omit pointer names an element of an array. Only members of objects can be omitted."""


class Omissions:
    """What the omit pointers found in a document."""

    def __init__(self) -> None:
        # The start of each omitted string. It is "" for null, and None for any other value.
        self.values: dict[Steps, str | None] = {}
        # The pointers that have a name where the document has an array, and so match nothing.
        self.met_arrays: set[Steps] = set()


class _EnteredContainer:
    """An object or array that is being read, and that some pointer leads into."""

    def __init__(self, on_selected_path: bool, omits: list[Steps], *, is_array: bool) -> None:
        self.on_selected_path = on_selected_path  # above the selected value, or within it
        self.omits = omits  # the omit pointers that match this far
        self.is_array = is_array
        self.elements = 0  # read so far


class Selection:
    """Filters the events of a document, or of one record after another, by select and omit.

    It follows the path only where a pointer leads. Any other value is kept or dropped whole.
    """

    def __init__(self, options: Options, omissions: Omissions | None = None) -> None:
        self.found = False  # the selected value was seen
        self.omissions = omissions or Omissions()
        self._select = options.select or ()
        self._omit = options.omit
        self._open: list[_EnteredContainer] = []
        # For the value that comes next: as in `_EnteredContainer`, and the pointer that omits it.
        self._on_selected_path = True
        self._omits = self._omit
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
            return closed.on_selected_path and len(self._open) >= len(self._select)
        depth = len(self._open)
        if kind is KEY:
            self._step(value)
            return self._on_selected_path and depth > len(self._select) and not self._omitted_by
        if not depth:  # a new record
            self._on_selected_path, self._omits, self._omitted_by = True, self._omit, None
        elif self._open[-1].is_array:
            self._step_to_element()
        if self._omitted_by:
            self.omissions.values[self._omitted_by] = start_of_string(kind, value)
            self._on_selected_path, self._omits = False, []
        self.found |= self._on_selected_path and depth == len(self._select)
        if kind is START_MAP or kind is START_ARRAY:
            self._enter(is_array=kind is START_ARRAY)
        return self._on_selected_path and depth >= len(self._select)

    def _step(self, *names: str) -> None:
        """Move to the next member or element. An omit pointer may call it by any of `names`."""
        parent, depth = self._open[-1], len(self._open)
        is_selected = depth > len(self._select) or self._select[depth - 1] == names[0]
        self._on_selected_path = parent.on_selected_path and is_selected
        self._omits, self._omitted_by = [], None
        for pointer in parent.omits:
            if pointer[depth - 1] in names:
                self._omits.append(pointer)
                if len(pointer) == depth:
                    self._omitted_by = pointer

    def _step_to_element(self) -> None:
        """Move to the next element of the open array."""
        self._step(str(self._open[-1].elements), _EVERY_ELEMENT)
        self._open[-1].elements += 1
        if self._omitted_by:
            pointer = quote(format_pointer(self._omitted_by))
            raise OmittedElement(f"omit takes an object member, and {pointer} is in an array")

    def _enter(self, *, is_array: bool) -> None:
        """Open an object or array, and follow its content only if a pointer leads into it."""
        depth, met_arrays = len(self._open), self.omissions.met_arrays
        holds_selected_value = self._on_selected_path and depth < len(self._select)
        if not self._omits and not holds_selected_value:
            self._inside = 1
            return
        self._open.append(_EnteredContainer(self._on_selected_path, self._omits, is_array=is_array))
        for pointer in self._omits if is_array else ():
            if pointer not in met_arrays and not re.fullmatch(_ARRAY_STEP, pointer[depth]):
                met_arrays.add(pointer)


def start_of_string(kind: str, value: Any) -> str | None:
    """Return the first characters of a string, "" for null, and None for any other value."""
    if kind is STRING or kind is LONG_STRING:
        start: str = value[:START_LENGTH] if kind is STRING else value.start
        return start
    return "" if kind is NULL else None
