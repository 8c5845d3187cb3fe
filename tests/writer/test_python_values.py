"""`dumps`, whether it goes the direct way or through text."""

import collections
import datetime
import enum
import io
import itertools
import json
import types
from decimal import Decimal
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import floats, randoms, texts
from support import PROFILES

import jcs_check
from jcs_check import api


def test_dumps_takes_tuples_subclasses_and_shared_values():
    shared = [enum.IntEnum("Level", "LOW").LOW, enum.Enum("Name", {"A": "a"}, type=str).A]
    assert (
        jcs_check.dumps({"b": (shared, shared), "a": 1e21}) == b'{"a":1e+21,"b":[[1,"a"],[1,"a"]]}'
    )


def cycle():
    value = {"a": []}
    value["a"].append(value)
    return value


@pytest.mark.parametrize(
    ("value", "pointer"),
    [
        ([float("nan")], "/0"),
        ({"a": float("-inf")}, "/a"),
        ({1: 2}, "/1"),
        ({None: 2}, "/None"),
        (cycle(), "/a/0"),
        (["\ud800"], "/0"),
        (["\ud83d\ude00"], "/0"),
        ({"a": {b"x"}}, "/a"),
        ([2**53 + 1], "/0"),
        ([10**5000], "/0"),
        ([Decimal("NaN")], "/0"),
        ([Decimal("-Infinity")], "/0"),
        ([Decimal("0.1234567890123456789")], "/0"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_dumps_refuses_what_json_cannot_hold(value, pointer):
    with pytest.raises(jcs_check.CanonicalizationError) as caught:
        jcs_check.dumps(value)
    assert caught.value.findings[0].pointer == pointer


EXACT_PROFILES = ["canonical-form", "olpc", "matrix"]


def as_text(value, profile):
    if isinstance(value, dict):
        members = (f"{json.dumps(key)}:{as_text(item, profile)}" for key, item in value.items())
        return "{" + ",".join(members) + "}"
    if isinstance(value, list):
        return "[" + ",".join(as_text(item, profile) for item in value) + "]"
    if isinstance(value, float) and value.is_integer() and profile in EXACT_PROFILES:
        return str(int(value))
    return str(value) if isinstance(value, Decimal) else json.dumps(value)


def result_of(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except jcs_check.CanonicalizationError as error:
        return [(each.rule, each.severity, each.pointer) for each in error.findings]


strings = texts | st.sampled_from(["\ud800", "a\udc80", "\udfff\ud800", "\\ud", "e\u0301"])
edges = [2**53 - 1, 2**53, 2**53 + 1, 10**15, -(10**21), 1e16, 1e21, 1e-7, -0.0, 100.0]
edges += [2.0**53, 2.0**63, -(2.0**64), 1e22, 1e23, 1.7976931348623157e308, 5e-324]
edges += map(Decimal, ["900000000000000.01", "1.50", "-0", "1E+400", "1E+4000", "1E-400"])
numbers = (
    st.integers()
    | floats
    | st.decimals(allow_nan=False, allow_infinity=False)
    | st.sampled_from(edges)
)
any_values = st.recursive(
    st.none() | st.booleans() | numbers | strings,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(strings, inner, max_size=4),
    max_leaves=8,
)
rare_options = [{"strict": True}, {"allow_rounding": True}, {"indent": 1}, {"key_order": "b"}]
rare_options += [{"max_depth": 1}, {"max_depth": 0}, {"max_string_bytes": 2}, {"omit": "/a"}]


@pytest.mark.parametrize("profile", PROFILES)
@given(st.lists(any_values, min_size=3, max_size=3), st.sampled_from(rare_options))
def test_dumps_equals_canonicalize_of_the_same_value_as_text(profile, values, rare):
    for value, options in itertools.product(
        values, [{"profile": profile}, {"profile": profile, **rare}]
    ):
        text = as_text(value, profile).encode()
        expected = result_of(jcs_check.canonicalize, io.BytesIO(text), **options)
        assert result_of(jcs_check.canonicalize, text, **options) == expected
        assert result_of(jcs_check.dumps, value, **options) == expected


class Text(str):
    def __str__(self):
        return "not the value"


class Whole(int):
    def __repr__(self):
        return "7"

    __str__ = __repr__


class Real(float):
    def __repr__(self):
        return "7.5"

    def __float__(self):
        return 7.5

    def __int__(self):
        return 7


class Amount(Decimal):
    def __str__(self):
        return "7"


class Items(list):
    pass


def as_named_tuple(items):
    return collections.namedtuple("Row", [f"field{index}" for index in range(len(items))])(*items)


DISGUISES = {
    str: [Text],
    int: [Whole, lambda number: enum.IntEnum("Level", {"ONE": number}).ONE],
    float: [Real],
    Decimal: [Amount],
    list: [tuple, Items, as_named_tuple],
    dict: [types.MappingProxyType, collections.OrderedDict, collections.ChainMap],
}


def disguised(value, rng):
    """The same value, with some of its parts in other types."""
    if isinstance(value, list):
        value = [disguised(item, rng) for item in value]
    elif isinstance(value, dict):
        value = {
            Text(key) if rng.random() < 0.1 else key: disguised(item, rng)
            for key, item in value.items()
        }
    return rng.choice([lambda same: same, *DISGUISES.get(type(value), [])])(value)


@pytest.mark.parametrize("profile", PROFILES)
@given(st.lists(any_values, min_size=3, max_size=3), randoms)
def test_the_direct_way_and_the_way_through_text_agree_on_any_type(profile, values, rng):
    for plain in values:
        value = disguised(plain, rng)
        expected = result_of(jcs_check.canonicalize, as_text(plain, profile), profile=profile)
        assert result_of(jcs_check.dumps, value, profile=profile) == expected
        with mock.patch.object(api, "serialize_directly", return_value=None):
            assert result_of(jcs_check.dumps, value, profile=profile) == expected


@pytest.mark.parametrize("profile", PROFILES)
@given(floats | floats.map(lambda number: float(int(number))))
def test_a_float_reads_back_as_the_same_number_or_is_refused(profile, number):
    written = result_of(jcs_check.dumps, number, profile=profile)
    if not isinstance(written, bytes):
        assert profile in ("olpc", "matrix")
        assert not number.is_integer() or (profile == "matrix" and abs(number) >= 2**53)
    elif profile in EXACT_PROFILES and number.is_integer():
        assert int(written) == number
    else:
        assert float(written) == number


@pytest.mark.parametrize("options", [{}, {"strict": True}])
@pytest.mark.parametrize("profile", ["olpc", "canonical-form"])
def test_a_whole_float_keeps_every_digit_where_the_profile_does(profile, options):
    written = jcs_check.dumps([2.0**63, Real(-1e23)], profile=profile, **options)
    assert written == b"[9223372036854775808,-99999999999999991611392]"


@pytest.mark.parametrize("profile", ["jcs", "manifest", "distribution"])
def test_a_whole_float_is_a_double_where_the_profile_has_them(profile):
    assert jcs_check.dumps(2.0**63, profile=profile) == b"9223372036854776000"


@pytest.mark.parametrize("profile", PROFILES)
def test_two_surrogates_are_never_taken_for_a_character(profile):
    assert result_of(jcs_check.dumps, "\ud83d\ude00", profile=profile) == [
        ("lone-surrogate", "error", "")
    ]


class Repeating(collections.UserDict):
    def items(self):
        return [("a", 1), ("a", 2)]


class Backwards(str):
    def __lt__(self, other):
        return str.__gt__(self, other)


@pytest.mark.parametrize("options", [{}, {"strict": True}])
def test_any_mapping_and_decimal_are_taken(options):
    value = types.MappingProxyType({"b": collections.ChainMap({"x": Decimal("1.50")}), "a": 0})
    assert jcs_check.dumps(value, **options) == b'{"a":0,"b":{"x":1.5}}'
    assert jcs_check.dumps({Backwards("a"): 1, Backwards("b"): 2}, **options) == b'{"a":1,"b":2}'
    assert result_of(jcs_check.dumps, Repeating(), **options) == [("duplicate-key", "error", "/a")]


def test_default_is_asked_once_for_each_object():
    value = [iter([1, 2]), {Backwards("a"): iter([3])}]  # the key sends it the long way
    assert jcs_check.dumps(value, list) == b'[[1,2],{"a":[3]}]'
    assert jcs_check.dumps({"on": datetime.date(2020, 1, 2)}, default=str) == b'{"on":"2020-01-02"}'


@pytest.mark.parametrize(
    ("default", "says"),
    [
        (None, "datetime.date is not a JSON type"),
        (lambda same: same, "keeps returning datetime.date"),
        (lambda _: object(), "keeps returning object"),
        (lambda same: [same], "circular"),
        (lambda _: [object()], "limit"),
    ],
)
def test_a_default_that_leads_nowhere_is_refused(default, says):
    with pytest.raises(jcs_check.CanonicalizationError, match=says):
        jcs_check.dumps([datetime.date.min], default)


def test_the_deepest_value_meets_no_recursion():
    value = 0
    for _ in range(1000):
        value = [value]
    assert jcs_check.dumps(value) == b"[" * 1000 + b"0" + b"]" * 1000
    assert result_of(jcs_check.dumps, [value])[0][0] == "limit"
