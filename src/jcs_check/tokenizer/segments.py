r"""A segment is a piece of the text that holds whole tokens. The stages ask it what it contains.

A loop over tokens is slow in Python, so a segment answers with `bytes` methods on a few views:

    raw            {"a\"b": [1e5, true]}    the text as it stands
    masked         {"a~~b": [1e5, true]}    \" and \\ blanked, so every quote is a string's edge
    parts          {  a~~b  : [1e5, true]}  `masked` split at the quotes; odd parts are strings
    skeleton       {": [1e5, true]}         each string cut down to one quote
    bare_skeleton  {":[1e5,true]}           the skeleton without whitespace
    _digits        ....0e0....e..           digits as 0, exponents as e, the rest blank (here .)

The last three views hold nothing from inside a string, so a search there can't be misled by one.
A literal is a number, `true`, `false` or `null`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from jcs_check.profiles.layout import WHITESPACE

LITERAL_BYTES = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+-._"

# Each `in` costs a tenth as much with a byte's number as with `bytes`, which tells on a short text.
BACKSLASH = ord("\\")
_SPACE, _TAB, _CR, _LF, _FORM_FEED, _VERTICAL_TAB = b" \t\r\n\f\v"
_POINT, _MINUS, _E = b".-e"

# A string, a literal, or any other byte that is not whitespace.
_TOKEN = rb'"[^"]*"|[\w+.-]+|[^ \t\r\n]'
_REST_OF_LITERAL = rb"[\w+.-]*"
_ONLY_LITERALS = bytes.maketrans(b'[]{},:"', b" " * 7)

_NOT_NUMERIC = bytes(range(256)).translate(None, b"0123456789eE+.")
_AS_DIGITS = bytes.maketrans(
    b"123456789E+" + _NOT_NUMERIC, b"000000000ee" + b" " * len(_NOT_NUMERIC)
)
# What to look for in the view `_digits`.
_EXPONENT = b"0e"
_EXPONENT_OF_3_DIGITS = b"e000"  # may be past a double
_INTEGER_OF_16_DIGITS = b" " + b"0" * 16  # may be past 2^53
_19_DIGITS = b"0" * 19  # may be past 2^63
_INTEGER_OF_19_DIGITS = b" " + _19_DIGITS
_INTEGER_OF_20_DIGITS = b" " + b"0" * 20


def mask(raw: bytes) -> bytes:
    r"""Return the text with each \\ and \" replaced by ~~, so that every quote left is a real one.

    Pairs of backslashes go first, from the left, as a parser reads them. A tilde is no part of any
    literal, so a stray backslash outside a string stays a token of its own.
    """
    return raw.replace(b"\\\\", b"~~").replace(b'\\"', b"~~") if BACKSLASH in raw else raw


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
        self.skeleton = self.bare_skeleton = skeleton = b'"'.join(self.parts[::2])
        # A search for one byte is far faster than anything else, so it often goes first here.
        if _SPACE in skeleton or _LF in skeleton or _TAB in skeleton or _CR in skeleton:
            self.bare_skeleton = skeleton.translate(None, WHITESPACE)
        self._digits = digits = b" " + self.bare_skeleton.translate(_AS_DIGITS)
        self.has_exponent = _E in digits and digits.find(_EXPONENT) >= 0
        self.has_long_integer = digits.find(_INTEGER_OF_16_DIGITS) >= 0

    @property
    def ends_in_string(self) -> bool:
        """Whether the last string is not closed. That is never so if the segmenter made it."""
        return len(self.parts) % 2 == 0

    @property
    def has_whitespace(self) -> bool:
        """Whether there is whitespace outside the strings."""
        return len(self.bare_skeleton) < len(self.skeleton)

    @property
    def has_only_arrays(self) -> bool:
        """Whether it has only arrays and literals: no string, and no part of an object."""
        return len(self.parts) == 1 and not any(map(self.bare_skeleton.__contains__, b"{}:"))

    @property
    def has_only_short_integers(self) -> bool:
        """Whether each number has at most 15 digits, and no point, exponent or minus zero."""
        text = self.bare_skeleton
        if _POINT in text or self.has_exponent or self.has_long_integer:
            return False
        return not (_MINUS in text and b"-0" in text)

    @property
    def may_overflow(self) -> bool:
        """Whether some number may be past a 64-bit integer or a double."""
        if self.has_exponent and _EXPONENT_OF_3_DIGITS in self._digits:
            return True
        if not (self.has_long_integer and _INTEGER_OF_19_DIGITS in self._digits):
            return False
        # 2^63 is 9.2e18, so a time in nanoseconds is not past it.
        return _INTEGER_OF_20_DIGITS in self._digits or bool(
            re.search(rb"9\d{18}", self.bare_skeleton)
        )

    @property
    def has_page_control(self) -> bool:
        """Whether there is a form feed or a vertical tab outside the strings."""
        return _FORM_FEED in self.bare_skeleton or _VERTICAL_TAB in self.bare_skeleton

    @property
    def has_coded_escape(self) -> bool:
        """Whether there is an escape other than those of the quote and the backslash."""
        return BACKSLASH in self.masked

    def written_literals(self) -> list[str]:
        """Return each literal as it is written, in order."""
        return self.bare_skeleton.translate(_ONLY_LITERALS).decode().split()

    def huge_literals(self) -> Iterator[tuple[int, int]]:
        """Yield the start and end in `raw` of each literal that has 19 digits or a long exponent.

        It jumps from one such place to the next. An odd count of quotes before one means that it is
        inside a string. A literal that has both comes twice.
        """
        masked = self.masked
        digits = masked.translate(_AS_DIGITS)
        rest_of_literal = re.compile(_REST_OF_LITERAL).finditer
        for wanted in (_19_DIGITS, _EXPONENT_OF_3_DIGITS):
            end = quotes = 0
            while (found := digits.find(wanted, end)) >= 0:
                passed = masked[end:found]
                quotes += passed.count(b'"')
                start = end + len(passed.rstrip(LITERAL_BYTES))
                end = next(rest_of_literal(masked, found)).end()
                if quotes % 2 == 0:
                    yield start, end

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
