"""Finds the values at a few pointers, such as a record's hash and its link."""

from __future__ import annotations

from collections.abc import Iterable

from jcs_check.document.json_document import Document
from jcs_check.findings.pointer import Steps
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, KEY, START_ARRAY, START_MAP, Event
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import Tally
from jcs_check.writer.selection import start_of_string

# By pointer: the start of a string, "" for null, None for any other value. No key if absent.
StoredValues = dict[Steps, str | None]


class ValueFinder:
    """Reads the events of one record after another. `records` gains an entry for each."""

    def __init__(self, pointers: Iterable[Steps]) -> None:
        self.records: list[StoredValues] = []
        self.arrays: set[Steps] = set()  # the paths to a pointer's value that were arrays
        self._wanted = frozenset(pointers)
        self._leading = {steps[:depth] for steps in self._wanted for depth in range(len(steps))}
        # The open containers that a pointer leads into: the path, and an array's next index.
        self._open: list[tuple[Steps, int | None]] = []
        self._path: Steps = ()  # of the value that comes next
        self._skipped_depth = 0  # inside a container that no pointer leads into

    def feed(self, events: list[Event]) -> None:
        """Read on. A record may span several calls."""
        containers, path, skipped_depth = self._open, self._path, self._skipped_depth
        for kind, value in events:
            if skipped_depth:
                if kind is START_MAP or kind is START_ARRAY:
                    skipped_depth += 1
                elif kind is END_MAP or kind is END_ARRAY:
                    skipped_depth -= 1
            elif kind is KEY:
                path = (*containers[-1][0], value)
            elif kind is END_MAP or kind is END_ARRAY:
                containers.pop()
            else:
                if not containers:
                    path = ()
                    self.records.append({})
                elif (index := containers[-1][1]) is not None:
                    parent = containers[-1][0]
                    path = (*parent, str(index))
                    containers[-1] = parent, index + 1
                if path in self._wanted:
                    self.records[-1][path] = start_of_string(kind, value)
                if kind is START_MAP or kind is START_ARRAY:
                    if path in self._leading:
                        containers.append((path, 0 if kind is START_ARRAY else None))
                        if kind is START_ARRAY:
                            self.arrays.add(path)
                    else:
                        skipped_depth = 1
        self._path, self._skipped_depth = path, skipped_depth


def is_array(document: Document) -> bool:
    """Return whether the root of a document that is known to be valid is an array."""
    tally = Tally(document.options, document.spool, wants_fixable=False)
    for batch in Tokenizer(document.text, document.options, tally, validates=False):
        if batch.events:
            return batch.events[0][0] is START_ARRAY
    return False


def find_values(document: Document, pointers: list[Steps]) -> ValueFinder:
    """Return a finder that has read the values at some distinct pointers in a valid document."""
    finder = ValueFinder(pointers)
    tally = Tally(document.options, document.spool, wants_fixable=False)
    for batch in Tokenizer(document.text, document.options, tally, validates=False):
        finder.feed(batch.events)
        if finder.records and len(finder.records[0]) == len(pointers):
            break
    return finder
