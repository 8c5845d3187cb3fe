"""Python values straight to canonical bytes, for the usual case. Nothing is parsed.

It gives up on whatever might be refused. `values` then makes text of it, so that every finding
comes from the tokenizer.
"""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.writer.python_values import DefaultConverter, Unwritable, scalar_text

_DEEPEST = 100  # it recurses
_SHORT = 10**15  # below this, an integer is canonical in every form
_ONLY_STR = frozenset({str})  # a subclass could sort in its own way


class _GiveUp(Exception):
    pass


def serialize_directly(
    root: object, convert: DefaultConverter | None, options: Options
) -> bytes | None:
    """For options that ask for nothing but the canonical bytes, in the profile's order."""
    profile = options.profile
    serialize, serialize_float = profile.serialize_string, profile.numbers.serialize_float
    sort_key = profile.order.sort_key

    # The hot loop: exact types, the commonest first, and no call for a string in a container.
    def text_of(value: Any, room: int) -> str:
        kind = type(value)
        if kind is float:
            return serialize_float(value) or _number(value, options)
        if kind is int and -_SHORT < value < _SHORT:
            return str(value)
        if kind is dict and room:
            room -= 1
            if not _ONLY_STR.issuperset(map(type, value)):
                raise _GiveUp
            members = []
            for key in sorted(value) if "".join(value).isascii() else sorted(value, key=sort_key):
                item = value[key]
                text = serialize(item) if type(item) is str else text_of(item, room)
                members.append(f"{serialize(key)}:{text}")
            return f"{{{','.join(members)}}}"
        if (kind is list or kind is tuple) and room:
            room -= 1
            items = [
                serialize(item) if type(item) is str else text_of(item, room) for item in value
            ]
            return f"[{','.join(items)}]"
        if kind is str:
            return serialize(value)
        if kind is bool or value is None:
            return "null" if value is None else "true" if value else "false"
        if isinstance(value, int | Decimal):
            return _number(value, options)
        if not room:
            raise _GiveUp
        return text_of(_plain(value, convert), room - 1)

    try:
        text = text_of(root, min(options.max_depth, _DEEPEST)).encode()
    except (_GiveUp, Unwritable, UnicodeEncodeError, RecursionError):
        return None
    may_have_surrogates = profile.keeps_lone_surrogates and b"\\ud" in text.lower()
    return None if may_have_surrogates or len(text) > options.max_string_bytes else text


def _number(number: int | float | Decimal, options: Options) -> str:
    literal = scalar_text(number)
    if len(literal) > rules.MAX_NUMBER_LENGTH:
        raise _GiveUp
    spelling, faults = options.profile.numbers.validate(literal, options.allow_rounding)
    if not rules.WARNINGS.issuperset(faults):
        raise _GiveUp
    return spelling


def _plain(value: object, convert: DefaultConverter | None) -> object:
    """The same value in an exact built-in type, or what the user's `default` makes of it."""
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
