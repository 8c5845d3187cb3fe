"""How a run ends: shared advice once, and then one command that works as it is pasted."""

import os
import shlex
from pathlib import Path

import pytest
from support import posix_only

pytestmark = posix_only  # commands are quoted for the system's shell, and are split as sh would

UNTIDY = '{\n  "b": 1,\n  "a": 2\n}\n'


def last_command(result):
    return shlex.split(result.err.decode().splitlines()[-1])


def paste_table(result, config=".jcs-check.toml"):
    table = [line for line in result.err.decode().splitlines() if line.startswith("    ")]
    with open(config, "a", encoding="utf-8") as file:
        file.write("\n" + "\n".join(table))


@pytest.mark.parametrize("mode", [[], ["--diff"]])
@pytest.mark.parametrize(
    ("name", "text"), [("package.json", UNTIDY), ("package.json", "{}"), ("jest.config.json", "{,")]
)
def test_a_first_look_proposes_a_lint_and_no_fix(cli, put, mode, name, text):
    put(name, text), put("a.json", UNTIDY)
    result = cli(*mode, "--strict", ".")
    assert last_command(result) == ["jcs-check", "--lint", "--strict", "."]
    assert (b"--fix" in result.err, b"docs/hooks.md" in result.err) == (False, True)


def test_the_command_has_every_option_and_only_the_files_to_fix(cli, put):
    put("good.json", "1"), put("bad.json", "[,"), put("-a b.json", "1.0"), put("d/a.json", "1.0")
    options = ["--max-depth", "9", "--profile=matrix", "--no-strict"]
    result = cli("good.json", *options, "--diff", "bad.json", "d", "--", "-a b.json")
    assert last_command(result) == ["jcs-check", "--fix", *options, "d", "./-a b.json"]


def test_the_command_names_fifty_files_and_counts_the_rest(cli, put):
    paths = [str(put(f"{number}.json", "1.0")) for number in range(53)]
    result = cli(*paths)
    assert last_command(result) == ["jcs-check", "--fix", *paths[:50]]
    assert b"3 more left" in result.err.splitlines()[-2]


@pytest.mark.parametrize("config", [".jcs-check.toml", "pyproject.toml"])
def test_a_file_that_a_fix_breaks_is_sent_to_lint_only(cli, put, config):
    put(config, "[tool.jcs-check]" if config == "pyproject.toml" else "")
    put("web/package.json", UNTIDY), put("a.json", "1.0")
    result = cli(".")
    assert last_command(result) == ["jcs-check", "--fix", "a.json"]
    assert b"exclude" not in result.err
    paste_table(result, config)
    assert (cli("--fix", ".").status, Path("web/package.json").read_text()) == (0, UNTIDY)


@pytest.mark.parametrize("mode", [["--lint"], [], ["--fix"]])
def test_advice_on_comments_comes_once_and_for_the_folder(cli, put, mode):
    for name in ("a.json", "x[1]/old/a.json", "x[1]/old/b.json", "y/é.json"):
        put(name, "// why\n1")
    result = cli(*mode, ".")
    assert (result.out.count(b"syntax"), (result.out + result.err).count(b"jsonc")) == (4, 1)
    paste_table(result)
    assert cli(*mode, ".").status == 0
    for name in ("z/a.json", "x[1]/b.json", "y/b.json"):
        assert cli(*mode, put(name, "// why\n1")).status == 1
    # Only a folder that is linted anyway is named, so that no canonical file loses its check.
    assert cli(*mode, put("x[1]/old/c.json", "// why\n1.0")).status == (mode != ["--lint"])


def test_advice_on_comments_in_a_few_files_spares_their_neighbors(cli, put):
    for number in range(3):
        put(f"app/{number}.json", "// why\n1")
    paste_table(cli("--lint", "."))
    assert cli("--lint", ".").status == 0
    assert cli("--lint", put("app/package.json", '{"a":1,}')).status == 1


def test_advice_on_comments_in_a_folder_leaves_its_package_json_strict(cli, put):
    for number in range(4):
        put(f"app/{number}.json", "// why\n1")
    paste_table(cli("--lint", "."))
    assert cli("--lint", put("app/new.json", "[1,]")).status == 0
    result = cli("--lint", put("app/web/package.json", "// why\n{}"))
    assert (result.status, b"jsonc" in result.out + result.err) == (1, False)


