import io

import pytest
from support import examine, places_of, spy

import jcs_check
from jcs_check.checker.object_keys import KeyChecker
from jcs_check.storage.spill import ExternalSorter


@pytest.mark.parametrize(("opening", "closing"), [("[", "]"), ('{"a":', "}")])
def test_nesting_stops_one_past_the_limit(opening, closing):
    deepest = opening * 1000 + "0" + closing * 1000
    assert examine(deepest) == ([], deepest.encode())
    (finding,), fixed = examine(opening + deepest + closing)
    assert (finding.rule, finding.offset, fixed) == ("limit", 1000 * len(opening), None)


def test_a_raised_depth_limit_meets_no_recursion():
    text = '{"b":0,"a":[' * 10_000 + "]}" * 10_000
    expected = '{"a":[' * 10_000 + '],"b":0}' * 10_000
    assert jcs_check.canonicalize(text, max_depth=20_000) == expected.encode()


def test_many_shallow_containers_do_not_add_up():
    assert examine("[" + "[[[[[[]]]]]]," * 50 + "0]", max_depth=7)[0] == []


@pytest.mark.parametrize("template", ['["%s"]', '{"%s":0}'])
@pytest.mark.parametrize("body", ["abcd", "éé", r"\n\n\n\n"])
def test_a_string_is_measured_in_unescaped_bytes(template, body):
    assert examine(template % body, max_string_bytes=4)[0] == []
    (finding,), fixed = examine(template % body, max_string_bytes=3)
    assert (finding.rule, finding.offset, fixed) == ("limit", 1, None)


def test_the_earliest_limit_is_the_one_reported():
    findings, _ = examine(f'[1.0,{"1" * 4001},"long",[[]]]', max_depth=2, max_string_bytes=2)
    assert places_of(findings) == [("number-format", 1, 2, "/0"), ("limit", 1, 6, "/1")]


class Endless(io.RawIOBase):
    def __init__(self, start, filler):
        self.start, self.filler, self.served = start, filler, 0

    def read(self, size):
        self.served += size
        assert self.served < 1_000_000, "read far past the limit"
        data, self.start = self.start.ljust(size, self.filler), b""
        return data


@pytest.mark.parametrize(
    ("start", "filler"), [(b"", b"["), (b"[", b"7"), (b'["', b"x"), (b'{"', b"x")]
)
def test_endless_input_is_refused_without_reading_on(start, filler):
    with pytest.raises(jcs_check.CanonicalizationError, match="limit"):
        jcs_check.digest(Endless(start, filler), max_string_bytes=100_000)


def test_deep_nesting_is_neither_spilled_nor_weighed_over_and_over(monkeypatch):
    weighings, spills = (
        spy(monkeypatch, KeyChecker, "_lighten"),
        spy(monkeypatch, ExternalSorter, "_spill"),
    )
    text = '{"b":0,"c":' * 150_000 + "0" + "}" * 150_000
    assert jcs_check.check(text, max_depth=150_000) == []
    assert jcs_check.canonicalize(text, max_depth=150_000) == text.encode()
    assert (len(weighings) < 2, spills) == (True, [])
