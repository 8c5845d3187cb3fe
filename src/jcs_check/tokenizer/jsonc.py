"""Turns JSON with comments into JSON, by putting spaces in place of what JSON does not have.

The text keeps its length, so offsets still hold, and no two tokens are ever joined. Lines and
columns are later counted in the text as written. ijson judges all that is left.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from jcs_check.findings import rules
from jcs_check.tokenizer.encoding import Undecodable
from jcs_check.tokenizer.segments import Segment

NEVER_CLOSED = "this comment is never closed: */ is missing or the file is cut short"

_IN_STRING = rb'"(?>(?:[^"\\]++|\\.)*)'
# As much text as has no comment, and then a comment or whatever the chunk's end has cut off.
_STRETCH = re.compile(
    rb'(?>(?:[^"/]++|%b"|/(?=[^/*]))*)' % _IN_STRING
    + rb"(?:(?P<line>//[^\r\n]*+)"
    + rb"|(?P<block>/\*.*?\*/)"
    + rb"|(?P<open_block>/\*.*)"
    + rb"|(?P<open_escape>%b\\)" % _IN_STRING
    + rb"|(?P<open_string>%b)" % _IN_STRING
    + rb"|(?P<slash>/))",
    re.DOTALL,
)
_COMMENTS = ("line", "block", "open_block")
# A string, and a comma that follows no value, are matched only to be passed over.
_TRAILING_COMMA = re.compile(rb'"[^"]*"|[\[{,:][ \t\r\n]*+,|(,)[ \t\r\n]*+[]}]')


class CommentBlanker:
    """Blanks the comments in chunks that may end anywhere. It holds back one byte at most.

    If a chunk ends inside a string or a comment, the next one is read with the opening of such a
    thing in front of it: `"`, `//` or `/*`. So one pattern serves wherever a chunk starts.
    """

    def __init__(self) -> None:
        self._opening = b""
        self._slash = b""  # it ended a chunk, so only the next can tell if it starts a comment
        self._offset = 0  # of the first byte not yet handed on
        self._open_block_offset: int | None = None

    def blank(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the text with a space for each byte of a comment."""
        try:
            yield from map(self._blank_chunk, chunks)
        except Undecodable:
            yield self._slash
            raise
        yield self._slash

    def finish(self) -> None:
        """Raise StopReading if the text ended inside a `/*` comment."""
        if self._open_block_offset is not None:
            offset = self._open_block_offset
            raise rules.StopReading(rules.SYNTAX, NEVER_CLOSED, offset, on_value=False)

    def _blank_chunk(self, chunk: bytes) -> bytes:
        """Return the next part of the text, blanked, and note what its end has cut off."""
        skipped = len(self._opening)
        text = self._opening + self._slash + chunk
        blanked = bytearray(text)
        kind, start, end = None, 0, 0
        while stretch := _STRETCH.match(text, end):
            kind = stretch.lastgroup
            start, end = stretch.span(kind or 0)
            if kind in _COMMENTS:
                blanked[start:end] = b" " * (end - start)
        if end < len(text):
            kind = None  # plain text follows the last comment

        if kind != "open_block":
            self._open_block_offset = None
        elif start >= skipped:  # or else it was opened in an earlier chunk
            self._open_block_offset = self._offset + start - skipped
        self._opening = _opening_of(kind, text[start:end])
        self._slash = b"/" if kind == "slash" else b""
        result = bytes(blanked[skipped : len(text) - len(self._slash)])
        self._offset += len(result)
        return result


def _opening_of(kind: str | None, cut_off: bytes) -> bytes:
    """Return the shortest text after which a reader is where it is after `cut_off`."""
    if kind == "open_block":
        may_be_closing = cut_off.removeprefix(b"/*").endswith(b"*")
        return b"/**" if may_be_closing else b"/*"
    return {"line": b"//", "open_string": b'"', "open_escape": b'"\\'}.get(kind or "", b"")


def without_trailing_commas(segments: Iterable[Segment], previous: bytes) -> Iterator[Segment]:
    """Yield the segments that hold a token, with a space for each trailing comma.

    `previous` is the last byte before them that is not whitespace. Each segment waits for the next
    one, which may start with the bracket that makes its last comma a trailing one.
    """
    waiting = None
    try:
        for segment in segments:
            if not segment.bare_skeleton:
                continue
            if waiting:
                yield _blank_commas(waiting, previous, following=segment.bare_skeleton[:1])
                previous = waiting.bare_skeleton[-1:]
            waiting = segment
    except rules.StopReading:
        if waiting:
            yield _blank_commas(waiting, previous, following=b"")
        raise
    if waiting:
        yield _blank_commas(waiting, previous, following=b"")


def _blank_commas(segment: Segment, previous: bytes, following: bytes) -> Segment:
    """Return a segment without its trailing commas, given the tokens' bytes on either side."""
    tokens = segment.bare_skeleton + following
    if b",]" not in tokens and b",}" not in tokens:
        return segment
    lead = b"[" if previous in b"[{,:" else b"0"  # it only tells whether a value came before
    blanked = bytearray(segment.raw)
    for match in _TRAILING_COMMA.finditer(lead + segment.masked + following):
        if match[1]:
            blanked[match.start() - len(lead)] = ord(" ")
    return Segment(segment.offset, bytes(blanked))
