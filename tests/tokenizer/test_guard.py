"""The guard must give ijson's events for any valid text, and keep any invalid text invalid."""

import json
from itertools import product

import pytest

from jcs_check.tokenizer import guard
from jcs_check.tokenizer.parser import NUMBER, STRING, EventParser
from jcs_check.tokenizer.segments import Segment


def parsed(text, byte_strings=False):
    """The strings and the count of numbers, or None if the text is refused."""
    parser = EventParser()
    events, _ = guard.parse(parser, Segment(0, text), byte_strings)
    if not parser.finish():
        return None
    strings = [value for kind, value in events if kind is STRING]
    return strings, sum(kind is NUMBER for kind, _ in events)


HUGE = [
    *map(str, [2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 9 * 10**18 - 1, 10**19, -(10**19)]),
    *["1" * 5000, "1e309", "1E309", "-1.5e+309", "1e" + "9" * 30, "1" * 400 + ".5e300"],
]


@pytest.mark.parametrize("number", HUGE, ids=lambda number: number[:24])
def test_a_huge_number_is_parsed_and_its_like_in_a_string_is_left_alone(number):
    assert parsed(number.encode()) == ([], 1)
    text = f'["{number}",{number},"\\"{number}","\\\\", {number},"a {number}",{number}]'
    assert parsed(text.encode()) == ([number, f'"{number}', "\\", f"a {number}"], 3)


@pytest.mark.parametrize("template", ["0%s", "+%s", "--%s", "%s.", "%sx", "%se", "x%s", "%s.1.2"])
@pytest.mark.parametrize("number", ["9" * 20, "1e999"])
def test_a_malformed_huge_number_is_still_refused(template, number):
    assert parsed(f"[{template % number}]".encode()) is None


@pytest.mark.parametrize("control", [b"\f", b"\v"])
def test_a_page_control_is_refused_between_tokens_only(control):
    assert parsed(b'["abc",%b1]' % control) is None
    assert parsed(b"%b1" % control) is None
    assert parsed(b'["%b",1e999]' % control, byte_strings=True) == ([control.decode()], 1)


@pytest.mark.parametrize("control", [b"\f", b"\v"])
def test_the_tokens_before_a_page_control_keep_their_events(control):
    parser = EventParser()
    events, _ = guard.parse(parser, Segment(100, b'["abcdef",%b1]' % control), False)
    assert (parser.failed, events[1:]) == (True, [(STRING, "abcdef")])


ESCAPES = [
    r"\ud800",
    r"\uDBFF",
    r"\udc00",
    r"\uDFFF",
    r"\ud7ff",
    r"\ue000",
    r"\u0000",
    r"\\",
    r"\"",
]


def test_any_three_escapes_or_lookalikes_come_through_as_the_standard_library_reads_them():
    for pieces in product([*ESCAPES, "d800", "ud800", '","', "é"], repeat=3):
        text = f'["{"".join(pieces)}"]'
        assert parsed(text.encode()) == (json.loads(text), 0), text


RAW = [b"\0", b"\n", b"\x1f", b"\x7f", b"\x80", b"\xff", b"\xc3", b"\xa9", b"dc80", b"0000"]


def test_any_three_raw_bytes_or_lookalikes_come_through():
    for pieces in product([*RAW, rb"\\", rb"\"", rb"\u0000", rb"\ud83d\ude00", b'",\n"'], repeat=3):
        text = b'["%b"]' % b"".join(pieces)
        expected = json.loads(text.decode("utf-8", "surrogateescape"), strict=False)
        assert parsed(text, byte_strings=True) == (expected, 0), text


@pytest.mark.parametrize(
    "text",
    [b'"\\\n"', b'"\\\0"', b'"\\\xff"', b'"\n\\u12\\\\"', b'["\n",\\\\1]', b"[\xff]", b"\xff"],
)
def test_a_disguise_makes_no_broken_text_valid(text):
    assert parsed(text, byte_strings=True) is None


def test_raw_controls_are_refused_unless_strings_hold_any_bytes():
    assert parsed(b'["\\ud800","\n"]') is None
