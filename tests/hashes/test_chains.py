import base64
import hashlib
import json
import random

import pytest
import rfc8785
from hypothesis import given
from hypothesis import strategies as st
from support import spy, tuned

from jcs_check import CanonicalizationError, verify_hashes
from jcs_check.document.json_document import Document
from jcs_check.document.open_document import open_document
from jcs_check.hashes import chain_messages, chains
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.chain_pass import ChainPass
from jcs_check.options import make_options
from jcs_check.storage.source import Source

BOTH = {"hash_at": "/hash", "link_at": "/prev"}
ABSENT = object()
# One line at a time with every string taken for a long one, and in groups.
in_both_ways = pytest.mark.parametrize("chunk_size", [7, 32 << 10])


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def hash_of(value):
    return sha256(rfc8785.dumps(value))


def chained(bodies, first=None, write=str, prepend=False, serialize=rfc8785.dumps):
    """Return records that hold their own hash and that of the record before."""
    records, link = [], first
    for body in bodies:
        record = dict(body) if link is ABSENT else {"prev": link, **body}
        prefix = link.encode() if prepend and isinstance(link, str) else b""
        link = write(sha256(prefix + serialize(record)))
        records.append({**record, "hash": link})
    return records


def log(count=5, **keywords):
    return chained([{"n": n, "who": "é"} for n in range(count)], **keywords)


def as_lines(records):
    return "".join((r if isinstance(r, str) else json.dumps(r)) + "\n" for r in records).encode()


def verify(data, chunk_size=32 << 10, **keywords):
    """Return the result and its findings. A list of records is JSON Lines."""
    names = ["hash_at", "link_at", "first_link", "prepend_link", "expect", "algorithm"]
    chain = ChainOptions(**{name: keywords.pop(name) for name in names if name in keywords})
    if isinstance(data, list):
        data, keywords["lines"] = as_lines(data), True
    elif isinstance(data, dict):
        data = json.dumps(data, indent=1).encode()
    with tuned(chunk_size), open_document(Source(data), make_options(**keywords)) as document:
        result = chains.verify_chain(document, chain)
        findings = [located.finding for located in result.report]
    assert result.report.refused == any(f.severity == "error" for f in findings)
    assert result.report.refused == (not result.last_hash) == (not result.summary)
    return result, findings


def faults(data, chunk_size=32 << 10, **keywords):
    """Return the line and pointer of each `digest` finding, and the line and rule of any other."""
    _, findings = verify(data, chunk_size, **keywords)
    return [(f.line, f.pointer if f.rule == "digest" else f.rule) for f in findings]


def message(data, **keywords):
    return verify(data, **keywords)[1][0].message


def in_base64(digest):
    return base64.b64encode(bytes.fromhex(digest)).decode()


@in_both_ways
@pytest.mark.parametrize("prepend", [False, True])
@pytest.mark.parametrize("first", [None, ABSENT, "", "0" * 64, "GENESIS", "a" * 64])
def test_the_first_link_may_be_anything(first, prepend, chunk_size):
    records = log(3, first=first, prepend=prepend)
    result, _ = verify(records, chunk_size, **BOTH, prepend_link=prepend)
    assert result.last_hash == records[-1]["hash"]
    assert result.summary.startswith(f"3 records, last hash {result.last_hash}")
    assert ("first record links to" in result.summary) == (first == "a" * 64)


@pytest.mark.parametrize("first", [0, False, [], {}, "x" * 256])
def test_a_first_link_that_has_no_short_text_cannot_be_prepended(first):
    assert faults(log(first=first), **BOTH) == []
    assert faults(log(first=first, prepend=True), **BOTH, prepend_link=True) == [(1, "/prev")]


