"""Serializes Python values straight to canonical bytes, as a shortcut for `dumps`.

It parses nothing and reports nothing: it gives up on any value that might be refused. `dumps` then
makes JSON text of the value, so that every finding comes from the tokenizer.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.profiles.layout import separators
from jcs_check.writer.python_values import DefaultConverter, Unwritable, scalar_text

_DEEPEST = 100  # this shortcut recurses
_SHORT_INTEGER_LIMIT = 10**15  # below this, an integer is canonical in every profile
_ONLY_STR = frozenset({str})  # a subclass could sort in its own way


class _GiveUp(Exception):
    """Raised for a value that this shortcut leaves to the way through JSON text."""


def serialize_directly(
    root: object, convert: DefaultConverter | None, options: Options
) -> bytes | None:
    """Return a value's canonical bytes, or None if it has to go through JSON text.

    `DIRECT_DUMPS` must serve the options. `convert` is called for values of no JSON type.
    """
    profile = options.profile
    serialize, serialize_float = profile.serialize_string, profile.numbers.serialize_float
    sort_key, sorts = profile.order.sort_key, not options.keeps_written_order
    comma, colon = separators(options.is_spaced)
    if profile.escapes_non_ascii:
        serialize = _refusing_surrogates(serialize)

    # The hot loop: exact types, the commonest first, and no call for a string in a container.
    def text_of(value: Any, room: int) -> str:
        """Return a value's canonical text. It may nest `room` more levels."""
        kind = type(value)
        if kind is float:
            return serialize_float(value) or _serialize_number(value, options)
        if kind is int and -_SHORT_INTEGER_LIMIT < value < _SHORT_INTEGER_LIMIT:
            return str(value)
        if kind is dict and room:
            room -= 1
            if not _ONLY_STR.issuperset(map(type, value)):
                raise _GiveUp
            members = []
            keys = value
            if sorts:  # every profile orders ASCII keys as Python does
                keys = sorted(value) if "".join(value).isascii() else sorted(value, key=sort_key)
            for key in keys:
                item = value[key]
                text = serialize(item) if type(item) is str else text_of(item, room)
                members.append(f"{serialize(key)}{colon}{text}")
            return f"{{{comma.join(members)}}}"
        if (kind is list or kind is tuple) and room:
            room -= 1
            items = [
                serialize(item) if type(item) is str else text_of(item, room) for item in value
            ]
            return f"[{comma.join(items)}]"
        if kind is str:
            return serialize(value)
        if kind is bool:
            return "true" if value else "false"
        if value is None:
            return "null"
        if isinstance(value, int | Decimal):
            return _serialize_number(value, options)
        if not room:
            raise _GiveUp
        return text_of(_as_builtin(value, convert), room - 1)

    try:
        text = text_of(root, min(options.max_depth, _DEEPEST)).encode()
    except (_GiveUp, Unwritable, UnicodeEncodeError, RecursionError):
        return None
    if profile.keeps_lone_surrogates and b"\\ud" in text.lower():
        return None  # two escaped surrogates in a row would read back as one character
    if len(text) > options.max_string_bytes:
        return None  # some string may be past the limit
    return text


def _refusing_surrogates(serialize: Callable[[str], str]) -> Callable[[str], str]:
    """Return a serializer that raises UnicodeEncodeError where this one would hide a surrogate."""

    def checked(text: str) -> str:
        if not text.isascii():
            text.encode()
        return serialize(text)

    return checked


def _serialize_number(number: int | float | Decimal, options: Options) -> str:
    """Return a number's canonical text. Give up if the profile has an error for it."""
    literal = scalar_text(number, options.profile)
    if len(literal) > rules.MAX_NUMBER_LENGTH:
        raise _GiveUp
    canonical, faults = options.profile.numbers.validate(literal, options.allow_rounding)
    if not rules.WARNINGS.issuperset(faults):
        raise _GiveUp
    return canonical


def _as_builtin(value: object, convert: DefaultConverter | None) -> object:
    """Return the same value as an exact built-in type, or else what `convert` makes of it.

    A subclass of str or float is read with its base's method, so that it cannot change the result.
    """
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, float):
        return float.__float__(value)
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        members = list(value.items())
        plain = {key: item for key, item in members if type(key) is str}
        if len(plain) == len(members):  # no key is of another type, or repeated
            return plain
    elif convert:
        return convert(value)
    raise _GiveUp
