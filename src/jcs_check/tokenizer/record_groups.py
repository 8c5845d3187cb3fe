"""Defines groups of short records, each of which is parsed as one batch.

Setting up a document costs as much as reading thirty short records, hence the groups.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, compress
from operator import ne
from typing import NamedTuple, Protocol

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.profiles.layout import WHITESPACE, add_spaces
from jcs_check.tokenizer.encoding import DecodedText, is_utf8
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import Tally

# Halving would try a group of broken lines as often as it has lines.
_PARTS_OF_A_GROUP = 16

_AS_ROUND_BRACKETS = bytes.maketrans(b"[{]}", b"(())")
_NOT_STRUCTURE = bytes(range(256)).translate(None, b"[{]},\n")
_INNERMOST = re.compile(rb"\(,*\)")
_DEEPEST_IN_A_GROUP = 100  # each level takes a pass, so deeper records go one by one


class RecordPlace(NamedTuple):
    """Where a record stands in the decoded text."""

    line: int
    offset: int
    size: int  # without the line end
    # Only for a record that is an element of an array.
    column: int = 1
    pointer: str = ""


FILE_START = RecordPlace(1, 0, 0)


class RecordGroup(Protocol):
    """Short records that follow each other."""

    @property
    def count(self) -> int:
        """How many records there are."""

    def place_of(self, index: int) -> RecordPlace:
        """Return where one of the records stands."""

    def joined(self, tally: Tally) -> Segment | None:
        """Return the records with commas between them, or None if they must be read one by one.

        Findings about the whitespace of lines are counted in the tally.
        """


class LineGroup:
    """A `RecordGroup` of a text's lines, each without its line feed. Some may be blank.

    `newline` is the file's first line end.
    """

    def __init__(
        self, text: DecodedText, first_line: int, offset: int, lines: list[bytes], newline: bytes
    ) -> None:
        self.first_line = first_line
        self.offset = offset
        self.lines = lines
        self._newline = newline
        self._text = text
        self._contents = [line.strip(WHITESPACE) for line in lines]
        self.count = len(lines) - self._contents.count(b"")

    @cached_property
    def line_numbers(self) -> list[int]:
        """The number of each record's line."""
        numbers = range(self.first_line, self.first_line + len(self.lines))
        return list(compress(numbers, self._contents))

    def place_of(self, index: int) -> RecordPlace:
        """Return where one of the records stands."""
        number = self.line_numbers[index]
        line = self.lines[number - self.first_line]
        size = len(line) - line.endswith(b"\r")
        return RecordPlace(number, self._offset_of(number - self.first_line), size)

    def parts(self) -> Iterator[LineGroup]:
        """Yield smaller groups that together hold the same lines."""
        step = math.ceil(len(self.lines) / _PARTS_OF_A_GROUP)
        for start in range(0, len(self.lines), step):
            line, lines = self.first_line + start, self.lines[start : start + step]
            yield LineGroup(self._text, line, self._offset_of(start), lines, self._newline)

    def joined(self, tally: Tally) -> Segment | None:
        """Return the lines as one segment, or None unless each is blank or one whole value.

        The lines `{"a":1}` and `[2]` become the elements `{"a":1},[2]`. Each record keeps a line of
        its own there.
        """
        records = list(compress(self.lines, self._contents))
        if self._newline == b"\r\n":  # a line that lacks its CR gets a space, to the same effect
            records = [line[:-1] if line.endswith(b"\r") else line + b" " for line in records]
        segment = Segment(self.offset, b",\n".join(records))
        if not _has_one_value_a_line(segment, self.count):
            return None
        if not (self._text.allows_any_bytes or is_utf8([segment.raw])):
            return None
        if tally.wants_fixable:
            blank_lines = len(self.lines) - self.count
            tally.count(rules.WHITESPACE, blank_lines + _count_misspaced(segment, tally.options))
        return segment

    def _offset_of(self, index: int) -> int:
        """Return the offset of one of the lines, blank or not."""
        return self._lengths_before[index] + index  # and a line feed for each

    @cached_property
    def _lengths_before(self) -> list[int]:
        """For each line, the group's offset plus the lengths of the lines before it."""
        return list(accumulate(map(len, self.lines), initial=self.offset))


def _has_one_value_a_line(segment: Segment, count: int) -> bool:
    r"""Return whether joined lines, provided that they parse, hold exactly one value each.

    Only brackets, commas and line feeds outside strings are kept, and then pairs of brackets on one
    line are removed from the inside out: `{"a":[1,2]},\n[3]` -> `((,)),\n()` -> `,\n`. Only the
    joints may remain. A bracket that spans lines stays, `1,2` leaves a comma too many, and a string
    that spans lines swallows a joint.
    """
    structure = segment.skeleton.translate(_AS_ROUND_BRACKETS, _NOT_STRUCTURE)
    for _ in range(_DEEPEST_IN_A_GROUP):
        structure, removed = _INNERMOST.subn(b"", structure)
        if not removed:
            break
    return structure == b",\n" * (count - 1)


def _count_misspaced(segment: Segment, options: Options) -> int:
    """Return how many lines have other whitespace outside their strings than the form has."""
    expected = segment.skeleton.translate(None, b" \t\r")
    if options.is_spaced:
        expected = add_spaces(expected)
        # No space follows a joint, nor a trailing comma that is to be repaired.
        for after_comma in (b"\n", b"]", b"}"):
            expected = expected.replace(b", " + after_comma, b"," + after_comma)
    if expected == segment.skeleton:
        return 0
    return sum(map(ne, segment.skeleton.split(b"\n"), expected.split(b"\n")))
