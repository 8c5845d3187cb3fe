"""Holds the files that a run chooses to a short model of the rules."""

import json
import os
import random
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path

import pytest
from support import EXAMPLES, posix_only

NAMES = ["api", "build", "src"]
FOLDERS = [folder for depth in range(4) for folder in product(NAMES, repeat=depth)]
FILES = [(*folder, name) for folder in FOLDERS for name in ("a.json", "b.txt")]
GLOBS = [
    *NAMES,
    *(f"{name}/" for name in NAMES),
    *(f"/{name}" for name in NAMES),
    *["a.json", "*.txt", "/a.json", "api/*.json", "src/build/"],
]


def matches(glob, seen, *, anchored_at=0):
    """Whether a glob matches a file, or a folder above it, given the names that it sees."""
    steps = glob.strip("/").split("/")
    names = seen[:-1] if glob.endswith("/") else seen
    if "/" not in glob.rstrip("/"):
        return any(fnmatchcase(name, steps[0]) for name in names)
    names = names[anchored_at:]
    return len(names) >= len(steps) and all(map(fnmatchcase, names, steps))


def is_inside(path, folder):
    return path[: len(folder)] == folder


def model(working, named, options, ignored):
    """The files that are read, and all paths are tuples of names from the tree's root."""
    excludes = options.get("--exclude", []) + options.get("--extend-exclude", [])
    is_file = named in FILES
    top = named[:-1] if is_file else named
    for file in [named] if is_file else [file for file in FILES if is_inside(file, named)]:
        below = file[len(working if is_inside(file, working) else top) :]
        # Outside, an exclude also sees the named folder's name, or the whole way to a named file.
        way = file[max(n for n in range(len(file)) if is_inside(working, file[:n])) :]
        if is_inside(file, working) or is_inside(working, top):
            seen = below
        else:
            seen = way if is_file else file[len(top) - 1 :]
        if any(matches(glob, seen, anchored_at=len(seen) - len(below)) for glob in excludes):
            continue
        # A walk from above does not enter the working directory if that is excluded.
        on_the_way = (*working[len(top) :], "")
        is_from_above = is_inside(working, top) and is_inside(file, working) and not is_file
        if is_from_above and any(matches(glob, on_the_way) for glob in excludes):
            continue
        is_included = any(matches(glob, below) for glob in options.get("--include", ["*.json"]))
        is_ignored = ignored in file[len(top) :] and ignored not in top
        if is_file or (is_included and not is_ignored):
            yield file


@pytest.mark.parametrize("seed", range(4))
def test_the_chosen_files_are_those_of_the_model(cli, put, monkeypatch, seed):
    root, rng = Path.cwd(), random.Random(seed)
    put(".git/config", "")
    for file in FILES:
        put("/".join(file), "1.0")
    for _ in range(EXAMPLES):
        working, named = rng.choice(FOLDERS[:13]), rng.choice(rng.choice([FILES, FOLDERS[:13]]))
        flags = rng.sample(["--exclude", "--extend-exclude", "--include"], rng.randint(1, 2))
        options = {flag: rng.sample(GLOBS, rng.randint(1, 2)) for flag in flags}
        ignored, respects = rng.choice(NAMES), rng.random() < 0.3
        put(root / ".gitignore", f"{ignored}/")
        monkeypatch.chdir(root.joinpath(*working))
        path = rng.choice([str, os.path.relpath])(root.joinpath(*named))
        arguments = [f"{flag}={glob}" for flag, globs in options.items() for glob in globs]
        arguments += [path] if respects else [path, "--no-respect-gitignore"]

        result = cli("--format=json", *arguments)
        found = [Path(each["path"]).resolve().relative_to(root) for each in json.loads(result.out)]
        expected = sorted(model(working, named, options, ignored if respects else None))
        assert sorted(file.parts for file in found) == expected, (working, arguments, ignored)


def test_a_fix_rewrites_only_what_include_chose(cli, put, monkeypatch):
    paths = [put(name, "1.0") for name in ("api/package.json", "api/api/a.json", "here/x")]
    monkeypatch.chdir("here")
    assert cli("--fix", "--include", "api/", "../api").status == 0
    assert [Path("..", path).read_text() for path in paths[:2]] == ["1.0", "1"]


