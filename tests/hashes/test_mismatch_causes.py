import base64
import hashlib
import json

import pytest
from support import tuned

import jcs_check
from jcs_check.hashes import search_budget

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
        ('{"b":"é<","10":[1,true],"9":null,"a":1e-7}', "form, so pass --no-sort-keys"),
        ('{"b":"é<","10":[1,true],"9":null,"a":1e-7}\r\n', "that order is --no-sort-keys"),
        (json.dumps(VALUE), "json.dumps(), so pass --profile python-spaced --no-sort-keys"),
        (json.dumps(VALUE, indent=2), "python-spaced with the keys as written, then indented by 2"),
        ('{"9":null,"10":[1,true],"b":"é<","a":1e-7}', "JSON.stringify"),
        (json.dumps(VALUE, **COMPACT), '":")), so pass --profile python'),
        (json.dumps(VALUE, **COMPACT, ensure_ascii=False), "--profile python-utf8"),
        (
            json.dumps(VALUE, sort_keys=True),
            "json.dumps(sort_keys=True), so pass --profile python-spaced",
        ),
        (json.dumps(VALUE, sort_keys=True, ensure_ascii=False), "True, ensure_ascii=False)"),
        (json.dumps(VALUE, sort_keys=True) + "\n", "python-spaced and a final newline"),
        ('{"b":"é<","10":[1,true],"9":null,"a":1e-07}\n', "jq -c (up to version 1.6) writes"),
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


@pytest.mark.parametrize("half", [0, 32])
def test_a_hash_that_is_half_right_does_not_match(cli, half):
    written = HASH.hex()[:half] + "0" * 32 + HASH.hex()[half + 32 :]
    result = cli("--digest", "--expect", written, stdin=TEXT.encode())
    assert (result.status, b"no known recipe" in result.err) == (1, True)


