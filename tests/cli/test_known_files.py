import json
import re

import pytest
from support import PROJECT

from jcs_check.cli import known_files

COMMENT, COMMA = '{"a": 1 /* why */}', '{"a": 1,}'


def rules_found(result):
    return [finding["rule"] for finding in json.loads(result.out)]


@pytest.mark.parametrize(
    ("name", "statuses"),
    [
        ("a.jsonc", (0, 0)),
        ("web/tsconfig.app.json", (0, 0)),
        ("src/AppSettings.Development.json", (0, 0)),
        (".vscode/settings.json", (0, 0)),
        (".devcontainer/devcontainer.json", (0, 0)),
        (".eslintrc.json", (0, 1)),
        ("package.json", (1, 1)),
        ("settings.json", (1, 1)),
        (".vscode/deep/settings.json", (1, 1)),
        (".vscode/notes.txt", (1, 1)),
        ("mytsconfig.json", (1, 1)),
        ("tsconfig.json.bak", (1, 1)),
    ],
)
def test_a_name_says_whether_comments_and_trailing_commas_pass(cli, put, name, statuses):
    assert tuple(cli("--lint", put(name, text)).status for text in (COMMENT, COMMA)) == statuses


def test_a_folders_name_counts_from_inside_it_and_for_standard_input(cli, put, monkeypatch):
    put(".vscode/tasks.json", COMMENT)
    assert cli("--lint", "--stdin-filename", "tsconfig.json", stdin=COMMENT.encode()).status == 0
    monkeypatch.chdir(".vscode")
    assert cli("--lint", ".", "tasks.json", "./tasks.json").status == 0


def test_the_option_and_an_override_overrule_the_name(cli, put):
    paths = [put(name, COMMA) for name in ("a.json", ".eslintrc.json", "tsconfig.json")]
    assert cli("--lint", "--jsonc", *paths).status == 0
    assert rules_found(cli("--lint", "--no-jsonc", "--format=json", *paths)) == ["syntax"] * 3
    put(".jcs-check.toml", 'jsonc = false\n[[overrides]]\nfiles = ["a.json"]\njsonc = true')
    assert [cli("--lint", path).status for path in paths] == [0, 1, 1]


@pytest.mark.parametrize("mode", ["", "--diff", "--patch", "--fix", "--print", "--digest"])
def test_no_other_mode_reads_a_comment(cli, put, mode):
    put(".jcs-check.toml", "jsonc = true")
    path = put("tsconfig.json", COMMENT)
    assert cli(*mode.split(), "--jsonc", path).status == 2
    assert (cli(*mode.split(), path).status, path.read_text()) == (1, COMMENT)


def test_json_lines_have_no_comments(cli, put):
    result = cli("--lint", "--jsonc", put("a.jsonl", "1 // a\n"))
    assert (result.status, b"--jsonc" in result.out) == (1, False)


def test_a_folder_does_not_pass_over_jsonc_files_in_silence(cli, put):
    put("a.jsonc", "{}")
    assert b"(.jsonc)" in cli("--lint", ".").err


def test_the_manual_lists_the_same_names():
    text = (PROJECT / "docs/rules.md").read_text("utf-8")
    rows = re.findall(r"^\| [^|]+ \| (.+) \| (yes|no) \|$", text, re.MULTILINE)
    listed = {answer: set() for answer in ("yes", "no")}
    for names, answer in rows:
        listed[answer].update(re.findall("`(.+?)`", names))
    with_both = " ".join(known_files.WITH_COMMENTS_AND_TRAILING_COMMAS.values())
    assert listed["yes"] == set(with_both.split())
    assert listed["no"] == set(known_files.WITH_COMMENTS_ONLY.split())


NOT_PORTABLE = [
    ("a.json", b"\xef\xbb\xbf[1]", [], (1, 1, 0)),
    ("a.json", "[1]".encode("utf-16"), [], (1, 1, 0)),
    ("a.json", "[1]".encode("utf-32-be"), [], (1, 1, 0)),
    ("a.json", b'["caf\xe9"]', ["--encoding", "cp1252"], (1, 1, 0)),
    ("a.json", b"[1,True,+2,]", ["--repair"], (1, 4, 3)),
    ("a.json", b"\xef\xbb\xbf[True]", ["--repair"], (1, 1, 0)),
    ("a.jsonl", b"\xef\xbb\xbf1\n\xef\xbb\xbf2\nTrue\n", ["--repair"], (1, 1, 0)),
    ("a.jsonl", b"1\n2\n" + b"[1,]\n" * 99, ["--repair"], (3, 3, 6)),
    ("a.jsonl", "1\n2\n".encode("utf-16"), [], (1, 1, 0)),
]


@pytest.mark.parametrize(("name", "data", "options", "place"), NOT_PORTABLE, ids=range(9))
def test_lint_warns_once_of_a_file_that_many_parsers_refuse(cli, put, name, data, options, place):
    arguments = ["--format=json", *options, put(name, data)]
    result = cli("--lint", *arguments)
    (finding,) = json.loads(result.out)
    assert (result.status, finding["rule"], finding["severity"]) == (0, "not-portable", "warning")
    assert (finding["line"], finding["column"], finding["offset"]) == place
    assert "1 warning" in result.err.decode()

    strict = cli("--lint", "--strict", *arguments)
    assert (strict.status, json.loads(strict.out)) == (1, [{**finding, "severity": "error"}])
    assert cli("--lint", "--strict", "--ignore=not-portable", *arguments)[:2] == (0, b"[]\n")
    assert "not-portable" not in rules_found(cli(*arguments))


def test_a_file_with_comments_gets_no_such_warning(cli, put):
    assert cli("--lint", "--strict", put("appsettings.json", "\ufeff{}")) == (0, b"", b"")


@pytest.mark.parametrize(
    "name",
    ["knip.json", ".oxfmtrc.json", "typescript.json", ".cursor/mcp.json", ".codesandbox/a.json"],
)
def test_newer_tools_take_comments(cli, put, name):
    assert cli("--lint", put(name, COMMENT)).status == 0


def test_tsdoc_takes_no_trailing_comma(cli, put):
    assert [cli("--lint", put("tsdoc.json", text)).status for text in (COMMENT, COMMA)] == [0, 1]


@pytest.mark.parametrize("text", ["", "\n", "// why", "\ufeff/* why */\r\n"])
def test_only_typescript_takes_a_file_with_no_value(cli, put, text):
    assert cli("--lint", put("tsconfig.json", text)) == (0, b"", b"")
    assert cli("--lint", "--no-jsonc", "tsconfig.json").status == 1
    assert cli("tsconfig.json").status == 1
    assert cli("--lint", put("deno.json", text)).status == 1


@pytest.mark.parametrize("text", ["{", "/* why", ",", '"a', "// why\n["])
def test_a_typescript_file_that_is_cut_short_is_not_empty(cli, put, text):
    assert cli("--lint", put("tsconfig.json", text)).status == 1
