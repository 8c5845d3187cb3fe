"""Splits JSON Lines at its line ends, before anything is parsed.

So neither an open string nor an open bracket can reach into the next line. Short lines come in
groups, which can be parsed together; a line longer than a chunk waits in a spool.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

from jcs_check.profiles.layout import WHITESPACE
from jcs_check.storage import source
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.record_groups import LineGroup, RecordPlace

# Is offered a group, and returns False if it wants the lines in smaller groups or one by one.
TakeGroup = Callable[[LineGroup], bool]


class RecordLine(NamedTuple):
    """One line of the file. Its source can be read until the next line is asked for."""

    source: source.Source  # without the line end
    place: RecordPlace
    ending: bytes  # LF, CRLF, or nothing at the end of the file
    has_odd_ending: bool  # of another kind than the file's first

    @property
    def is_blank(self) -> bool:
        """Return whether the line holds only whitespace."""
        return not any(chunk.strip(WHITESPACE) for chunk in self.source.chunks())


class LineBlock(NamedTuple):
    """Whole lines of a UTF-8 text, which can be read without those before them."""

    offset: int
    end: int | None  # None for the last block, which goes to the end of the text
    newline: bytes  # the file's first line end


def cut_into_blocks(text: DecodedText, size: int) -> Iterator[LineBlock]:
    """Yield blocks of at least this size, but for the last. It reads only around the cuts."""
    first_end = _end_of_line(text, 0) or 0
    newline = _ending_of(text.window(first_end - 2, 1) if first_end > 1 else b"")
    offset = 0
    while (end := _end_of_line(text, offset + size - 1)) and text.window(end, 1):
        yield LineBlock(offset, end, newline)
        offset = end
    yield LineBlock(offset, None, newline)


def _end_of_line(text: DecodedText, offset: int) -> int | None:
    """Return the offset past the first line feed from here on, or None if there is none."""
    while window := text.window(offset, source.CHUNK_SIZE):
        if (index := window.find(b"\n")) >= 0:
            return offset + index + 1
        offset += len(window)
    return None


class RecordSplitter:
    """Reads a text or a block of it as lines, and lets its caller take many short ones at once."""

    def __init__(
        self, text: DecodedText, block: LineBlock | None = None, first_line: int = 1
    ) -> None:
        self.newline = block.newline if block else b""  # the file's first line end
        self.last_ending = b""  # of the last line so far
        self.offset = block.offset if block else 0  # of the first byte not yet split off
        self.next_line = first_line
        self._text = text
        self._block = block

    def lines(self, take_group: TakeGroup) -> Iterator[RecordLine]:
        """Offer groups of lines to `take_group`, and yield each line that it did not take.

        If it declines a group it is offered the parts, until single lines are left. Raises
        Undecodable if a file in another encoding than UTF-8 has bytes that cannot be read.
        """
        chunks, rest = self._chunks(), b""
        for chunk in chunks:
            rest += chunk
            while rest:
                *lines, rest = rest.split(b"\n")
                if lines:
                    yield from self._offer(self._next_group(lines), take_group)
                if len(rest) <= source.CHUNK_SIZE:
                    break
                with closing(Spool()) as spool:
                    line, rest = self._read_whole_line(rest, chunks, spool)
                    yield line
        if rest:
            with closing(Spool()) as spool:
                yield self._read_whole_line(rest, chunks, spool)[0]
        end = self._block.end if self._block else None
        if end is not None and not (self.offset == end and self.last_ending):
            raise source.ChangedWhileRead

    def _chunks(self) -> Iterator[bytes]:
        """Return the chunks of the text, or of the block."""
        if not self._block:
            return self._text.unchecked_chunks()
        offset, end, _ = self._block
        skipped = self._text.bom_size
        return self._text.source.chunks(skipped + offset, None if end is None else skipped + end)

    def _next_group(self, lines: list[bytes]) -> LineGroup:
        """Return the lines as a group, and move past them."""
        self.newline = self.newline or _ending_of(lines[0])
        self.last_ending = _ending_of(lines[-1])
        group = LineGroup(self._text, self.next_line, self.offset, lines, self.newline)
        self.next_line += len(lines)
        self.offset += sum(map(len, lines)) + len(lines)
        return group

    def _offer(self, group: LineGroup, take_group: TakeGroup) -> Iterator[RecordLine]:
        """Yield the lines of a group that `take_group` takes neither whole nor in parts."""
        if len(group.lines) == 1:
            (line,) = group.lines
            yield self._line(source.Source(line), group.first_line, group.offset, _ending_of(line))
        elif not take_group(group):
            for part in group.parts():
                yield from self._offer(part, take_group)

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
        line = self._line(spool, self.next_line, self.offset, self.last_ending)
        self.next_line += 1
        self.offset += len(spool) + len(line_feed)
        return line, rest

    def _line(
        self, storage: Spool | source.Source, number: int, offset: int, ending: bytes
    ) -> RecordLine:
        """Return the line that fills `storage`, less the CR of its line end."""
        size = len(storage) if isinstance(storage, Spool) else storage.size()
        size -= ending == b"\r\n"
        content = source.SourcePart(self._text.source, storage, 0, size, number)
        is_odd = ending not in (b"", self.newline)
        return RecordLine(content, RecordPlace(number, offset, size), ending, is_odd)


def _ending_of(line: bytes) -> bytes:
    """Return the line end of a line that was cut off before its line feed."""
    return b"\r\n" if line.endswith(b"\r") else b"\n"
