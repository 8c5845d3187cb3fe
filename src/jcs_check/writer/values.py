"""Python values to JSON text, which then takes the same way as any other document.

`json.dumps` will not do: it turns the key 1 into "1" without a word, and it recurses.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from json.encoder import encode_basestring_ascii

from jcs_check.findings import rules
from jcs_check.findings.finding import CanonicalizationError, refusal
from jcs_check.findings.pointer import format_pointer
from jcs_check.storage.source import UNNAMED

# As escapes, these two code points would read back as one character.
_SPLIT_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")
_TOO_LONG = 10**rules.MAX_NUMBER_LENGTH


class _Unwritable(Exception):
    """Holds a rule and a message."""


def to_json(root: object) -> bytes:
    pieces: list[str] = []
    # By the id of each open container: what it has left, and its closing bracket.
    opened: dict[int, tuple[Iterator[tuple[object, object]], str]] = {}
    steps: list[object] = []
    value = root
    try:
        while True:
            if isinstance(value, dict | list | tuple):
                if id(value) in opened:
                    raise _Unwritable(rules.SYNTAX, "circular reference: a value contains itself")
                is_dict = isinstance(value, dict)
                members = iter(value.items()) if isinstance(value, dict) else enumerate(value)
                opened[id(value)] = members, "}" if is_dict else "]"
                pieces.append("{" if is_dict else "[")
                steps.append(None)
            else:
                pieces.append(_scalar(value))
            while opened:
                members, closing = next(reversed(opened.values()))
                if member := next(members, None):
                    break
                pieces.append(closing)
                opened.popitem()
                steps.pop()
            else:
                return "".join(pieces).encode()
            if steps[-1] is not None:
                pieces.append(",")
            steps[-1], value = member
            if closing == "}":
                pieces.append(_key(steps[-1]))
    except _Unwritable as error:
        rule, message = error.args
        finding = refusal(UNNAMED, rule, message, format_pointer(steps))
        raise CanonicalizationError([finding]) from None


def _key(key: object) -> str:
    if not isinstance(key, str):
        raise _Unwritable(rules.SYNTAX, f"a key must be a string, not {type(key).__name__}")
    return _scalar(key) + ":"


def _scalar(value: object) -> str:
    if isinstance(value, str):
        if not value.isascii() and _SPLIT_PAIR.search(value):
            raise _Unwritable(rules.LONE_SURROGATE, "the string holds surrogates, not characters")
        return encode_basestring_ascii(value)
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        if abs(value) >= _TOO_LONG:
            raise _Unwritable(rules.LIMIT, rules.NUMBER_TOO_LONG)
        return int.__repr__(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            raise _Unwritable(rules.NUMBER_RANGE, "JSON has no NaN or Infinity")
        return float.__repr__(value)
    raise _Unwritable(rules.SYNTAX, f"{type(value).__name__} is not a JSON type")
