"""Drives the tokenizer's stages over one text: as a stream, or at once if it is short."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.findings import rules
from jcs_check.profiles.layout import WHITESPACE
from jcs_check.tokenizer import guard, limits, repair, syntax
from jcs_check.tokenizer.batch import Batch, validate_tokens
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.number_validator import NumberValidator
from jcs_check.tokenizer.parser import KEY, LONG_STRING, Event, EventParser
from jcs_check.tokenizer.segmenter import Segmenter
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import Tally
from jcs_check.tokenizer.whitespace import WhitespaceValidator


class Tokenizer:
    """Yields a text's batches, and adds its findings to the tally.

    An error that ends the reading is not raised, but left in `tally.stop`. With `validates` off it
    only parses, which is all that finding a pointer takes. The text of long strings is dropped
    unless it `keeps_text`, in the tally's spool.
    """

    def __init__(
        self, text: DecodedText, tally: Tally, *, validates: bool = True, keeps_text: bool = False
    ) -> None:
        self.whitespace = WhitespaceValidator(tally)
        self._text, self._tally, self._options = text, tally, tally.options
        self._validates = validates
        self._keep_in = tally.spool if keeps_text else None
        self._byte_strings = tally.options.profile.byte_strings
        self._parser = EventParser()
        self._depth = 0
        self._previous = b""  # the last byte so far that is not whitespace
        self._previous_offset = 0
        self._after_key = False

    def __iter__(self) -> Iterator[Batch]:
        if complaint := self._text.complaint:
            self._tally.add(rules.ENCODING, 0, complaint)
        chunks, comments = self._text.chunks(), None
        if self._options.reads_comments:
            from jcs_check.tokenizer.jsonc import CommentBlanker  # most files need no such stage

            comments = CommentBlanker()
            chunks = comments.blank(chunks)
        segmenter = Segmenter(chunks, hold_commas=self._options.repair)
        try:
            while True:
                for segment in self._segments(segmenter):
                    yield self._batch(segment)
                    if self._tally.stop:
                        return
                if not segmenter.at_long_string:
                    break
                yield self._long_string(segmenter)
            if comments:
                comments.finish()
            is_rightly_empty = self._options.may_be_empty and not self._previous
            if not (self._parser.finish() or is_rightly_empty):
                raise syntax.early_end(
                    segmenter.offset, self._previous, reads_comments=comments is not None
                )
            self.whitespace.finish(segmenter.rest, segmenter.offset)
        except rules.StopReading as stop:
            self._stop_at(stop)

    def _segments(self, segmenter: Segmenter) -> Iterator[Segment]:
        """Return the segments up to the next long string, less any trailing commas of JSONC."""
        if not self._options.reads_trailing_commas:
            return segmenter.segments()
        from jcs_check.tokenizer.jsonc import without_trailing_commas  # as above

        return without_trailing_commas(segmenter.segments(), self._previous)

    def _stop_at(self, stop: rules.StopReading) -> None:
        """Record the error that ends the reading. A traceback would keep large texts alive."""
        self._tally.stop = stop.with_traceback(None)

    def _batch(self, segment: Segment) -> Batch:
        """Repair, parse and validate a segment. After an error, the batch has what came before."""
        written, for_layout = segment.raw, segment
        repairs: dict[int, str] = {}
        if self._options.repair:
            segment, for_layout, repairs = repair.repair_segment(segment, self._previous)
        segment, events, disguised = self._parse(segment)
        segment, events, numbers = self._within_limits(segment, events)
        plain = False
        if numbers:
            if self._tally.stop:
                for_layout = for_layout.before(segment.end)
            self.whitespace.validate(for_layout)
            plain = validate_tokens(segment, events, numbers, disguised, repairs, self._tally)
        return Batch(segment, events, numbers, plain=plain, written=written)

    def _parse(self, segment: Segment) -> tuple[Segment, list[Event], bool]:
        """Return as much of the segment as is JSON, its events, and whether it was disguised."""
        events, disguised = guard.parse(self._parser, segment, self._byte_strings)
        if self._parser.failed:
            context = syntax.TokenContext(
                self._previous, self._previous_offset, self._after_key, self._depth
            )
            end, stop = syntax.find_error(self._text, segment, events, context, self._byte_strings)
            self._stop_at(stop)
            segment, events = _cut(segment, events, end)
        if trimmed := segment.masked.rstrip(WHITESPACE):
            self._previous, self._previous_offset = trimmed[-1:], segment.offset + len(trimmed) - 1
        if events:
            self._after_key = events[-1][0] is KEY
        return segment, events, disguised

    def _within_limits(
        self, segment: Segment, events: list[Event]
    ) -> tuple[Segment, list[Event], NumberValidator | None]:
        """Return the segment and its events up to the first limit passed, and their numbers."""
        while True:  # after a cut, another limit may turn out to come earlier still
            try:
                depth = limits.enforce(segment, events, self._depth, self._options)
                numbers = NumberValidator(segment, self._options) if self._validates else None
            except rules.StopReading as stop:
                self._stop_at(stop)
                segment, events = _cut(segment, events, stop.offset)
            else:
                self._depth = depth
                return segment, events, numbers

    def _long_string(self, segmenter: Segmenter) -> Batch:
        """Read the long string or key at which the segmenter paused, as a batch of one event."""
        from jcs_check.tokenizer.long_strings import LongStringReader  # few files have one

        # An empty string takes its place in the document, and shows whether it is a key.
        stand_in, _, _ = self._parse(Segment(segmenter.offset, b'""'))
        if self._tally.stop:
            raise self._tally.stop
        reader = LongStringReader(segmenter.offset, self._tally.blank(), validates=self._validates)
        event: Event
        if self._after_key:
            event = KEY, reader.read_key(segmenter.pieces())
        else:
            event = LONG_STRING, reader.read_value(segmenter.pieces(), self._keep_in)
        self._tally.absorb(reader.findings)
        self.whitespace.validate(stand_in)
        return Batch(stand_in, [event], None, plain=False, written=reader.abridged)


def whole_batch(segment: Segment, parser: EventParser, tally: Tally) -> Batch | None:
    """Parse and validate a whole short text as one batch, without the cost of a stream.

    Whitespace is not validated. Return None on a syntax error or past a limit: the `Tokenizer` can
    then say what is wrong.
    """
    options = tally.options
    repairs: dict[int, str] = {}
    if segment.ends_in_string:
        return None
    if options.repair:
        segment, _, repairs = repair.repair_segment(segment, b"[")
    events, disguised = guard.parse(parser, segment, options.profile.byte_strings)
    if not parser.finish():
        return None
    try:
        limits.enforce(segment, events, None, options)
        numbers = NumberValidator(segment, options)
    except rules.StopReading:
        return None
    plain = validate_tokens(segment, events, numbers, disguised, repairs, tally)
    return Batch(segment, events, numbers, plain=plain)


def _cut(segment: Segment, events: list[Event], offset: int) -> tuple[Segment, list[Event]]:
    """Return the part of a segment that comes before an offset, and the events of that part."""
    head = segment.before(offset)
    return head, events[: sum(1 for _ in head.value_tokens())]
