import os

import pytest
from support import posix_only, spy

from jcs_check.cli.project import config_files

MIXED = """
indent = 2
exclude = ["package.json", "vendor/"]

[[overrides]]
files = ["tuf/*.json"]
profile = "olpc"
indent = 0
"""


def test_one_repository_holds_two_profiles_from_any_folder(cli, put, monkeypatch):
    put(".jcs-check.toml", MIXED)
    plain, tuf = (put(name, r'["\n"]').absolute() for name in ("a.json", "tuf/root.json"))
    monkeypatch.chdir("tuf")
    assert cli("--fix", "..").status == 0
    assert (plain.read_bytes(), tuf.read_bytes()) == (b'[\n  "\\n"\n]\n', b'["\n"]')


def test_the_command_line_wins_over_overrides(cli, put):
    put(".jcs-check.toml", MIXED + "strict = true")
    path = put("tuf/root.json", r'["\n"]')
    assert cli("--print", path).status == 1
    assert cli("--print", "--no-strict", path).out == b'["\n"]'
    assert cli("--print", "--profile", "jcs", path).out == rb'["\n"]'


def test_print_takes_no_layout_from_the_configuration(cli, put):
    put(".jcs-check.toml", 'indent = 2\nfinal-newline = "require"')
    assert cli("--print", stdin=b"[1]").out == b"[1]"
    assert cli("--print", "--indent", 1, stdin=b"[1]").out == b"[\n 1\n]\n"


@pytest.mark.parametrize("name", ["package.json", "vendor/deep/a.json"])
def test_exclude_covers_named_files_only_when_checking_or_fixing(cli, put, name):
    put(".jcs-check.toml", MIXED)
    path = put(name, "[1.0]")
    assert (cli(path).status, cli("--fix", path).status, path.read_bytes()) == (0, 0, b"[1.0]")
    assert cli("--print", path).out == b"[1]"
    assert cli("--exclude", "other.json", path).status == 1


def test_the_nearest_file_that_has_our_table_is_used(cli, put, monkeypatch):
    put("pyproject.toml", "\ufeff[tool.jcs-check]\nrepair = true")
    put("sub/pyproject.toml", "[project]\ndependencies = ['jcs-check']")
    put("sub/other.toml", "repair = false")
    monkeypatch.chdir("sub")
    assert cli("--print", stdin=b"True").out == b"true"
    assert cli("--print", "--no-config", stdin=b"True").status == 1
    assert cli("--print", "--config", "other.toml", stdin=b"True").status == 1
    put("../.jcs-check.toml", "")
    assert cli("--print", stdin=b"True").status == 1


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("max_depth = 3", b'unknown key "max_depth"; did you mean max-depth?'),
        ('format = "gihub"', b"did you mean github?"),
        ('profile = "oplc"', b"did you mean olpc?"),
        ('excludes = "x"', b"did you mean exclude?"),
        ('files = "x"', b"did you mean include?"),
        ('[[overrides]]\nfile = "x"', b"did you mean files?"),
        ('unordered = "ALL"', b"did you mean all?"),
        ("unordered = true", b"list of strings"),
        ("[tool.jcs_check]", b"[tool.jcs_check] is not read"),
        ("fix = true", b"command line"),
        ('indent = "2"', b"whole number"),
        ('format = "xml"', b"text, json, github"),
        ("jobs = true", b"jobs takes"),
        ("exclude = 3", b"list of globs"),
        ("overrides = 3", b"[[overrides]]"),
        ('[[overrides]]\nprofile = "olpc"', b"files = "),
        ('[[overrides]]\nfiles = "x"\nprofile = "x"', b"unknown profile"),
        ('[[overrides]]\nfiles = "x"\nformat = "json"', b"whole run"),
        ("indent =", b"not valid TOML"),
        ("indent = 2".encode("utf-16"), b"UTF-8"),
    ],
)
def test_a_bad_configuration_is_exit_2_and_names_the_file(cli, put, text, says):
    put(".jcs-check.toml", text)
    result = cli(stdin=b"1")
    assert result.status == 2
    assert b".jcs-check.toml: " in result.err
    assert says in result.err


