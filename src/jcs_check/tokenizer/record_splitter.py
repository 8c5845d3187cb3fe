"""Splits JSON Lines at its line ends, before anything is parsed.

So neither an open string nor an open bracket can reach into the next line.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import closing
from operator import ne
from typing import NamedTuple

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.profiles.layout import WHITESPACE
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


class RecordLine(NamedTuple):
    """It can be read until the next one is asked for."""

    source: source.Source  # without the line end
    offset: int
    ending: bytes

    @property
    def is_blank(self) -> bool:
        return not any(chunk.strip(WHITESPACE) for chunk in self.source.chunks())


class LineGroup(NamedTuple):
    """Short lines that follow each other, each without its line feed."""

    first_line: int
    offset: int
    lines: list[bytes]

    def parts(self) -> Iterator["LineGroup"]:
        offset, step = self.offset, -(-len(self.lines) // _PARTS_OF_A_GROUP)
        for start in range(0, len(self.lines), step):
            lines = self.lines[start : start + step]
            yield LineGroup(self.first_line + start, offset, lines)
            offset += sum(map(len, lines)) + len(lines)

    def record_lines(self) -> list[int]:
        numbered = enumerate(self.lines, self.first_line)
        return [number for number, line in numbered if line.strip(WHITESPACE)]


class RecordSplitter:
    """Setting up a document costs as much as reading thirty short records. So lines come in runs.

    A group is offered to `take_at_once`. If that declines, its parts are, down to single lines.
    """

    def __init__(self, text: DecodedText) -> None:
        self.newline = b""  # the file's first
        self.last_ending = b""  # of the last line so far
        self.offset = 0
        self._text = text
        self._number = 1

    def lines(self, take_at_once: Callable[[LineGroup], bool]) -> Iterator[RecordLine]:
        """Those that were not taken. Raises Undecodable if another encoding breaks off."""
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
                    line, rest = self._gather(rest, chunks, spool)
                    yield line
        if rest:
            with closing(Spool()) as spool:
                yield self._gather(rest, chunks, spool)[0]

    def _next_group(self, lines: list[bytes]) -> LineGroup:
        group = LineGroup(self._number, self.offset, lines)
        self.newline = self.newline or _ending_of(lines[0])
        self.last_ending = _ending_of(lines[-1])
        self._number += len(lines)
        self.offset += sum(map(len, lines)) + len(lines)
        return group

    def _offer(
        self, group: LineGroup, take_at_once: Callable[[LineGroup], bool]
    ) -> Iterator[RecordLine]:
        if len(group.lines) == 1:
            with closing(Spool()) as spool:
                spool.append(group.lines[0])
                yield self._line(spool, group.first_line, group.offset, _ending_of(group.lines[0]))
        elif not take_at_once(group):
            for part in group.parts():
                yield from self._offer(part, take_at_once)

    def _gather(
        self, start: bytes, chunks: Iterator[bytes], spool: Spool
    ) -> tuple[RecordLine, bytes]:
        """A line of any length, and what was read beyond it."""
        spool.append(start)
        line_feed = rest = b""
        for chunk in chunks:
            head, line_feed, rest = chunk.partition(b"\n")
            spool.append(head)
            if line_feed:
                break
        self.last_ending = line_feed and _ending_of(spool.read(len(spool) - 1, 1))
        self.newline = self.newline or self.last_ending
        line = self._line(spool, self._number, self.offset, self.last_ending)
        self._number += 1
        self.offset += len(spool) + len(line_feed)
        return line, rest

    def _line(self, spool: Spool, number: int, offset: int, ending: bytes) -> RecordLine:
        size = len(spool) - (ending == b"\r\n")
        return RecordLine(
            source.SpooledSource(self._text.source, spool, 0, size, number), offset, ending
        )

    def batch_of(self, group: LineGroup, options: Options, tally: Tally) -> Batch | None:
        """The events of one record after another, or None unless each line is blank or a value."""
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
            tally.count(rules.WHITESPACE, len(lines) - len(records) + _spaced_lines(segment))
        return whole_batch(segment, ElementsParser(), options, tally)


def _ending_of(line: bytes) -> bytes:
    return b"\r\n" if line.endswith(b"\r") else b"\n"


def _has_one_value_a_line(segment: Segment, count: int) -> bool:
    """If it parses too: no string or bracket spans lines, and no line has an outer comma."""
    structure = segment.skeleton.translate(_AS_ROUND_BRACKETS, _NOT_STRUCTURE)
    for _ in range(_DEEPEST_IN_A_GROUP):
        structure, removed = _INNERMOST.subn(b"", structure)
        if not removed:
            break
    return structure == b",\n" * (count - 1)


def _spaced_lines(segment: Segment) -> int:
    tight = segment.skeleton.translate(None, b" \t\r")
    if tight == segment.skeleton:
        return 0
    return sum(map(ne, segment.skeleton.split(b"\n"), tight.split(b"\n")))
