import errno
import json
import os
import random
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support import EXAMPLES, command, git, needs_git, posix_only, spy

from jcs_check.cli.git import repository
from jcs_check.cli.project import files, folder_entries
from jcs_check.cli.project.settings import Settings


def visited(cli, *arguments):
    lines = cli("--digest", *arguments).out.decode().splitlines()
    return [line.split("  ")[1].replace("\\\\", "/") for line in lines]


def test_a_folders_json_files_are_read_in_sorted_order(cli, put):
    for name in ["b.JSON", "a/z.json", "a.json", "c.txt", "d.json/e.json", ".git/x.json"]:
        put(name, "1")
    assert visited(cli, "c.txt", ".") == ["c.txt", "a.json", "a/z.json", "b.JSON", "d.json/e.json"]
    assert visited(cli, "--exclude", "a*", "--exclude", "/d.json/", ".") == ["b.JSON"]


@posix_only
def test_the_walk_follows_no_link(cli, put):
    put("real/a.json", "1")
    os.mkdir("top")
    os.symlink("../real", "top/folder")
    os.symlink("../real/a.json", "top/link.json")
    os.mkfifo("top/pipe.json")
    assert visited(cli, "top") == []
    assert visited(cli, "top/folder") == ["top/folder/a.json"]


@pytest.mark.parametrize("start", [".", "src"])
@needs_git
def test_gitignore_leaves_out_what_git_does(cli, put, monkeypatch, start):
    git("init")
    put(".gitignore", "build/\n*.tmp.json\n/top.json\n!build/kept.json\n!\n")
    put("src/.gitignore", "!kept.tmp.json\r\nlocal.json\r\n")
    for folder in ("", "src/", "src/build/", "build/", "src/deep/"):
        for name in ("top", "local", "kept", "a.tmp", "kept.tmp"):
            put(f"{folder}{name}.json", "1")
    monkeypatch.chdir(start)
    listed = git("ls-files", "--others", "--exclude-standard", "*.json").stdout.decode().split()
    assert visited(cli, ".") == listed


def test_an_ignored_file_or_folder_is_used_when_named(cli, put):
    put(".gitignore", "build/")
    put("build/a.json", "1")
    assert visited(cli, "build", "build/a.json") == ["build/a.json"] * 2


def test_finding_no_file_is_said(cli):
    remark = b"jcs-check: no JSON file to work on; --verbose says what was skipped\n"
    assert cli(".") == (0, b"", remark)


NAMES = ["a.json", "b.json", "é.json", "a b.json", "[a].json", "!a.json", "#.json", "1.json"]
FOLDERS = ["", "m/", "m/m/", "m/n/", "n/", "n/a.json.d/", "n/m/n/"]
STEPS = [
    *["*", "**", "***", "m", "n", "*.json", "a.json", "a*", "*a*.j*n", "?.json", "??.json", "*.d"],
    *[
        "[ab].json",
        "[!a].json",
        "[^a-b]*",
        "[b-a].json",
        "[[:digit:]]*",
        "[[:bad:]]*",
        "[a",
        "[]a]*",
    ],
    *[
        r"\[a\].json",
        r"\!a.json",
        r"\#.json",
        "#.json",
        r"a\ b.json",
        "a\\",
        " m",
        "[m/]",
        "**.json",
    ],
]


def random_lines(rng):
    return [
        rng.choice(["", "", "!"])
        + rng.choice(["", "", "", "/"])
        + "/".join(rng.choices(rng.choice([STEPS[:7], STEPS]), k=rng.choice([1, 1, 2, 3])))
        + rng.choice(["", "", "", "/", " "])
        for _ in range(rng.randint(1, 4))
    ]


def kept_by_git(*options):
    listed = git("ls-files", "-z", "--others", *options, "*.json").stdout
    return sorted(os.fsdecode(listed).split("\0")[:-1])


@pytest.fixture
def tree(put):
    git("init")
    return sorted(put(folder + name, "1").as_posix() for folder in FOLDERS for name in NAMES)


@pytest.mark.parametrize(
    "lines",
    [
        ["*", "!*/", "!*.json"],
        ["m/**", "!m/a.json"],
        ["n/", "!m/"],
        ["m/", "!m/a.json"],
        ["m/**/"],
        ["a.json\rb.json", "1.json\f"],
    ],
    ids=str,
)
@needs_git
def test_known_traps_of_gitignore(cli, put, tree, lines):
    put(".gitignore", "\n".join(lines))
    assert sorted(visited(cli, ".")) == kept_by_git("--exclude-standard")


@pytest.mark.parametrize("seed", range(3))
@needs_git
def test_the_walk_equals_gits_on_random_gitignore_files(cli, put, tree, seed):
    rng = random.Random(seed)
    for _ in range(EXAMPLES):
        files = {f"{folder}.gitignore": random_lines(rng) for folder in ("", "m/")}
        for name, lines in files.items():
            put(name, rng.choice(["\n", "\r\n"]).join(lines))
        assert sorted(visited(cli, ".")) == kept_by_git("--exclude-standard"), files