@pytest.mark.parametrize("option", [["--exclude", "build"], []])
def test_a_project_below_a_folder_of_an_excluded_name_is_checked(cli, put, monkeypatch, option):
    put("build/proj/a.json", '{"a":1,"a":2}')
    monkeypatch.chdir(put("here/.jcs-check.toml", 'exclude = ["build"]').parent)
    assert cli(*option, ".", "../build/proj").status == 1


@pytest.mark.parametrize("more", [[], ["--quiet"], ["--verbose"]])
@pytest.mark.parametrize(
    ("path", "lines"),
    [
        ("vendor", 1),
        ("vendor/deep/", 1),
        ("../vendor", 1),
        ("../vendor/deep/v.json", 1),
        ("../here", 0),
        ("vendor/deep/v.json", 0),
    ],
)
def test_a_named_path_that_is_left_out_gets_one_line(cli, put, monkeypatch, path, lines, more):
    for folder in ("vendor", "here/vendor"):
        put(f"{folder}/deep/v.json", "1.0")
    monkeypatch.chdir(put("here/a.json", "1").parent)
    result = cli("--exclude", "vendor", *more, "a.json", path)
    expected = 1 if "--verbose" in more else lines
    assert (result.status, result.err.count(b': it matches "vendor"')) == (0, expected)


def test_a_configuration_above_does_not_exclude_the_folder_that_has_its_own(cli, put, monkeypatch):
    put(".jcs-check.toml", 'exclude = ["web/"]')
    put("web/a.json", "1.0")
    monkeypatch.chdir(put("web/.jcs-check.toml", "").parent)
    assert cli(".").status == 1


@pytest.mark.parametrize(
    ("options", "fixed"),
    [
        ([], "cd"),
        (["--extend-exclude", "c.json"], "d"),
        (["--exclude", "c.json"], "ad"),
        (["--exclude", "c.json", "--extend-exclude", "d.json"], "a"),
        (["--extend-exclude", "!a.json"], "cd"),
    ],
)
def test_extend_exclude_adds_where_exclude_replaces(cli, put, options, fixed):
    put(".jcs-check.toml", 'exclude = ["a.json"]\nextend-exclude = ["b.json"]')
    paths = [put(f"{name}.json", "1.0") for name in "abcd"]
    cli("--fix", *options, ".")
    assert "".join(path.stem for path in paths if path.read_text() == "1") == fixed


def test_an_extend_exclude_that_does_nothing_gets_a_note(cli, put):
    put("a.json", "1")
    assert b"--extend-exclude vendr left nothing out" in cli("--extend-exclude", "vendr", ".").err


def test_gitignore_can_be_turned_off_in_a_configuration_too(cli, put):
    put(".gitignore", "a.json")
    put("a.json", "1.0")
    assert (cli(".").status, cli("--no-respect-gitignore", ".").status) == (0, 1)
    put(".jcs-check.toml", "respect-gitignore = false")
    assert (cli(".").status, cli("--respect-gitignore", ".").status) == (1, 0)


@posix_only
def test_a_named_file_that_lies_outside_behind_a_link_gets_that_line_too(cli, put, monkeypatch):
    put("build/proj/a.json", "1.0")
    monkeypatch.chdir(put("here/ok.json", "1").parent)
    os.symlink("../build/proj", "proj")
    assert b"left out proj/a.json" in cli("--exclude", "build", "ok.json", "proj/a.json").err


@posix_only
def test_so_does_a_link_to_an_excluded_file_inside_but_not_that_file_itself(cli, put):
    put("ok.json", "1")
    os.symlink(put("vendor/v.json", "1.0"), "link.json")
    assert b"left out link.json" in cli("--exclude", "vendor", "ok.json", "link.json").err
    assert cli("--exclude", "vendor", "ok.json", "./vendor/v.json").err == b""


def test_a_named_folder_that_gives_no_file_is_named_beside_others_that_do(cli, put):
    paths = [put(name, "1").parent for name in ("full/a.json", "empty/a.txt")]
    assert cli(*paths).err == b"jcs-check: empty has no file to work on\n"
