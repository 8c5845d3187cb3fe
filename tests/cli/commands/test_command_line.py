import os
import sys

import pytest
from support import posix_only

FIXABLE = b'{"b":1,"a":2}'


@pytest.mark.parametrize("name", ["-hello.json", "-q.json", "--fixed.json", "-1", "--indent 2"])
def test_a_file_whose_name_starts_with_a_dash_is_checked(cli, put, name):
    result = cli(put(name, FIXABLE))
    assert (result.status, result.out.startswith(f"{name}:1:8: key-order".encode())) == (1, True)


@pytest.mark.parametrize("tool", ["check", "sign", "verify"])
@pytest.mark.parametrize("name", ["--format=a.json", "--no-quiet", "-h", "--version", "--", "-"])
def test_a_file_named_like_an_option_is_exit_2_and_named(cli, put, tool, name):
    result = cli(put("a.json", FIXABLE), put(name, "{}"), tool=tool)
    assert (result.status, result.out) == (2, b"")
    assert f"{name} is the name of a file".encode() in result.err


def test_a_file_named_like_a_mode_rewrites_nothing(cli, put):
    path = put("a.json", FIXABLE)
    assert (cli(put("--fix", "{}"), path).status, path.read_bytes()) == (2, FIXABLE)
    assert cli("./--fix").status == 0


def test_a_file_cannot_add_a_trusted_key(cli, put):
    for key in ("ours", "k2.json"):
        cli("--new-key", key, tool="sign")
    cli("--key", "k2.json", put("a.json", "{}"), tool="sign")
    name = put("--key=k2.json.pub", "{}")
    assert cli("--key", "ours.pub", name, "a.json", tool="verify").status == 2


@pytest.mark.parametrize(
    "argument", ["--indent 2", "-x y", "-1", "-qh", "--indent", "--strict=1", "--config=--"]
)
def test_what_is_neither_option_nor_file_stops_the_run_first(cli, put, argument):
    path = put("a.json", FIXABLE)
    assert (cli("--fix", path, argument).status, path.read_bytes()) == (2, FIXABLE)


def test_a_second_select_is_said(cli):
    result = cli("--print", "--select", "/a", "--select", "/b", stdin=FIXABLE)
    assert (result.status, result.out) == (0, b"1")
    assert b"only the last, /b," in result.err


def test_on_windows_wildcards_are_expanded(cli, put, monkeypatch):
    for name in ("d[1]/b.json", "d[1]/a.json", "d[1]/c.txt"):
        put(name, "1")
    assert cli("--digest", "d[1]/*.json").status == (0 if os.name == "nt" else 2)
    monkeypatch.setattr(sys, "platform", "win32")
    assert cli("--digest", "d[1]/*.json").out.split()[1::2] == [b"d[1]/a.json", b"d[1]/b.json"]
    put("d[1]/e/f.json", "1")
    assert len(cli("--digest", "**/*.json").out.splitlines()) == 3
    assert cli("d[1]/a.json", "*.absent").status == 2


def test_a_folder_named_like_a_mode_rewrites_nothing(cli, put):
    path = put("--fix/a.json", FIXABLE)
    assert (cli("--fix", ".").status, path.read_bytes()) == (2, FIXABLE)


@posix_only  # Windows lets few users make links
def test_a_broken_link_counts_as_a_file(cli, put):
    for name in ("--fix", "-a.json"):
        os.symlink("absent", name)
    assert b"--fix is the name of a file" in cli("--fix", put("a.json", FIXABLE)).err
    assert b"-a.json: No such file" in cli("-a.json").err


def test_a_file_named_like_the_double_dash_can_follow_one(cli, put):
    assert cli("--", put("--", FIXABLE)).out.startswith(b"--:1:8: key-order")


@pytest.mark.parametrize(
    ("flag", "value", "is_taken"),
    [
        ("--stdin-filename", "-x.json", True),
        ("--exclude", "-1", True),
        ("--exclude", "-old copy.json", True),
        ("--exclude", "--lint", False),
        ("--exclude", "-x.json", False),
    ],
)
def test_a_value_that_starts_with_a_dash(cli, flag, value, is_taken):
    assert cli(flag, value, "-", stdin=b"1").status == (0 if is_taken else 2)


@pytest.mark.parametrize(
    ("tool", "arguments", "nearest"),
    [
        ("check", "--fxi", "--fix"),
        ("check", "-lint", "--lint"),
        ("check", "--FIX", "--fix"),
        ("check", "--fromat=json", "--format"),
        ("check", "--max_depth 3", "--max-depth"),
        ("check", "--format jsno", "json"),
        ("check", "--format JSON", "json"),
        ("check", "--color=alway", "always"),
        ("check", "--final-newline required", "require"),
        ("check", "--completion zhs", "zsh"),
        ("check", "--profile manfest", "manifest"),
        ("check", "--ignore unsafe-int", "unsafe-integer"),
        ("sign", "--newkey", "--new-key"),
        ("verify", "--kye", "--key"),
        ("diff", "--textcov", "--textconv"),
        ("merge", "--instal", "--install"),
    ],
)
def test_a_misspelt_name_gets_the_nearest_right_one(cli, tool, arguments, nearest):
    result = cli(*arguments.split(), tool=tool)
    assert result.status == 2
    assert f"did you mean {nearest}?".encode() in result.err


@pytest.mark.parametrize("argument", ["--xyz", "-x", "--format=xml"])
def test_a_name_that_is_near_none_gets_no_suggestion(cli, argument):
    result = cli(argument)
    assert (result.status, b"did you mean" in result.err) == (2, False)


def test_a_value_that_goes_up_a_folder_does_not_make_its_option_a_file(cli, put):
    put("gen/a.json", FIXABLE)
    assert cli("--exclude=api/../gen", ".").status == 0
