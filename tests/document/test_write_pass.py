"""The pass that writes. Each text has one fault, so no guard hides another."""

import pytest
from support import rules_of, tuned

from jcs_check.document import write_pass
from jcs_check.document.json_document import Document
from jcs_check.document.report import Report
from jcs_check.options import make_options
from jcs_check.storage.source import ChangedWhileRead, open_source

AMBIGUOUS = '{"\ue000":1,"😀":2}'


def rendered(text, **options):
    """The findings, and the canonical bytes or None."""
    with Document(open_source(text), make_options(**options)) as document:
        rendering = document.render()
        findings = [located.finding for located in rendering.report]
        return findings, None if rendering.report.refused else b"".join(rendering.canonical())


@pytest.mark.parametrize("chunk_size", [4, 4096])
@pytest.mark.parametrize(
    ("text", "options", "found", "is_written"),
    [
        ("[ 1.0 ]", {}, [], True),
        ('{"b":1.0, "a":1,"a":2}', {}, ["duplicate-key"], False),
        ('{"a":{"x":1,"x":2}}', {"omit": "/a"}, ["duplicate-key"], False),
        ('{"a":1,"b":{"x":1,"x":2}}', {"select": "/a"}, ["duplicate-key"], False),
        ('{"a":1}', {"select": "/b"}, ["select"], False),
        ('{"a":1', {"select": "/b"}, ["syntax"], False),
        ('["\\ud800",1]', {}, ["lone-surrogate"], False),
        ('[1e999,{"a":1,"a":2}]', {}, ["number-range", "duplicate-key"], False),
        ('[{"a":1,"a":2},1e999]', {}, ["duplicate-key", "number-range"], False),
        ('{"a":1,"a":2', {}, ["duplicate-key", "syntax"], False),
        (AMBIGUOUS, {"profile": "manifest"}, ["ambiguous-order"], True),
        (AMBIGUOUS, {"profile": "manifest", "omit": "/x"}, ["ambiguous-order"], True),
        (AMBIGUOUS, {"profile": "manifest", "strict": True}, ["ambiguous-order"], False),
    ],
)
def test_the_report_has_all_but_the_fixable_errors(text, options, found, is_written, chunk_size):
    with tuned(chunk_size):
        findings, canonical = rendered(text, **options)
    assert (rules_of(findings), canonical is not None) == (found, is_written)


def test_an_absent_value_is_named_by_its_pointer():
    (finding,), _ = rendered('{"a":1}', select="/b~1c/0")
    assert finding.pointer == "/b~1c/0"


def test_a_watched_value_is_kept_though_it_is_omitted():
    options = make_options(omit="/a")._replace(watched=(("a", "b"),))
    with Document(open_source('{"a":{"b":"x"}}'), options) as document:
        assert document.render().pointer_results.values == {("a", "b"): "x"}


def test_a_fault_that_is_gone_on_the_second_read_gives_no_empty_output(monkeypatch):
    monkeypatch.setattr(write_pass, "check", lambda text, *_, **__: Report(text.source))
    with pytest.raises(ChangedWhileRead):
        rendered('{"a":1,"a":2}')
