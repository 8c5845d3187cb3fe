"""Finds the records of a log that is an array inside one document, for `--records`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat

from jcs_check.checker.positions import Positions
from jcs_check.document.json_document import Document
from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.storage import source
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    LONG_STRING,
    START_ARRAY,
    START_MAP,
    Event,
)
from jcs_check.tokenizer.path_tracker import PathTracker
from jcs_check.tokenizer.record_groups import RecordPlace
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import CountingTally, Tally

# The offsets of a token's start and end, and its event.
_Token = tuple[int, int, Event]
Span = tuple[int, int]  # the offsets of a value's start and end


class NoArray(Exception):
    """The document has no array at the pointer, which is the argument."""


class ElementGroup:
    """A `RecordGroup` of an array's elements, in a document that is UTF-8 and valid."""

    def __init__(self, document: Document, places: list[RecordPlace]) -> None:
        self._text = document.text
        self.places = places
        self.count = len(places)

    def place_of(self, index: int) -> RecordPlace:
        """Return where one of the elements stands."""
        return self.places[index]

    def joined(self, tally: Tally) -> Segment | None:
        """Return the elements as they stand, or None for one that is too long for a batch."""
        first, last = self.places[0], self.places[-1]
        if first.size > source.CHUNK_SIZE:
            return None
        text = self._text.window(first.offset, last.offset + last.size - first.offset)
        return Segment(first.offset, text)


def element_groups(document: Document, pointer: Steps) -> Iterator[ElementGroup]:
    """Yield the elements of the array at a pointer, a chunk's worth at a time. Raises NoArray."""
    positions, to_array = Positions(document.text), format_pointer(pointer)
    places: list[RecordPlace] = []
    for index, (start, end) in enumerate(element_spans(document, pointer)):
        if places and end - places[0].offset > source.CHUNK_SIZE:
            yield ElementGroup(document, places)
            places = []
        line, column, *_ = positions.at(start)
        places.append(RecordPlace(line, start, end - start, column, f"{to_array}/{index}"))
    if places:
        yield ElementGroup(document, places)


def element_spans(document: Document, pointer: Steps) -> Iterator[Span]:
    """Return where each element of the array at a pointer stands. Raises NoArray."""
    tokens = _tokens(document)
    _skip_into_array(tokens, pointer)
    return _element_spans(tokens)


def top_level_elements(document: Document) -> Iterator[tuple[Steps, Span]]:
    """Yield each element of the root, if that is an array, or of the arrays that are its members.

    Each comes after the pointer of its array.
    """
    tokens, depth = _tokens(document), 0
    pointer: Steps = ()
    for _, _, (kind, value) in tokens:
        if kind is KEY and depth == 1:
            pointer = (value,)
        elif kind is START_ARRAY and depth <= 1:
            yield from zip(repeat(pointer), _element_spans(tokens))
        elif kind is START_MAP or kind is START_ARRAY:
            depth += 1
        elif kind is END_MAP or kind is END_ARRAY:
            depth -= 1


def _tokens(document: Document) -> Iterator[_Token]:
    """Yield each token of the document but its commas and colons."""
    tally = CountingTally(document.options, document.spool, wants_fixable=False)
    for batch in Tokenizer(document.text, tally, validates=False):
        offset = batch.segment.offset
        for token, event in zip(batch.segment.value_tokens(), batch.events, strict=True):
            end = event[1].size if event[0] is LONG_STRING else token.end()
            yield offset + token.start(), offset + end, event
    if tally.stop:
        raise source.ChangedWhileRead


def _skip_into_array(tokens: Iterator[_Token], pointer: Steps) -> None:
    """Take the tokens up to the opening bracket of the array at a pointer. Raises NoArray."""
    tracker = PathTracker()
    for _, _, event in tokens:
        tracker.follow([event])
        is_at_its_depth = len(tracker.steps) == len(pointer) + 1
        if event[0] is START_ARRAY and is_at_its_depth and tuple(tracker.path()) == pointer:
            return
    raise NoArray(pointer)


def _element_spans(tokens: Iterator[_Token]) -> Iterator[Span]:
    """Yield the start and end of each element, given the tokens after an opening bracket."""
    depth = element_start = 0
    for start, end, (kind, _) in tokens:
        if not depth:
            element_start = start
        if kind is START_MAP or kind is START_ARRAY:
            depth += 1
        elif kind is END_MAP or kind is END_ARRAY:
            depth -= 1
        if depth < 0:
            return
        if not depth:
            yield element_start, end
