"""Cuts decoded text between tokens, so that each segment can be judged by itself.

ijson lexes an unfinished token again with every chunk, which is quadratic, and holds it whole.
So a string that outgrows a chunk is handed on in pieces, each of them a valid string body.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from jcs_check.findings import rules
from jcs_check.storage import source
from jcs_check.tokenizer.encoding import Undecodable

WHITESPACE = b" \t\r\n"
WORD_BYTES = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+-._"

# A string, a word, or any other byte that is not whitespace.
_TOKEN = rb'"[^"]*"|[\w+.-]+|[^ \t\r\n]'
# What a cut must not divide: an escape, a surrogate pair or a UTF-8 sequence.
_UNFINISHED = rb"(?s)(?:\\u[dD][89abAB]..)?(?:\\(?:u.{0,3})?)?\Z|[\xc0-\xff][\x80-\xbf]{0,2}\Z"
_LONGEST_UNFINISHED = 12
# How much whitespace may follow a comma that is still to be repaired.
_MAX_COMMA_GAP = 1 << 20

# In a shape, every digit is 0, "E" and "+" are e, and all else but "e" and "." is a space.
_UNSHAPED = bytes(range(256)).translate(None, b"0123456789eE+.")
_SHAPES = bytes.maketrans(b"123456789E+" + _UNSHAPED, b"000000000ee" + b" " * len(_UNSHAPED))


def _mask(raw: bytes) -> bytes:
    """Blank the escapes `\\\\` and `\\"`. Every quote left is then one end of a string.

    The blank is no part of any word, so that a stray backslash stays a token of its own.
    """
    return raw.replace(b"\\\\", b"~~").replace(b'\\"', b"~~") if b"\\" in raw else raw


class Segment:
    """Whole tokens and the whitespace between them."""

    def __init__(
        self, offset: int, raw: bytes, masked: bytes = b"", parts: list[bytes] | None = None
    ) -> None:
        self.offset = offset
        self.raw = raw
        self.masked = masked or _mask(raw)
        # What lies between strings at even places, and the strings' bodies at odd ones.
        self.parts = parts or self.masked.split(b'"')
        # The text with each string cut down to one quote, and the same without whitespace.
        self.skeleton = self.compact = skeleton = b'"'.join(self.parts[::2])
        if b" " in skeleton or b"\n" in skeleton or b"\t" in skeleton or b"\r" in skeleton:
            self.compact = skeleton.translate(None, WHITESPACE)
        self.shape = b" " + self.compact.translate(_SHAPES)
        self.has_exponent = b"e" in self.shape and b"0e" in self.shape
        self.has_long_integer = b" 0000000000000000" in self.shape

    @property
    def has_only_arrays(self) -> bool:
        """And numbers and literals: no string, and no part of an object."""
        return len(self.parts) == 1 and not any(map(self.compact.__contains__, b"{}:"))

    def before(self, offset: int) -> Segment:
        return Segment(self.offset, self.raw[: offset - self.offset])

    def tokens(self) -> Iterator[re.Match[bytes]]:
        """The slow way through the segment. All but commas and colons match an event each."""
        return re.finditer(_TOKEN, self.masked)

    def value_tokens(self) -> Iterator[re.Match[bytes]]:
        return (token for token in self.tokens() if token[0] not in (b",", b":"))

    def offset_of(self, skeleton_index: int) -> int:
        strings = self.skeleton.count(b'"', 0, skeleton_index)
        hidden = sum(map(len, self.parts[1 : 2 * strings : 2])) + strings
        return self.offset + skeleton_index + hidden


class LongString:
    """A string too long for a segment, or never closed. Read its pieces before going on."""

    def __init__(self, offset: int, pieces: Iterator[Segment]) -> None:
        self.offset = offset
        # Each is quoted, and has the offset that puts its body where it is in the text.
        self.pieces = pieces


class Cutter:
    def __init__(self, chunks: Iterator[bytes], *, hold_commas: bool) -> None:
        self._chunks = chunks
        self._hold_commas = hold_commas
        self._fault: Undecodable | None = None
        self.offset = 0
        # Text not yet handed on. At the end it is the line end that closes the file, if any.
        self.rest = b""

    def __iter__(self) -> Iterator[Segment | LongString]:
        while True:
            more = self._read()
            if not more and not self.rest:
                break
            masked = _mask(self.rest)
            parts = masked.split(b'"')
            in_string = len(parts) % 2 == 0
            if in_string:
                cut = len(masked) - len(parts.pop()) - 1
            else:
                held = self._held(parts[-1], more)
                parts[-1] = parts[-1][: len(parts[-1]) - held]
                cut = len(masked) - held
            if cut:
                yield Segment(self.offset, self._take(cut), masked[:cut], parts)
            if in_string and (not more or len(self.rest) > source.CHUNK_SIZE):
                yield LongString(self.offset, self._pieces())
            elif not more:
                break
        self._raise_fault()

    def _read(self) -> bool:
        try:
            chunk = next(self._chunks, None)
        except Undecodable as fault:
            self._fault, chunk = fault, None
        self.rest += chunk or b""
        return chunk is not None

    def _take(self, size: int) -> bytes:
        taken, self.rest = self.rest[:size], self.rest[size:]
        self.offset += size
        return taken

    def _held(self, tail: bytes, more: bool) -> int:
        """How much of the text after the last string has to wait for what follows."""
        if more or self._fault:
            word = len(tail) - len(tail.rstrip(WORD_BYTES))
            if word or not more:
                return word if word <= rules.MAX_NUMBER_LENGTH else 0
            if self._hold_commas and (solid := tail.rstrip(WHITESPACE)).endswith(b","):
                gap = len(tail) - len(solid)
                if gap <= _MAX_COMMA_GAP:
                    return gap + 1
            if tail.endswith(b"\r"):
                return 1
        return 2 if tail.endswith(b"\r\n") else 1 if tail.endswith(b"\n") else 0

    def _pieces(self) -> Iterator[Segment]:
        start = self.offset
        self._take(1)
        while True:
            masked = _mask(self.rest)
            cut = masked.find(b'"')
            closed = cut >= 0
            if not closed:
                tail = max(0, len(masked) - _LONGEST_UNFINISHED)
                cut = next(re.compile(_UNFINISHED).finditer(masked, tail)).start()
            offset = self.offset - 1
            parts = [b"", masked[:cut], b""]
            yield Segment(offset, b'"%b"' % self._take(cut), b'"'.join(parts), parts)
            if closed:
                self._take(1)
                return
            if not self._read():
                self._raise_fault(start)
                message = "this string is never closed: a quote is missing or the file is cut short"
                raise rules.Stop(rules.SYNTAX, message, start)

    def _raise_fault(self, string_start: int | None = None) -> None:
        if self._fault:
            end = self.offset + len(self.rest)
            in_string = string_start is not None
            site = end if string_start is None else string_start
            raise rules.Stop(rules.ENCODING, str(self._fault), site, end - site, on_value=in_string)