def test_spelling_out_the_default_chooses_no_file(cli, put):
    put(".jcs-check.toml", "lint-only = false")
    assert b"--fix" not in cli(put("package.json", UNTIDY)).err


@pytest.mark.parametrize("name", ["m/door-lock.json", "m/package.json"])
def test_a_name_does_not_overrule_the_configuration(cli, put, name):
    put(".jcs-check.toml", 'lint-only = true\n[[overrides]]\nfiles = ["/m/"]\nlint-only = false')
    result = cli(put(name, UNTIDY))
    assert (b"A fix can break" in result.err, b"[[overrides]]" in result.err) == (True, False)
    assert cli(*last_command(result)[1:]).err == b"1 file fixed.\n"
    sides = [put(f"side{number}", f"[{number}]") for number in range(3)]
    said = cli(*sides, "--path", name, tool="merge").err
    assert (b"--fix" in said, b"lint-only" in said) == (True, False)


@pytest.mark.parametrize(("name", "text"), [("a.json", "// why\n1"), ("m/package.json", UNTIDY)])
def test_under_pre_commit_a_proposed_table_must_be_staged(cli, put, monkeypatch, name, text):
    put(".jcs-check.toml", '[[overrides]]\nfiles = ["a.json"]\nlint-only = true')
    assert b"stage" not in cli(put(name, text)).err
    monkeypatch.setenv("PRE_COMMIT", "1")
    assert b".jcs-check.toml and stage that file:" in cli(name).err


@pytest.mark.parametrize(
    ("mode", "line"),
    [("--lint", '["/top/", "!package.json"]'), ("--diff", '"/top/4/b.json"]  # and 10 more')],
)
def test_advice_on_comments_in_many_folders_stays_short(cli, put, mode, line):
    for folder in range(11 if mode == "--lint" else 10):
        put(f"top/{folder}/a.json", "// why\n1"), put(f"top/{folder}/b.json", "// why\n1")
    assert line in cli(mode, ".").err.decode()


def test_under_pre_commit_a_blocked_package_json_makes_a_first_look(cli, put, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT", "1")
    put("a.json", UNTIDY)
    assert last_command(cli("a.json", put("package.json", "{}")))[1] == "--fix"
    program, *arguments = last_command(cli("a.json", put("package.json", UNTIDY)))
    assert (os.path.isabs(program), arguments[0], cli(*arguments).status) == (True, "--lint", 0)


@pytest.mark.parametrize(("name", "is_advised"), [("b.json", True), ("package.json", False)])
def test_no_one_is_told_to_commit_what_a_fix_may_have_broken(
    cli, put, monkeypatch, name, is_advised
):
    monkeypatch.setenv("PRE_COMMIT", "1")
    result = cli("--fix", put("a.json", UNTIDY), put(name, UNTIDY))
    assert (b"git add" in result.err) == is_advised


def test_a_fix_that_may_have_broken_a_file_gives_the_table_that_spares_it(cli, put):
    paste_table(cli("--fix", put("web/package.json", UNTIDY)))
    put("web/package.json", UNTIDY), put("a.json", UNTIDY)
    assert cli("--fix", ".").out == b"fixed a.json\n"


@pytest.mark.parametrize(
    ("text", "is_named"), [("[1]\n", True), ("[1]\r\n", True), ("[ 1]\n", False), ("[1] ", False)]
)
def test_a_fix_that_only_removes_a_final_newline_names_the_setting(cli, put, text, is_named):
    paths = [put("a.json", text), put("b.json", text)]
    assert cli("--fix", *paths).err.count(b'final-newline = "allow"') == is_named


def test_under_pre_commit_nothing_is_proposed_but_a_fix_that_works_anywhere(cli, put, monkeypatch):
    paths = [put(f"m/{number}.json", UNTIDY) for number in range(5)]
    put("other/.jcs-check.toml", "indent = 1"), put("package.json", UNTIDY), put("c.json", "[1,]")
    put(".jcs-check.toml", "")
    monkeypatch.setenv("PRE_COMMIT", "1")
    result = cli("package.json", "c.json", *paths)
    *advice, _ = (result.out + result.err).decode().splitlines()
    assert ("--" in "".join(advice), "git add" in advice[-1]) == (False, True)
    program, *arguments = last_command(result)
    monkeypatch.chdir("other")
    assert (os.path.isabs(program), cli(*arguments).status) == (True, 0)
    assert {Path("..", path).read_text() for path in paths} == {'{"a":2,"b":1}'}
    assert Path("../package.json").read_text() == UNTIDY
