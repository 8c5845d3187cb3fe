"""Shortens users' text for a diff, and makes it safe to show.

In a diff an escape would pass for part of the file. So an invisible character is shown as <U+00A0>,
and a byte that is not UTF-8 as <0xFF>.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from jcs_check.findings.quoting import code_point_label, shorten
from jcs_check.tokenizer.segmenter import UNFINISHED_UTF8

# Python calls these printable, yet they show nothing: joiners, fillers and variation selectors.
_BLANK = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2800\u3164\ufe00-\ufe0f\uffa0"
    "\U000e0100-\U000e01ef]"
)
_CONTINUATION = bytes(range(0x80, 0xC0))
_POINTER_WIDTH = 120


def show_text(text: str, width: int) -> str:
    """Return a text shortened in the middle to about `width` characters, all of them visible."""
    return _visible(shorten(text, width))


def show_pointer(pointer: str) -> str:
    """Return a JSON Pointer as it is shown. The empty one is "(root)"."""
    return show_text(pointer, _POINTER_WIDTH) or "(root)"


def excerpt(read: Callable[[int, int], bytes], size: int, focus: int, width: int) -> str:
    """Return a text of any size, cut down to its start and the part around the offset `focus`.

    `read(offset, count)` gives its bytes. The result has about `width` characters.
    """
    third = width // 3
    if size <= width + third:
        return _decoded(read(0, size))
    spans = [(0, width)] if focus < 2 * third else [(0, third), (focus - third // 2, third)]
    shown = []
    for start, length in spans:
        text = read(start, min(length, size - start))
        # A cut may divide a character, whose halves are then dropped.
        if start:
            text = text.lstrip(_CONTINUATION)
        if start + length < size:
            text = re.sub(UNFINISHED_UTF8, b"", text) + b"..."
        shown.append(_decoded(text))
    return "".join(shown)


def _decoded(data: bytes) -> str:
    """Return bytes as visible text, whether or not they are UTF-8."""
    text = data.decode("utf-8", "surrogateescape")
    return _visible(re.sub("[\udc80-\udcff]", lambda byte: f"<0x{ord(byte[0]) & 0xFF:02X}>", text))


def _visible(text: str) -> str:
    """Return a text with a name in place of each character that is blank or acts on a terminal."""
    if not text.isprintable():
        text = "".join(char if char.isprintable() else code_point_label(char) for char in text)
    if not text.isascii():
        text = _BLANK.sub(lambda match: code_point_label(match[0]), text)
    return text.replace("##[", f"#{code_point_label('#')}[")  # it would start a command in a CI log
