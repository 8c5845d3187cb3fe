"""Users' text in a diff. There an escape would pass for part of the file, so none is used."""

from __future__ import annotations

import re
from collections.abc import Callable

from jcs_check.findings.quoting import named, shorten
from jcs_check.tokenizer.segmenter import UNFINISHED_UTF8

# Python calls these printable, yet they show nothing: joiners, fillers and variation selectors.
_BLANK = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2800\u3164\ufe00-\ufe0f\uffa0"
    "\U000e0100-\U000e01ef]"
)
_CONTINUATION = bytes(range(0x80, 0xC0))
_POINTER_WIDTH = 120


def visible(text: str) -> str:
    if not text.isprintable():
        text = "".join(char if char.isprintable() else named(char) for char in text)
    text = text if text.isascii() else _BLANK.sub(lambda match: named(match[0]), text)
    return text.replace("##[", f"#{named('#')}[")  # it would start a workflow command


def show_pointer(pointer: str) -> str:
    return visible(shorten(pointer, _POINTER_WIDTH)) or "(root)"


def excerpt(read: Callable[[int, int], bytes], size: int, focus: int, width: int) -> str:
    """A text of any size, cut down to its start and the part around the offset `focus`."""
    third = width // 3
    if size <= width + third:
        return _decoded(read(0, size))
    spans = [(0, width)] if focus < 2 * third else [(0, third), (focus - third // 2, third)]
    shown = []
    for start, length in spans:
        text = read(start, min(length, size - start))
        text = text.lstrip(_CONTINUATION) if start else text
        shown.append(re.sub(UNFINISHED_UTF8, b"", text) + b"..." if start + length < size else text)
    return "".join(map(_decoded, shown))


def _decoded(data: bytes) -> str:
    text = data.decode("utf-8", "surrogateescape")
    return visible(re.sub("[\udc80-\udcff]", lambda byte: f"<0x{ord(byte[0]) & 0xFF:02X}>", text))
