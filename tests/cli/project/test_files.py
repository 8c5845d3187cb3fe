import json
import os
import random
import subprocess
import sys

import pytest
from support import EXAMPLES, command, git, posix_only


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
    assert cli(".") == (0, b"", b"jcs-check: no JSON file to work on\n")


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
def test_known_traps_of_gitignore(cli, put, tree, lines):
    put(".gitignore", "\n".join(lines))
    assert sorted(visited(cli, ".")) == kept_by_git("--exclude-standard")


@pytest.mark.parametrize("seed", range(3))
def test_the_walk_equals_gits_on_random_gitignore_files(cli, put, tree, seed):
    rng = random.Random(seed)
    for _ in range(EXAMPLES):
        files = {f"{folder}.gitignore": random_lines(rng) for folder in ("", "m/")}
        for name, lines in files.items():
            put(name, rng.choice(["\n", "\r\n"]).join(lines))
        assert sorted(visited(cli, ".")) == kept_by_git("--exclude-standard"), files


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
