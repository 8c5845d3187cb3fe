"""Stands between the text and ijson, whose C backend gets these wrong:

- It takes a form feed or a vertical tab for whitespace. They become a byte that it refuses.
- It refuses or crashes on numbers past a machine literal or a double. They become 0, which costs
  nothing, since numbers are judged by their text.
- It destroys lone surrogates, and refuses the raw bytes that some profiles allow in strings.
  They cross it disguised as a NUL and four hex digits. A real NUL is disguised the same way,
  so no input can be mistaken for a disguise.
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
_HAZARD = rb'"[^"]*"|([\f\v])|(?<![\w+.-])(?=-?\d{19}|-?[\d.]+[eE]\+?\d{3})([\w+.-]+)'
# A pair and an escaped backslash are matched only to be passed over.
_ESCAPE_TO_HIDE = (
    r"\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|\\\\"
    r"|\\u(0000|[dD][89a-fA-F][\da-fA-F]{2})|(\\)(?=[\0-\x1f\udc80-\udcff])"
)
_DISGUISE = "\\u0000{:04x}"


def parse(parser: EventParser, segment: Segment, byte_strings: bool) -> tuple[list[Event], bool]:
    """The segment's events, and whether any string needed a disguise."""
    text = _defuse(segment) if segment.has_page_control or segment.may_overflow else segment.raw
    if not _has_lone_surrogate(segment) and not (byte_strings and _has_raw_bytes(segment)):
        return parser.feed(text), False
    events = parser.feed(_disguise(text, segment, byte_strings))
    for index, (kind, value) in enumerate(events):
        if (kind is KEY or kind is STRING) and "\0" in value:
            events[index] = kind, _reveal(value)
    return events, True


def _defuse(segment: Segment) -> bytes:
    text = bytearray(segment.raw)
    for hazard in re.finditer(_HAZARD, segment.masked):
        start, end = hazard.span()
        if hazard[1]:
            text[start] = 1
        elif hazard[2]:
            text[start:end] = (b"0" if re.fullmatch(NUMBER, hazard[2]) else b"?").ljust(end - start)
    return bytes(text)


def _has_lone_surrogate(segment: Segment) -> bool:
    return segment.has_coded_escape and re.search(LONE_SURROGATE, segment.masked) is not None


def _has_raw_bytes(segment: Segment) -> bool:
    raw, skeleton = segment.raw, segment.skeleton
    controls = len(raw) - len(raw.translate(None, _CONTROLS))
    if controls and controls > len(skeleton) - len(skeleton.translate(None, _CONTROLS)):
        return True
    return not raw.isascii() and raw.decode("utf-8", "ignore").encode() != raw


def _disguise(text: bytes, segment: Segment, byte_strings: bool) -> bytes:
    escapes = re.compile(_ESCAPE_TO_HIDE, re.ASCII)

    def hide(match: re.Match[str]) -> str:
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
    """Other controls only need an escape. ASCII is listed because a missed lookup is slow."""
    table: dict[int, int | str] = {code: code for code in range(32, 128)}
    table |= {code: f"\\u{code:04x}" for code in range(1, 32)}
    return table | {code: _DISGUISE.format(code) for code in (0, *range(0xDC80, 0xDD00))}


def _reveal(value: str) -> str:
    first, *pieces = value.split("\0")
    return first + "".join([chr(int(piece[:4], 16)) + piece[4:] for piece in pieces])
