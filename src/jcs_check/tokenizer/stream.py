"""Drives the stages over one text."""

from __future__ import annotations

import marshal
from collections.abc import Iterator

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.storage import spill
from jcs_check.tokenizer import guard, limits
from jcs_check.tokenizer.encoding import Text
from jcs_check.tokenizer.numbers import NumberReview
from jcs_check.tokenizer.parser import KEY, LONG_STRING, Parser
from jcs_check.tokenizer.segments import WHITESPACE, Cutter, LongString, Segment
from jcs_check.tokenizer.spacing import Spacing
from jcs_check.tokenizer.tally import Tally

TYPE_CHECKING = False
if TYPE_CHECKING:
    from jcs_check.tokenizer.parser import Event
    from jcs_check.tokenizer.strings import StringReview


class Batch:
    """The events of one segment, one for each token other than a comma or a colon.

    They last only until the next batch is asked for.
    """

    def __init__(
        self, segment: Segment, events: list[Event], numbers: NumberReview | None, *, plain: bool
    ) -> None:
        self.segment = segment
        self.events = events
        self._numbers = numbers
        # Every string is ASCII, and the profile escapes nothing in it but \ and ".
        self.plain = plain

    def words(self) -> list[str]:
        """The canonical text of each number and literal, in order."""
        return self._numbers.spellings() if self._numbers else []

    @property
    def respells_numbers(self) -> bool:
        return self._numbers is not None and self._numbers.respells


