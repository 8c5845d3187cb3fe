r"""A segment is a piece of the text that holds whole tokens. The stages ask it what it contains.

A loop over tokens is slow in Python, so a segment answers with `bytes` methods on a few views:

    raw        {"a\"b": [1e5, true]}      the text as it stands
    masked     {"a~~b": [1e5, true]}      \" and \\ blanked, so each quote ends or starts a string
    parts      {  a~~b  : [1e5, true]}    `masked` split at the quotes; odd parts are strings
    skeleton   {": [1e5, true]}           each string cut down to one quote
    compact    {":[1e5,true]}             the skeleton without whitespace
    _digits    ....0e0....e..             digits as 0, exponent signs as e, the rest blank (here .)

The last three views hold nothing from inside a string, so a search there can't be misled by one.
A literal is a number, `true`, `false` or `null`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from jcs_check.profiles.layout import WHITESPACE

LITERAL_BYTES = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+-._"

# A string, a literal, or any other byte that is not whitespace.
_TOKEN = rb'"[^"]*"|[\w+.-]+|[^ \t\r\n]'
_ONLY_LITERALS = bytes.maketrans(b'[]{},:"', b" " * 7)

_NOT_NUMERIC = bytes(range(256)).translate(None, b"0123456789eE+.")
_AS_DIGITS = bytes.maketrans(
    b"123456789E+" + _NOT_NUMERIC, b"000000000ee" + b" " * len(_NOT_NUMERIC)
)
# What to look for in the view `_digits`.
_EXPONENT = b"0e"
_EXPONENT_OF_3_DIGITS = b"e000"  # may be past a double
_INTEGER_OF_16_DIGITS = b" " + b"0" * 16  # may be past 2^53
_INTEGER_OF_19_DIGITS = b" " + b"0" * 19  # may be past 2^63


def mask(raw: bytes) -> bytes:
    r"""Return the text with each \\ and \" replaced by ~~, so that every quote left is a real one.

    Pairs of backslashes go first, from the left, as a parser reads them. A tilde is no part of any
    literal, so a stray backslash outside a string stays a token of its own.
    """
    return raw.replace(b"\\\\", b"~~").replace(b'\\"', b"~~") if b"\\" in raw else raw


class Segment:
    """Holds the text that starts at `offset` in the document, and the views of it.

    `masked` and `parts` may be given by a caller that has worked them out already.
    """

    def __init__(
        self, offset: int, raw: bytes, masked: bytes = b"", parts: list[bytes] | None = None
    ) -> None:
        self.offset = offset
        self.end = offset + len(raw)
        self.raw = raw
        self.masked = masked or mask(raw)
        self.parts = parts or self.masked.split(b'"')
        self.skeleton = self.compact = skeleton = b'"'.join(self.parts[::2])
        # A search for one byte is far faster than anything else, so it often goes first here.
        if b" " in skeleton or b"\n" in skeleton or b"\t" in skeleton or b"\r" in skeleton:
            self.compact = skeleton.translate(None, WHITESPACE)
        self._digits = b" " + self.compact.translate(_AS_DIGITS)
        self.has_exponent = b"e" in self._digits and _EXPONENT in self._digits
        self.has_long_integer = _INTEGER_OF_16_DIGITS in self._digits

    @property
    def ends_in_string(self) -> bool:
        """Whether the last string is not closed. That is never so if the segmenter made it."""
        return len(self.parts) % 2 == 0

    @property
    def has_whitespace(self) -> bool:
        """Whether there is whitespace outside the strings."""
        return len(self.compact) < len(self.skeleton)

    @property
    def has_only_arrays(self) -> bool:
        """Whether it has only arrays and literals: no string, and no part of an object."""
        return len(self.parts) == 1 and not any(map(self.compact.__contains__, b"{}:"))

    @property
    def has_only_short_integers(self) -> bool:
        """Whether each number has at most 15 digits, and no point, exponent or minus zero."""
        text = self.compact
        if b"." in text or self.has_exponent or self.has_long_integer:
            return False
        return not (b"-" in text and b"-0" in text)

    @property
    def may_overflow(self) -> bool:
        """Whether some number may be past a 64-bit integer or a double."""
        return (self.has_long_integer and _INTEGER_OF_19_DIGITS in self._digits) or (
            self.has_exponent and _EXPONENT_OF_3_DIGITS in self._digits
        )

    @property
    def has_page_control(self) -> bool:
        """Whether there is a form feed or a vertical tab outside the strings."""
        return b"\f" in self.compact or b"\v" in self.compact

    @property
    def has_coded_escape(self) -> bool:
        """Whether there is an escape other than those of the quote and the backslash."""
        return b"\\" in self.masked

    def literals(self) -> list[str]:
        """Return each literal as it is written, in order."""
        return self.compact.translate(_ONLY_LITERALS).decode().split()

    def before(self, offset: int) -> Segment:
        """Return the part of this segment that comes before an offset in the document."""
        return Segment(self.offset, self.raw[: offset - self.offset])

    def tokens(self) -> Iterator[re.Match[bytes]]:
        """Yield a match in `masked` for each token. This is the slow way through a segment."""
        return re.finditer(_TOKEN, self.masked)

    def value_tokens(self) -> Iterator[re.Match[bytes]]:
        """Yield the tokens that have an event each: all but commas and colons."""
        return (token for token in self.tokens() if token[0] not in (b",", b":"))

    def offset_of(self, skeleton_index: int) -> int:
        """Return the offset in the document of the byte at this index in the skeleton."""
        strings = self.skeleton.count(b'"', 0, skeleton_index)
        hidden = sum(map(len, self.parts[1 : 2 * strings : 2])) + strings
        return self.offset + skeleton_index + hidden
