"""Defines how the profiles write strings, and in which order they put keys.

A serializer returns a string's canonical text, with its quotes.
"""

from __future__ import annotations

import re
from collections.abc import Callable

try:  # the same two functions, without the rest of json, which is a thirtieth of a hook's time
    from _json import encode_basestring, encode_basestring_ascii
except ImportError:
    from json.encoder import encode_basestring, encode_basestring_ascii

GO_ESCAPED = "<>&\u2028\u2029"

# Escapes only what JSON must: with short escapes where there are any, or else in lowercase hex.
serialize_minimal: Callable[[str], str] = encode_basestring
# Also escapes everything from U+007F up.
serialize_ascii: Callable[[str], str] = encode_basestring_ascii


def to_utf8(serialized: str) -> bytes:
    """Return serialized text as UTF-8, with any bytes that were not UTF-8 restored."""
    return serialized.encode("utf-8", "surrogateescape")


def serialize_like_go(text: str) -> str:
    """Serialize a string as Go does, which also escapes what is unsafe in HTML or JavaScript."""
    serialized = serialize_minimal(text)
    for char in GO_ESCAPED:
        if char in serialized:
            serialized = serialized.replace(char, f"\\u{ord(char):04x}")
    return serialized


def serialize_upper_hex(text: str) -> str:
    """Serialize a string with uppercase hex in its escapes, and with lone surrogates escaped."""
    if text.isprintable():
        return serialize_minimal(text)
    # Only lone surrogates fail to encode, and `backslashreplace` writes them as JSON would.
    serialized = serialize_minimal(text).encode("utf-8", "backslashreplace").decode()
    return re.sub(r"\\(?:u(....)|.)", _upper_hex, serialized) if "\\u" in serialized else serialized


def _upper_hex(escape: re.Match[str]) -> str:
    """Return an escape with its hex digits, if it has any, in uppercase."""
    return f"\\u{escape[1].upper()}" if escape[1] else escape[0]


def serialize_raw(text: str) -> str:
    """Serialize a string with no escapes but those of the backslash and the quote."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


class KeyOrder:
    """Maps names one to one onto sort keys: strings that Python compares in the wanted order.

    An ASCII name is its own sort key. So is every name in a JSON text that holds none of the
    `trigger_bytes`, which spares most texts the mapping.
    """

    def __init__(
        self,
        sort_key: Callable[[str], str],
        name_of: Callable[[str], str],
        trigger_bytes: tuple[bytes, ...],
    ) -> None:
        self.sort_key = sort_key
        self.name_of = name_of
        self.trigger_bytes = trigger_bytes


def _split_surrogates(name: str) -> str:
    """Return a name with each character above U+FFFF as its two UTF-16 code units."""
    return name if max(name, default="") <= "\uffff" else name.translate(_SurrogatePairs())


class _SurrogatePairs:
    """A table for `str.translate` that gives the UTF-16 code units of any character."""

    def __getitem__(self, code: int) -> int | str:
        if code <= 0xFFFF:
            return code
        return chr(0xD7C0 + (code >> 10)) + chr(0xDC00 + (code & 0x3FF))


def _join_surrogates(key: str) -> str:
    """Return the name that `_split_surrogates` made this sort key from."""
    return key.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


CODE_POINTS = KeyOrder(str, str, ())
UTF16_UNITS = KeyOrder(
    _split_surrogates,
    _join_surrogates,
    (b"\xf0", b"\xf1", b"\xf2", b"\xf3", b"\xf4", b"\\ud", b"\\uD"),
)
BYTES = KeyOrder(
    lambda name: name.encode("utf-8", "surrogateescape").decode("latin-1"),
    lambda key: key.encode("latin-1").decode("utf-8", "surrogateescape"),
    (b'"',),  # any string may hold such a name
)
