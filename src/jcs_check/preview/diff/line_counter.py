"""Counts the lines that a document would take if it were laid out one member a line."""

from itertools import accumulate, pairwise, product, repeat
from operator import itemgetter

from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    LITERAL_KINDS,
    LONG_STRING,
    START_ARRAY,
    START_MAP,
    STRING,
    Event,
)

# Each event starts a line, but for a member's value and the end of an empty container.
_VALUE_KINDS = (START_MAP, START_ARRAY, STRING, LONG_STRING, *LITERAL_KINDS)
_ON_ONE_LINE = dict.fromkeys(
    [*product([KEY], _VALUE_KINDS), (START_MAP, END_MAP), (START_ARRAY, END_ARRAY)], 0
)


class LineCounter:
    """Follows a document's batches. `line` is that of the latest event, and counts from 0."""

    def __init__(self) -> None:
        self.line = -1
        self._previous_kind = ""

    def lines_of(self, events: list[Event]) -> list[int]:
        """Return the line of the event before these and then of each, and move past them."""
        kinds = [self._previous_kind, *map(itemgetter(0), events)]
        new_lines = map(_ON_ONE_LINE.get, pairwise(kinds), repeat(1))
        lines = list(accumulate(new_lines, initial=self.line))
        self.line, self._previous_kind = lines[-1], kinds[-1]
        return lines

    def skip(self, batch: Batch) -> None:
        """Move past a batch without a look at each event, by counting in its skeleton."""
        events, text = batch.events, batch.segment.bare_skeleton
        self.lines_of(events[:1])
        if len(events) > 1:
            # Only the colons between two of the batch's events stand for a value on a key's line.
            on_one_line = text.strip(b":").count(b":") + text.count(b"[]") + text.count(b"{}")
            self.line += len(events) - 1 - on_one_line
            self._previous_kind = events[-1][0]
