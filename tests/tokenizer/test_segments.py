"""Each question that lets a stage take a shortcut, with one reason at a time to answer it."""

import pytest

from jcs_check.tokenizer.segments import Segment

ANSWERS = {
    # question: texts for which it is true, texts for which it is false
    "has_only_arrays": ([b"[1,[true]],"], [b"[{", b"1}]", b":[1", b'["a"]']),
    "has_whitespace": ([b"1 ", b"1\t", b"1\r", b"1\n"], [b'[" "]']),
    "has_page_control": ([b"[\f", b"[\v"], [b'"\f\v"']),
    "has_only_short_integers": (
        [b"-" + b"9" * 15, b'[true,false,0,-10,"1.5e-0"]'],
        [b"9" * 16, b"[-" + b"9" * 16, b"1.5", b"1e2", b"1E2", b"-0"],
    ),
    "may_overflow": (
        [b"9" + b"0" * 18, b"1" * 20, b"1e100", b"1E+100"],
        [b"8" + b"9" * 18, b"1e99", b"0." + b"1" * 20, b'"1e999"'],
    ),
    "has_coded_escape": ([rb'"\n"', rb'"\\\n"'], [rb'"\\n\""']),
    "ends_in_string": ([b'["a', rb'"\"'], [rb'"\\"']),
}


@pytest.mark.parametrize("question", ANSWERS)
def test_a_segment_answers_from_its_tokens(question):
    true_of, false_of = ANSWERS[question]
    assert [text for text in true_of + false_of if getattr(Segment(0, text), question)] == true_of


def test_an_index_in_the_skeleton_leads_back_to_the_document():
    text = rb'["abc","\"", x]'
    segment = Segment(100, text)
    assert segment.offset_of(segment.skeleton.index(b"x")) == 100 + text.index(b"x")
