"""A segment with its events, and the reviews that every segment goes through."""

from __future__ import annotations

import re
from collections.abc import Iterator

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.tokenizer import guard, limits, repair
from jcs_check.tokenizer.number_validator import NumberValidator
from jcs_check.tokenizer.parser import END_ARRAY, START_ARRAY, Event, EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.string_validator import StringValidator
from jcs_check.tokenizer.tally import Tally

_INNERMOST_ARRAY = rb"\[[^][]*+\]"
_DEEPEST_FOLDED = 3
_BRACKET_EVENTS: dict[bytes, list[Event]] = {
    b"[": [(START_ARRAY, None)],
    b"]": [(END_ARRAY, None)],
    b"": [],
}


class Batch:
    """The events of one segment, one for each token other than a comma or a colon.

    They last only until the next batch is asked for. A long string or key is a batch of its own.
    """

    def __init__(
        self,
        segment: Segment,
        events: list[Event],
        numbers: NumberValidator | None,
        *,
        plain: bool,
        written: bytes | None = None,
    ) -> None:
        self.segment = segment
        self.events = events
        # The text before any repair, for showing. Of a long string it has only telling parts.
        self.written = segment.raw if written is None else written
        self._numbers = numbers
        # Every string is ASCII, and the profile escapes nothing in it but \ and ".
        self.plain = plain

    def literals(self) -> list[str]:
        """The canonical text of each number and literal, in order."""
        return self._numbers.canonical_literals() if self._numbers else []

    def outline(self) -> Iterator[tuple[int, list[Event]]]:
        """For a segment that has only arrays: so many whole values, then a bracket or the end.

        Whoever only counts elements is thus spared a loop over the events.
        """
        text = self.segment.compact
        for _ in range(_DEEPEST_FOLDED):
            text = re.sub(_INNERMOST_ARRAY, b"0", text)
        for values, bracket in re.findall(rb"([^][]*+)([][]?)", text):
            values = values.strip(b",")
            yield values.count(b",") + bool(values), _BRACKET_EVENTS[bracket]

    @property
    def changes_numbers(self) -> bool:
        return self._numbers is not None and self._numbers.changes_any

    @property
    def needs_no_escapes(self) -> bool:
        """Whether putting quotes around each string is all that spelling it takes."""
        return self.plain and b"\\" not in self.segment.raw


def validate_tokens(
    segment: Segment,
    events: list[Event],
    numbers: NumberValidator,
    disguised: bool,
    repairs: dict[int, str],
    options: Options,
    tally: Tally,
) -> bool:
    """Leave the findings about the tokens' spelling in the tally. True if the batch is plain."""
    for offset, message in repairs.items():
        if offset < segment.end:
            tally.add(rules.NEAR_JSON, offset, message)
    numbers.report(tally, repairs)
    plain = not disguised and _is_plain(segment, options.profile.also_escaped)
    if not plain:
        StringValidator(options.profile, tally).validate(segment, events, disguised)
    return plain


def _is_plain(segment: Segment, also_escaped: tuple[bytes, ...]) -> bool:
    if segment.has_coded_escape or not segment.masked.isascii():
        return False
    return not (also_escaped and any(map(segment.masked.__contains__, also_escaped)))


def whole_batch(
    segment: Segment, parser: EventParser, options: Options, tally: Tally
) -> Batch | None:
    """All of a short text, with no review of its whitespace, and no stream to set up.

    None if something stops it. The `Tokenizer` can then say what.
    """
    repairs: dict[int, str] = {}
    if segment.ends_in_string:
        return None
    if options.repair:
        segment, _, repairs = repair.repair_segment(segment, b"[")
    byte_strings = options.profile.byte_strings
    events, disguised = guard.parse(parser, segment, byte_strings)
    if not parser.finish():
        return None
    try:
        if len(events) > options.max_depth:
            limits.depth_after(segment, 0, options.max_depth)
        limits.check_strings(segment, events, options.max_string_bytes, byte_strings)
        numbers = NumberValidator(segment, options)
    except rules.StopReading:
        return None
    plain = validate_tokens(segment, events, numbers, disguised, repairs, options, tally)
    return Batch(segment, events, numbers, plain=plain)
