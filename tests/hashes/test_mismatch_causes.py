import base64
import hashlib
import json

import pytest
from support import tuned

from jcs_check.hashes import mismatch_causes

TEXT = '{\n "b": "é<", "10": [1.0, true], "9": null, "a": 1e-7\n}\n'
CANONICAL = '{"10":[1,true],"9":null,"a":1e-7,"b":"é<"}'
VALUE = json.loads(TEXT)
HASH = hashlib.sha256(CANONICAL.encode()).digest()
COMPACT = {"sort_keys": True, "separators": (",", ":")}


def expect(cli, text, *options, stdin=TEXT):
    expected = hashlib.sha256(text.encode()).hexdigest()
    return cli("--digest", "--expect", expected, *options, stdin=stdin.encode())


@pytest.mark.parametrize(
    "written",
    [
        HASH.hex(),
        "sha256:" + HASH.hex().upper(),
        "sha256-" + base64.b64encode(HASH).decode(),
        base64.urlsafe_b64encode(HASH).decode().rstrip("="),
    ],
)
def test_a_match_is_exit_0_in_any_spelling(cli, written):
    result = cli("--digest", "--expect", written, stdin=TEXT.encode())
    assert result == (0, f"{HASH.hex()}  -\n".encode(), b"")


def test_a_hash_may_start_with_a_dash_or_be_of_another_kind(cli):
    assert cli("--digest", "--expect", "-" + "A" * 42, stdin=b"1").status == 1
    written = "sha512-" + base64.b64encode(hashlib.sha512(b"1").digest()).decode()
    assert cli("--digest", "--algorithm", "sha512", "--expect", written, stdin=b"1").status == 0
    assert b"--algorithm" in cli("--digest", "--expect", written, stdin=b"1").err


@pytest.mark.parametrize(
    "arguments", [["abc"], [""], ["é" * 43], [HASH.hex(), "a", "a"], [HASH.hex(), "."]]
)
def test_one_whole_hash_and_one_document_are_needed(cli, put, arguments):
    put("a", "1")
    assert cli("--digest", "--expect", *arguments)[:2] == (2, b"")


@pytest.mark.parametrize("chunk_size", [1, 4096])
@pytest.mark.parametrize(
    ("hashed", "says"),
    [
        (TEXT, "own bytes: the other side does not canonicalize"),
        (TEXT.replace("\n", "\r\n"), "own bytes with CRLF line ends"),
        (CANONICAL + "\n", "canonical bytes and a final newline"),
        (CANONICAL.replace("<", "\\u003c"), "--profile distribution"),
        ('{"b":"é<","10":[1,true],"9":null,"a":1e-7}', "compact JSON with the keys as written"),
        ('{"9":null,"10":[1,true],"b":"é<","a":1e-7}', "JSON.stringify"),
        (json.dumps(VALUE, **COMPACT), "side escapes non-ASCII characters, so it is not RFC 8785"),
        (json.dumps(VALUE, **COMPACT, ensure_ascii=False), "writes numbers such as 1.0"),
        (
            json.dumps(VALUE, sort_keys=True),
            "json.dumps(sort_keys=True): the other side puts spaces",
        ),
        (json.dumps(VALUE, sort_keys=True, ensure_ascii=False), "True, ensure_ascii=False)"),
        (json.dumps(VALUE) + "\n", "json.dumps() and a final newline"),
        ("{}", "no known recipe"),
    ],
)
def test_a_mismatch_names_the_one_recipe_that_gives_it(cli, hashed, says, chunk_size):
    with tuned(chunk_size):
        result = expect(cli, hashed, "--format=json")
    (finding,) = json.loads(result.err)
    assert (result.status, finding["rule"]) == (1, "digest")
    assert says in finding["message"]
    assert "; or of " not in finding["message"]


def test_recipes_apply_to_the_selected_part(cli):
    assert b"json.dumps" in expect(cli, "[1.0, true]", "--select", "/10").err


def test_a_large_or_deep_document_is_not_searched_in_full(cli, monkeypatch):
    assert expect(cli, "", stdin="[" * 1000 + "]" * 1000).status == 1
    monkeypatch.setattr(mismatch_causes, "MAX_SIZE_FOR_SERIALIZERS", 10)
    assert b"skipped at this size" in expect(cli, json.dumps(VALUE)).err
