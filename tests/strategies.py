"""Values, and the many ways to write each of them as JSON."""

import json
from decimal import Decimal

from hypothesis import strategies as st

_AWKWARD = 'ab"\\/\0\x1f\n\t\x7f<&% :,[}é\u2028\ue000\uffff\U0001f600\U0010fffd'
texts = st.text(_AWKWARD, max_size=5) | st.text(st.characters(codec="utf-8"), max_size=8)
integers = st.integers(-9, 99) | st.integers(-(2**53) + 1, 2**53 - 1)
floats = st.floats(allow_nan=False, allow_infinity=False)
chunk_sizes = st.sampled_from([1, 2, 3, 7, 20, 64, 4096])
randoms = st.randoms(use_true_random=True)


def containers(children):
    return st.lists(children, max_size=5) | st.dictionaries(texts, children, max_size=5)


def values(numbers=integers | floats):
    return st.recursive(st.none() | st.booleans() | numbers | texts, containers, max_leaves=20)


def values_for(profile):
    return values(integers) if profile in ("olpc", "matrix") else values()


def write_loosely(value, rng):
    """JSON text for a value, with whitespace, order, escapes and digits left to chance."""
    if isinstance(value, dict):
        members = [
            f"{write_loosely(key, rng)}:{write_loosely(item, rng)}" for key, item in value.items()
        ]
        rng.shuffle(members)
        text = "{" + (",".join(members) or _gap(rng)) + "}"
    elif isinstance(value, list):
        text = "[" + (",".join(write_loosely(item, rng) for item in value) or _gap(rng)) + "]"
    elif isinstance(value, str):
        text = '"' + "".join(_write_char(char, rng) for char in value) + '"'
    elif value is None or isinstance(value, bool):
        text = json.dumps(value)
    else:
        exact = Decimal(repr(value))
        text = rng.choice([repr(value), repr(value), f"{exact:e}", f"{exact:E}"])
    return _gap(rng) + text + _gap(rng)


def _gap(rng):
    return rng.choice(["", "", "", "", "", " ", "\n", "\r\n", "\t "])


def _write_char(char, rng):
    if rng.random() < 0.8:
        return json.dumps(char, ensure_ascii=False)[1:-1]
    digits = char.encode("utf-16-be").hex(" ", 2)
    return "".join("\\u" + rng.choice([unit, unit.upper()]) for unit in digits.split())


_DAMAGE = [
    *(bytes([byte]) for byte in b'",:[]{}\\ \n0-.eE+\0\x0c\xff\xc3'),
    *[b"\\ud800", b"\\udc00", b"1e999", b"True", b'"a":1,', b"9007199254740993", b"//", b",]"],
]


def damage(text, rng):
    """The text with a few bytes added or lost."""
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice([b"", *_DAMAGE]) + text[at + rng.randint(0, 1) :]
    return text


def edited(value, rng, others):
    """The value with a few members or elements added, removed or changed."""
    if not isinstance(value, dict | list) or rng.random() < 0.1:
        return rng.choice(others)
    value = value.copy()
    for _ in range(rng.randint(1, 3)):
        steps = list(value) if isinstance(value, dict) else range(len(value))
        choice = rng.random() if steps else 1
        if choice < 0.5:
            step = rng.choice(steps)
            value[step] = edited(value[step], rng, others)
        elif choice < 0.7:
            del value[rng.choice(steps)]
        elif isinstance(value, dict):
            value[rng.choice(["a", "b/~", "é", "\U0001f600", "\uff21"])] = rng.choice(others)
        else:
            value.insert(rng.randint(0, len(value)), rng.choice(others))
    return value
