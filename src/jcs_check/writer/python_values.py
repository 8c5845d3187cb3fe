"""Python values to JSON text, which then takes the same way as any other document.

`json.dumps` will not do: it turns the key 1 into "1" without a literal, and it recurses.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from json.encoder import encode_basestring_ascii
from typing import Any

from jcs_check.findings import rules
from jcs_check.findings.finding import CanonicalizationError, refusal
from jcs_check.findings.pointer import format_pointer
from jcs_check.storage.source import UNNAMED

# As escapes, these two code points would read back as one character.
_SPLIT_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")
_JSON_TYPES = (str, int, float, type(None), dict, list, tuple, Decimal, Mapping)
_MOST_CONVERSIONS = 100
_TOO_LONG = 10**rules.MAX_NUMBER_LENGTH


class Unwritable(Exception):
    """Holds a rule and a message."""


class DefaultConverter:
    """Asks a user's `default` once for each object, though a value may be walked twice."""

    def __init__(self, default: Callable[[Any], object]) -> None:
        self._default = default
        self._answers: dict[int, tuple[object, object]] = {}  # the object too, to keep its id

    def __call__(self, value: object) -> object:
        if id(value) not in self._answers:
            self._answers[id(value)] = value, self._default(value)
        return self._answers[id(value)][1]


def to_json(root: object, convert: DefaultConverter | None, max_depth: int) -> bytes:
    """Past `max_depth` the text breaks off, since `convert` could nest without end."""
    pieces: list[str] = []
    # By the id of each open container: itself, what it has left, and its closing bracket.
    opened: dict[int, tuple[object, Iterator[tuple[object, object]], str]] = {}
    steps: list[object] = []
    value = root
    try:
        while len(opened) <= max_depth:
            value = _converted(value, convert)
            if isinstance(value, Mapping | list | tuple):
                if id(value) in opened:
                    raise Unwritable(rules.SYNTAX, "circular reference: a value contains itself")
                members = iter(value.items()) if isinstance(value, Mapping) else enumerate(value)
                opening, closing = "{}" if isinstance(value, Mapping) else "[]"
                opened[id(value)] = value, members, closing
                pieces.append(opening)
                steps.append(None)
            else:
                pieces.append(scalar_text(value))
            while opened:
                _, members, closing = next(reversed(opened.values()))
                if member := next(members, None):
                    break
                pieces.append(closing)
                opened.popitem()
                steps.pop()
            else:
                break
            if steps[-1] is not None:
                pieces.append(",")
            steps[-1], value = member
            if closing == "}":
                pieces.append(_key(steps[-1]))
    except Unwritable as error:
        rule, message = error.args
        finding = refusal(UNNAMED, rule, message, format_pointer(steps))
        raise CanonicalizationError([finding]) from None
    return "".join(pieces).encode()


def _converted(value: object, convert: DefaultConverter | None) -> object:
    for _ in range(_MOST_CONVERSIONS):
        if isinstance(value, _JSON_TYPES):
            return value
        if not convert:
            raise Unwritable(rules.SYNTAX, f"{_type_of(value)} is not a JSON type; pass default=")
        value = convert(value)
    problem = f"default keeps returning {_type_of(value)}, which is not a JSON type"
    raise Unwritable(rules.SYNTAX, problem)


def _type_of(value: object) -> str:
    kind = type(value)
    return f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")


def _key(key: object) -> str:
    if not isinstance(key, str):
        raise Unwritable(rules.SYNTAX, f"a key must be a string, not {_type_of(key)}")
    return scalar_text(key) + ":"


def scalar_text(value: object) -> str:
    if isinstance(value, str):
        if not value.isascii() and _SPLIT_PAIR.search(value):
            raise Unwritable(rules.LONE_SURROGATE, "the string holds surrogates, not characters")
        return encode_basestring_ascii(value)
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        if abs(value) >= _TOO_LONG:
            raise Unwritable(rules.LIMIT, rules.NUMBER_TOO_LONG)
        return int.__repr__(value)
    if isinstance(value, float) and math.isfinite(value):
        return float.__repr__(value)
    if isinstance(value, Decimal) and value.is_finite():
        return Decimal.__str__(value)
    raise Unwritable(rules.NUMBER_RANGE, "JSON has no NaN or Infinity")
