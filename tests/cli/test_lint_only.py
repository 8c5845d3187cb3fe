"""A file that is lint-only is treated as --lint treats it, and is never rewritten."""

import json
import os
from pathlib import Path

import pytest
from support import needs_git, posix_only

RECIPE = """
lint-only = true
ignore = ["lone-surrogate"]

[[overrides]]
files = ["/manifests/"]
lint-only = false
"""
UNTIDY = '{"b": 1.0,\n"a": 2}\n'
TEXTS = {
    "package.json": UNTIDY,
    "twice.json": '{"a": 1, "a": 2}',
    "tsconfig.json": '// why\n{"a": 1,}',
    "schema.json": '[9223372036854775807, "\\ud800"]',
    "marked.json": "\ufeff[ ]",
    "log.jsonl": '{"b": 1, "a": 2}\n\n{"a": 1, "a": 2}\n',
}


@pytest.fixture(autouse=True)
def _repository(_isolated, put):
    put(".jcs-check.toml", RECIPE)


@pytest.mark.parametrize("mode", [[], ["--diff"], ["--patch"], ["--fix"]], ids=str)
@pytest.mark.parametrize("name", TEXTS)
def test_each_mode_says_what_a_lint_says(cli, put, mode, name):
    path = put(name, TEXTS[name])
    linted, result = cli("--lint", "--format=json", path), cli(*mode, "--format=json", path)
    report = result.err if mode == ["--patch"] else result.out
    assert (result.status, json.loads(report)) == (linted.status, json.loads(linted.out))
    assert path.read_bytes() == TEXTS[name].encode()


@pytest.mark.parametrize("name", TEXTS)
def test_an_editor_gets_its_text_back_unless_it_has_an_error(cli, put, name):
    text = TEXTS[name].encode()
    status = cli("--lint", put(name, text)).status
    result = cli("--fix", "--stdin-filename", name, "-", stdin=text)
    assert (result.status, result.out) == (status, b"" if status else text)


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_run_fixes_some_files_and_counts_the_others(cli, put, jobs):
    paths = [put(name, UNTIDY) for name in ("manifests/a.json", "package.json", "b.json")]
    put("twice.json", TEXTS["twice.json"])
    result = cli("--fix", "--verbose", "--jobs", jobs, ".")
    assert [path.read_text() for path in paths] == ['{"a":2,"b":1}', UNTIDY, UNTIDY]
    assert (result.status, result.err.count(b"profile jcs, lint-only")) == (1, 3)
    assert b"1 file fixed, 1 file is lint-only and has errors, 2 files are lint-only" in result.err


@posix_only
@pytest.mark.parametrize("name", ["manifests/link.json", "manifests/up/web/a.json", "other.json"])
def test_no_link_leads_to_a_rewrite(cli, put, name):
    paths = [put("web/a.json", UNTIDY), put("manifests/a.json", UNTIDY)]
    os.symlink("../web/a.json", "manifests/link.json")
    os.symlink("..", "manifests/up")
    os.symlink("manifests/a.json", "other.json")
    assert (cli(name).status, cli("--fix", name).status) == (0, 0)
    assert [path.read_text() for path in paths] == [UNTIDY, UNTIDY]


def test_printing_hashing_and_comparing_take_no_notice(cli, put):
    assert cli("--print", put("a.json", UNTIDY)).out == b'{"a":2,"b":1}'
    path = put("schema.json", TEXTS["schema.json"])
    assert (cli("--digest", path).status, cli(path, path, tool="diff").status) == (1, 2)


def test_signing_skips_such_a_file_in_a_folder(cli, put):
    paths = [put("manifests/a.json", UNTIDY), put("web/a.json", UNTIDY)]
    cli("--new-key", "key", tool="sign")
    assert cli("--key", "key", ".", tool="sign").status == 0
    assert ["signature" in path.read_text() for path in paths] == [True, False]
    result = cli("--key", "key", "web", tool="sign")
    assert (result.status, b"lint-only" in result.err) == (2, True)


@needs_git
def test_a_merge_goes_by_lines(cli, put):
    form = '{\n"z": %s,\n"m": 1.0,\n"n": 0,\n"a": %s\n}\n'
    paths = map(put, "bot", [form % (0, 0), form % (1, 0), form % (0, 2)])
    result = cli(*paths, "--path", "a.json", tool="merge")
    assert (result.status, Path("o").read_text()) == (0, form % (1, 2))


def test_advice_names_the_setting_where_the_flag_would_be_refused(cli, put):
    path = put("a.json", "9007199254740993")
    said = cli(path).out.decode()
    assert "--" not in said
    put(".jcs-check.toml", "lint-only = true\n" + said.split("set ")[1].split(" in an override")[0])
    assert cli(path).status == 0


@pytest.mark.parametrize("line", ["lint = true", 'mode = "lint"', 'lint-only = "yes"'])
def test_a_near_miss_names_the_key(cli, put, line):
    put(".jcs-check.toml", line)
    result = cli(put("a.json", "1"))
    assert (result.status, b"lint-only" in result.err) == (2, True)
