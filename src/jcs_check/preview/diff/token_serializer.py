"""Gives the canonical text of single tokens, lines and small values, for showing in a diff."""

from __future__ import annotations

import sys

from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.parser import ElementsParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.stream import whole_batch
from jcs_check.tokenizer.tally import CountingTally
from jcs_check.writer.batched_records import serialize_values

_PUNCTUATION = frozenset([b"[", b"]", b"{", b"}", b",", b":"])


class TokenSerializer:
    """Serializes fragments of a document that has passed the check but for fixable errors."""

    def __init__(self, options: Options, spool: Spool) -> None:
        # The limit was checked before, and `key_order` needs a path that a fragment lacks.
        self._options = options._replace(max_string_bytes=sys.maxsize, key_order=())
        self._unread_tally = CountingTally(self._options, spool, wants_fixable=False)

    def serialize_values(self, texts: list[bytes]) -> list[bytes]:
        """Return the canonical text of each whole JSON value."""
        segment = Segment(0, b",".join(texts))
        batch = whole_batch(segment, ElementsParser(), self._unread_tally)
        if not batch:
            raise ChangedWhileRead
        canonical = serialize_values(batch, self._options)
        return list(map(to_utf8, canonical))

    def tokens(self, text: bytes) -> list[tuple[int, bytes, bytes]]:
        """Return the offset, the written form and the canonical text of each token."""
        spans = [match.span() for match in Segment(0, text).tokens()]
        written = [text[start:end] for start, end in spans]
        scalars = [token for token in written if token not in _PUNCTUATION]
        canonical = iter(self.serialize_values(scalars))
        return [
            (start, token, token if token in _PUNCTUATION else next(canonical))
            for (start, _), token in zip(spans, written, strict=True)
        ]

    def serialize_line(self, line: bytes) -> bytes:
        """Return a line with each token in canonical form, and its whitespace as it was."""
        # From the end, so that the offsets of the tokens still to do stay right.
        for start, written, canonical in reversed(self.tokens(line)):
            line = line[:start] + canonical + line[start + len(written) :]
        return line