# What node 20 and jq 1.6 were seen to write, and texts that they do not write.
@pytest.mark.parametrize(
    ("text", "hashed", "credited"),
    [
        ('{"b":1, "a":1.0}', '{"b":1,"a":1}', "JSON.stringify"),
        ('{"b":1, "a":2,"1":3}', '{"1":3,"b":1,"a":2}', "JSON.stringify"),
        ('{"b":1, "a":2,"1":3}', '{"b":1,"a":2,"1":3}', None),
        ('{"b":1, "01":2,"4294967295":3}', '{"b":1,"01":2,"4294967295":3}', "JSON.stringify"),
        ('{"b":1, "a":0.5}', '{"a":0.5,"b":1}\n', "jq -cS writes"),
        ("[1.0]", "[1]\n", "jq -cS (up to version 1.6)"),
        ("[-0]", "[0]\n", None),
        ('[ "\x7f"]', '["\x7f"]\n', None),
        ('{"b":-0, "a":"\x7f"}', '{"a":"\\u007f","b":-0}\n', "jq -cS writes"),
        ("[ 0.0001]", "[0.0001]\n", "jq -cS writes"),
        ("[ 0.00001]", "[0.00001]\n", None),
        ("[1e15]", "[1000000000000000]\n", "jq -cS (up"),
        ("[1e16]", "[10000000000000000]\n", None),
        ("[1e+16, 1.5e-07, -0]", "[1e+16,1.5e-07,-0]\n", "jq -cS (up"),
        ('{"\ufffd":1, "😀":2}', '{"😀":2,"\ufffd":1}\n', None),
        ('{"a": ' * 129 + "1" + "}" * 129, '{"a":' * 129 + "1" + "}" * 129 + "\n", None),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_program_is_named_only_for_bytes_that_it_writes(cli, text, hashed, credited):
    said = expect(cli, hashed, stdin=text).err.decode()
    assert "the expected hash is that of" in said
    assert credited in said if credited else "jq" not in said and "stringify" not in said


LOG = '{"b": 1, "a": "<"}\n\n[2]\n'


@pytest.mark.parametrize("chunk_size", [1, 4096])
@pytest.mark.parametrize(
    ("hashed", "options", "says"),
    [
        ('{"a":"<","b":1}\n[2]', [], "canonical records without the last line end"),
        ('{"a":"<","b":1}\r\n[2]\r\n', [], "records with CRLF line ends:"),
        ('{"a":"<","b":1}\r\n[2]', [], "CRLF line ends without the last line end"),
        ('{"a":"\\u003c","b":1}\n[2]', [], "profile distribution without the last line end"),
        (
            '{"a": "<", "b": 1}\n[2]\n',
            [],
            "python-spaced (these values give the same in python-spaced-utf8)",
        ),
        ('{"a": "<", "b": 1}\n[2]', [], "python-spaced without the last line end"),
        ('{"a":"<","b":1}\n[2]\n', ["--key-order", "b"], "has no key order"),
        ('{"a":"<","b":1}\n[2]', ["--key-order", "b"], "keys sorted without the last line end"),
        ('{"a":"<","b":1}\n[2]\n', ["--omit", "/a"], "the whole value"),
    ],
)
def test_a_mismatch_of_json_lines_is_explained(cli, hashed, options, says, chunk_size):
    with tuned(chunk_size):
        assert says in expect(cli, hashed, "--lines", *options, stdin=LOG).err.decode()


def test_a_hash_made_without_the_key_order_is_explained(cli):
    assert b"has no key order" in expect(cli, CANONICAL, "--key-order", "b").err


def test_another_algorithm_of_the_same_size_is_named(cli):
    written = hashlib.blake2s(b"1").hexdigest()
    assert b"--algorithm blake2s" in cli("--digest", "--expect", written, stdin=b"1").err


@pytest.mark.parametrize(
    ("text", "hashed", "options", "says"),
    [
        ('[ "\x7f", 1]', '["\x7f", 1]', [], "ensure_ascii=False"),
        ('"\\udead"', "", ["--profile", "canonical-form"], "no known recipe"),
        ("1e999", "", ["--profile", "canonical-form"], "no known recipe"),
        ("[ 9007199254740993]", "[9007199254740992]", ["--profile", "olpc"], "the profile jcs"),
    ],
)
def test_values_that_not_every_program_can_write_are_handled(cli, text, hashed, options, says):
    assert says in expect(cli, hashed, *options, stdin=text).err.decode()


def test_a_crlf_that_two_chunks_share_is_one_line_end(cli):
    with tuned(1):
        result = expect(cli, TEXT, stdin=TEXT.replace("\n", "\r\n"))
    assert b"own bytes with LF line ends" in result.err


def test_recipes_apply_to_the_selected_part(cli):
    assert b"json.dumps" in expect(cli, "[1.0, true]", "--select", "/10").err


def test_a_large_or_deep_document_is_not_searched_in_full(cli, monkeypatch):
    assert expect(cli, "", stdin="[" * 1000 + "]" * 1000).status == 1
    monkeypatch.setattr(search_budget, "BUDGET", 10)
    assert b"skipped" in expect(cli, CANONICAL.replace("<", "\\u003c")).err
    assert b"final newline: the other" in expect(cli, CANONICAL + "\n").err
    assert b"skipped at this size" in expect(cli, json.dumps(VALUE)).err


def test_a_hash_of_the_stripped_text_is_explained(cli):
    result = expect(cli, TEXT.strip(), stdin=f"\n {TEXT}\n")
    assert b"own bytes without the whitespace around them" in result.err


FOR_THE_WEB = '{"u": "a/b&é", "n": [1e-7, 2.0, 1e17, -0.0]}'
NUMBERS = "[1.0e-7,2,1.0e+17,-0]"
SORTED = {"n": [1e-7, 2.0, 1e17, -0.0], "u": "a/b&é"}


# The first rows are what PHP 8.2 and Go 1.19 were seen to write.
@pytest.mark.parametrize(
    ("hashed", "says"),
    [
        (f'{{"u":"a\\/b&\\u00e9","n":{NUMBERS}}}', "json_encode writes: the other side writes /"),
        (f'{{"u":"a\\/b&é","n":{NUMBERS}}}', "writes with JSON_UNESCAPED_UNICODE:"),
        (f'{{"u":"a/b&\\u00e9","n":{NUMBERS}}}', "writes with JSON_UNESCAPED_SLASHES:"),
        (f'{{"n":{NUMBERS},"u":"a\\/b&\\u00e9"}}', "json_encode writes for sorted keys"),
        ('{"u":"a/b\\u0026é","n":[1e-7,2,100000000000000000,0]}', "Go's json.Marshal"),
        (
            jcs_check.dumps(SORTED, indent=2).decode(),
            "canonical bytes, then indented by 2 and a final",
        ),
        (
            jcs_check.dumps(SORTED, indent=4).decode().strip(),
            "canonical bytes, then indented by 4:",
        ),
        (json.dumps(SORTED, indent=4), "the profile python-spaced, then indented by 4"),
        (jcs_check.dumps(SORTED, indent=2, profile="distribution").decode(), "distribution, then"),
    ],
)
def test_escapes_and_indents_of_other_programs_are_named(cli, hashed, says):
    said = expect(cli, hashed, stdin=FOR_THE_WEB).err.decode()
    assert (says in said, "; or of " in said) == (True, False)


def test_go_and_php_are_not_named_where_they_escape_nothing(cli):
    said = expect(cli, '{"b":1,"a":2}', stdin='{"b": 1, "a": 2}').err.decode()
    assert ("JSON.stringify" in said, "Go" in said, "PHP" in said) == (True, False, False)


def test_a_mismatch_that_nothing_explains_gets_no_guess(cli):
    assert expect(cli, "other").err.endswith(b"no known recipe gives the expected hash\n")


@pytest.mark.parametrize(
    ("text", "hashed", "options"),
    [
        ('{"b": {},"9":{},"10":[]}', '{"9":{},"10":[],"b":{}}', []),
        ('{"b": 1,"9":2,"10":3}\n', '{"9":2,"10":3,"b":1}\n', ["--lines"]),
    ],
)
@pytest.mark.parametrize(("most", "says"), [(4, b"JSON.stringify"), (3, b"skipped at this size")])
def test_the_search_is_bounded_by_values(cli, monkeypatch, text, hashed, options, most, says):
    monkeypatch.setattr(search_budget, "MAX_VALUES_FOR_SERIALIZERS", most)
    assert says in expect(cli, hashed, *options, stdin=text).err
