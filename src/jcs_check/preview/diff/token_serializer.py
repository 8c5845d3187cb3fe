"""The canonical spelling of bits of text that are known to be valid."""

from __future__ import annotations

import sys

from jcs_check.options import Options
from jcs_check.profiles.strings import encoded
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.batch import whole_batch
from jcs_check.tokenizer.parser import ElementsParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import CountingTally
from jcs_check.writer.single_batch import serialize_values

PUNCTUATION = frozenset(bytes([byte]) for byte in b"[]{},:")


class TokenSerializer:
    def __init__(self, options: Options, spool: Spool) -> None:
        self._options = options.replace(max_string_bytes=sys.maxsize, key_order=[])
        self._unheeded = CountingTally(options, spool, wants_fixable=False)

    def values(self, texts: list[bytes]) -> list[bytes]:
        segment = Segment(0, b",".join(texts))
        batch = whole_batch(segment, ElementsParser(), self._options, self._unheeded)
        if not batch:
            raise ChangedWhileRead
        spelled = serialize_values(batch.events, batch.literals(), batch, self._options)
        return list(map(encoded, spelled))

    def tokens(self, text: bytes) -> list[tuple[int, bytes, bytes]]:
        """The offset of each token, and its spelling as written and in canonical form."""
        found = [(each.start(), text[slice(*each.span())]) for each in Segment(0, text).tokens()]
        spelled = iter(self.values([token for _, token in found if token not in PUNCTUATION]))
        return [
            (at, token, token if token in PUNCTUATION else next(spelled)) for at, token in found
        ]

    def line(self, text: bytes) -> bytes:
        for at, written, canonical in reversed(self.tokens(text)):
            text = text[:at] + canonical + text[at + len(written) :]
        return text
