"""The modes that print or store canonical bytes, in place or as an editor's filter."""

import json

import pytest

from jcs_check.cli.results import FileState
from jcs_check.cli.runner import writing
from jcs_check.cli.runner.modes import FileTask, run_task
from jcs_check.options import make_options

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


def test_excluded_standard_input_does_not_keep_a_file_from_being_fixed(cli, put):
    path = put("a.json", "1.0")
    result = cli(
        "--fix", "--exclude", "x.json", "--stdin-filename", "x.json", path, "-", stdin=TEXT
    )
    assert (result.status, result.out, path.read_bytes()) == (0, TEXT, b"1")


def test_a_filter_keeps_the_line_ends_of_json_lines_and_print_does_not(cli):
    assert cli("--fix", "--lines", "-", stdin=b"1.0\r\n2").out == b"1\r\n2"
    assert cli("--print", "--lines", "-", stdin=b"1.0\r\n2").out == b"1\n2\n"


def test_a_refused_fix_lists_the_fixable_errors_too_and_a_refused_signing_does_not(cli, put):
    path = put("a.json", '{"a":1.0,"a":2}')
    cli("--new-key", "key", tool="sign")
    assert b"number-format" in cli("--fix", path).out
    signed = cli("--key", "key", path, tool="sign").out
    assert (b"duplicate-key" in signed, b"number-format" in signed) == (True, False)


def test_each_warning_of_a_fixed_file_is_shown_once(cli, put):
    text = "[1e20, 1e20, 1e20, 900000000000000.05]"
    out = cli("--fix", "--max-findings", 1, put("a.json", text)).out
    assert out.count(b"2 more unsafe-integer") == out.count(b": unsafe-integer") == 1


def test_omitting_an_element_is_bad_usage(cli):
    assert cli("--print", "--omit", "/0", stdin=b"[1]")[:2] == (2, b"")


def test_an_edit_made_while_a_file_is_being_fixed_is_kept(put):
    def render_then_edit(document):
        rendering = document.render()
        with path.open("ab") as file:
            file.write(b"\n")
        return rendering

    def work(task):
        return writing.rewrite(task, render_then_edit, is_a_fix=True)

    text = b"[" + b"1.0," * 20_000 + b"1]"  # the edit lies far past the start
    path = put("a.json", text)
    (outcome,) = run_task(work, FileTask("a.json", "a.json", make_options()))
    assert (outcome.state, path.read_bytes()) == (FileState.FAILED, text + b"\n")
