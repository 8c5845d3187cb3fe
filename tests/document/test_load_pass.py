"""`loads`."""

import decimal
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, damage, randoms, values, values_for, write_loosely
from support import PROFILES, rules_of, tuned

import jcs_check
from jcs_check.document import load_pass, value_builder
from jcs_check.tokenizer.parser import NUMBER, EventParser


def result_of(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except jcs_check.CanonicalizationError as error:
        # Only where bytes come out is rounding proposed for an integer.
        advice = ", or pass allow_rounding=True"
        return [replace(each, message=each.message.removesuffix(advice)) for each in error.findings]


def round_trip(text, **options):
    value = jcs_check.loads(text, **options)
    options.pop("select", None)
    if options.get("lines"):
        return b"".join(jcs_check.dumps(record, **options) for record in value)
    return jcs_check.dumps(value, **options)


def assert_round_trip(text, **options):
    """It must give the same bytes as `canonicalize`, or `loads` itself the same findings."""
    expected = result_of(jcs_check.canonicalize, text, **options)
    function = round_trip if isinstance(expected, bytes) else jcs_check.loads
    assert result_of(function, text, **options) == expected


def test_keys_keep_their_order_and_numbers_their_type():
    value = jcs_check.loads('{"b": [1, 1.0, 1e2, -0, -0.0], "a": {"": null, "t": true}}')
    assert repr(value) == "{'b': [1, 1.0, 100.0, 0, -0.0], 'a': {'': None, 't': True}}"


@given(values(), randoms, chunk_sizes)
def test_it_gives_what_the_standard_library_does(value, rng, chunk_size):
    text = write_loosely(value, rng)
    with tuned(chunk_size):
        assert repr(jcs_check.loads(text, allow_rounding=True)) == repr(json.loads(text))


RARE_OPTIONS = [{"strict": True}, {"allow_rounding": True}, {"repair": True}, {"key_order": "b"}]
RARE_OPTIONS += [{"max_depth": 2}, {"omit": "/a"}, {"select": "/0"}, {"encoding": "cp1252"}]


@pytest.mark.parametrize("profile", PROFILES)
@given(st.data(), randoms, chunk_sizes, st.sampled_from(RARE_OPTIONS))
def test_dumps_of_loads_is_canonicalize(profile, data, rng, chunk_size, rare):
    text = write_loosely(data.draw(values_for(profile)), rng).encode()
    with tuned(chunk_size):
        for each in (text, damage(text, rng)):
            assert_round_trip(each, profile=profile)
            assert_round_trip(each, profile=profile, **rare)


_NUMBER = r"-?(0|[1-9][0-9]{0,24})(\.[0-9]{1,20})?([eE][+-]?[0-9]{1,3})?"


@pytest.mark.parametrize("profile", PROFILES)
@given(st.lists(st.from_regex(_NUMBER, fullmatch=True), min_size=3, max_size=3))
def test_no_way_to_write_a_number_changes_on_the_round_trip(profile, literals):
    for literal in literals:
        assert_round_trip(f"[true,{literal},null]", profile=profile)
        assert_round_trip(literal, profile=profile, allow_rounding=True)


@pytest.mark.parametrize(
    ("profile", "text", "expected"),
    [
        ("jcs", "1e300", 1e300),
        ("jcs", "0.10000000000000001", 0.1),
        ("jcs", "10000000000000000000", 10**19),
        ("distribution", "-12345678901234567890123", -12345678901234567890123),
        ("olpc", "1.0", 1.0),
        ("olpc", "1e22", 1e22),
        ("olpc", "1e23", Decimal("1e23")),
        ("olpc", "1E23", Decimal("1e23")),
        ("olpc", "1e400", Decimal("1e400")),
        ("olpc", "9007199254740993.0", Decimal("9007199254740993.0")),
        ("olpc", "0e99999999999999999999", 0.0),
        ("canonical-form", "1.0E-1", 0.1),
        ("canonical-form", "1e-400", Decimal("1e-400")),
        ("canonical-form", "9.000000000000001", Decimal("9.000000000000001")),
        ("canonical-form", "0.10000000000000001", Decimal("0.10000000000000001")),
    ],
)
def test_a_number_is_a_decimal_only_if_a_float_would_change_it(profile, text, expected):
    assert repr(jcs_check.loads(text, profile=profile)) == repr(expected)


@pytest.mark.parametrize("traps", [[], [decimal.InvalidOperation]])
def test_a_number_that_no_python_type_holds_is_refused(traps):
    with decimal.localcontext(traps=traps):
        findings = result_of(jcs_check.loads, "1e-99999999999999999999", profile="canonical-form")
    assert rules_of(findings) == ["number-range"]


def test_a_fault_of_the_text_comes_before_what_python_cannot_hold():
    findings = result_of(jcs_check.loads, "[1e-99999999999999999999,]", profile="canonical-form")
    assert rules_of(findings) == ["syntax"]


def test_fractions_are_right_where_the_locale_has_a_decimal_comma(monkeypatch):
    feed = EventParser.feed

    def stop_at_the_point(parser, text):
        events = feed(parser, text)
        events[:] = [(kind, value // 1 if kind is NUMBER else value) for kind, value in events]
        return events

    monkeypatch.setattr(value_builder.EventParser, "feed", stop_at_the_point)
    assert jcs_check.loads("[1.5,2]") == [1.5, 2]


@pytest.mark.parametrize("options", [{}, {"encoding": "utf-8"}, {"final_newline": "require"}])
@pytest.mark.parametrize("chunk_size", [4, 4096])
def test_raw_bytes_come_back_under_olpc_alone(chunk_size, options):
    text = b'{"k\xff":["\xc3\xa9\\"\\\\\x00\n\x80 and more"]}'
    with tuned(chunk_size):
        value = jcs_check.loads(text, profile="olpc")
        assert jcs_check.dumps(value, profile="olpc", **options).removesuffix(b"\n") == text
    assert value == {"k\udcff": ['é"\\\0\n\udc80 and more']}
    assert rules_of(result_of(jcs_check.dumps, value)) == ["lone-surrogate"] * 2


# Each is the only fault in its text.
FAULTS = [
    ('{"a":1,"a":1}', {}),
    ('{"a":null,"a":null}', {}),
    ('{"a":{"x":1,"x":2}}', {"omit": "/a"}),
    ('{"a":1,"b":{"x":1,"x":2}}', {"select": "/a"}),
    ('{"b":1}', {"select": "/a"}),
    ('{"a":9007199254740993}', {}),
    ('{"a":9007199254740992}', {"strict": True}),
    ('{"\\ue000":1,"\\ud83d\\ude00":2}', {"profile": "manifest", "strict": True}),
    ('{"a":"\\ud800"}', {}),
    ('{"a":NaN}', {}),
    ('{"a":1', {}),
    ('{"a":1} 2', {}),
    ('{"a":[[1]]}', {"max_depth": 2}),
]


@pytest.mark.parametrize(("text", "options"), FAULTS)
def test_it_refuses_what_canonicalize_does(text, options):
    for each, lines in [(text, False), (text, True), (f'{{"a":0}}\n{text}\n{{"a":0}}\n', True)]:
        expected = result_of(jcs_check.canonicalize, each, lines=lines, **options)
        assert isinstance(expected, list)
        assert result_of(jcs_check.loads, each, lines=lines, **options) == expected


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (b'"\\n"', {"profile": "olpc"}),
        (b'1\n"\\n"\n', {"profile": "olpc"}),
        (b'1\n"\xff"\n', {}),
        ("1\n2\n".encode("utf-16") + b"\0\xd8", {}),
    ],
)
def test_it_refuses_what_only_json_lines_cannot_hold(text, options):
    with pytest.raises(jcs_check.CanonicalizationError):
        jcs_check.loads(text, lines=True, **options)


@pytest.mark.parametrize("chunk_size", [1, 16, 4096])
def test_json_lines_give_a_list_of_the_records(chunk_size):
    text = '{"b":1,"a":[2.5]}\r\n\r\nnull\r\n"x"\r\n[]\r\n7'
    with tuned(chunk_size):
        assert jcs_check.loads(text, lines=True) == [{"b": 1, "a": [2.5]}, None, "x", [], 7]
    assert jcs_check.loads("", lines=True) == []


def test_select_and_omit_apply():
    text = '{"signed":{"b":1e300,"note":"x","a":2},"signatures":[1.5]}'
    assert jcs_check.loads(text, select="/signed", omit="/signed/note") == {"b": 1e300, "a": 2}
    with pytest.raises(ValueError, match="in an array"):
        jcs_check.loads(text, omit="/signatures/0")


@pytest.mark.parametrize("profile", PROFILES)
def test_the_deepest_document_meets_no_recursion(profile):
    text = b'[{"a":' * 500 + b"0" + b"}]" * 500
    assert round_trip(text, profile=profile).replace(b" ", b"") == text


def test_a_file_that_changes_between_the_passes_is_not_returned(monkeypatch):
    monkeypatch.setattr(load_pass, "load_values", lambda document: None)
    with pytest.raises(OSError, match="changed"):
        jcs_check.loads("1")
