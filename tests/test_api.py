import gzip
import hashlib
import io
import json
import pickle
from pathlib import Path

import pytest

import jcs_check

TEXT, CANONICAL = b'{"b":1.0,"a":"\\u00e9"}', '{"a":"é","b":1}'.encode()


class Trickle(io.RawIOBase):
    """Moves one byte a call, as a raw file may."""

    def __init__(self, data=b""):
        self.data = data

    def read(self, _size):
        byte, self.data = self.data[:1], self.data[1:]
        return byte

    def write(self, data):
        self.data += data[:1]
        return len(data[:1])


def past_a_header():
    file = io.BytesIO(b"header" + TEXT)
    file.seek(6)
    return file


SOURCES = {
    "bytes": lambda: TEXT,
    "str": TEXT.decode,
    "path": lambda: Path("a.json"),
    "trickle": lambda: Trickle(TEXT),
    "positioned": past_a_header,
    "gzip": lambda: gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(TEXT))),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_every_kind_of_source_gives_the_same_answers(kind, put):
    put("a.json", TEXT)
    make = SOURCES[kind]
    assert jcs_check.canonicalize(make()) == CANONICAL
    assert jcs_check.loads(make()) == {"b": 1, "a": "é"}
    assert jcs_check.digest(make(), "sha512", indent=2) == hashlib.sha512(CANONICAL).hexdigest()
    assert [finding.offset for finding in jcs_check.check(make())] == [5, 9, 14]


def test_write_copes_with_short_writes_and_writes_nothing_when_refused():
    sink = Trickle()
    jcs_check.write(TEXT, sink)
    assert sink.data == CANONICAL
    with pytest.raises(jcs_check.CanonicalizationError):
        jcs_check.write(b"[" + b"1," * 100_000 + b"1e999]", sink)
    assert sink.data == CANONICAL


def test_fix_says_whether_the_file_changed(put):
    path = put("a.json", TEXT)
    assert (jcs_check.fix(path), jcs_check.fix("a.json"), path.read_bytes()) == (
        True,
        False,
        CANONICAL,
    )


def test_the_error_carries_its_findings_even_between_processes():
    with pytest.raises(ValueError, match='1:9: duplicate-key: "a" already appears') as caught:
        jcs_check.canonicalize('{"a":1, "a":2}')
    copy = pickle.loads(pickle.dumps(caught.value))
    assert [finding.rule for finding in copy.findings] == ["duplicate-key"]


@pytest.mark.parametrize(
    ("options", "error", "says"),
    [
        ({"profile": "rfc"}, ValueError, "jcs, manifest, distribution"),
        ({"indent": -1}, ValueError, "negative"),
        ({"indent": "2"}, TypeError, "whole number"),
        ({"strict": "no"}, TypeError, "true or false"),
        ({"final_newline": "yes"}, ValueError, "forbid"),
        ({"encoding": "hex"}, ValueError, "unknown encoding"),
        ({"key_order": "layers=a"}, ValueError, "start with /"),
        ({"key_order": "a,a"}, ValueError, "each name once"),
        ({"select": "/a"}, ValueError, "only to printing"),
        ({"omit": "/~2"}, ValueError, "~0"),
        ({"colour": 1}, TypeError, "colour"),
    ],
)
def test_a_bad_option_is_named(options, error, says):
    with pytest.raises(error, match=says):
        jcs_check.check("1", **options)


@pytest.mark.parametrize(("source", "says"), [(io.StringIO("1"), "binary"), ({"a": 1}, "dumps")])
def test_a_bad_source_is_named(source, says):
    with pytest.raises(TypeError, match=says):
        jcs_check.check(source)


@pytest.mark.parametrize(
    "name", ["canonicalize", "check", "fix", "digest", "digests", "dumps", "loads"]
)
def test_a_wrong_keyword_names_the_function(name):
    with pytest.raises(TypeError, match=rf"^{name}\(\) got .* 'ensure_ascii'"):
        getattr(jcs_check, name)("1", ensure_ascii=True)


def chained_log(count):
    lines, last = [], None
    for number in range(count):
        record = {"n": number, "prev": last}
        last = hashlib.sha256(json.dumps(record, separators=(",", ":")).encode()).hexdigest()
        lines.append(json.dumps({**record, "hash": last}) + "\n")
    return "".join(lines), last


CHAIN = {"lines": True, "hash_at": "/hash", "link_at": "/prev"}


def test_verify_hashes_returns_the_last_hash():
    log, last = chained_log(3)
    assert jcs_check.verify_hashes(log, **CHAIN, expect=last) == last


@pytest.mark.parametrize(
    ("old", "new", "options", "line"),
    [
        ('"n": 1', '"n": 7', {}, 2),
        ("", "", {"expect": "0" * 64}, 3),
        ("", "", {"link_at": "/n"}, 2),
        ("", "", {"prepend_link": True}, 2),
        ("", "", {"algorithm": "sha3_256"}, 1),
        ("", "", {"omit": "/n"}, 1),
    ],
)
def test_verify_hashes_raises_at_the_first_record_that_fails(old, new, options, line):
    log, _ = chained_log(3)
    with pytest.raises(jcs_check.CanonicalizationError) as caught:
        jcs_check.verify_hashes(log.replace(old, new), **CHAIN | options)
    first = caught.value.findings[0]
    assert (first.rule, first.line, "--" in first.message) == ("digest", line, False)


@pytest.mark.parametrize("keyword", ["allow_rounding", "repair", "encoding", "indent"])
def test_verify_hashes_neither_takes_nor_recommends_a_lenient_reading(keyword):
    with pytest.raises(TypeError, match=rf"^verify_hashes\(\) got .* '{keyword}'"):
        jcs_check.verify_hashes("{}", hash_at="/hash", **{keyword: True})
    for text in (b"[9007199254740993]", b"[1,]", b'"\xe9"'):
        with pytest.raises(jcs_check.CanonicalizationError) as caught:
            jcs_check.verify_hashes(text, hash_at="/hash")
        assert f"{keyword}=" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "options", "keyword"),
    [
        (b"99999999999999.99", {}, "allow_rounding=True"),
        (b"[1,]", {}, "repair=True"),
        (b"[True]", {}, "repair=True"),
        (b"1\n2", {}, "lines=True"),
        (b"[[1]]", {"max_depth": 1}, "max_depth="),
        (b'"ab"', {"max_string_bytes": 1}, "max_string_bytes="),
        (b'"\xe9"', {}, "encoding="),
        (b"[1]\n", {"indent": 2}, "indent=2"),
        (b"1\n", {}, "final_newline='allow'"),
        (b"1\n", {"lines": True, "final_newline": "forbid"}, "final_newline='allow'"),
        (b"[1,]\n", {"lines": True}, "repair=True"),
    ],
)
def test_advice_names_a_keyword_and_no_flag(text, options, keyword):
    finding = jcs_check.check(text, **options)[-1]
    assert keyword in finding.message
    assert "--" not in finding.message
    assert finding.message.isprintable()
