"""Splits JSON Lines at its line ends, before anything is parsed.

So neither an open string nor an open bracket can reach into the next line. Short lines come in
groups, which can be parsed together; a line longer than a chunk waits in a spool.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import closing
from operator import ne
from typing import NamedTuple

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.profiles.layout import WHITESPACE, add_spaces
from jcs_check.storage import source
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.batch import Batch, whole_batch
from jcs_check.tokenizer.encoding import DecodedText, is_utf8
from jcs_check.tokenizer.parser import ElementsParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import Tally

# Halving would try a group of broken lines as often as it has lines.
_PARTS_OF_A_GROUP = 16

_AS_ROUND_BRACKETS = bytes.maketrans(b"[{]}", b"(())")
_NOT_STRUCTURE = bytes(range(256)).translate(None, b"[{]},\n")
_INNERMOST = re.compile(rb"\(,*\)")
_DEEPEST_IN_A_GROUP = 100  # each level takes a pass, so deeper records go one by one


class LinePlace(NamedTuple):
    """Where a record stands in the decoded text."""

    line: int
    offset: int
    size: int  # without the line end


class RecordLine(NamedTuple):
    """One line of the file. Its source can be read until the next line is asked for."""

    source: source.Source  # without the line end
    offset: int
    ending: bytes  # LF, CRLF, or nothing at the end of the file

    @property
    def place(self) -> LinePlace:
        """Return where the line stands."""
        return LinePlace(self.source.first_line, self.offset, self.source.size())

    @property
    def is_blank(self) -> bool:
        """Return whether the line holds only whitespace."""
        return not any(chunk.strip(WHITESPACE) for chunk in self.source.chunks())


class LineGroup(NamedTuple):
    """Short lines that follow each other, each without its line feed."""

    first_line: int
    offset: int
    lines: list[bytes]

    def parts(self) -> Iterator["LineGroup"]:
        """Yield smaller groups that together hold the same lines."""
        offset = self.offset
        step = math.ceil(len(self.lines) / _PARTS_OF_A_GROUP)
        for start in range(0, len(self.lines), step):
            lines = self.lines[start : start + step]
            yield LineGroup(self.first_line + start, offset, lines)
            offset += _size_of(lines)

    def places(self) -> Iterator[LinePlace]:
        """Yield the place of each line that is not blank."""
        offset = self.offset
        for number, line in enumerate(self.lines, self.first_line):
            if line.strip(WHITESPACE):
                yield LinePlace(number, offset, len(line) - line.endswith(b"\r"))
            offset += len(line) + 1

    def record_lines(self) -> list[int]:
        """Return the numbers of the lines that are not blank."""
        numbered = enumerate(self.lines, self.first_line)
        return [number for number, line in numbered if line.strip(WHITESPACE)]


class RecordSplitter:
    """Reads a text as lines, and lets its caller take many short lines at once.

    Setting up a document costs as much as reading thirty short records, hence the groups.
    """

    def __init__(self, text: DecodedText) -> None:
        self.newline = b""  # the file's first line end
        self.last_ending = b""  # of the last line so far
        self.offset = 0  # of the first byte not yet split off
        self._text = text
        self._next_line = 1

    def lines(self, take_at_once: Callable[[LineGroup], bool]) -> Iterator[RecordLine]:
        """Offer groups of lines to `take_at_once`, and yield each line that it did not take.

        If it declines a group it is offered the parts, until single lines are left. Raises
        Undecodable if a file in another encoding than UTF-8 has bytes that cannot be read.
        """
        chunks, rest = self._text.unchecked_chunks(), b""
        for chunk in chunks:
            rest += chunk
            while rest:
                *lines, rest = rest.split(b"\n")
                if lines:
                    yield from self._offer(self._next_group(lines), take_at_once)
                if len(rest) <= source.CHUNK_SIZE:
                    break
                with closing(Spool()) as spool:
                    line, rest = self._read_whole_line(rest, chunks, spool)
                    yield line
        if rest:
            with closing(Spool()) as spool:
                yield self._read_whole_line(rest, chunks, spool)[0]

    def _next_group(self, lines: list[bytes]) -> LineGroup:
        """Return the lines as a group, and move past them."""
        group = LineGroup(self._next_line, self.offset, lines)
        self.newline = self.newline or _ending_of(lines[0])
        self.last_ending = _ending_of(lines[-1])
        self._next_line += len(lines)
        self.offset += _size_of(lines)
        return group

    def _offer(
        self, group: LineGroup, take_at_once: Callable[[LineGroup], bool]
    ) -> Iterator[RecordLine]:
        """Yield the lines of a group that `take_at_once` takes neither whole nor in parts."""
        if len(group.lines) == 1:
            with closing(Spool()) as spool:
                spool.append(group.lines[0])
                yield self._line(spool, group.first_line, group.offset, _ending_of(group.lines[0]))
        elif not take_at_once(group):
            for part in group.parts():
                yield from self._offer(part, take_at_once)

    def _read_whole_line(
        self, start: bytes, chunks: Iterator[bytes], spool: Spool
    ) -> tuple[RecordLine, bytes]:
        """Read on to the end of a line of any length. Return it, and what was read beyond it."""
        spool.append(start)
        line_feed = rest = b""
        for chunk in chunks:
            head, line_feed, rest = chunk.partition(b"\n")
            spool.append(head)
            if line_feed:
                break
        last_byte = spool.read(len(spool) - 1, 1)
        self.last_ending = _ending_of(last_byte) if line_feed else b""
        self.newline = self.newline or self.last_ending
        line = self._line(spool, self._next_line, self.offset, self.last_ending)
        self._next_line += 1
        self.offset += len(spool) + len(line_feed)
        return line, rest

    def _line(self, spool: Spool, number: int, offset: int, ending: bytes) -> RecordLine:
        """Return the line that fills a spool, less the CR of its line end."""
        size = len(spool) - 1 if ending == b"\r\n" else len(spool)
        content = source.SpooledSource(self._text.source, spool, 0, size, number)
        return RecordLine(content, offset, ending)

    def batch_of(self, group: LineGroup, options: Options, tally: Tally) -> Batch | None:
        """Parse a group as one batch, and count its findings in the tally.

        Return None unless each line is blank or one whole value. The lines `{"a":1}` and `[2]`
        are parsed as the elements `{"a":1},[2]`, so the events are those of each record in turn.
        """
        lines = group.lines
        if self.newline == b"\r\n":  # a line that lacks its CR gets a space, to the same effect
            lines = [line[:-1] if line.endswith(b"\r") else line + b" " for line in lines]
        records = [line for line in lines if line.strip(WHITESPACE)]
        segment = Segment(group.offset, b",\n".join(records))
        if not _has_one_value_a_line(segment, len(records)):
            return None
        if not (self._text.allows_any_bytes or is_utf8([segment.raw])):
            return None
        if tally.wants_fixable:
            blank_lines = len(lines) - len(records)
            tally.count(rules.WHITESPACE, blank_lines + _count_misspaced_lines(segment, options))
        return whole_batch(segment, ElementsParser(), options, tally)


def _size_of(lines: list[bytes]) -> int:
    """Return how many bytes the lines take in the file, with their line feeds."""
    return sum(map(len, lines)) + len(lines)


def _ending_of(line: bytes) -> bytes:
    """Return the line end of a line that was cut off before its line feed."""
    return b"\r\n" if line.endswith(b"\r") else b"\n"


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


def _count_misspaced_lines(segment: Segment, options: Options) -> int:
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
