"""`--fix -` and `jcs-sign -`, as an editor uses them."""

import json

import pytest

TEXT = b'{"b":1.0, "a":[]}'


@pytest.mark.parametrize("text", [TEXT, b'{"a":[],"b":1}'])
def test_the_fixed_text_is_all_the_output(cli, text):
    assert cli("--fix", "-", stdin=text) == (0, b'{"a":[],"b":1}', b"")


def test_findings_go_to_standard_error_and_a_refused_text_gives_no_byte(cli):
    refused = cli("--fix", "-", "--stdin-filename", "x.json", stdin=b'{"a":1,"a":2}')
    assert (refused.status, refused.out) == (1, b"")
    assert refused.err.startswith(b"x.json:1:8: duplicate-key")
    warned = cli("--fix", "--format=json", "-", stdin=b"1e20")
    assert (warned.out, json.loads(warned.err)[0]["rule"]) == (b"1" + b"0" * 20, "unsafe-integer")


def test_the_name_chooses_the_configuration_and_the_file_is_not_touched(cli, put):
    put("sub/.jcs-check.toml", 'indent = "tab"\nexclude = ["kept.json"]')
    path = put("sub/a.json", "on disk")
    result = cli("--fix", "--stdin-filename", path, "-", stdin=TEXT)
    assert (result.out, path.read_text()) == (b'{\n\t"a": [],\n\t"b": 1\n}\n', "on disk")
    excluded = ["--stdin-filename", "sub/kept.json", "-"]
    assert cli("--fix", *excluded, stdin=b"\xff no JSON") == (0, b"\xff no JSON", b"")
    assert cli(*excluded, stdin=TEXT).status == 0


def test_other_files_do_not_write_into_the_filtered_text(cli, put):
    result = cli("--fix", put("a.json", TEXT), "-", stdin=b"1.0")
    assert (result.out, b"fixed a.json" in result.err) == (b"1", True)


def test_signing_is_a_filter_too(cli):
    cli("--new-key", "key", tool="sign")
    signed = cli("--key", "key", "--indent", 2, "-", stdin=TEXT, tool="sign")
    assert (signed.status, signed.out[:7], signed.err) == (0, b'{\n  "a"', b"")
    assert cli("--key", "key.pub", "-", stdin=signed.out, tool="verify").status == 0
    assert cli("--key", "key", "-", stdin=b"[]", tool="sign")[:2] == (1, b"")
