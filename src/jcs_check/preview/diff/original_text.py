"""Keeps a document's text as written, and gives any line of it, laid out one member a line.

The text is stored in the pieces in which it is read. A piece is laid out only if it is shown.
"""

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

DEEPEST_INDENT = 30  # levels; deeper lines are indented no further


class OriginalText:
    """The left side of a diff. Lines count from 0, and one may be spread over several pieces."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        # For each piece: the line on which it starts, and where it lies in the spool.
        self._first_lines, self._offsets, self._sizes = array("q"), array("q"), array("q")
        self._last_byte = b" "  # of the latest piece
        self._lines_of = lru_cache(maxsize=4)(self._lay_out)

    def add(self, text: bytes, first_line: int, depth: int) -> None:
        """Store the next piece, which holds whole tokens and starts `depth` containers deep.

        `first_line` is the line of the token before it. The piece goes on with that line, or
        starts with the break that ends it.
        """
        if tokens := text.strip(WHITESPACE):
            stored = marshal.dumps((tokens, depth, self._last_byte))
            self._first_lines.append(first_line)
            self._offsets.append(self._spool.append(stored))
            self._sizes.append(len(stored))
            self._last_byte = tokens[-1:]

    def line(self, number: int) -> bytes:
        """Return the line of that number, or nothing if it is past the end."""
        # It may begin in the last piece that starts above it, and go on in those that start on it.
        first_piece = max(0, bisect_left(self._first_lines, number) - 1)
        parts = []
        for piece in range(first_piece, bisect_right(self._first_lines, number)):
            index = number - self._first_lines[piece]
            parts += self._lines_of(piece)[index : index + 1]
        return b"".join(parts)

    def _lay_out(self, piece: int) -> list[bytes]:
        """Return the lines of the stored piece with that index."""
        stored = self._spool.read(self._offsets[piece], self._sizes[piece])
        text, depth, byte_before = marshal.loads(stored)
        segment = Segment(0, text)
        indenter = Indenter(b"  ", deepest=DEEPEST_INDENT, depth=depth, previous=byte_before)
        outline = b"".join(indenter.feed(segment.bare_skeleton))  # each string is one quote here
        outline = re.sub(rb"\n *\n", b"\n", outline)  # a trailing comma leaves a blank line
        # The strings go in after the split, since in some profiles they hold raw line breaks.
        # `  ": ",` becomes `  %b: %b,`, which is safe as JSON has no % outside its strings.
        matches = re.finditer(b'"[^"]*"', segment.masked)
        strings = (text[match.start() : match.end()] for match in matches)
        return [
            line.replace(b'"', b"%b") % tuple(islice(strings, line.count(b'"')))
            for line in outline.split(b"\n")
        ]
