"""Builds Python values from batches of parser events, for `loads`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from operator import itemgetter
from typing import Any

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.options import Options
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    LITERAL_KINDS,
    LONG_STRING,
    NULL,
    NUMBER,
    START_MAP,
    STRING,
    Event,
    EventParser,
)
from jcs_check.writer.assemble import DuplicateKey
from jcs_check.writer.python_values import RawString, Unwritable, float_text
from jcs_check.writer.selection import Selection

ReadNumber = Callable[[str], object]

_RAW_BYTE = re.compile("[\udc80-\udcff]")
_DIGITS_OF_ANY_DOUBLE = 15  # a decimal number with no more comes back from a float unchanged


class ValueBuilder:
    """Turns the events of one value, or of several in a row, into dicts, lists and scalars.

    `values` is complete once every batch has been fed. Only what `select` and `omit` leave is
    built. `read_number` makes each number from its text, in place of an int or a float.
    """

    def __init__(self, options: Options, read_number: ReadNumber | None = None) -> None:
        self.values: list[Any] = []
        self._profile = options.profile
        self._selection = Selection(options) if options.selects_part else None
        self._own_reader = read_number
        self._keeps_every_digit = options.profile.numbers.keeps_every_digit
        self._container: Any = self.values  # the innermost one that is open
        self._outer: list[Any] = []
        self._key: str | None = None  # of the value that comes next; None in an array

    def feed(self, batch: Batch) -> None:
        """Add a validated batch. Raise DuplicateKey, or Unwritable for a number beyond Python."""
        events = batch.events
        if self._own_reader or not self._events_have_right_numbers(batch):
            events = self._with_numbers_from_text(events, batch.segment.written_literals())
        if self._selection:
            events, _ = self._selection.apply(events, batch.segment.written_literals())
        if events and events[0][0] is LONG_STRING:  # it comes in a batch of its own
            events = [(STRING, events[0][1].text(self._profile.byte_strings))]
        if self._profile.byte_strings and not batch.plain:
            events = list(map(_with_raw_bytes_marked, events))
        has_brackets = any(map(batch.segment.bare_skeleton.__contains__, b"{}[]"))
        if type(self._container) is list and not has_brackets:
            self._container += map(itemgetter(1), events)  # each event is one more element
        else:
            self._build(events)

    def _build(self, events: list[Event]) -> None:
        """Put each value into the open container. A container goes in as soon as it opens."""
        # The hot loop: local names only, and the commonest events first.
        container, outer, key = self._container, self._outer, self._key
        a_key, start_map, end_map = KEY, START_MAP, END_MAP
        end_array, null = END_ARRAY, NULL
        for kind, value in events:
            if kind is a_key:
                if value in container:
                    raise DuplicateKey
                key = value
            elif value is not None or kind is null:
                if key is None:
                    container.append(value)
                else:
                    container[key] = value
            elif kind is end_map or kind is end_array:
                container = outer.pop()
                key = None  # in an object, a key comes before the next value anyway
            else:
                outer.append(container)
                value = {} if kind is start_map else []
                if key is None:
                    container.append(value)
                else:
                    container[key] = value
                    key = None
                container = value
        self._container, self._key = container, key

    def _events_have_right_numbers(self, batch: Batch) -> bool:
        """Return whether the parser's own int or float is the right value for each number."""
        segment = batch.segment
        if segment.has_only_short_integers:
            return True
        # The guard hides a number that may overflow from the parser.
        return not (segment.may_overflow or self._keeps_every_digit) and _parser_reads_fractions()

    def _with_numbers_from_text(self, events: list[Event], literals: list[str]) -> list[Event]:
        """Return the events with each number read anew from its literal."""
        corrected = events.copy()
        indexes = [index for index, (kind, _) in enumerate(events) if kind in LITERAL_KINDS]
        read_number = self._own_reader or self._read_number
        for index, literal in zip(indexes, literals, strict=True):
            if events[index][0] is NUMBER:
                corrected[index] = NUMBER, read_number(literal)
        return corrected

    def _read_number(self, literal: str) -> int | float | Decimal:
        """Return a number as `json.loads` does, but as a Decimal if a float would change it."""
        if literal.lstrip("-").isdigit():
            return int(literal)
        number = float(literal)
        if not self._keeps_every_digit or self._is_same_number(number, literal):
            return number
        try:
            if (exact := Decimal(literal)).is_finite():  # a lenient context gives NaN instead
                return exact
        except InvalidOperation:
            pass
        problem = f"the exponent of {shorten(literal)} is too large for Python's Decimal"
        raise Unwritable(rules.NUMBER_RANGE, problem)

    def _is_same_number(self, number: float, literal: str) -> bool:
        """Return whether `dumps` would give the float the literal's canonical text."""
        if len(literal) <= _DIGITS_OF_ANY_DOUBLE and "e" not in literal.lower():
            return True
        if not math.isfinite(number):
            return False
        validate = self._profile.numbers.validate
        return validate(float_text(number, self._profile), False) == validate(literal, False)


def _parser_reads_fractions() -> bool:
    """Return whether the parser's floats are right, as they are not under a decimal comma."""
    return EventParser().feed(b"0.5") == [(NUMBER, 0.5)]


def _with_raw_bytes_marked(event: Event) -> Event:
    """Return the event, with a string that holds bytes which are not UTF-8 as a `RawString`."""
    kind, value = event
    if (kind is KEY or kind is STRING) and not value.isascii() and _RAW_BYTE.search(value):
        return kind, RawString(value)
    return event
