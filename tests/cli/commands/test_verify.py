import hashlib
import json
import subprocess
import sys

import pytest
import rfc8785
from signing.other_signers import DOCUMENT, jwk_of, jws_entry, private, public, signature_member

CHAIN = ["--hash-at", "/hash", "--link-at", "/prev", "--omit", "/signature"]


@pytest.fixture
def verify(cli, put):
    for number in (1, 2):
        put(f"key{number}", public(number=number).public_bytes_raw().hex())
    return lambda *arguments, **keywords: cli(*arguments, tool="verify", **keywords)


def signed_chain(count=3):
    """Return records that each hold a hash, a link, and a signature of all the rest."""
    records, last = [], None
    for number in range(count):
        record = {"n": number, "prev": last}
        record["hash"] = last = hashlib.sha256(rfc8785.dumps(record)).hexdigest()
        records.append({**record, **signature_member("ed25519", record)})
    return records


def as_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def findings(result):
    return [(finding["rule"], finding["line"]) for finding in json.loads(result.out)]


def test_a_scheme_and_a_threshold_are_passed_on(verify, put):
    entries = [jws_entry(), jws_entry(key=private(number=2))]
    path = put("a.json", json.dumps({**DOCUMENT, "signatures": entries}))
    keys = ["--key", "key1", "--key", "key2"]
    assert verify("--scheme", "jws", *keys, "--threshold", "2", "--quiet", path) == (0, b"", b"")
    assert verify("--scheme", "jws", *keys, "--threshold", "3", path).status == 1
    assert b"pass --scheme jws" in verify(*keys, path).out


@pytest.mark.parametrize(
    ("name", "arguments", "status"),
    [
        ("a.jsonl", [], 1),
        ("a.jsonl", ["--scheme", "ed25519"], 0),
        ("a.ndjson", CHAIN, 0),
        ("a.jsonl", ["--scheme", "ed25519", "--no-lines"], 1),
        ("a.log", ["--scheme", "ed25519"], 1),
        ("a.log", ["--lines"], 0),
    ],
)
def test_records_are_verified_by_flag_or_by_name(verify, put, name, arguments, status):
    assert verify("--key", "key1", *arguments, put(name, as_lines(signed_chain()))).status == status


def test_a_good_chain_shows_its_count_and_last_hash_in_text_alone(verify, put):
    records = signed_chain()
    path, last = put("a.jsonl", as_lines(records)), records[-1]["hash"]
    result = verify(*CHAIN, "--expect", last, path)
    assert result.status == 0
    assert result.out.startswith(b"a.jsonl: 3 records")
    assert last.encode() in result.out
    assert verify(*CHAIN, "--quiet", path) == (0, b"", b"")
    assert findings(verify(*CHAIN, "--format", "json", path)) == []
    assert verify(*CHAIN, "--expect", records[0]["hash"], path).status == 1
    assert verify(*CHAIN, "--algorithm", "sha512", path).status == 1


def test_signatures_and_hashes_must_both_hold(verify, put):
    records = signed_chain()
    check = ["--key", "key1", "--format", "json", *CHAIN]
    removed = verify(*check, put("a.jsonl", as_lines([records[0], records[2]])))
    assert (removed.status, findings(removed)) == (1, [("digest", 2)])
    other_key = verify("--key", "key2", *CHAIN, put("a.jsonl", as_lines(records)))
    assert (other_key.status, b"3 records" in other_key.out) == (1, False)
    broken = verify(*check, put("a.jsonl", as_lines(records) + '{"a":1,"a":2}'))
    assert findings(broken) == [("duplicate-key", 4)]


@pytest.mark.parametrize("narrowing", [["--omit", "/note"], ["--select", "/part"]])
def test_omit_and_select_never_narrow_what_a_signature_covers(verify, put, narrowing):
    document = {"part": {}, "note": "a"}
    document |= signature_member("ed25519", document)
    covered = {} if "--select" in narrowing else {"part": {}, "signature": document["signature"]}
    check = [
        "--key",
        "key1",
        *narrowing,
        "--expect",
        hashlib.sha256(rfc8785.dumps(covered)).hexdigest(),
    ]
    assert verify(*check, put("a.json", json.dumps(document))).status == 0
    edited = put("a.json", json.dumps({**document, "note": "b"}))
    assert (verify(*check[2:], edited).status, verify(*check, edited).status) == (0, 1)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["--scheme", "jws", "--hash-at", "/h"], b"needs a public key"),
        (["--threshold", "2", "--hash-at", "/h"], b"needs a public key"),
        (["--field", "s", "--hash-at", "/h"], b"needs a public key"),
        (["--key", "key1", "--omit", "/a"], b"never changes what a signature must cover"),
        (["--key", "key1", "--threshold", "0"], b"at least 1"),
        (["--key", "key1", "--threshold", "2", "--threshold", "1"], b"takes one value"),
        (["--key", "key1", "--scheme", "jfs"], b"did you mean"),
        (["--hash-at", "/a", "--hash-at", "/b"], b"takes one value"),
        (["--hash-at", "hash"], b"not a JSON Pointer"),
        (["--key", "key1", "--prepend-link"], b"--link-at"),
        (["--expect", "0" * 64, "key1"], b"name only one"),
        (["--key", '{"kty":"OKP","d":"secret"}'], b"error: --key takes the path"),
        (["--key", "did:key:z6Mk"], b"put that text in a file"),
        (["--key", ""], b"its value is empty"),
    ],
)
def test_an_option_that_would_check_nothing_is_bad_usage(verify, put, arguments, says):
    result = verify(*arguments, put("a.json", "{}"))
    assert (result.status, says in result.err) == (2, True), result.err


