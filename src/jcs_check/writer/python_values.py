"""Writes Python values as JSON text, which `dumps` then reads as it would any other document.

`json.dumps` will not do: it silently turns the key 1 into "1", and it recurses.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from json.encoder import encode_basestring, encode_basestring_ascii
from typing import Any

from jcs_check.findings import rules
from jcs_check.findings.finding import CanonicalizationError, refusal
from jcs_check.findings.pointer import format_pointer
from jcs_check.options import Options
from jcs_check.profiles import Profile
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import UNNAMED

# As escapes, these two code points would read back as one character.
_SPLIT_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")
_JSON_TYPES = (str, int, float, type(None), dict, list, tuple, Decimal, Mapping)
_MOST_CONVERSIONS = 100
_TOO_LONG = 10**rules.MAX_NUMBER_LENGTH


class Unwritable(Exception):
    """Raised for a value that JSON cannot hold. Its arguments are a rule and a message."""


class RawString(str):
    """A string from `loads` that holds bytes which are not UTF-8, as `surrogateescape` has them.

    A profile whose strings are bytes writes them back. In any other `str`, the same code points
    are lone surrogates, and are refused.
    """


class DefaultConverter:
    """Calls a user's `default` only once for each object, though a value may be walked twice."""

    def __init__(self, default: Callable[[Any], object]) -> None:
        self._default = default
        self._answers: dict[int, tuple[object, object]] = {}  # the object too, to keep its id

    def __call__(self, value: object) -> object:
        if id(value) not in self._answers:
            self._answers[id(value)] = value, self._default(value)
        return self._answers[id(value)][1]


class _OpenContainer:
    """A mapping, list or tuple that is being written."""

    def __init__(self, value: Mapping[Any, object] | list[object] | tuple[object, ...]) -> None:
        self.value = value  # kept alive, so that no other object gets its id
        self.is_object = isinstance(value, Mapping)
        # The keys or indexes that are still to be written, with their values.
        self.children = iter(value.items()) if isinstance(value, Mapping) else enumerate(value)
        self.step: object = None  # the key or index of the child that is being written


def to_json(root: object, convert: DefaultConverter | None, options: Options) -> bytes:
    """Return JSON text for a value, or raise CanonicalizationError if JSON cannot hold it.

    Past `max_depth` the text breaks off, since `convert` could nest without end. Reading that
    text then reports the limit.
    """
    profile = options.profile
    pieces: list[str] = []
    opened: dict[int, _OpenContainer] = {}  # by the id of the value, the innermost last
    value = root
    try:
        while len(opened) <= options.max_depth:
            value = _converted(value, convert)
            if not isinstance(value, Mapping | list | tuple):
                pieces.append(scalar_text(value, profile))
            elif id(value) in opened:
                raise Unwritable(rules.SYNTAX, "circular reference: a value contains itself")
            else:
                opened[id(value)] = container = _OpenContainer(value)
                pieces.append("{" if container.is_object else "[")
            value = _next_child(opened, pieces, profile)
            if not opened:
                break
    except Unwritable as error:
        rule, message = error.args
        pointer = format_pointer(container.step for container in opened.values())
        raise CanonicalizationError([refusal(UNNAMED, rule, message, pointer)]) from None
    return to_utf8("".join(pieces))


def _next_child(opened: dict[int, _OpenContainer], pieces: list[str], profile: Profile) -> object:
    """Return the next value to write, after adding the brackets, comma and key that precede it.

    Containers that are finished leave `opened`. If that is empty afterwards, there is no value.
    """
    while opened:
        container = next(reversed(opened.values()))
        if child := next(container.children, None):
            if container.step is not None:
                pieces.append(",")
            container.step, value = child
            if container.is_object:
                pieces.append(_key_text(container.step, profile))
            return value
        pieces.append("}" if container.is_object else "]")
        opened.popitem()
    return None


def _converted(value: object, convert: DefaultConverter | None) -> object:
    """Return the value if JSON has its type, or else convert it until JSON does."""
    for _ in range(_MOST_CONVERSIONS):
        if isinstance(value, _JSON_TYPES):
            return value
        if not convert:
            raise Unwritable(rules.SYNTAX, f"{_type_name(value)} is not a JSON type; pass default=")
        value = convert(value)
    problem = f"default keeps returning {_type_name(value)}, which is not a JSON type"
    raise Unwritable(rules.SYNTAX, problem)


def _type_name(value: object) -> str:
    """Return the name of a value's type, such as "set" or "datetime.date"."""
    kind = type(value)
    return f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")


def _key_text(key: object, profile: Profile) -> str:
    """Return a key as JSON text, with its colon."""
    if not isinstance(key, str):
        raise Unwritable(rules.SYNTAX, f"a key must be a string, not {_type_name(key)}")
    return scalar_text(key, profile) + ":"


def scalar_text(value: object, profile: Profile) -> str:
    """Return JSON text for a string, number, boolean or None, or raise Unwritable.

    It uses the base types' own methods, since a subclass such as an enum prints differently.
    """
    if type(value) is RawString and profile.byte_strings:
        return encode_basestring(value)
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
        return float_text(value, profile)
    if isinstance(value, Decimal) and value.is_finite():
        return Decimal.__str__(value)
    raise Unwritable(rules.NUMBER_RANGE, "JSON has no NaN or Infinity")


def float_text(number: float, profile: Profile) -> str:
    """Return JSON text that the profile reads as this very float, which must be finite.

    `repr` gives just enough digits to tell doubles apart: 9.223372036854776e+18 for 2.0**63.
    A profile that keeps every digit would take that for another integer, so it gets them all.
    """
    text = float.__repr__(number)
    if "e+" in text and profile.numbers.keeps_every_digit:  # from 1e16 up, every float is whole
        return str(float.__int__(number))
    return text
