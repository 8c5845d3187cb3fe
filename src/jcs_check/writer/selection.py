"""Passes on only a part of the events, for `--select`, `--omit` and signatures."""

from __future__ import annotations

from typing import Any

from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import quote
from jcs_check.options import Options, Steps
from jcs_check.tokenizer.long_strings import START_LENGTH
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    LONG_STRING,
    START_ARRAY,
    START_MAP,
    STRING,
    WORD_KINDS,
    Event,
)


class OmittedElement(ValueError):
    """An omit pointer names an element of an array."""


class Selection:
    def __init__(self, options: Options) -> None:
        self._select = options.select or ()
        self._omit = set(options.omit)
        # The paths of the containers that have a pointer's target somewhere inside.
        self._watched = {
            pointer[:length]
            for pointer in (self._select, *self._omit)
            for length in range(len(pointer))
        }
        # Each watched container that is open: its path, and its next index if it is an array.
        self._open: list[tuple[Steps, int | None]] = []
        self._key = ""
        # The depth inside a value that is kept or dropped whole, and which of the two it is.
        self._inside = 0
        self._keeping = False
        self.found = False
        # The start of each omitted value that is a string, and None for any other value.
        self.omitted: dict[Steps, str | None] = {}

    def apply(self, events: list[Event], words: list[str]) -> tuple[list[Event], list[str]]:
        kept: list[Event] = []
        kept_words: list[str] = []
        next_word = iter(words).__next__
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
                if kind in WORD_KINDS:
                    kept_words.append(next_word())
            elif kind in WORD_KINDS:
                next_word()
        return kept, kept_words

    def _is_selected(self, path: Steps) -> bool:
        return path[: len(self._select)] == self._select

    def _decide(self, event: Event) -> bool:
        """Whether to keep an event that is at the root or directly in a watched container."""
        kind, value = event
        if kind is END_MAP or kind is END_ARRAY:
            return self._is_selected(self._open.pop()[0])
        if kind is KEY:
            self._key = value
            parent = self._open[-1][0]
            return self._is_selected(parent) and (*parent, value) not in self._omit
        path = self._next_path()
        omitted = path in self._omit
        if omitted:
            self.omitted[path] = _start_of_string(kind, value)
        elif path == self._select:
            self.found = True
        if kind is START_MAP or kind is START_ARRAY:
            if path in self._watched and not omitted:
                self._open.append((path, 0 if kind is START_ARRAY else None))
            else:
                self._inside = 1
        return not omitted and self._is_selected(path)

    def _next_path(self) -> Steps:
        if not self._open:
            return ()
        parent, index = self._open[-1]
        if index is None:
            return (*parent, self._key)
        self._open[-1] = parent, index + 1
        path = (*parent, str(index))
        if path in self._omit:
            pointer = quote(format_pointer(path))
            raise OmittedElement(f"omit takes an object member, and {pointer} is in an array")
        return path


def _start_of_string(kind: str, value: Any) -> str | None:
    start: str | None = value.start if kind is LONG_STRING else value if kind is STRING else None
    return start and start[:START_LENGTH]
