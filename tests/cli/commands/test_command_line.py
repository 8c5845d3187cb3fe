import sys

import pytest
from support import posix_only

pytestmark = posix_only  # Windows allows few of these names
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
    assert cli("d[1]/*.json").status == 2
    monkeypatch.setattr(sys, "platform", "win32")
    assert cli("--digest", "d[1]/*.json").out.split()[1::2] == [b"d[1]/a.json", b"d[1]/b.json"]
    assert cli("*.absent").status == 2
