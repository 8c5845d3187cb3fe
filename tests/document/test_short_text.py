"""The shortcut for short texts. Each case has one reason to leave it, so no guard hides another."""

import io

import pytest
from support import tuned

import jcs_check
from jcs_check.document.short_text import canonicalize_short_text
from jcs_check.options import make_options


def result_of(source, **options):
    try:
        return jcs_check.canonicalize(source, **options)
    except jcs_check.CanonicalizationError as error:
        return error.findings[0].rule


@pytest.mark.parametrize("text", ['{"b":1.0, "a":"é"}', '{"b":1.0, "a":"é"}'.encode()])
def test_it_takes_an_everyday_text(text):
    assert canonicalize_short_text(text, make_options()) == '{"a":"é","b":1}'.encode()


def test_it_leaves_a_long_text_to_the_stream_which_needs_less_memory():
    with tuned(chunk_size=4):
        assert canonicalize_short_text("[1,2]", make_options()) is None


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (b"[1]", {"final_newline": "require"}, b"[1]\n"),
        (b"[1]\n", {"final_newline": "allow"}, b"[1]\n"),
        (b"[1]", {"indent": 1, "final_newline": "forbid"}, b"[\n 1\n]"),
        (b"[1]", {"lines": True, "final_newline": "forbid"}, b"[1]\n"),
        (b'{"a":1,"b":2}', {"key_order": "b"}, b'{"b":2,"a":1}'),
        (b'{"a":1,"b":2}', {"select": "/a"}, b"1"),
        (b'{"a":1,"b":2}', {"omit": "/a"}, b'{"b":2}'),
        (
            '{"\ue000":1,"😀":2}'.encode(),
            {"profile": "manifest", "strict": True},
            "ambiguous-order",
        ),
        (b"\xef\xbb\xbf[1]", {}, b"[1]"),
        ("[1]".encode("utf-16-le"), {}, b"[1]"),
        (b'"\xe9"', {"encoding": "cp1252"}, '"é"'.encode()),
        (b'"\xe9"', {"profile": "olpc"}, b'"\xe9"'),
        (b'"\xe9"', {}, "encoding"),
        (b'"\xed\xa0\x80"', {}, "encoding"),
        (b'"\xc0\x80"', {}, "encoding"),
        (b'{"a":1,"a":1}', {}, "duplicate-key"),
        (b"[9007199254740993]", {}, "number-precision"),
        (b'"\\ud800"', {}, "lone-surrogate"),
        (b"[[1]]", {"max_depth": 1}, "limit"),
        (b'"ab"', {"max_string_bytes": 1}, "limit"),
        (b'{} "a', {}, "syntax"),
        (b"1,2", {}, "syntax"),
        (b"", {}, "syntax"),
    ],
)
def test_it_gives_what_the_stream_does(text, options, expected):
    assert result_of(text, **options) == result_of(io.BytesIO(text), **options) == expected


@pytest.mark.parametrize("text", ['"\ud800"', '"\udcc3\udca9"'])
def test_a_surrogate_in_a_str_is_not_turned_into_a_character(text):
    assert result_of(text) == "encoding"
