"""Reads a string that is too long for one segment, a piece at a time."""

import marshal
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

from jcs_check.findings import rules
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer import guard, limits, syntax
from jcs_check.tokenizer.parser import EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.string_validator import StringValidator
from jcs_check.tokenizer.tally import Tally

START_LENGTH = 256  # more than any hash, and than a signature with the usual key id
_KEPT_SIZE = 1024


class LongString(NamedTuple):
    """The value of a LONG_STRING event: a string that is not held in memory."""

    start: str  # its first characters
    size: int  # as written, with its quotes
    canonical: LinkedBytes | None  # with its quotes, if the tokenizer was asked to keep it

    def text(self, byte_strings: bool) -> str:
        """Return the whole string, read into memory."""
        return guard.parse_string(b"".join(self.canonical or ()), byte_strings)


class LongStringReader:
    """Parses and validates the one long string that starts at `offset`.

    Its methods raise StopReading if the string is broken or past the limit. Such a string has no
    other findings, whatever its size. So those wait in a tally of their own, `findings`.
    """

    def __init__(self, offset: int, findings: Tally, *, validates: bool) -> None:
        self.findings = findings
        self._offset = offset
        self._options = findings.options
        self._validator = StringValidator(findings, offset) if validates else None
        self._size = len('""')
        self._kept = bytearray()
        self._room = _KEPT_SIZE  # how much more to keep

    @property
    def abridged(self) -> bytes:
        """A short JSON string to show: the start, and the part with the first wrong escape."""
        return b'"%b"' % bytes(self._kept)

    def read_key(self, pieces: Iterable[Segment]) -> str:
        """Return the whole string. It waits on disk until it proves valid and within the limit."""
        with closing(Spool()) as spool:
            stored = LinkedBytes(spool)
            for text in self._decoded(pieces):
                stored.append(marshal.dumps(text))
            return "".join(map(marshal.loads, stored))

    def read_value(self, pieces: Iterable[Segment], keep_in: Spool | None) -> LongString:
        """Read the string, and store its canonical bytes in `keep_in` if that is given."""
        start, canonical = "", None if keep_in is None else LinkedBytes(keep_in)
        serialize = self._options.profile.serialize_string
        if canonical:
            canonical.append(b'"')
        for text in self._decoded(pieces):
            start += text[: START_LENGTH - len(start)]
            if canonical and not self.findings.refused:  # a lone surrogate cannot be written
                canonical.append(to_utf8(serialize(text)[1:-1]))
        if canonical:
            canonical.append(b'"')
        return LongString(start, self._size, canonical)

    def _decoded(self, pieces: Iterable[Segment]) -> Iterator[str]:
        """Yield the unescaped text of each piece, once it has been validated."""
        size, limit = 0, self._options.max_string_bytes
        byte_strings = self._options.profile.byte_strings
        for piece in pieces:
            parser = EventParser()
            events, disguised = guard.parse(parser, piece, byte_strings)
            if not parser.finish():
                raise syntax.string_error(piece.masked, piece.offset, self._offset, byte_strings)
            text: str = events[0][1]
            size += limits.string_size(text, byte_strings)
            if size > limit:
                raise limits.string_too_long(self._offset, limit)
            had_wrong_escape = rules.STRING_ESCAPE in self.findings.counts
            if self._validator:
                self._validator.validate(piece, events, disguised)
            if not had_wrong_escape and rules.STRING_ESCAPE in self.findings.counts:
                self._room = _KEPT_SIZE
            self._keep(piece.raw[1:-1])
            yield text

    def _keep(self, body: bytes) -> None:
        """Count a piece's bytes as written, and add them to `abridged` if there is room."""
        self._size += len(body)
        if self._room > 0:
            self._kept += body
            self._room -= len(body)
        elif body and not self._kept.endswith(b"..."):
            self._kept += b"..."
