"""The shortcut in `dumps`. Each case has one reason to leave it, so no guard hides another."""

import collections
import sys
import types
from decimal import Decimal

import pytest

import jcs_check
from jcs_check.options import make_options
from jcs_check.writer.direct_dumps import serialize_directly


class Text(str):
    def __str__(self):
        return "not the value"


class Real(float):
    def __float__(self):
        return 7.5


class Caseless(str):
    """As a key of a dict, it stands for both "a" and "A"."""

    def __hash__(self):
        return hash(self.lower())

    def __eq__(self, other):
        return self.lower() == other.lower()


class Pairs(collections.UserDict):
    def __init__(self, *pairs):
        super().__init__()
        self.pairs = pairs

    def items(self):
        return self.pairs


def result_of(value, default=None, **options):
    try:
        return jcs_check.dumps(value, default, **options)
    except jcs_check.CanonicalizationError as error:
        return next(each.rule for each in error.findings if each.severity == "error")


def test_it_takes_an_everyday_value():
    value = {"b": (1.0, 0.5, None, True, False), "é": [10**18, Decimal("1.50")], "a": Text("x")}
    expected = '{"a":"x","b":[1,0.5,null,true,false],"é":[1000000000000000000,1.5]}'
    assert serialize_directly(value, None, make_options()) == expected.encode()


@pytest.mark.parametrize(
    ("value", "options", "expected"),
    [
        ([1], {"final_newline": "require"}, b"[1]\n"),
        ([1], {"indent": 1, "final_newline": "forbid"}, b"[\n 1\n]"),
        ([1], {"lines": True, "final_newline": "forbid"}, b"[1]\n"),
        ({"a": 1, "b": 2}, {"key_order": "b"}, b'{"b":2,"a":1}'),
        ({"a": 1, "b": 2}, {"select": "/a"}, b"1"),
        ({"a": 1, "b": 2}, {"omit": "/a"}, b'{"b":2}'),
        (2**53, {"strict": True}, "unsafe-integer"),
        (2**53 + 1, {}, "number-precision"),
        (-(2**53) - 1, {}, "number-precision"),
        (2**53 + 1, {"allow_rounding": True}, b"9007199254740992"),
        (0.5, {"profile": "olpc"}, "non-integer"),
        (float("inf"), {}, "number-range"),
        (Decimal("1." + "0" * 4000), {}, "limit"),
        (Real(0.25), {}, b"0.25"),
        ({"\ue000": 1, "😀": 2}, {}, '{"😀":2,"\ue000":1}'.encode()),
        ({1: 2}, {}, "syntax"),
        (Pairs(("a", 1), ("a", 2)), {}, "duplicate-key"),
        (Pairs(([], 1)), {}, "syntax"),
        (Pairs((Caseless("a"), 1), (Caseless("A"), 2)), {}, b'{"A":2,"a":1}'),
        ("\ud800", {}, "lone-surrogate"),
        ("\udc80", {"profile": "olpc"}, "lone-surrogate"),
        ("\ud83d\ude00", {"profile": "canonical-form"}, "lone-surrogate"),
        (["abc"], {"max_string_bytes": 2}, "limit"),
        ({"a": {}}, {"max_depth": 1}, "limit"),
        ([[]], {"max_depth": 1}, "limit"),
        ([{}], {"max_depth": 1}, "limit"),
        ({"a": []}, {"max_depth": 1}, "limit"),
        ([types.MappingProxyType({})], {"max_depth": 1}, "limit"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_one_unusual_thing_is_handled(value, options, expected):
    assert result_of(value, **options) == expected


def test_default_is_not_asked_about_a_mapping_with_a_bad_key():
    assert result_of(types.MappingProxyType({1: 2}), default=str) == "syntax"


def test_default_cannot_nest_past_the_limit():
    assert result_of([{1}], default=list, max_depth=1) == "limit"


def nested(depth):
    value = 0
    for _ in range(depth):
        value = [value]
    return value


def test_it_leaves_deep_values_alone_whatever_the_recursion_limit():
    assert serialize_directly(nested(101), None, make_options()) is None


def test_a_default_that_never_ends_is_given_up_on_early():
    asked = []
    assert result_of(object(), default=lambda value: asked.append(value) or object()) == "syntax"
    assert len(asked) <= 101


def test_a_caller_with_little_stack_left_gets_the_same_bytes():
    def dumps_near_the_limit():
        frame, depth = sys._getframe(), 0
        while frame := frame.f_back:
            depth += 1
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(depth + 60)
        try:
            return jcs_check.dumps(nested(90))
        finally:
            sys.setrecursionlimit(limit)

    expected = jcs_check.dumps(nested(90), strict=True)  # which also imports all that it needs
    assert dumps_near_the_limit() == expected
