"""Writes a value as JavaScript, PHP and jq do, to find out whether one of them made a hash."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any

from jcs_check import profiles
from jcs_check.profiles.strings import serialize_minimal
from jcs_check.storage.source import CHUNK_SIZE

# By the flags that `json_encode` is given.
PHP_ESCAPES = {
    "": "/|[^\0-\x7f]+",
    " with JSON_UNESCAPED_UNICODE": "/|[\u2028\u2029]",
    " with JSON_UNESCAPED_SLASHES": "[^\0-\x7f]+",
    " with JSON_UNESCAPED_SLASHES and JSON_UNESCAPED_UNICODE": "[\u2028\u2029]",
}

_NO_INDEX = 2**32 - 1  # JavaScript's array indexes end below this
_PHP_INTEGERS = range(-(2**63), 2**63)
_JQ_MAX_DEPTH = 128  # it cannot read objects that are nested more deeply


class WrittenNumber:
    """A number as the file has it. Each program reads it in its own way."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


def stringify(value: Any) -> str:
    """Return what `JSON.stringify` writes. Keys that look like an array's indexes come first."""
    return _compact(value, lambda keys: sorted(keys, key=_as_index), _javascript_number)


def php_unescaped(value: Any, *, sorts_keys: bool) -> str:
    """Return what PHP's `json_encode` writes, but for the escapes in `PHP_ESCAPES`."""
    return _compact(value, sorted if sorts_keys else list, _php_number)


def encode_in_chunks(text: str, escaped: str = "") -> Iterator[bytes]:
    """Yield JSON text as UTF-8, with an escape for each character that this pattern matches."""
    for start in range(0, len(text), CHUNK_SIZE):
        chunk = text[start : start + CHUNK_SIZE]
        yield (re.sub(escaped, _as_escape, chunk) if escaped else chunk).encode()


def _as_escape(match: re.Match[str]) -> str:
    """Return the matched slash or other characters as lowercase JSON escapes."""
    if match[0] == "/":
        return "\\/"
    return "\\u" + match[0].encode("utf-16-be").hex(" ", 2).replace(" ", "\\u")


class JqWriter:
    """Writes values as `jq -cS` or `jq -c` does up to 1.6. Later ones keep a number's notation."""

    def __init__(self, *, sorts_keys: bool = True) -> None:
        self._sorts_keys = sorts_keys
        self._depends_on_version = False  # some number so far is written otherwise by later ones

    @property
    def name(self) -> str:
        """Return the command, with its version if later ones write the values so far otherwise."""
        command = "jq -cS" if self._sorts_keys else "jq -c"
        return f"{command} (up to version 1.6)" if self._depends_on_version else command

    def write(self, value: Any) -> str:
        """Return a value's text and a line feed. Raises RecursionError where jq gives up."""
        if _depth_of(value) > _JQ_MAX_DEPTH:
            raise RecursionError
        text = _compact(value, sorted if self._sorts_keys else list, self._number)
        return text.replace("\x7f", "\\u007f") + "\n"

    def _number(self, written: str) -> str:
        """Return the shortest digits of the double, with an exponent if it is tiny or huge."""
        number = _shortest_digits(written)
        digits, exponent = len(number.as_tuple().digits), number.adjusted()
        if -5 < exponent < digits + 15:
            text = f"{number:f}"
        else:
            text = f"{number.scaleb(-exponent):f}e{exponent:+03}"
        self._depends_on_version |= text != written or "e" in text
        return text


def _compact(
    value: Any, order: Callable[[Iterable[str]], list[str]], write_number: Callable[[str], str]
) -> str:
    """Return a value without whitespace, with the escapes that all these programs share."""
    if isinstance(value, dict):
        members = [
            serialize_minimal(key) + ":" + _compact(value[key], order, write_number)
            for key in order(value)
        ]
        return "{" + ",".join(members) + "}"
    if isinstance(value, list):
        return "[" + ",".join([_compact(each, order, write_number) for each in value]) + "]"
    if isinstance(value, WrittenNumber):
        return write_number(value.text)
    return serialize_minimal(value) if isinstance(value, str) else json.dumps(value)


@lru_cache(1024)
def _javascript_number(written: str) -> str:
    """Return a number as JavaScript writes it, which is what the default profile follows."""
    number = float(written)
    if math.isinf(number):
        return "null"
    numbers = profiles.by_name(profiles.DEFAULT).numbers
    return numbers.validate(repr(number), allow_rounding=True)[0]


def _php_number(written: str) -> str:
    """Return a number as PHP writes it. A tiny or huge float has a point and an exponent."""
    if written.lstrip("-").isdigit() and int(written) in _PHP_INTEGERS:
        return str(int(written))
    number = _shortest_digits(written)
    exponent = number.adjusted()
    if -5 < exponent < 17:
        return f"{number:f}"
    mantissa = f"{number.scaleb(-exponent):f}"
    return f"{mantissa if '.' in mantissa else mantissa + '.0'}e{exponent:+}"


def _shortest_digits(written: str) -> Decimal:
    """Return the fewest digits that give a number's double. Raises OverflowError if it has none."""
    number = Decimal(repr(float(written))).normalize()
    if not number.is_finite():
        raise OverflowError
    return number


def _as_index(key: str) -> int:
    """Return the array index that a key looks like, or a number past all indexes."""
    return min(int(key), _NO_INDEX) if re.fullmatch("0|[1-9][0-9]{0,9}", key) else _NO_INDEX


def _depth_of(value: Any) -> int:
    """Return how many containers deep a value is."""
    if not isinstance(value, dict | list):
        return 0
    children = value.values() if isinstance(value, dict) else value
    return 1 + max([_depth_of(child) for child in children], default=0)