@pytest.mark.parametrize("prepend", [False, True])
@pytest.mark.parametrize(
    "write",
    [
        str.upper,
        "sha256:{}".format,
        "0x{}".format,
        in_base64,
        lambda digest: "sha256-" + in_base64(digest),
        lambda digest: in_base64(digest).rstrip("=").replace("+", "-").replace("/", "_"),
    ],
)
def test_stored_hashes_may_have_any_form(write, prepend):
    records = log(write=write, prepend=prepend)
    assert faults(records, **BOTH, prepend_link=prepend, expect=records[-1]["hash"]) == []


def _rehashed(record):
    return chained([{"n": -1}], first=record["prev"])[0]


def _without(record, name):
    return {key: value for key, value in record.items() if key != name}


def _half_changed(digest, start):
    return digest[:start] + "0" * 32 + digest[start + 32 :]


@pytest.mark.parametrize(("chunk_size", "at"), [(7, 2), (32 << 10, 70)])
@pytest.mark.parametrize(
    ("replace", "expected"),
    [
        (lambda r: [{**r, "n": -1}], [(0, "/hash")]),
        (lambda r: [{**r, "hash": _half_changed(r["hash"], 0)}], [(0, "/hash")]),
        (lambda r: [{**r, "hash": _half_changed(r["hash"], 32)}], [(0, "/hash")]),
        (lambda r: [{**r, "hash": r["hash"] + " "}], [(0, "/hash")]),
        (lambda r: [{**r, "hash": [r["hash"]]}], [(0, "/hash")]),
        (lambda r: [{**r, "hash": None}], [(0, "/hash")]),
        (lambda r: [_without(r, "hash")], [(0, "/hash")]),
        (lambda r: [{**_without(r, "hash"), "n": 0}], [(0, "/hash"), (1, "/prev")]),
        (lambda r: [_rehashed(r)], [(1, "/prev")]),
        (lambda r: [_rehashed({"prev": None})], [(0, "/prev"), (1, "/prev")]),
        (lambda r: [_rehashed({"prev": ABSENT})], [(0, "/prev"), (1, "/prev")]),
        (lambda r: [], [(0, "/prev")]),
        (lambda r: [r, r], [(1, "/prev")]),
        (lambda r: ["", " ", r], []),
        (lambda r: ["[]"], [(0, "/prev"), (0, "/hash"), (1, "/prev")]),
        (lambda r: [json.dumps(r)[:-1]], [(0, "syntax")]),
        (lambda r: ['{"n":-1,' + json.dumps(r)[1:]], [(0, "duplicate-key")]),
        (lambda r: ['{"hash":0,' + json.dumps(r)[1:]], [(0, "duplicate-key")]),
        (lambda r: [{**r, "n": 2**53 + 1}], [(0, "number-precision")]),
        (lambda r: [{**r, "n": "\uffff"}], [(0, "noncharacter")]),
        (lambda r: ["900000000000000.01"], [(0, "number-rounding")]),
        (lambda r: [json.dumps(r)[:-1] + ",}"], [(0, "syntax")]),
    ],
)
def test_one_fault_is_found_at_its_line_and_spoils_no_later_record(
    replace, expected, chunk_size, at
):
    records = log(2 * at + 1)
    records[at : at + 1] = replace(records[at])
    lenient = {"allow_rounding": True, "repair": True, "ignore": "noncharacter"}
    found = faults(records, chunk_size, **BOTH, **lenient)
    assert found == [(at + 1 + shift, what) for shift, what in expected]


@in_both_ways
def test_records_after_a_refused_one_are_still_verified(chunk_size):
    records = log(60)
    records[1], records[40]["n"] = "{", -1
    assert faults(records, chunk_size, **BOTH) == [(2, "syntax"), (41, "/hash")]


def test_refused_records_past_the_limit_hide_no_edit_near_them():
    records = chained([{"n": n, "warned": 1e18} for n in range(60)])
    for index in (1, 30, 50):
        records[index]["n"] = 2**53 + 1
    records[49]["n"] = -1
    result, _ = verify(records, **BOTH, max_findings=1)
    assert result.report.counts["digest"] == 1
    assert (50, "/hash") in faults(records, **BOTH, max_findings=1)