@pytest.mark.parametrize("text", [b'{"a":9007199254740993}', b'{"a":1,}', b'{"a":"\xe9"}'])
def test_no_message_recommends_a_flag_that_the_command_lacks(verify, text):
    result = verify("--key", "key1", "-", stdin=text)
    said = (result.out + result.err).replace(b"--profile", b"")  # which it has
    assert (result.status, b"--" in said) == (1, False), said


@pytest.mark.parametrize(
    ("missing", "arguments"), [("cryptography", CHAIN), ("joserfc", ["--key", "key1", "--lines"])]
)
def test_a_library_that_a_run_does_not_need_is_never_imported(verify, put, missing, arguments):
    program = (
        f"import sys; sys.modules[{missing!r}] = None\n"
        "from jcs_check.cli.main import verify; sys.exit(verify())"
    )
    path = put("a.jsonl", as_lines(signed_chain()))
    result = subprocess.run([sys.executable, "-c", program, *arguments, path], capture_output=True)
    assert result.returncode == 0, result.stderr


def test_omit_hides_no_edit_inside_the_member_for_signatures(verify, put):
    document = signature_member("jsf", {})
    checksum = hashlib.sha256(rfc8785.dumps(document)).hexdigest()
    document["signature"]["keyId"] = "added later"
    check = [
        "--omit",
        "/signature/keyId",
        "--expect",
        checksum,
        put("a.json", json.dumps(document)),
    ]
    assert verify(*check).status == 0
    assert verify("--scheme", "jsf", "--key", "key1", *check).status == 1


@pytest.mark.parametrize("wrap", [lambda jwk: jwk, lambda jwk: {"keys": [jwk]}], ids=["key", "set"])
def test_a_key_for_another_scheme_names_the_option(verify, put, wrap):
    result = verify("--key", put("key", json.dumps(wrap(jwk_of(public("P-256"))))), "-")
    assert (result.status, result.err.rstrip().endswith(b"with --scheme jws")) == (2, True)


@pytest.mark.parametrize("output", ["--quiet", "--format=json", "--format=github"])
def test_the_caveats_on_a_pass_go_to_standard_error_when_the_summary_is_not_shown(
    verify, put, output
):
    path = put("a.jsonl", as_lines(signed_chain()[1:]))
    check = ["--link-at", "/prev", "--omit", "/hash", "--omit", "/signature", path]
    result = verify(output, *check)
    assert (result.status, result.out.strip() in (b"", b"[]")) == (0, True)
    assert result.err.startswith(b"jcs-verify: a.jsonl: nothing covers the last record")
    assert b"the first record links to" in result.err
    assert verify(*check).err == b""


def test_a_quiet_run_still_says_that_it_passed_over_files(cli, verify, put):
    put("logs/a.json", rfc8785.dumps(signed_chain(1)[0]))
    put("logs/b.jsonl", as_lines(signed_chain()))
    assert b"skipped 1 file" in verify("--quiet", *CHAIN, "logs").err
    assert cli("--quiet", "logs").err == b""
    both = verify(*CHAIN, "--include", "*.{json,jsonl}", "logs")
    assert (both.status, both.out.count(b"last hash"), b"skipped" in both.err) == (0, 2, False)


def test_a_hash_that_leaves_out_the_signature_is_recognized(verify, put):
    path = put("a.jsonl", as_lines(signed_chain()))
    result = verify("--key", "key1", "--hash-at", "/hash", "--link-at", "/prev", path)
    assert (result.status, result.out.count(b" pass --omit /signature ")) == (1, 1)


def test_a_verbose_run_names_every_key_that_signed(verify, put):
    entries = [jws_entry(), jws_entry(key=private(number=2))]
    path = put("a.json", json.dumps({**DOCUMENT, "signatures": entries}))
    put("both", "# ours\n" + "\n".join(public(number=n).public_bytes_raw().hex() for n in (3, 2)))
    said = verify("-v", "--scheme=jws", "--key=key1", "--key=both", path).err
    assert b"a.json: verified by key1 and the key at line 3 of both\n" in said
    log = put("a.jsonl", as_lines(signed_chain()))
    assert b"by key1 (3 records)\n" in verify("-v", "--lines", "--key=key2", "--key=key1", log).err
