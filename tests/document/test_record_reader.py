"""Holds the shortcut for groups of lines to reading each line alone, one fault at a time."""

from unittest import mock

import pytest
from support import spy, tuned

from jcs_check.document import line_messages
from jcs_check.document.checking_pass import CheckingPass
from jcs_check.document.json_document import Document
from jcs_check.document.json_lines import JsonLinesDocument
from jcs_check.document.serializing_pass import SerializingPass
from jcs_check.options import make_options
from jcs_check.storage.source import Source
from jcs_check.tokenizer.record_groups import LineGroup

CLEAN = b'{"v":1}'


def summed_up(report):
    return list(report), report.counts, report.unlisted, report.error_rules, report.refused


def everything_about(data, options):
    """Return the outcome of a check, of a lint and of writing."""
    with JsonLinesDocument(Source(data), make_options(lines=True, **options)) as document:
        outcome = [summed_up(document.check()), summed_up(document.check(wants_fixable=False))]
        rendering = document.render()
        outcome += [summed_up(rendering.report)]
        if not rendering.report.refused:
            outcome += [b"".join(rendering.laid_out()), list(rendering.digests("sha256"))]
        return outcome


# Once, the fault is listed. A second and third time it is only counted, so the group is not split.
@pytest.mark.parametrize("times", [1, 3])
@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
@pytest.mark.parametrize(
    ("fault", "options", "rule"),
    [
        (b"", {}, "whitespace"),
        (b" \t", {}, "whitespace"),
        (b"[1, 2]", {}, "whitespace"),
        (b"[1,\t2]", {}, "whitespace"),
        (b"[1,\r2]", {}, "whitespace"),
        (b'{"b":1,"a":2}', {}, "key-order"),
        (b'{"a":1,"v":2}', {"key_order": "v"}, "key-order"),
        (b'"\\u0041"', {}, "string-escape"),
        (b"1.0", {}, "number-format"),
        (b"[1,]", {"repair": True}, "near-json"),
        (b"\xef\xbb\xbf1", {}, "encoding"),
        (b'"\xff"', {}, "encoding"),
        (b'"\xed\xa0\x80"', {}, "encoding"),
        (b'"\xc0\x80"', {}, "encoding"),
        (b"1,2", {}, "syntax"),
        (b"1,", {"repair": True}, "syntax"),
        (b"[1\n2]", {}, "syntax"),
        (b"[1\n2],3", {}, "syntax"),
        (b"1],[2", {}, "syntax"),
        (b'"a\nb"', {"profile": "olpc"}, "syntax"),
        (b'"a', {}, "syntax"),
        (b"[1}", {}, "syntax"),
        (b"1\x0c", {}, "syntax"),
        (b"[1\n" + b"[" * 101 + b"]" * 102, {}, "syntax"),
        (b'{"k":1,"k":2}', {}, "duplicate-key"),
        (b'{"k":1,"k":2}', {"omit": "/k"}, "duplicate-key"),
        (b'{"k":1,"k":2,"v":1}', {"select": "/v"}, "duplicate-key"),
        (b'"\\ud800"', {}, "lone-surrogate"),
        (b"1e999", {}, "number-range"),
        (b"9007199254740993", {}, "number-precision"),
        (b"0.5", {"profile": "matrix"}, "non-integer"),
        (b"[[1]]", {"max_depth": 1}, "limit"),
        (b'"abc"', {"max_string_bytes": 2}, "limit"),
        (b"1" * 4001, {"profile": "olpc"}, "limit"),
        (b"10000000000000000", {}, "unsafe-integer"),
        (b"10000000000000000", {"strict": True}, "unsafe-integer"),
        ('{"\ufffd":1,"😀":2}'.encode(), {"profile": "manifest"}, "ambiguous-order"),
        (b'"\xff"', {"profile": "olpc"}, "not-json"),
        (b'"\\n"', {"profile": "olpc", "ignore": "not-json"}, "not-json"),
        (b"{}", {"select": "/v"}, "select"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_one_fault_among_clean_records_is_found(fault, options, rule, newline, times):
    lines = [CLEAN] * 3 + [fault, *[CLEAN] * 7] * times + [CLEAN] * 20
    assert rule in rules_found_either_way(newline.join([*lines, b""]), options)


@pytest.mark.parametrize(("usual", "other"), [(b"\n", b"\r\n"), (b"\r\n", b"\n")])
def test_another_line_end_among_clean_records_is_found(usual, other):
    data = ((CLEAN + usual) * 15 + CLEAN + other) * 3
    assert rules_found_either_way(data, {}) == {"whitespace"}


@pytest.mark.parametrize(
    ("fault", "options"), [(b"{}", {"select": "/v"}), (b'{"k":1,"k":2}', {}), (b"1e999", {})]
)
def test_a_fault_in_every_record_is_counted_as_often(fault, options):
    assert rules_found_either_way((fault + b"\n") * 40, options)


def rules_found_either_way(data, options):
    """Return the rules of the findings, which must not depend on the shortcut."""
    options = {**options, "max_findings": 1}
    outcome = everything_about(data, options)
    with (
        mock.patch.object(CheckingPass, "take_group", return_value=False),
        mock.patch.object(SerializingPass, "take_group", return_value=False),
    ):
        assert outcome == everything_about(data, options)
    return {*outcome[0][1], *outcome[2][1]}


@pytest.mark.parametrize(
    ("line", "options"),
    [
        (CLEAN + b"\r", {}),
        (b'[[["a,]"]],{}]', {}),
        (b'"\xff"', {"profile": "olpc"}),
        (b'{"v":1,"w":2}', {"select": "/v"}),
        (CLEAN + b"\n ", {}),
        (b"{}", {"select": "/v"}),
        (b'{"k":1,"k":2}', {}),
        (b"1e999", {}),
    ],
)
def test_records_with_nothing_to_list_take_the_shortcut(monkeypatch, line, options):
    documents = spy(monkeypatch, Document, "__init__")
    everything_about((line + b"\n") * 500, {**options, "max_findings": 1})
    assert len(documents) < 50


def test_a_long_line_is_never_held_in_a_group(monkeypatch):
    batches = spy(monkeypatch, LineGroup, "joined")
    with tuned(50):
        everything_about(b"1\n" * 9 + b'"%b"\n' % (b"a" * 500) + b"1\n" * 9, {})
    assert max(len(line) for (group, *_), _ in batches for line in group.lines) == 1


def test_a_broken_file_is_tried_as_one_value_only_once(monkeypatch):
    whole_check = mock.Mock(wraps=line_messages.check)
    monkeypatch.setattr(line_messages, "check", whole_check)
    with JsonLinesDocument(Source(b"[\n" * 9), make_options(lines=True)) as document:
        assert (document.check().counts, whole_check.call_count) == ({"syntax": 9}, 1)


@pytest.mark.parametrize("changed", [b"1.0", b'{"b":1,"a":2}', b'"\\u0041"', b"[", b"[1,]"])
def test_only_records_that_a_fix_leaves_alone_are_skipped(changed):
    data = b"\n".join([*[b"[ 1]"] * 20, changed, *[CLEAN] * 20, b""])
    with JsonLinesDocument(Source(data), make_options(lines=True, repair=True)) as document:
        kept = [record.source.first_line for record in document.records(skips_unchanged=True)]
        assert 21 in kept
        assert len(kept) < 10
        assert sum(1 for _ in document.records()) == 41
