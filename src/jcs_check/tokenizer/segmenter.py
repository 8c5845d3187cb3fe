"""Cuts decoded text between tokens, so that each segment can be validated by itself.

ijson lexes an unfinished token again with every chunk, which is quadratic, and holds it whole.
So a string that outgrows a chunk is handed on in pieces, each of them a valid string.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from jcs_check.findings import rules
from jcs_check.profiles.layout import WHITESPACE
from jcs_check.storage import source
from jcs_check.tokenizer.encoding import Undecodable
from jcs_check.tokenizer.segments import LITERAL_BYTES, Segment, mask

# At the end of a piece: the first half of a surrogate pair, the start of an escape, or both.
_UNFINISHED_ESCAPE = rb"(?s:(?:\\u[dD][89abAB]..)?(?:\\(?:u.{0,3})?)?)\Z"
UNFINISHED_UTF8 = rb"[\xc0-\xff][\x80-\xbf]{0,2}\Z"
_LONGEST_UNFINISHED = 12
# How much whitespace may follow a comma that is still to be repaired.
_MAX_COMMA_GAP = 1 << 20
_NEVER_CLOSED = "this string is never closed: a quote is missing or the file is cut short"


class Segmenter:
    """Turns chunks that end anywhere into segments that end between tokens.

    `segments` pauses at a long string. Read that with `pieces`, then call `segments` again. With
    `hold_commas`, a comma stays with the token after it, so that a trailing one can be repaired.
    """

    def __init__(self, chunks: Iterator[bytes], *, hold_commas: bool) -> None:
        self._chunks = chunks
        self._hold_commas = hold_commas
        self._fault: Undecodable | None = None
        # Text not yet handed on, and its offset. At the end it is the file's closing line end.
        self.rest = b""
        self.offset = 0
        self.at_long_string = False

    def segments(self) -> Iterator[Segment]:
        """Yield segments up to the text's end, or up to a string that is long or never closed.

        Raises StopReading on reaching bytes that can't be decoded.
        """
        has_more = True
        while has_more:
            has_more = self._read()
            if not self.rest:
                continue
            masked = mask(self.rest)
            parts = masked.split(b'"')
            in_string = len(parts) % 2 == 0
            if in_string:
                waiting = len(b'"' + parts.pop())
            else:
                waiting = self._waiting_length(parts[-1], has_more)
                parts[-1] = parts[-1][: len(parts[-1]) - waiting]
            if cut := len(masked) - waiting:
                yield Segment(self.offset, self._take(cut), masked[:cut], parts)
            if in_string and (not has_more or len(self.rest) > source.CHUNK_SIZE):
                self.at_long_string = True
                return
        if self._fault:
            end = self.offset + len(self.rest)
            raise self._fault.as_stop(end, on_value=False)

    def pieces(self) -> Iterator[Segment]:
        """Yield the long string in pieces, each with quotes of its own.

        A piece's offset is one less than its body's, so that offsets inside it are true.
        """
        self.at_long_string = False
        start = self.offset
        self._take(1)
        while (closing_quote := (masked := mask(self.rest)).find(b'"')) < 0:
            yield self._take_piece(masked[: _whole_characters(masked)])
            if not self._read():
                raise self._string_cut_short(start)
        yield self._take_piece(masked[:closing_quote])
        self._take(1)

    def _read(self) -> bool:
        """Add the next chunk to `rest`, and return whether there was one."""
        try:
            chunk = next(self._chunks, None)
        except Undecodable as fault:
            self._fault, chunk = fault, None
        self.rest += chunk or b""
        return chunk is not None

    def _take(self, size: int) -> bytes:
        """Remove so many bytes from the start of `rest`, and return them."""
        taken, self.rest = self.rest[:size], self.rest[size:]
        self.offset += size
        return taken

    def _take_piece(self, masked_body: bytes) -> Segment:
        """Take the next part of a long string, and return it as a quoted string."""
        offset, body = self.offset - 1, self._take(len(masked_body))
        return Segment(offset, b'"%b"' % body, b'"%b"' % masked_body, [b"", masked_body, b""])

    def _waiting_length(self, tail: bytes, has_more: bool) -> int:
        """Return how many bytes at the end must wait for what follows them.

        `tail` is the text after the last string.
        """
        if self._fault:  # the last literal may have been cut by it
            return _open_literal_length(tail)
        if not has_more:
            return _line_end_length(tail)
        comma = _open_comma_length(tail) if self._hold_commas else 0
        half_line_end = int(tail.endswith(b"\r"))
        return _open_literal_length(tail) or comma or half_line_end or _line_end_length(tail)

    def _string_cut_short(self, start: int) -> rules.StopReading:
        """Return the error for the string at `start`, whose closing quote was never read."""
        if self._fault:
            end = self.offset + len(self.rest)
            return self._fault.as_stop(start, end - start)
        return rules.StopReading(rules.SYNTAX, _NEVER_CLOSED, start, cause=rules.Cause.OPEN_STRING)


def _open_literal_length(tail: bytes) -> int:
    """Return the length of a literal at the end, which may go on, or 0 if it is too long anyway."""
    length = len(tail) - len(tail.rstrip(LITERAL_BYTES))
    return length if length <= rules.MAX_NUMBER_LENGTH else 0


def _open_comma_length(tail: bytes) -> int:
    """Return the length of a last comma and the whitespace after it, or 0. It may be trailing."""
    trimmed = tail.rstrip(WHITESPACE)
    gap = len(tail) - len(trimmed)
    return gap + 1 if trimmed.endswith(b",") and gap <= _MAX_COMMA_GAP else 0


def _line_end_length(tail: bytes) -> int:
    """Return the length of a last line end, or 0. One that closes the file has its own rule."""
    if tail.endswith(b"\r\n"):
        return 2
    return 1 if tail.endswith(b"\n") else 0


def _whole_characters(masked_body: bytes) -> int:
    """Return the longest length at which a cut divides no escape, pair or UTF-8 sequence."""
    unfinished = re.compile(_UNFINISHED_ESCAPE + b"|" + UNFINISHED_UTF8)
    tail = max(0, len(masked_body) - _LONGEST_UNFINISHED)
    return next(unfinished.finditer(masked_body, tail)).start()
