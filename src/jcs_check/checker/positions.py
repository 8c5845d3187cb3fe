"""Turns offsets in the decoded text into lines, columns and offsets in the file."""

import codecs
from typing import NamedTuple

from jcs_check.tokenizer.encoding import DecodedText

_REACH = 160  # bytes kept on each side of a place, for its excerpt


class Position(NamedTuple):
    """A place in the file. Line and column count from 1, and the offset counts the file's bytes."""

    line: int
    column: int
    offset: int
    before: bytes  # the nearby part of the line, up to the place
    after: bytes  # and from the place on


class Positions:
    """Finds the positions of offsets. It reads the text once, so ask for them in rising order."""

    def __init__(self, text: DecodedText) -> None:
        self._chunks = text.readable_chunks()
        self._decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        self._encoder = (
            None if text.is_utf8 else codecs.getincrementalencoder(text.codec)("replace")
        )
        self._buffer = b""
        self._index = 0
        self._offset = 0
        self._file_offset = text.bom_size
        self._line, self._column = text.source.first_line, 1

    def at(self, offset: int) -> Position:
        """Return the position of an offset in the decoded text."""
        while True:
            self._advance(min(offset - self._offset, len(self._buffer) - self._index))
            if self._offset >= offset and len(self._buffer) - self._index >= _REACH:
                break
            chunk = next(self._chunks, None)
            if chunk is None:
                break
            dropped = max(0, self._index - _REACH)
            self._buffer = self._buffer[dropped:] + chunk
            self._index -= dropped
        self._column += len(self._decoder.decode(b"", True))
        before = self._buffer[max(0, self._index - _REACH) : self._index].rpartition(b"\n")[2]
        after = self._buffer[self._index : self._index + _REACH].partition(b"\n")[0]
        after = after.removesuffix(b"\r")
        return Position(self._line, self._column, self._file_offset, before, after)

    def _advance(self, size: int) -> None:
        """Move so many bytes on in the buffer, and count the lines and columns passed."""
        if size <= 0:
            return
        passed = self._buffer[self._index : self._index + size]
        self._index += size
        self._offset += size
        chars = self._decoder.decode(passed)
        self._file_offset += len(self._encoder.encode(chars)) if self._encoder else size
        if "\n" in chars:
            self._line += chars.count("\n")
            self._column = len(chars) - chars.rindex("\n")
        else:
            self._column += len(chars)
