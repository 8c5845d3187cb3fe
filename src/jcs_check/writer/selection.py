"""Passes on only a part of a stream of events, for `--select`, `--omit` and signatures."""

from __future__ import annotations

from typing import Any

from jcs_check.findings.pointer import Steps
from jcs_check.findings.pointer_patterns import ANY_STEP, ANY_STEPS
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
from jcs_check.writer.places import Miss, Place, root_place


class PointerResults:
    """What the pointers of `omit` and `watched` found in a document."""

    def __init__(self) -> None:
        # The start of each watched string. It is "" for null, and None for any other value.
        self.values: dict[Steps, str | None] = {}
        self.left_out: set[Steps] = set()  # the watched values that are not in the output
        self.misses: set[Miss] = set()

    def add_remarks(self, other: PointerResults) -> None:
        """Take over what another record's results say of the pointers, but not its values."""
        self.left_out |= other.left_out
        self.misses |= other.misses


class _EnteredContainer:
    """An object or array that is being read, and that some pointer leads into."""

    def __init__(self, place: Place, *, is_array: bool) -> None:
        self.place = place
        self.is_array = is_array
        self.elements = 0  # read so far
        self.wildcard_keys: set[str] = set()  # those of its keys so far that are * or **


class Selection:
    """Filters the events of a document, or of one record after another, by select and omit.

    It follows the path only where a pointer leads. Any other value is kept or dropped whole.
    """

    def __init__(self, options: Options) -> None:
        self.found = False  # the selected value was seen
        self.results = PointerResults()
        self._root = root_place(options)
        self._open: list[_EnteredContainer] = []
        self._member = self._root  # the place of the latest key's value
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
            names = None if closed.is_array else closed.wildcard_keys
            self.results.misses.update(closed.place.misses(names))
            return closed.place.is_kept
        if kind is KEY:
            parent = self._open[-1]
            self._member = parent.place.member(value)
            if value in (ANY_STEP, ANY_STEPS):
                parent.wildcard_keys.add(value)
            return parent.place.is_kept and self._member.is_kept
        place = self._place_of_next_value()
        self.found |= place.is_selected
        if place.watched_as:
            self.results.values[place.watched_as] = _start_of_string(kind, value)
            if not place.is_kept:
                self.results.left_out.add(place.watched_as)
        if kind is START_MAP or kind is START_ARRAY:
            if place.leads_on:
                self._open.append(_EnteredContainer(place, is_array=kind is START_ARRAY))
            else:
                self._inside = 1
        return place.is_kept

    def _place_of_next_value(self) -> Place:
        """Return the place of the value that starts now: a root, a member or an element."""
        if not self._open:
            return self._root
        parent = self._open[-1]
        if not parent.is_array:
            return self._member
        parent.elements += 1
        return parent.place.element(parent.elements - 1)


def _start_of_string(kind: str, value: Any) -> str | None:
    """Return the first characters of a string, "" for null, and None for any other value."""
    if kind is STRING or kind is LONG_STRING:
        start: str = value[:START_LENGTH] if kind is STRING else value.start
        return start
    return "" if kind is NULL else None