class Tokenizer:
    """Iterates over batches, and leaves findings in the tally, including one that stops it.

    With `reviews` off it only parses, which is all that finding a pointer takes.
    """

    def __init__(self, text: Text, options: Options, tally: Tally, *, reviews: bool = True) -> None:
        self.spacing = Spacing(options, tally)
        self._text = text
        self._options = options
        self._tally = tally
        self._reviews = reviews
        self._byte_strings = options.profile.byte_strings
        self._parser = Parser()
        self._strings: StringReview | None = None
        self._depth = 0
        self._previous = b""
        self._previous_offset = 0
        self._after_key = False

    def __iter__(self) -> Iterator[Batch]:
        if complaint := self._text.complaint:
            self._tally.add(rules.ENCODING, 0, complaint)
        cutter = Cutter(self._text.chunks(), hold_commas=self._options.repair)
        try:
            for item in cutter:
                if isinstance(item, LongString):
                    yield from self._long_string(item)
                else:
                    yield self._batch(item)
                if self._tally.stop:
                    return
            if not self._parser.finish():
                from jcs_check.tokenizer import syntax

                raise syntax.early_end(cutter.offset, self._previous)
            self.spacing.finish(cutter.rest, cutter.offset)
        except rules.Stop as stop:
            self._stop_at(stop)

    def _stop_at(self, stop: rules.Stop) -> None:
        self._tally.stop = stop.with_traceback(None)

    def _batch(self, segment: Segment) -> Batch:
        spaced = segment
        repairs: dict[int, str] = {}
        if self._options.repair:
            from jcs_check.tokenizer.repair import mend

            segment, spaced, repairs = mend(segment, self._previous)
        segment, events, disguised = self._parse(segment)
        segment, events, numbers = self._within_limits(segment, events)
        batch = Batch(segment, events, numbers, plain=self._is_plain(segment, disguised))
        if numbers:
            end = segment.offset + len(segment.raw)
            self.spacing.review(spaced.before(end) if self._tally.stop else spaced)
            for site, message in repairs.items():
                if site < end:
                    self._tally.add(rules.NEAR_JSON, site, message)
            numbers.report(self._tally, repairs)
            if not batch.plain:
                self._string_review().review(segment, events, disguised)
        return batch

    def _parse(self, segment: Segment) -> tuple[Segment, list[Event], bool]:
        """As much of the segment as is JSON, its events, and whether it crossed in disguise."""
        events, disguised = guard.parse(self._parser, segment, self._byte_strings)
        if self._parser.failed:
            from jcs_check.tokenizer.syntax import Context, find_error

            context = Context(self._previous, self._previous_offset, self._after_key, self._depth)
            end, stop = find_error(self._text, segment, events, context, self._byte_strings)
            self._stop_at(stop)
            segment, events = _cut(segment, events, end)
        if solid := segment.masked.rstrip(WHITESPACE):
            self._previous, self._previous_offset = solid[-1:], segment.offset + len(solid) - 1
        if events:
            self._after_key = events[-1][0] is KEY
        return segment, events, disguised

    def _within_limits(
        self, segment: Segment, events: list[Event]
    ) -> tuple[Segment, list[Event], NumberReview | None]:
        options = self._options
        while True:  # after a cut, another limit may turn out to come earlier still
            try:
                depth = limits.depth_after(segment, self._depth, options.max_depth)
                limits.check_strings(segment, events, options.max_string_bytes, self._byte_strings)
                numbers = NumberReview(segment, options) if self._reviews else None
            except rules.Stop as stop:
                self._stop_at(stop)
                segment, events = _cut(segment, events, stop.site)
            else:
                self._depth = depth
                return segment, events, numbers

    def _is_plain(self, segment: Segment, disguised: bool) -> bool:
        masked = segment.masked
        if disguised or b"\\" in masked or not masked.isascii():
            return False
        return not any(map(masked.__contains__, self._options.profile.also_escaped))

    def _string_review(self) -> StringReview:
        if self._strings is None:
            from jcs_check.tokenizer.strings import StringReview

            self._strings = StringReview(self._options.profile, self._tally)
        return self._strings

    def _long_string(self, string: LongString) -> Iterator[Batch]:
        # An empty string takes its place in the document, and shows whether it is a key.
        stand_in, events, _ = self._parse(Segment(string.offset, b'""'))
        if self._tally.stop:
            return
        pieces = self._pieces(string)
        events = [(KEY, self._long_key(pieces)) if self._after_key else (LONG_STRING, pieces)]
        if self._tally.stop:
            return
        yield Batch(stand_in, events, None, plain=False)
        for _ in pieces:  # whatever the consumer left unread
            pass
        if not self._tally.stop:
            self.spacing.review(stand_in)

    def _long_key(self, pieces: Iterator[str]) -> str:
        """A key is needed whole, but waits on disk until it proves valid and within the limit."""
        spool = spill.Spool()
        try:
            stored = spill.Chain(spool)
            for piece in pieces:
                stored.append(marshal.dumps(piece))
            return "" if self._tally.stop else "".join(map(marshal.loads, stored))
        finally:
            spool.close()

    def _pieces(self, string: LongString) -> Iterator[str]:
        size, counts = 0, self._tally.counts.copy()
        try:
            for piece in string.pieces:
                parser = Parser()
                events, disguised = guard.parse(parser, piece, self._byte_strings)
                if not parser.finish():
                    from jcs_check.tokenizer.syntax import string_error

                    raise string_error(
                        piece.masked, piece.offset, string.offset, self._byte_strings
                    )
                value: str = events[0][1]
                size += limits.string_size(value, self._byte_strings)
                if size > self._options.max_string_bytes:
                    raise limits.string_too_long(string.offset, self._options.max_string_bytes)
                if self._reviews:
                    self._string_review().review(piece, events, disguised, string.offset)
                # A lone surrogate cannot be written, and only keys matter in a refused document.
                if self._after_key or not self._tally.refused:
                    yield value
        except rules.Stop as stop:
            self._stop_at(stop)
            self._tally.counts = counts  # a broken string has no other findings, whatever its size


def _cut(segment: Segment, events: list[Event], offset: int) -> tuple[Segment, list[Event]]:
    head = segment.before(offset)
    return head, events[: sum(1 for _ in head.value_tokens())]