def test_the_link_after_a_group_of_refused_records_is_not_compared():
    records = log(3)
    first_chunk = ["1e999", records[0]]
    size = len(as_lines(first_chunk))
    second_chunk = ["1e999", "1e999".ljust(size - len("1e999\n\n"))]
    lines = [*first_chunk, *second_chunk, records[2]]
    assert faults(lines, size, **BOTH, max_findings=1) == [(1, "number-range")]


@pytest.mark.parametrize(
    "link", [ABSENT, None, "", 0, "x", *(_half_changed(hash_of({}), start) for start in (0, 32))]
)
def test_without_own_hashes_a_bad_link_is_found(link):
    assert faults([{}, {} if link is ABSENT else {"prev": link}], link_at="/prev") == [(2, "/prev")]


def test_a_record_that_changes_before_its_cause_is_sought_is_an_error(monkeypatch):
    monkeypatch.setattr(chain_messages, "Source", lambda text, is_decoded: Source(text[:-1]))
    with pytest.raises(OSError, match="changed during the run"):
        verify({"hash": "0" * 64}, hash_at="/hash")


def test_a_finding_says_which_hash_is_wrong_and_shows_both():
    records = log()
    edited = {**records[1], "n": -1}
    data = b"\xef\xbb\xbf" + as_lines([records[0], "", edited, records[4]])
    own, link = verify(data, lines=True, **BOTH)[1]
    actual = hash_of(_without(edited, "hash"))
    assert own.message == (
        f"the record's own hash is wrong: it holds {edited['hash']}, "
        f"but the record hashes to {actual}"
    )
    assert link.message == (
        f"the record's link is wrong: it holds {records[3]['hash']}, "
        f"but the record before, on line 3, hashes to {actual}"
    )
    assert data[own.offset :].startswith(json.dumps(edited).encode())


