"""Counting the findings about strings in bulk must give what listing them gives."""

from collections import Counter
from itertools import product

import pytest
from support import PROFILES, examine, rules_of, tuned

import jcs_check
from jcs_check.options import make_options
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.parser import EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.stream import whole_batch
from jcs_check.tokenizer.tally import CountingTally

PIECES = [
    *(rb"\b \f \n \r \t \/ \\ \" \u001f \u001F \u000a \u0041 \u003c \u0301 \ud83d\ude00".split()),
    *(rb"\ud800 \uD800 n e <".split()),
    *(char.encode() for char in "\u0301\u2028\uffff"),
    b'","',
]
RAW_PIECES = [b"\n", b"\r", b"\x01", b"\xff"]


def counted(text, **keywords):
    options = make_options(**keywords)
    tally = CountingTally(options, Spool(), wants_fixable=True)
    assert whole_batch(Segment(0, text), EventParser(), tally)
    return tally


@pytest.mark.parametrize("profile", PROFILES)
def test_counts_equal_the_listed_findings(profile):
    pieces = PIECES + RAW_PIECES * (profile == "olpc")
    for pair in product(pieces, repeat=2):
        text = b'["%b"]' % b"".join(pair)
        listed = Counter(rules_of(jcs_check.check(text, profile=profile, max_findings=0)))
        del listed["whitespace"]  # a batch alone does not look at it
        assert counted(text, profile=profile).counts == listed, text


@pytest.mark.parametrize("body", [r"\n", "e\u0301"])
def test_a_long_string_counts_once_however_many_pieces_are_faulty(cli, body):
    with tuned(8):
        out = cli("--profile=olpc", "--max-findings=1", stdin=f'"{body * 40}"'.encode()).out
    assert (out.count(b": not-"), b"more" in out) == (1, False)


def test_right_escapes_do_not_shift_the_place_of_a_wrong_one():
    (finding,), _ = examine(rb'["\n\u001f\u0041"]')
    assert (finding.rule, finding.offset) == ("string-escape", 10)


@pytest.mark.parametrize("ignore", [(), "not-json"])
@pytest.mark.parametrize(
    ("body", "has_break"),
    [
        *((body, True) for body in (rb"\n", rb"\r", b"\n", b"\r", rb"\u000a", rb"\u000d")),
        *((body, False) for body in (rb"\t", rb"\\n\t", b"\t", rb"\u0009")),
    ],
)
def test_a_line_break_in_a_string_is_noted_even_if_the_warning_is_ignored(body, has_break, ignore):
    tally = counted(b'[\n"%b"]' % body, profile="olpc", ignore=ignore)
    assert tally.has_raw_line_break == has_break


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        *((rb'"\%b"' % letter, ["not-json"]) for letter in (b"b", b"f", b"n", b"r", b"t")),
        (rb'"\/\\n"', []),
        (rb'"e\u0301"', ["not-nfc"]),
        ('"\\n\u0303"'.encode(), ["not-json"]),  # the n is no letter
        ('["e","\u0301"]'.encode(), []),
    ],
)
def test_warnings_are_about_the_value_not_how_it_is_written(text, rules):
    findings, _ = examine(text, profile="olpc")
    assert [finding.rule for finding in findings if not finding.fixable] == rules
