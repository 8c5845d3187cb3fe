"""A log that is an array inside one document."""

import hashlib
import json

import pytest
from support import places_of, tuned

from jcs_check import CanonicalizationError, verify_hashes

CHAIN = {"profile": "python-spaced", "hash_at": "/hash", "link_at": "/prev"}
any_chunks = pytest.mark.parametrize("chunk_size", [1, 300, 32 << 10])


def entries(count=6):
    records, link = [], None
    for n in range(count):
        record = {"prev": link, "amount": float(n), "note": 'é,"]}' * n, "rows": [[n], {}]}
        link = hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()
        records.append({**record, "hash": link})
    return records


def findings_of(text, **keywords):
    with pytest.raises(CanonicalizationError) as refusal:
        verify_hashes(text, **{**CHAIN, **keywords})
    return refusal.value.findings


@any_chunks
@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    ("wrap", "pointer"),
    [
        (lambda log: log, ""),
        (lambda log: {"a": {"log": [1]}, "log": log, "z": [2]}, "/log"),
        (lambda log: [[], {"a/b": log}], "/1/a~1b"),
    ],
)
def test_the_elements_are_the_records(wrap, pointer, indent, chunk_size):
    text = json.dumps(wrap(entries()), indent=indent, ensure_ascii=False).encode("utf-8-sig")
    with tuned(chunk_size):
        last = verify_hashes(text, **CHAIN, records=pointer, first_link="none")
    assert last == entries()[-1]["hash"]


@any_chunks
@pytest.mark.parametrize("indent", [None, 1])
def test_a_finding_stands_at_its_element(indent, chunk_size):
    log = entries()
    log[3]["amount"] = 99.0
    text = json.dumps({"log": log}, indent=indent, ensure_ascii=False)
    with tuned(chunk_size):
        (finding,) = findings_of(text, records="/log")
    assert (finding.rule, finding.pointer) == ("digest", "/log/3/hash")
    from_column = "\n".join(text.split("\n")[finding.line - 1 :])[finding.column - 1 :]
    assert json.JSONDecoder().raw_decode(from_column)[0] == log[3]
    assert text.encode()[finding.offset :].decode() == from_column


@any_chunks
def test_the_last_element_may_be_any_value(chunk_size):
    wanted = hashlib.sha256(b'"long enough"').hexdigest()
    with tuned(chunk_size):
        assert verify_hashes('[1, [], "long enough" ]', records="", expect=wanted) == wanted


@pytest.mark.parametrize(
    ("text", "rule", "says"),
    [
        ('{"log":[]}', "digest", "no records"),
        ('{"log":{"0":{}}}', "digest", "no array"),
        ('{"a":{"log":[{}]}}', "digest", "no array"),
        ('{"log":LOG,"a":1,"a":2}', "duplicate-key", "already appears"),
        ('{"log":LOG,"log":[]}', "duplicate-key", "already appears"),
        ('{"log":LOG', "syntax", ""),
    ],
)
def test_the_whole_document_must_be_valid_and_hold_records(text, rule, says):
    (finding,) = findings_of(text.replace("LOG", json.dumps(entries())), records="/log")
    assert (finding.rule, says in finding.message) == (rule, True)


@any_chunks
def test_a_warning_is_given_once_and_an_absent_value_at_its_element(chunk_size):
    with tuned(chunk_size):
        found = findings_of(
            '[{"n":10000000000000000},\n {}]', records="", profile="jcs", select="/n"
        )
    assert places_of(found) == [
        ("unsafe-integer", 1, 7, "/0/n"),
        ("digest", 1, 2, "/0/hash"),
        ("select", 2, 2, "/1/n"),
    ]


def test_each_element_must_be_signed(cli, put):
    cli("--new-key", "key", tool="sign")
    signed = cli("--key", "key", "-", stdin=b'{"n":1}', tool="sign").out.decode()
    arguments = ["--key", "key.pub", "--records", "/log"]
    assert cli(*arguments, put("a.jsonl", f'{{"log":\n[{signed}]}}'), tool="verify").status == 0
    result = cli(*arguments, put("b.json", f'{{"log":[{signed},\n{{}}]}}'), tool="verify")
    assert (result.status, b"b.json:2:1: signature: not signed" in result.out) == (1, True)
