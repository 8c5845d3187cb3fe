"""Generates logs that differ only in one field, whose value might leave the fast path."""

import json
import random
from collections.abc import Callable
from typing import NamedTuple

_RECORD = '{"id":%d,"user":"user%d","action":"update","at":%s,"ok":true,"tags":["a","b"]}'
_RECORD_SIZE = 100
_SECONDS = 1_766_000_000


class LogKind(NamedTuple):
    """Holds the JSON text of the field for a record's number, and the profile to read it with."""

    field: Callable[[int], object]
    profile: str = "jcs"


def _pem(number: int) -> str:
    """Return a string with the line breaks of a PEM key, escaped."""
    return json.dumps(f"-----BEGIN PUBLIC KEY-----\n{number:x}\n-----END PUBLIC KEY-----\n")


def _small_float(number: int) -> float:
    """Return a float with all its digits, which Python writes with an exponent."""
    return random.Random(number).random() / 10 ** (5 + number % 5)


def _escaped_text(number: int) -> str:
    """Return Chinese text as `json.dumps` writes it, with an escape for each character."""
    return json.dumps("".join(chr(0x4E00 + number * step % 20_000) for step in range(1, 7)))


KINDS = {
    "plain": LogKind(lambda n: _SECONDS + n),
    "microseconds": LogKind(lambda n: _SECONDS * 10**6 + n),
    "nanoseconds": LogKind(lambda n: _SECONDS * 10**9 + n, "distribution"),
    "integers past 2^63": LogKind(lambda n: 2**63 + n, "distribution"),
    "unsafe integers": LogKind(lambda n: (_SECONDS + n) * 10**9),
    "whole floats": LogKind(float),
    "exponents": LogKind(_small_float),
    "17 digits": LogKind(lambda n: f"{n / 7:.17g}"),
    "escaped text": LogKind(_escaped_text),
    "PEM keys": LogKind(_pem, "olpc"),
    "raw line breaks": LogKind(lambda n: _pem(n).replace("\\n", "\n"), "olpc"),
    "keys that are not ASCII": LogKind(lambda n: f'{{"größe":{n},"名前":"😀"}}', "olpc"),
}


def generate(kind: LogKind, size: int) -> bytes:
    """Return an array of records, of about this size. Every kind has as many records."""
    records = (_RECORD % (n, n % 1000, kind.field(n)) for n in range(size // _RECORD_SIZE))
    return f"[{','.join(records)}]".encode()
