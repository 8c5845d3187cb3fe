"""String spellers and key orders."""

from __future__ import annotations

import re
from collections.abc import Callable
from json.encoder import encode_basestring

GO_ESCAPED = "<>&\u2028\u2029"

serialize_minimal: Callable[[str], str] = encode_basestring


def encoded(spelled: str) -> bytes:
    """In a form whose strings hold any bytes, those that are not UTF-8 come back here."""
    return spelled.encode("utf-8", "surrogateescape")


def serialize_like_go(text: str) -> str:
    spelled = serialize_minimal(text)
    for char in GO_ESCAPED:
        if char in spelled:
            spelled = spelled.replace(char, f"\\u{ord(char):04x}")
    return spelled


def serialize_upper_hex(text: str) -> str:
    if text.isprintable():
        return serialize_minimal(text)
    # The serializer's own pass writes lone surrogates as escapes too.
    spelled = serialize_minimal(text).encode("utf-8", "backslashreplace").decode()
    return re.sub(r"\\(?:u(....)|.)", _upper_hex, spelled) if "\\u" in spelled else spelled


def _upper_hex(escape: re.Match[str]) -> str:
    return f"\\u{escape[1].upper()}" if escape[1] else escape[0]


def serialize_raw(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


class KeyOrder:
    """Maps names one to one onto strings that Python compares in the wanted order.

    An ASCII name maps to itself, and so does any name in JSON text that has no telltale.
    """

    def __init__(
        self,
        sort_key: Callable[[str], str],
        name_of: Callable[[str], str],
        telltales: tuple[bytes, ...],
    ) -> None:
        self.sort_key = sort_key
        self.name_of = name_of
        self.telltales = telltales


def _split_surrogates(name: str) -> str:
    return name if max(name, default="") <= "\uffff" else name.translate(_SurrogatePairs())


class _SurrogatePairs:
    def __getitem__(self, code: int) -> int | str:
        if code <= 0xFFFF:
            return code
        return chr(0xD7C0 + (code >> 10)) + chr(0xDC00 + (code & 0x3FF))


def _join_surrogates(key: str) -> str:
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
    (b'"',),
)