def test_an_override_can_spare_a_file_in_a_folder_that_it_names(cli, put):
    put(".jcs-check.toml", '[[overrides]]\nfiles = ["m/", "!m/b.json"]\nindent = 1')
    paths = [put("m/a.json", "[ 1]"), put("m/b.json", "[ 1]")]
    cli("--fix", ".")
    assert [path.read_bytes() for path in paths] == [b"[\n 1\n]\n", b"[1]"]


@pytest.fixture
def monorepo(put):
    put(".jcs-check.toml", 'exclude = ["vendor/"]\nfinal-newline = "require"\nomit = "/x"')
    put(
        "web/pyproject.toml",
        '[tool.jcs-check]\nindent = 1\nexclude = ["own.json"]\nformat = "json"',
    )
    put("web/vendor/.jcs-check.toml", "not TOML")
    names = ["a.json", "own.json", "web/deep/a.json", "web/own.json", "web/vendor/a.json"]
    return [put(name, "[1.0]").absolute() for name in names]


@pytest.mark.parametrize("by_name", [True, False])
def test_each_file_takes_its_nearest_configuration(cli, monorepo, by_name):
    assert cli("--fix", *(monorepo if by_name else ["."])).out.startswith(b"fixed ")
    expected = [b"[1]\n", b"[1]\n", b"[\n 1\n]\n", b"[1.0]", b"[1.0]"]
    assert [path.read_bytes() for path in monorepo] == expected


def test_omit_comes_from_the_working_directory_alone(cli, put, monorepo):
    put("sub/.jcs-check.toml", 'omit = "/y"\nrepair = true')
    assert cli("--print", put("sub/a.json", '{"x":1,"y":+2}')).out == b'{"y":2}'


def test_a_file_without_a_configuration_takes_the_working_directorys(cli, put, monkeypatch):
    outside = put("outside/a.json", "[1]").absolute()
    monkeypatch.chdir(put("project/.jcs-check.toml", "indent = 1").parent)
    cli("--fix", outside)
    assert outside.read_bytes() == b"[\n 1\n]\n"


def test_a_named_configuration_is_the_only_one(cli, put, monorepo):
    cli("--fix", "--config", put("other.toml", ""), *monorepo)
    assert {path.read_bytes() for path in monorepo} == {b"[1]"}


def test_a_bad_configuration_anywhere_stops_the_run_first(cli, put):
    first, last = put("a.json", "[1.0]"), put("z/a.json", "[1.0]")
    put("z/.jcs-check.toml", "colour = 1")
    for paths in (["."], [first, last]):
        assert (cli("--fix", *paths).status, first.read_bytes()) == (2, b"[1.0]")


def test_each_folder_is_looked_into_once(cli, put, monkeypatch):
    calls = spy(monkeypatch, config_files, "_load_in")
    assert cli(*[put(f"a/{n % 3}/{n}.json", "1") for n in range(30)], "a").status == 0
    assert len(calls) == len({folder for (folder, *_), _ in calls}) > 4


@posix_only
@pytest.mark.parametrize("kind", ["pipe", "/dev/zero"])
@pytest.mark.parametrize(("name", "status"), [(".jcs-check.toml", 2), ("pyproject.toml", 0)])
def test_a_pipe_or_device_in_a_folder_is_no_configuration(cli, put, kind, name, status):
    if kind == "pipe":
        os.mkfifo(name)
    else:
        os.symlink(kind, name)
    result = cli(put("a.json", "1"))
    assert (result.status, b"not a regular file" in result.err) == (status, bool(status))


@posix_only
def test_a_named_configuration_may_be_a_pipe_but_must_end(cli, put):
    reader, writer = os.pipe()
    os.write(writer, b'final-newline = "require"')
    os.close(writer)
    assert cli("--config", f"/dev/fd/{reader}", put("a.json", "1\n")).status == 0
    os.close(reader)
    result = cli("--config", "/dev/zero", "a.json")
    assert (result.status, b"too large" in result.err) == (2, True)


@posix_only
def test_a_link_to_the_null_device_is_an_empty_configuration(cli, put):
    os.symlink(os.devnull, ".jcs-check.toml")
    assert cli(put("a.json", "1")).status == 0
