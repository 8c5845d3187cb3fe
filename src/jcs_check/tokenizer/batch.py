"""A batch is a segment of the text with its parser events: the unit that all stages work on."""

from __future__ import annotations

import re
from collections.abc import Iterator

from jcs_check import shortcuts
from jcs_check.findings import rules
from jcs_check.tokenizer.number_validator import NumberValidator
from jcs_check.tokenizer.parser import END_ARRAY, START_ARRAY, Event
from jcs_check.tokenizer.segments import BACKSLASH, Segment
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
    """Holds the events of one segment, one for each token other than a comma or a colon.

    The events last only until the next batch is asked for. A long string or key is a batch of its
    own. A literal is a number, `true`, `false` or `null`. Read a number from its token, never from
    its event: where one may overflow, `guard` gives ijson a 0 in its place.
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
        # The text before any repair, for showing. A long string is abridged here.
        self.written = segment.raw if written is None else written
        self._numbers = numbers
        # Every string is ASCII, and the profile escapes nothing in it but \ and ".
        self.plain = plain

    def canonical_literals(self) -> list[str]:
        """Return the canonical text of each literal, in order."""
        return self._numbers.canonical_literals() if self._numbers else []

    def outline(self) -> Iterator[tuple[int, list[Event]]]:
        """Yield a count of whole values and the event of the bracket after them, again and again.

        This is for a segment with only arrays and literals, and spares whoever only counts elements
        a loop over the events. `1,[2,3],4],5` yields 3 and END_ARRAY, then 1 and no event. A small
        array is one value like any other, so it is first replaced by a 0.
        """
        text = self.segment.bare_skeleton
        for _ in range(_DEEPEST_FOLDED):
            text = re.sub(_INNERMOST_ARRAY, b"0", text)
        for values, bracket in re.findall(rb"([^][]*+)([][]?)", text):
            values = values.strip(b",")
            yield values.count(b",") + bool(values), _BRACKET_EVENTS[bracket]

    @property
    def changes_numbers(self) -> bool:
        """Whether the canonical text of some number may differ from what is written."""
        return self._numbers is not None and self._numbers.changes_any

    @property
    def needs_no_escapes(self) -> bool:
        """Whether each string is serialized by just putting quotes around it."""
        return self.plain and BACKSLASH not in self.segment.raw


def validate_tokens(
    segment: Segment,
    events: list[Event],
    numbers: NumberValidator,
    disguised: bool,
    repairs: dict[int, str],
    tally: Tally,
) -> bool:
    """Add the findings about repairs, numbers and strings to the tally.

    Return whether the batch is plain, which `Batch.plain` explains. `disguised` is what
    `guard.parse` said, and `repairs` has a message for each offset that `--repair` changed.
    """
    for offset, message in repairs.items():
        if offset < segment.end:
            tally.add(rules.NEAR_JSON, offset, message)
    numbers.report(tally, repairs)
    plain = not disguised and _is_plain(segment, tally.options.profile.also_escaped)
    if not (plain and shortcuts.PLAIN_TOKENS.serves(tally.options)):
        StringValidator(tally).validate(segment, events, disguised)
    return plain


def _is_plain(segment: Segment, also_escaped: tuple[bytes, ...]) -> bool:
    """Return whether all strings are ASCII that the profile would write just as it stands."""
    if segment.has_coded_escape or not segment.masked.isascii():
        return False
    return not (also_escaped and any(map(segment.masked.__contains__, also_escaped)))