@pytest.mark.parametrize(
    ("record", "says"),
    [
        ({}, "own hash is missing"),
        ({"hash": None}, "null or empty"),
        ({"hash": 1}, "not a string"),
        ({"hash": "\x1e\x1b" * 50_000}, "is malformed: a sha256 hash is 64 hex digits"),
        ({"hash": "a" * 128}, "pass --algorithm sha512"),
        ({"hash": hashlib.sha3_256(b"{}").hexdigest()}, "pass --algorithm sha3_256"),
        ({"hash": in_base64("ab" * 32)}, f"(hex {'ab' * 32})"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_stored_hash_is_described(record, says):
    text = message(record, hash_at="/hash")
    assert says in text
    assert sha256(b"{}") in text
    assert text.isprintable()
    assert len(text) < 700


@in_both_ways
@pytest.mark.parametrize("prepend", [False, True])
@pytest.mark.parametrize("option", [BOTH, {"link_at": "/prev", "omit": "/hash"}], ids=str)
def test_hashes_of_pythons_json_dumps_are_recognized(option, prepend, chunk_size):
    def serialize(value):
        return json.dumps(value, sort_keys=True).encode()

    data = b"\xef\xbb\xbf" + as_lines(log(3, serialize=serialize, prepend=prepend))
    _, findings = verify(data, chunk_size, lines=True, prepend_link=prepend, **option)
    assert findings
    assert all("json.dumps(sort_keys=True)" in finding.message for finding in findings)


def test_a_prepended_link_is_recognized():
    assert message(log(prepend=True), **BOTH).endswith("so pass --prepend-link")


def test_a_chain_over_raw_lines_is_recognized():
    data = b'{ "n": 1 }\r\n{"prev":"%b"}\r\n' % sha256(b'{ "n": 1 }').encode()
    assert "own bytes: the other side does not" in message(data, lines=True, link_at="/prev")


BODY = {"b": [1, {"c": 2}], "a": "x"}


@in_both_ways
@pytest.mark.parametrize("as_log", [False, True])
@pytest.mark.parametrize(
    ("record", "options"),
    [
        ({**BODY, "h": hash_of(BODY)}, {"hash_at": "/h"}),
        ({"a/b": hash_of(BODY), **BODY}, {"hash_at": "/a~1b"}),
        ({"m": {"h": hash_of({**BODY, "m": {}})}, **BODY}, {"hash_at": "/m/h"}),
        ({"m": {"x": {"h": 0}, "h": hash_of(BODY)}, **BODY}, {"hash_at": "/m/h", "omit": "/m"}),
        ({"m": [[0], {}, hash_of(BODY)], **BODY}, {"hash_at": "/m/2", "omit": "/m"}),
        ({"v": BODY, "h": hash_of(BODY)}, {"hash_at": "/h", "select": "/v"}),
        ({"v": BODY, "h": [hash_of(BODY)]}, {"hash_at": "/h/0", "select": "/v"}),
        ({"v": {**BODY, "h": hash_of(BODY)}, "h": 0}, {"hash_at": "/v/h", "select": "/v"}),
        (BODY, {"expect": hash_of(BODY)}),
        (
            {**BODY, "h": hashlib.sha512(rfc8785.dumps(BODY)).hexdigest()},
            {"hash_at": "/h", "algorithm": "sha512"},
        ),
        ({"a": "<", "h": sha256(b'{"a":"\\u003c"}')}, {"hash_at": "/h", "profile": "distribution"}),
    ],
)
def test_the_hash_may_stand_anywhere(record, options, as_log, chunk_size):
    text = json.dumps(record) + "\n"
    text *= 3 if as_log else 1
    assert faults(text.encode(), chunk_size, lines=as_log, **options) == []
    edited = text.replace('"a"', '"A"').encode()
    assert faults(edited, chunk_size, lines=as_log, **options)


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        ([], BOTH, [(1, "")]),
        (["", " "], {"expect": "0" * 64}, [(1, "")]),
        (b"", BOTH, [(1, "syntax")]),
        (as_lines([log()]), {"link_at": "/prev"}, [(1, "")]),
        (as_lines(log()).decode().encode("utf-16"), {**BOTH, "lines": True}, [(1, "encoding")]),
        (b'"\xe9"', {"expect": hash_of("é"), "encoding": "cp1252"}, [(1, "encoding")]),
        (b'{"a":1,"a":1}', {"expect": hash_of({"a": 1})}, [(1, "duplicate-key")]),
        ({"h": ["x"]}, {"hash_at": "/h/0"}, [(1, "")]),
        ([{"h": {"0": hash_of({"h": {}})}}, {"h": [1]}], {"hash_at": "/h/0"}, [(2, "")]),
        ([{"h": {}}, {"h": [1]}], {"expect": "0" * 64, "omit": "/h/0"}, [(2, "")]),
        (log(2), {**BOTH, "select": "/v"}, [(1, "select"), (2, "select")]),
        ({"h": {"v": 1}}, {"hash_at": "/h", "select": "/h/v"}, [(1, "select")]),
        ([*log(2), "{"], {**BOTH, "expect": log(2)[-1]["hash"]}, [(3, "syntax")]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_verified_fails(data, options, expected):
    assert faults(data, **options) == expected


def test_a_warning_is_shown_and_does_not_fail():
    record = chained([{"n": 1e18}])[0]
    for data in (record, [record]):
        result, findings = verify(data, **BOTH)
        assert ([f.rule for f in findings], result.report.refused) == (["unsafe-integer"], False)


def test_a_cut_off_end_is_found_only_by_the_expected_hash():
    records = log()
    assert faults(records[:-1], **BOTH) == []
    half_right = [_half_changed(records[-2]["hash"], start) for start in (0, 32)]
    for wrong in (records[-1]["hash"], *half_right):
        (finding,) = verify(records[:-1], **BOTH, expect=wrong)[1]
        assert finding.line == 4
        assert f"is {records[-2]['hash']}, but {wrong} was expected" in finding.message


UNHASHED_LINKS = [{"v": 1}, {"v": 2, "prev": hash_of({"v": 1})}]
LINKS_IN_ARRAYS = [{"l": [{}]}, {"l": [{"p": hash_of({"l": [{}]})}]}]


@pytest.mark.parametrize(
    ("records", "options", "remarks"),
    [
        (log(), BOTH, []),
        (log(), {"link_at": "/prev", "omit": "/hash"}, ["nothing covers the last record"]),
        (log(), {"link_at": "/prev", "omit": "/hash", "expect": log()[-1]["hash"]}, []),
        ([1, 2], {"expect": hash_of(2)}, ["nothing covers the records before the last"]),
        ([2], {"expect": hash_of(2)}, []),
        (log(1), {"link_at": "/prev"}, ["nothing was compared", "the last record"]),
        (LINKS_IN_ARRAYS, {"link_at": "/l/0/p", "omit": "/l/*/p"}, ["the last", "not hashed"]),
        (LINKS_IN_ARRAYS, {"link_at": "/l/0/p", "omit": "/l/*/q"}, ["the last"]),
        (UNHASHED_LINKS, {"link_at": "/prev", "omit": "/*"}, ["the last"]),
        (UNHASHED_LINKS, {"link_at": "/prev", "omit": "/prev"}, ["the last", "not hashed"]),
        (UNHASHED_LINKS, {"link_at": "/prev", "omit": "/prev", "prepend_link": True}, ["the last"]),
        (
            [{"v": 1}, {"v": 2, "prev": hash_of(1)}],
            {"link_at": "/prev", "select": "/v", "expect": hash_of(2)},
            ["not hashed"],
        ),
    ],
)
def test_the_summary_says_what_was_not_covered(records, options, remarks):
    _, *said = verify(records, **options)[0].summary.split("; ")
    assert all(remark in text for remark, text in zip(remarks, said, strict=True))


@pytest.mark.parametrize("data", [{"a": [1]}, [{"a": [1]}], [{"a": [1]}] * 3], ids=str)
def test_an_omit_pointer_that_meets_an_array_is_passed_on(data):
    result, _ = verify(data, expect=hash_of({"a": [1]}), omit="/a/b")
    assert [pointer for pointer, _ in result.misses] == [("a", "b")]


@pytest.mark.parametrize(
    ("line", "options", "rule"),
    [
        ('{"hash":"%s"}' % ("0" * 64), {"hash_at": "/hash"}, "digest"),
        ('{"n":9007199254740993}', BOTH, "number-precision"),
        ('{"n":1,"n":1}', {"link_at": "/prev"}, "duplicate-key"),
        ("{}", {**BOTH, "select": "/v"}, "select"),
    ],
)
def test_a_log_in_which_every_record_is_wrong_is_quick_and_short(monkeypatch, line, options, rule):
    documents = spy(monkeypatch, Document, "__init__")
    result, findings = verify([line] * 10_000, **options)
    assert (len(findings), result.report.unlisted) == (20, {rule: 9980})
    assert len(documents) < 2500  # most are for the search, and the first twenty causes


def test_a_wrong_last_hash_is_listed_past_the_limit():
    _, findings = verify([{}] * 5, hash_at="/hash", expect="0" * 64, max_findings=2)
    assert [finding.line for finding in findings] == [1, 2, 5]


def test_a_long_record_is_not_searched(monkeypatch):
    searches = spy(monkeypatch, chain_messages, "find_cause")
    monkeypatch.setattr(chain_messages, "LARGEST_RECORD", 50)
    _, findings = verify({"hash": "0" * 64}, hash_at="/hash")
    assert (len(findings), searches) == (1, [])


def test_a_good_log_is_read_in_groups(monkeypatch):
    documents = spy(monkeypatch, Document, "__init__")
    assert verify(log(2000), **BOTH)[0].summary.startswith("2,000 records")
    assert len(documents) < 10


def _tampered(records, rng):
    """Yield the records with one of them edited, removed, repeated or swapped."""
    one, other = rng.sample(range(len(records)), 2)
    before, record, after = records[:one], records[one], records[one + 1 :]
    name = rng.choice(list(record))
    yield [*before, {**record, name: [record[name]]}, *after]
    yield [*before, _without(record, name), *after]
    yield [*before, {**record, "added": None}, *after]
    yield [*before, *chained([{"added": 1}], first=record["prev"]), *after]
    yield [*before, *chained([{"added": 1}] * (1 + len(after)), first=record["prev"])]
    yield [*records[:other], record, *records[other:]]
    if one:  # without its first records, a log is one that was rotated
        yield [*before, *after]
    swapped = records.copy()
    swapped[one], swapped[other] = records[other], record
    yield swapped


_scalars = st.none() | st.booleans() | st.integers(-9, 9) | st.text('aé"\n', max_size=3)
_bodies = st.dictionaries(st.sampled_from("abc"), _scalars | st.lists(_scalars, max_size=2))


@given(
    st.lists(_bodies, min_size=2, max_size=6),
    st.sampled_from([None, "", "0" * 64]),
    st.booleans(),
    st.sampled_from([50, 500, 32 << 10]),
    st.integers().map(random.Random),
)
def test_no_edit_removal_repeat_or_swap_passes(bodies, first, prepend, chunk_size, rng):
    records = chained(bodies, first, prepend=prepend)
    options = {**BOTH, "prepend_link": prepend, "expect": records[-1]["hash"], "max_findings": 1}
    assert "; " not in verify(records, chunk_size, **options)[0].summary
    for tampered in _tampered(records, rng):
        assert faults(tampered, chunk_size, **options)
    rotated, _ = verify(records[1:], chunk_size, **options)
    assert f"the first record links to {records[0]['hash']}" in rotated.summary


@pytest.mark.parametrize(
    ("keywords", "says"),
    [
        ({}, "nothing to verify"),
        ({"hash_at": "hash"}, "must start with /"),
        ({"link_at": ""}, "inside the record"),
        ({"hash_at": 1}, "takes a JSON Pointer"),
        ({"hash_at": "/a", "link_at": "/a"}, "same value"),
        ({"hash_at": "/a", "prepend_link": True}, "needs --link-at"),
        ({"link_at": "/a", "prepend_link": "no"}, "true or false"),
        ({"hash_at": "/a", "expect": ""}, "cannot be read"),
        ({"hash_at": "/a", "expect": b"0" * 64}, "as a string"),
        ({"hash_at": "/a", "algorithm": "rot13"}, "unknown algorithm"),
        ({"hash_at": "/a", "algorithm": "SHA265"}, "did you mean sha256"),
    ],
    ids=str,
)
def test_bad_options_are_refused(keywords, says):
    with pytest.raises((TypeError, ValueError), match=says):
        ChainOptions(**keywords)


def test_one_record_without_the_link_compares_nothing_and_fails():
    assert faults(log(1), link_at="/nope") == [(1, "/nope")]
    assert faults(log(1, first=ABSENT), **BOTH) == []
    assert faults(["{", {}], link_at="/nope") == [(1, "syntax")]
    with pytest.raises(CanonicalizationError, match=r"nothing was compared.*hash_at= or expect="):
        verify_hashes(b"{}", link_at="/prev", lines=True)


@pytest.mark.parametrize("root", [log(), ["a"], []], ids=len)
@pytest.mark.parametrize("options", [BOTH, {"link_at": "/prev"}], ids=str)
def test_a_log_in_one_array_is_told_to_pass_records(root, options):
    result, (finding,) = verify(b" " * 20 + json.dumps(root).encode(), 7, **options)
    assert "the root is an array" in finding.message
    assert "--records" in finding.message
    assert not result.misses


def test_one_record_may_be_an_array():
    record = json.dumps([{"h": hash_of([{}])}]).encode()
    assert faults(record, hash_at="/0/h") == []


@pytest.mark.parametrize(
    ("stored", "says"),
    [
        ("urn:sha256:" + hash_of({}), 'no prefix but "sha256:"'),
        ("f" * 16, "64 hex digits"),
        (hash_of({})[:16], "only the start"),
        (hash_of({})[:32], "only the start"),  # as long as an MD5 hash
    ],
)
def test_a_malformed_hash_gets_no_advice_about_algorithms(stored, says):
    text = message({"hash": stored}, hash_at="/hash")
    assert (says in text, "--algorithm" in text) == (True, False)


@pytest.mark.parametrize(
    ("prepended", "given", "advice"),
    [
        (False, False, "--omit /prev"),
        (True, False, "--prepend-link --omit /prev"),
        (True, True, "--omit /prev"),
    ],
)
def test_a_hash_that_leaves_out_the_link_is_recognized(prepended, given, advice):
    records = log(prepend=prepended, serialize=lambda r: rfc8785.dumps(_without(r, "prev")))
    _, findings = verify(records, **BOTH, prepend_link=given)
    assert findings[-1].message.endswith(f" pass {advice}")
    assert faults(records, **BOTH, omit="/prev", prepend_link=prepended) == []


@pytest.mark.parametrize(
    "options", [{"link_at": "/l/0"}, {"link_at": "/l", "select": "/l"}], ids=str
)
def test_a_link_that_cannot_be_left_out_does_not_stop_the_search(options):
    assert faults([{"l": [None], "h": "0" * 64}], hash_at="/h", **options) == [(1, "/h")]


START = "ab" * 32


@in_both_ways
@pytest.mark.parametrize(
    ("first", "asked", "passes"),
    [
        *((first, "none", True) for first in [ABSENT, None, "", "0", "0" * 64, "0x00"]),
        ("sha256:" + "0" * 64, "none", True),
        (START, "none", False),
        ("GENESIS", "none", False),
        (7, "none", False),
        ("GENESIS", "GENESIS", True),
        ('a"é', 'a"é', True),
        ("GENESIS", "genesis", False),
        (START, "sha256:" + START.upper(), True),
        (base64.b64encode(bytes.fromhex(START)).decode(), START, True),
        (START, "cd" * 32, False),
        (None, START, False),
        (ABSENT, "0" * 64, False),
    ],
)
def test_the_first_link_can_be_pinned(first, asked, passes, chunk_size):
    found = faults(log(first=first), chunk_size, **BOTH, first_link=asked)
    assert found == ([] if passes else [(1, "/prev")])


def test_a_log_whose_start_was_cut_off_fails_only_with_a_first_link():
    text = as_lines(log()[2:])
    assert verify_hashes(text, lines=True, **BOTH)
    with pytest.raises(CanonicalizationError, match="records before it may have been removed"):
        verify_hashes(text, lines=True, **BOTH, first_link="none")


def test_a_pinned_first_link_gets_no_remark():
    assert not verify(log(first=START), **BOTH, first_link=START)[0].caveats


def test_a_first_link_is_not_asked_of_the_record_after_a_refused_one():
    assert faults(["{", *log()[1:]], **BOTH, first_link="none") == [(1, "syntax")]


@pytest.mark.parametrize(
    ("keywords", "says"),
    [
        ({"hash_at": "/h", "first_link": "none"}, "needs link_at"),
        ({**BOTH, "first_link": ""}, "is empty"),
        ({**BOTH, "first_link": "a" * 256}, "fewer than 256"),
        ({**BOTH, "records": "", "lines": True}, "does not go with lines"),
        ({**BOTH, "records": "log"}, "must start with /"),
    ],
)
def test_options_that_cannot_work_are_refused(keywords, says):
    with pytest.raises(ValueError, match=says):
        verify_hashes("{}", **keywords)


def test_expect_without_a_link_says_that_it_leaves_the_earlier_records_open():
    records = log()
    result, _ = verify(records, hash_at="/hash", expect=records[-1]["hash"])
    assert "covers only the last record" in result.caveats


@in_both_ways
def test_a_record_with_two_errors_does_not_hide_its_neighbour(chunk_size):
    broken, tampered = "[1e999,1e999]", {**log()[0], "n": 9}
    records = [broken, tampered] * 40
    result, _ = verify(records, chunk_size, hash_at="/hash", max_findings=1)
    assert result.report.counts == {"number-range": 80, "digest": 40}


def test_a_first_link_of_none_does_not_hide_a_mistyped_pointer():
    result, _ = verify(log()[1:2], hash_at="/hash", link_at="/typo", first_link="none")
    assert "has nothing at --link-at" in result.caveats


def test_a_pass_says_that_it_covers_only_the_array(cli, put):
    path = put("a.json", json.dumps({"log": log(), "note": "x"}))
    result = cli("--hash-at", "/hash", "--records", "/log", path, tool="verify")
    assert (result.status, b"nothing covers what lies outside /log" in result.out) == (0, True)


def by_python(**arguments):
    return lambda value: json.dumps(value, sort_keys=True, **arguments).encode()


def test_advice_on_the_profile_does_not_go_in_a_circle():
    serialize = by_python(separators=(",", ":"), ensure_ascii=False)
    records = chained([{"n": 1.0}, {"n": "é"}], serialize=serialize)
    assert message(records, **BOTH).endswith("pass --profile python-utf8")
    assert "pass --profile python-utf8 " in message(records, **BOTH, profile="python")


def test_another_profile_and_a_prepended_link_are_named_together():
    records = log(1, first=START, prepend=True, serialize=by_python())
    assert message(records, **BOTH).endswith("pass --prepend-link --profile python-spaced")


def test_a_verifier_is_not_told_to_change_a_number():
    said = message(chained([{"at": 2**60 + 1}], serialize=by_python()), **BOTH)
    assert ("string" in said, "--profile: one of distribution" in said) == (False, True)


@in_both_ways
@pytest.mark.parametrize("pointer", ["hash_at", "link_at"])
def test_the_name_of_another_algorithm_spoils_every_hash(chunk_size, pointer):
    records = log(write=lambda digest: f"md5:{digest}")
    if pointer == "link_at":  # each link is then the hash of the whole record before
        records = [{key: record[key] for key in record.keys() - {"hash"}} for record in records]
    found = faults(records, chunk_size, **{pointer: BOTH[pointer]})
    assert [line for line, _ in found] == [1, 2, 3, 4, 5][pointer == "link_at" :]


def test_two_errors_in_one_record_do_not_spare_the_next_its_check():
    twice_refused, wrongly_hashed = '{"a":1,"a":2,"b":1,"b":2}', {"hash": "0" * 64}
    result, _ = verify([twice_refused, wrongly_hashed] * 32, hash_at="/hash", max_findings=1)
    assert result.report.counts == {"duplicate-key": 64, "digest": 32}


@pytest.mark.parametrize("errors", [["1e999", "[1e999]"], ["[1e999]", "1e999"]])
def test_records_that_all_have_an_error_are_not_read_one_by_one(monkeypatch, errors):
    singles = spy(monkeypatch, ChainPass, "take_record")
    result, _ = verify(errors * 800, hash_at="/hash", max_findings=1)
    assert (result.report.counts, len(singles) < 20) == ({"number-range": 1600}, True)
