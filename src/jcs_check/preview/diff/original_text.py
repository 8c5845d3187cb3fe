"""The lines of the left side. Text is stored as it comes, and laid out only if it is shown."""

from __future__ import annotations

import marshal
import re
from array import array
from bisect import bisect_left, bisect_right
from functools import lru_cache
from itertools import islice

from jcs_check.profiles.layout import WHITESPACE, Indenter
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.segments import Segment

DEEPEST_INDENT = 30


class OriginalText:
    """Lines count from 0. A line may be spread over several of the texts that were added."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._first_lines, self._offsets, self._sizes = array("q"), array("q"), array("q")
        self._previous = b" "
        self._lines_of = lru_cache(maxsize=4)(self._lay_out)

    def add(self, text: bytes, first_line: int, depth: int) -> None:
        """Whole tokens, which start on that line or with the break that ends it."""
        if solid := text.strip(WHITESPACE):
            record = marshal.dumps((solid, depth, self._previous))
            self._first_lines.append(first_line)
            self._offsets.append(self._spool.append(record))
            self._sizes.append(len(record))
            self._previous = solid[-1:]

    def line(self, number: int) -> bytes:
        """Empty past the end."""
        start = max(0, bisect_left(self._first_lines, number) - 1)
        parts = []
        for index in range(start, bisect_right(self._first_lines, number)):
            place = number - self._first_lines[index]
            parts += self._lines_of(index)[place : place + 1]
        return b"".join(parts)

    def _lay_out(self, index: int) -> list[bytes]:
        text, depth, previous = marshal.loads(
            self._spool.read(self._offsets[index], self._sizes[index])
        )
        segment = Segment(0, text)
        indenter = Indenter(b"  ", deepest=DEEPEST_INDENT, depth=depth, previous=previous)
        # A trailing comma leaves a blank line.
        lines = re.sub(rb"\n *\n", b"\n", b"".join(indenter.feed(segment.compact))).split(b"\n")
        # The strings go in last, since in some profiles they hold raw line breaks.
        strings = (text[slice(*match.span())] for match in re.finditer(b'"[^"]*"', segment.masked))
        return [
            line.replace(b'"', b"%b") % tuple(islice(strings, line.count(b'"'))) for line in lines
        ]
