r"""Stands between the text and ijson, and hides what ijson's C backend gets wrong.

- It takes a form feed or a vertical tab for whitespace. They become a byte that it refuses.
- It refuses or crashes on numbers past a 64-bit integer or a double. They become 0. Nothing is
  lost, since numbers are validated and serialized from their text, never from an event.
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
    rb"(?i)\\u(?:d[89ab][\da-f]{2}(?!\\ud[c-f][\da-f]{2})"
    rb"|(?<!\\ud[89ab][\da-f]{2}\\u)d[c-f][\da-f]{2})"
)

_CONTROLS = bytes(range(32))
# A string, which is matched only to be passed over; a page control; a literal that may overflow.
_HAZARD = rb'"[^"]*"|([\f\v])|(?<![\w+.-])(?=-?\d{19}|-?[\d.]+[eE]\+?\d{3})([\w+.-]+)'
# A pair and an escaped backslash are matched only to be passed over. Group 1 is the code of a NUL
# or a lone surrogate, and group 2 a backslash before a raw byte.
_ESCAPE_TO_HIDE = (
    r"\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|\\\\"
    r"|\\u(0000|[dD][89a-fA-F][\da-fA-F]{2})|(\\)(?=[\0-\x1f\udc80-\udcff])"
)
_DISGUISE = "\\u0000{:04x}"


def parse(parser: EventParser, segment: Segment, byte_strings: bool) -> tuple[list[Event], bool]:
    """Feed a segment to the parser. Return its events, and whether strings were disguised."""
    text = _defuse(segment) if segment.has_page_control or segment.may_overflow else segment.raw
    if not _has_lone_surrogate(segment) and not (byte_strings and _has_raw_bytes(segment)):
        return parser.feed(text), False
    events = parser.feed(_disguise(text, segment, byte_strings))
    for index, (kind, value) in enumerate(events):
        if (kind is KEY or kind is STRING) and "\0" in value:
            events[index] = kind, _reveal(value)
    return events, True


def _defuse(segment: Segment) -> bytes:
    """Return the text with its page controls and huge numbers replaced, at the same length.

    `[1e999,"1e999"]` becomes `[0    ,"1e999"]`. A malformed number becomes `?`, so that it is
    still an error.
    """
    text = bytearray(segment.raw)
    for hazard in re.finditer(_HAZARD, segment.masked):
        start, end = hazard.span()
        page_control, literal = hazard.groups()
        if page_control:
            text[start] = 1
        elif literal:
            stand_in = b"0" if re.fullmatch(NUMBER, literal) else b"?"
            text[start:end] = stand_in.ljust(end - start)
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


def _disguise(text: bytes, segment: Segment, byte_strings: bool) -> bytes:
    """Return the text with everything in its strings that ijson can't read in disguise.

    `text` is the segment's, perhaps defused, so the segment's parts tell where its strings are.
    """
    escapes = re.compile(_ESCAPE_TO_HIDE, re.ASCII)

    def hide(match: re.Match[str]) -> str:
        """Return what to feed in place of one match of `_ESCAPE_TO_HIDE`."""
        if match[2]:
            return "\\?"  # or the backslash and the disguise after it would make a valid escape
        if not match[1]:
            return match[0]
        code = int(match[1], 16)
        if byte_strings:  # a surrogate stands for one raw byte, so an escaped one becomes three
            return chr(code).encode("utf-8", "surrogatepass").decode("utf-8", "surrogateescape")
        return _DISGUISE.format(code)

    parts, start = [], 0
    for index, masked in enumerate(segment.parts):
        part = text[start : start + len(masked)]
        start += len(masked) + 1
        body = part.decode("utf-8", "surrogateescape") if index % 2 else ""
        if "\\" in body or not body.isprintable():
            body = escapes.sub(hide, body)
            part = (body.translate(_raw_disguises()) if byte_strings else body).encode()
        parts.append(part)
    return b'"'.join(parts)


@cache
def _raw_disguises() -> dict[int, int | str]:
    """Return the table for `str.translate` that makes raw bytes fit for a JSON string.

    NUL and bytes that are not UTF-8 are disguised, and other controls only need an escape. ASCII
    is listed because a missed lookup is slow.
    """
    table: dict[int, int | str] = {code: code for code in range(32, 128)}
    table |= {code: f"\\u{code:04x}" for code in range(1, 32)}
    return table | {code: _DISGUISE.format(code) for code in (0, *range(0xDC80, 0xDD00))}


def _reveal(value: str) -> str:
    """Return a parsed string with each disguise turned back: NUL and `d800` give U+D800."""
    first, *pieces = value.split("\0")
    return first + "".join([chr(int(piece[:4], 16)) + piece[4:] for piece in pieces])
