import os

import pytest
from support import git, posix_only


def visited(cli, *arguments):
    lines = cli("--digest", *arguments).out.decode().splitlines()
    return [line.split("  ")[1].replace("\\\\", "/") for line in lines]


def test_a_folder_yields_its_json_files_in_sorted_order(cli, put):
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
