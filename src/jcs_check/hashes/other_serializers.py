"""Writes a value as JavaScript and jq do, to find out whether one of them made a hash."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from jcs_check import profiles
from jcs_check.document.json_document import Document
from jcs_check.tokenizer import parser
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import Tally
from jcs_check.writer.selection import Selection

_NO_INDEX = 2**32 - 1  # JavaScript's array indexes end below this
_SHARED_NUMBERS = 1024  # short numbers repeat, and an object for each would take much memory
_JQ_MAX_DEPTH = 128  # it cannot read objects that are nested more deeply


class WrittenNumber:
    """A number as the file has it. Each program reads it in its own way."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def as_python(self) -> int | float:
        """Return the number as `json.loads` would."""
        return int(self.text) if self.text.lstrip("-").isdigit() else float(self.text)


def read_value(document: Document) -> Any:
    """Return the selected part of a valid document as Python values and `WrittenNumber`s."""
    options, spool = document.options, document.spool
    tally, selection = Tally(options, spool, wants_fixable=False), Selection(options)
    containers: list[Any] = [[]]  # the open ones, in a list that takes the root
    key = ""
    number_of = lru_cache(_SHARED_NUMBERS)(WrittenNumber)
    for batch in Tokenizer(document.text, options, tally, validates=False, keep_in=spool):
        events, literals = selection.apply(batch.events, batch.segment.written_literals())
        unused = iter(literals)
        for kind, value in events:
            if kind is parser.KEY:
                key = value
                continue
            if kind is parser.END_MAP or kind is parser.END_ARRAY:
                containers.pop()
                continue
            parent = containers[-1]
            if kind is parser.START_MAP or kind is parser.START_ARRAY:
                value = {} if kind is parser.START_MAP else []
                containers.append(value)
            elif kind is parser.LONG_STRING:
                value = value.text(options.profile.byte_strings)
            elif kind in parser.LITERAL_KINDS:
                literal = next(unused)
                if kind is parser.NUMBER:
                    value = number_of(literal)
            if isinstance(parent, dict):
                parent[key] = value
            else:
                parent.append(value)
    return containers[0][0]


def stringify(value: Any) -> str:
    """Return what `JSON.stringify` writes. Keys that look like an array's indexes come first."""
    return _compact(value, lambda keys: sorted(keys, key=_as_index), _javascript_number)


def with_keys_as_written(value: Any) -> str:
    """Return the same as `stringify`, but with no key moved."""
    return _compact(value, list, _javascript_number)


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
        number = Decimal(repr(float(written))).normalize()
        if not number.is_finite():
            raise OverflowError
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
    """Return a value without whitespace, with the escapes that JavaScript and jq share."""
    if isinstance(value, dict):
        members = [
            json.dumps(key, ensure_ascii=False) + ":" + _compact(value[key], order, write_number)
            for key in order(value)
        ]
        return "{" + ",".join(members) + "}"
    if isinstance(value, list):
        return "[" + ",".join([_compact(each, order, write_number) for each in value]) + "]"
    if isinstance(value, WrittenNumber):
        return write_number(value.text)
    return json.dumps(value, ensure_ascii=False)


@lru_cache(_SHARED_NUMBERS)
def _javascript_number(written: str) -> str:
    """Return a number as JavaScript writes it, which is what the default profile follows."""
    number = float(written)
    if math.isinf(number):
        return "null"
    numbers = profiles.by_name(profiles.DEFAULT).numbers
    return numbers.validate(repr(number), allow_rounding=True)[0]


def _as_index(key: str) -> int:
    """Return the array index that a key looks like, or a number past all indexes."""
    return min(int(key), _NO_INDEX) if re.fullmatch("0|[1-9][0-9]{0,9}", key) else _NO_INDEX


def _depth_of(value: Any) -> int:
    """Return how many containers deep a value is."""
    if not isinstance(value, dict | list):
        return 0
    children = value.values() if isinstance(value, dict) else value
    return 1 + max([_depth_of(child) for child in children], default=0)