@posix_only  # on Windows, a backslash on the command line separates folders
@needs_git
def test_exclude_equals_gitignore_for_folders_and_named_files(cli, put, tree):
    rng = random.Random(0)
    for name in tree:
        put(name, "1.0")
    for _ in range(EXAMPLES):
        lines = [line for line in random_lines(rng) if not line.endswith("\\")]
        put("patterns", "\n".join(lines))
        options = ["--format=json", *(f"--exclude={line}" for line in lines)]
        for paths in (["."], tree):
            checked = [each["path"] for each in json.loads(cli(*options, *paths).out)]
            assert sorted(checked) == kept_by_git("--exclude-from=patterns"), lines


@needs_git
def test_a_repository_inside_another_goes_by_its_own_gitignore(cli, put):
    put(".gitignore", "a.json")
    git("init", "inner")
    assert visited(cli, put("inner/a.json", "1").parent.parent) == ["inner/a.json"]


def test_naming_an_ignored_folder_lifts_only_the_patterns_that_ignore_it(cli, put):
    put(".gitignore", "build/\nnode_modules/")
    put("build/a.json", "1")
    put("build/node_modules/b.json", "1")
    assert visited(cli, "build") == ["build/a.json"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs names of any bytes")
def test_names_and_patterns_need_not_be_utf8(cli, put):
    put(".gitignore", b"\xff?.json")
    for name in (b"\xff\xfe.json", b"\xfe.json"):
        put(os.fsdecode(name), "1")
    assert cli("--digest", ".").out[64:] == b"  \xfe.json\n"


def test_a_pattern_of_many_stars_does_not_backtrack(put):
    put(".gitignore", "*a" * 30 + "*b\n" + "**/a/" * 15 + "b\n" + "[:" * 50_000)
    put("a/" * 45 + "a" * 100 + ".json", "1.0")
    assert subprocess.run([command(), "."], capture_output=True, timeout=60).returncode == 1


def test_passing_over_what_looks_like_json_is_said(cli, put):
    put(".gitignore", "ignored.*")
    for name in ["a.json", "b.jsonld", "c.GeoJSON", "d.txt", "ignored.jsonld"]:
        put(name, "1")
    (line,) = cli(".").err.decode().splitlines()
    assert ("2 files" in line, "--include" in line) == (True, True)
    assert cli(".", "--quiet").err == cli(".", "--include", "a.json").err == b""


def test_include_says_which_files_of_a_folder_are_read(cli, put, monkeypatch):
    for name in ["a.json", "b.jsonld", "sub/c.json", "sub/d.geojson"]:
        put(name, "1")
    put("sub/.jcs-check.toml", 'include = ["*.geojson"]')
    assert visited(cli, ".") == ["a.json", "sub/d.geojson"]
    assert visited(cli, ".", "--include", "*.jsonld", "--include", "c.*") == [
        "b.jsonld",
        "sub/c.json",
    ]
    monkeypatch.chdir("sub")
    assert visited(cli, "..", "--include", "*.jsonld") == ["../b.jsonld"]
    assert visited(cli, "..", "--no-config", "--exclude", "a.json") == ["../sub/c.json"]


@needs_git
@pytest.mark.parametrize("value", ["true", "false", "yes"])
@pytest.mark.parametrize(
    "line",
    ["M/", "A.JSON", "z.json", "É.json", "[A-B].*", "[!A-B].*", "[[:upper:]].*", "[A].*", r"\A.*"],
)
def test_gitignore_follows_gits_setting_for_letter_case(cli, put, tree, value, line):
    git("config", "core.ignoreCase", value)
    put("Z.json", "1")
    put(".gitignore", line)
    assert sorted(visited(cli, ".")) == kept_by_git("--exclude-standard")


@needs_git
def test_git_is_asked_about_case_once_for_each_repository_with_a_gitignore(cli, put, monkeypatch):
    for name, value in [("one", "true"), ("two", "false")]:
        git("init", name)
        git("-C", name, "config", "core.ignoreCase", value)
        put(f"{name}/sub/a.json", "1")
    calls = spy(monkeypatch, repository, "git")
    assert (len(visited(cli, ".")), calls) == (2, [])
    for folder in ("one", "one/sub", "two"):
        put(f"{folder}/.gitignore", "A.json")
    assert (visited(cli, "."), len(calls)) == (["two/sub/a.json"], 2)


@pytest.mark.parametrize(("value", "expected"), [("true", []), ("false", ["a.json"])])
def test_without_git_the_case_setting_is_read_from_its_file(cli, put, monkeypatch, value, expected):
    monkeypatch.setenv("PATH", "")
    put(".git/config", f"[core]\r\n\tignorecase = {value}\r\n")
    put(".gitignore", "A.json")
    put("a.json", "1")
    assert visited(cli, ".") == expected


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_the_walk_follows_no_junction(cli, put):
    import _winapi

    target = put("real/a.json", "1").parent.absolute()
    os.mkdir("top")
    try:
        _winapi.CreateJunction(str(target), os.path.abspath("top/junction"))
    except OSError:
        pytest.skip("junctions cannot be made here")
    assert visited(cli, "top") == []
    assert visited(cli, "top/junction") == ["top/junction/a.json"]


@pytest.mark.parametrize(
    ("attributes", "tag", "kind"),
    [
        (0x410, 0xA0000003, "LINK"),
        (0x410, 0, "LINK"),
        (0x410, 0x9000001A, "FOLDER"),
        (0x10, 0, "FOLDER"),
    ],
    ids=["junction", "Wine", "OneDrive", "plain"],
)
def test_a_junction_is_told_by_its_reparse_tag(monkeypatch, attributes, tag, kind):
    status = SimpleNamespace(st_file_attributes=attributes, st_reparse_tag=tag)
    monkeypatch.setattr(folder_entries, "on_windows", lambda: True)
    entry = SimpleNamespace(
        is_file=lambda follow_symlinks: False,
        is_dir=lambda follow_symlinks: True,
        stat=lambda follow_symlinks: None if follow_symlinks else status,
    )
    assert folder_entries._kind_of(entry).name == kind


def found(*paths, **given):
    return files.find_files(list(paths), Settings(given), skips_named=True)


def test_each_path_left_out_has_its_reason(put):
    put(".gitignore", "# made by the build\nbuild/")
    put("sub/.jcs-check.toml", 'exclude = ["./x.json"]\ninclude = ["*.json"]')
    for name in ("a.jsonld", "a.txt", "build/a.json", "sub/x.json", "sub/y.jsonl", "sub/z.txt"):
        put(name, "1")
    left_out = found(".", "sub/x.json", verbose=True).left_out
    assert [(path.replace("\\", "/"), reason) for path, reason in left_out] == [
        ("a.jsonld", "only *.json is read, unless you pass --include"),
        ("build/", 'it matches "build/" in .gitignore:2'),
        ("sub/x.json", 'it matches "./x.json" in sub/.jcs-check.toml'),
        ("sub/y.jsonl", "no include glob matches it"),
        ("sub/x.json", 'it matches "./x.json" in sub/.jcs-check.toml'),
    ]


@posix_only
def test_a_link_that_may_hide_json_is_listed_as_left_out():
    for name, target in [("a.json", "gone"), ("b.txt", "gone"), ("folder", ".")]:
        os.symlink(target, name)
    assert [path for path, _ in found(".", verbose=True).left_out] == ["a.json", "folder"]


@pytest.mark.parametrize(
    ("path", "given", "notes"),
    [
        (".", {"exclude": ["vendr", "vendor"]}, ["--exclude vendr left nothing out"]),
        (".", {"exclude": ["vendor", "vend*", "!x"]}, []),
        (".", {"include": ["*.json", "*.jsno"]}, ["--include *.jsno chose no file"]),
        (
            ".",
            {"exclude": ["{vendor, a.json}"]},
            ['--exclude {vendor, a.json}: " a.json" left nothing out'],
        ),
        (".", {"include": ["{vendor,no}/*"]}, ['--include {vendor,no}/*: "no/*" chose no file']),
        (".", {"exclude": ["{vendor,a.json,!,}"]}, []),
        (".", {"exclude": ["{x,y}"]}, ["--exclude {x,y} left nothing out"]),
        ("a.json", {"exclude": ["vendor"], "include": ["x"]}, []),
    ],
)
def test_a_glob_that_does_nothing_in_a_walk_gets_a_note(put, path, given, notes):
    put("a.json", "1")
    put("vendor/a.json", "1")
    assert found(path, **given).notes == notes


def test_such_a_note_comes_before_any_file_is_fixed(put):
    put("vendor/a.json", "1.0")
    arguments = [command(), "--fix", "--exclude", "vendro", "."]
    result = subprocess.run(arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=True)
    assert result.stdout.index(b"left nothing out") < result.stdout.index(b"fixed")


@pytest.mark.parametrize("quiet", [[], ["-q"]], ids=str)
def test_an_include_that_leaves_no_file_to_check_is_named_even_when_quiet(cli, put, quiet):
    put("a.json", "1")
    assert cli(*quiet, "--include", "*.jsno", ".").err.count(b"--include *.jsno chose no") == 1
    put(".jcs-check.toml", 'include = "*.jsno"')
    assert cli(*quiet, ".").err.count(b'include "*.jsno" in .jcs-check.toml chose no file') == 1
    assert b"include" not in cli(*quiet, ".", "a.json").err


def test_a_file_called_dash_is_not_taken_for_standard_input(cli, put):
    put("-", "1")
    assert visited(cli, "--include", "*", ".") == ["./-"]


def test_a_folder_that_cannot_be_listed_is_exit_2_and_stops_no_other(cli, put, monkeypatch):
    def scandir(folder, real=os.scandir):
        if folder == "a":
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), folder)
        return real(folder)

    paths = [put(name, "1.0") for name in ("a/x.json", "b/x.json")]
    monkeypatch.setattr(os, "scandir", scandir)
    assert cli("--fix", ".").status == 2
    assert [path.read_bytes() for path in paths] == [b"1.0", b"1"]
