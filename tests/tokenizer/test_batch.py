import pytest
from support import places_of

import jcs_check
from jcs_check.options import make_options
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.parser import END_ARRAY, START_ARRAY, ElementsParser, EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.stream import whole_batch
from jcs_check.tokenizer.tally import CountingTally


def batch_of(text, parser=EventParser, **keywords):
    options = make_options(**keywords)
    tally = CountingTally(options, Spool(), wants_fixable=True)
    return whole_batch(Segment(0, text), parser(), tally)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (b'{} "abc', {}),
        (b"[1", {}),
        (b"[1] 2", {}),
        (b"[[[]]]", {"max_depth": 2}),
        (b"[]", {"max_depth": 0}),
        (b'"abc"', {"max_string_bytes": 2}),
        (b"1" * 4001, {}),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_whole_batch_is_not_made_of_a_text_with_any_one_fault(text, options):
    assert batch_of(text, **options) is None


@pytest.mark.parametrize(
    ("text", "profile", "is_plain", "needs_no_escapes"),
    [
        (b'"a<"', "jcs", True, True),
        (rb'"\""', "jcs", True, False),
        (rb'"\n"', "jcs", False, False),
        ('"é"'.encode(), "jcs", False, False),
        (b'"a<"', "distribution", False, False),
        (b'"\n"', "olpc", False, False),
    ],
)
def test_only_plain_strings_skip_validating_and_escaping(text, profile, is_plain, needs_no_escapes):
    batch = batch_of(text, profile=profile)
    assert (batch.plain, batch.needs_no_escapes) == (is_plain, needs_no_escapes)


def test_an_outline_counts_small_arrays_as_values():
    batch = batch_of(b"1,[2,3],[[[[4]]],5]", ElementsParser)
    assert list(batch.outline())[:2] == [(2, [(START_ARRAY, None)]), (2, [(END_ARRAY, None)])]


def test_no_repair_is_reported_after_a_syntax_error():
    findings = jcs_check.check("[+1,oops,+2]", repair=True)
    assert places_of(findings) == [("near-json", 1, 2, "/0"), ("syntax", 1, 5, "/1")]


def test_no_repair_is_counted_after_a_syntax_error(cli):
    assert b"more" not in cli("--repair", "--max-findings=1", stdin=b"[+1,oops,+2]").out
