r"""Stands between the text and ijson, and hides what ijson's C backend gets wrong.

- It takes a form feed or a vertical tab for whitespace. They become a byte that it refuses.
- It refuses or crashes on numbers past a 64-bit integer or a double. They become 0. Nothing is
  lost, since numbers are validated and serialized from their text. Whoever takes a number from its
  event may do so only where `Segment.may_overflow` is false.
- It destroys lone surrogates, and refuses the raw bytes that some profiles allow in strings.
  They cross it disguised as a NUL and four hex digits: "\ud800" is fed as "\u0000d800", and turned
  back in the event. A real NUL is disguised too, so no input can be mistaken for a disguise.

`byte_strings` says that the profile's strings may hold any bytes.
"""

from __future__ import annotations

import re
from functools import cache

from jcs_check.tokenizer.parser import KEY, STRING, Event, EventParser
from jcs_check.tokenizer.segments import Segment

NUMBER = rb"-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?"
# For masked text, where every backslash starts an escape.
LONE_SURROGATE = (
    rb"\\u(?i:d[89ab][\da-f]{2}(?!\\ud[c-f][\da-f]{2})"
    rb"|(?<!\\ud[89ab][\da-f]{2}\\u)d[c-f][\da-f]{2})"
)

_CONTROLS = bytes(range(32))
_NOT_CONTROLS = bytes(range(32, 256))
_PAGE_CONTROLS = b"\f\v"
# A pair is matched only to be passed over. Group 1 is the code of a NUL or a lone surrogate, and
# group 2 a raw byte after the backslash.
_ESCAPE_TO_HIDE = (
    r"\\(?:u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}"
    r"|u(0000|[dD][89a-fA-F][\da-fA-F]{2})|([\0-\x1f\udc80-\udcff]))"
)
_DISGUISE_START = "\\u0000"
_DISGUISE = _DISGUISE_START + "{:04x}"


def parse(parser: EventParser, segment: Segment, byte_strings: bool) -> tuple[list[Event], bool]:
    """Feed a segment to the parser. Return its events, and whether strings were disguised."""
    text = _defuse(segment) if segment.has_page_control or segment.may_overflow else segment.raw
    if not _has_lone_surrogate(segment) and not (byte_strings and _has_raw_bytes(segment)):
        return parser.feed(text), False
    # The same values, written so that each quote starts or ends a string, and each backslash an
    # escape. Then all the strings can be disguised as one text, with quotes between them.
    parts = text.replace(b"\\\\", b"\\u005c").replace(b'\\"', b"\\u0022").split(b'"')
    strings = _disguise(b'"'.join(parts[1::2]), byte_strings)
    if len(parts) > 1:
        parts[1::2] = strings.encode().split(b'"')
    events = parser.feed(b'"'.join(parts))
    if _DISGUISE_START in strings:
        for index, (kind, value) in enumerate(events):
            if (kind is KEY or kind is STRING) and "\0" in value:
                events[index] = kind, _reveal(value)
    return events, True


def parse_string(text: bytes, byte_strings: bool) -> str:
    """Return the value of one whole string that is known to be valid."""
    events, _ = parse(EventParser(), Segment(0, text), byte_strings)
    return str(events[0][1])


def _defuse(segment: Segment) -> bytes:
    """Return the text with its huge numbers and page controls replaced, at the same length.

    `[1e999,"1e999"]` becomes `[0    ,"1e999"]`. A malformed number becomes `?`, so that it is
    still an error. The parser stops at the first page control, so later ones can stay.
    """
    text, is_number = bytearray(segment.raw), re.compile(NUMBER).fullmatch
    for start, end in segment.huge_literals():
        stand_in = b"0" if is_number(segment.raw, start, end) else b"?"
        text[start:end] = stand_in.ljust(end - start)
    for control in _PAGE_CONTROLS:
        if (index := segment.skeleton.find(control)) >= 0:
            text[segment.offset_of(index) - segment.offset] = 1
    return bytes(text)


def _has_lone_surrogate(segment: Segment) -> bool:
    """Return whether some escape is half of a surrogate pair without its other half."""
    return segment.has_coded_escape and re.search(LONE_SURROGATE, segment.masked) is not None


def _has_raw_bytes(segment: Segment) -> bool:
    """Return whether a string holds a raw control character, or the text is not UTF-8."""
    raw, skeleton = segment.raw, segment.skeleton
    controls = len(raw) - len(raw.translate(None, _CONTROLS))
    if controls and controls > len(skeleton) - len(skeleton.translate(None, _CONTROLS)):
        return True
    return not raw.isascii() and raw.decode("utf-8", "ignore").encode() != raw


def _disguise(strings: bytes, byte_strings: bool) -> str:
    """Return the contents of strings, with a disguise in place of whatever ijson can't read."""

    def hide(match: re.Match[str]) -> str:
        """Return what to feed in place of one match of `_ESCAPE_TO_HIDE`."""
        digits, raw_byte = match.groups()
        if raw_byte:
            return "\\?"  # or the backslash and the disguise after it would make a valid escape
        if not digits:
            return match[0]
        code = int(digits, 16)
        if byte_strings:  # a surrogate stands for one raw byte, so an escaped one becomes three
            return chr(code).encode("utf-8", "surrogatepass").decode("utf-8", "surrogateescape")
        return _DISGUISE.format(code)

    text = re.sub(_ESCAPE_TO_HIDE, hide, strings.decode("utf-8", "surrogateescape"), flags=re.ASCII)
    return _disguise_raw_bytes(text) if byte_strings else text


def _disguise_raw_bytes(text: str) -> str:
    """Return a text with its control characters, and its bytes that are not UTF-8, in disguise."""
    try:
        controls = set(text.encode().translate(None, _NOT_CONTROLS))
    except UnicodeEncodeError:
        return text.translate(_raw_disguises())
    for code in controls:  # mostly just a line break, and `replace` is far faster than `translate`
        text = text.replace(chr(code), _raw_disguises()[code])
    return text


@cache
def _raw_disguises() -> dict[int, str]:
    """Return the table for `str.translate` that makes raw bytes fit for a JSON string.

    NUL and bytes that are not UTF-8 are disguised, and other controls only need an escape. ASCII
    is listed because a missed lookup is slow.
    """
    table: dict[int, str] = {code: chr(code) for code in range(32, 128)}
    table |= {code: f"\\u{code:04x}" for code in range(1, 32)}
    return table | {code: _DISGUISE.format(code) for code in (0, *range(0xDC80, 0xDD00))}


def _reveal(value: str) -> str:
    """Return a parsed string with each disguise turned back: NUL and `d800` give U+D800."""
    first, *pieces = value.split("\0")
    return first + "".join([chr(int(piece[:4], 16)) + piece[4:] for piece in pieces])
