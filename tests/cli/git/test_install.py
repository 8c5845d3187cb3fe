"""The drivers under real git."""

import json
import os
from pathlib import Path

import pytest
from support import command, git

import jcs_check

BASE = {"id": 9007199254740991, "name": "a", "tags": ["x"], "version": 1}
NAME = "my manifests/it's.json"


@pytest.fixture
def branches(cli, put):
    """Commits a base, then `theirs` on the branch of that name and `ours` on the current one."""
    git("init", "--initial-branch=main")
    assert cli("--install", tool="merge").status == 0
    put(".gitattributes", "*.json diff=jcs merge=jcs\n")

    def make(ours, theirs, finish=lambda: None):
        for checkout, changes in [((), {}), (("-b", "theirs"), theirs), (("main",), ours)]:
            if checkout:
                git("checkout", *checkout)
            put(NAME, jcs_check.dumps(BASE | changes))
            finish()
            git("add", ".")
            git("commit", "-m", "Change")
        return Path(NAME)

    return make


def test_installing_twice_is_harmless_and_says_what_gitattributes_needs(cli, monkeypatch):
    assert cli("--install", tool="merge").status == 2
    git("init")
    monkeypatch.delenv("VIRTUAL_ENV", raising=False)
    monkeypatch.setenv("PATH", f"{Path(command()).parent}{os.pathsep}{os.environ['PATH']}")
    assert b"diff=jcs merge=jcs" in cli("--install", tool="merge").out
    once = Path(".git/config").read_text()
    assert (cli("--install", tool="merge").status, Path(".git/config").read_text()) == (0, once)
    assert "driver = jcs-merge %O %A %B --path %P\n" in once


@pytest.mark.parametrize("action", ["merge", "rebase"])
def test_changes_to_different_members_combine(branches, action):
    path = branches({"name": "b"}, {"tags": ["x", "y"]})
    git(action, "theirs")
    assert path.read_bytes() == jcs_check.dumps(BASE | {"name": "b", "tags": ["x", "y"]})


@pytest.mark.parametrize("action", ["merge", "rebase"])
def test_a_conflict_stops_git_and_its_diff_still_works(branches, action):
    path = branches({"name": "b", "version": 2}, {"version": 3})
    result = git(action, "theirs", check=False)
    assert (result.returncode, b"conflict at /version" in result.stderr) == (1, True)
    assert '  "name": "b",\n' in path.read_text()
    assert b"+<<<<<<< ours\n" in git("diff").stdout


def test_git_diff_shows_one_member_a_line_and_hides_none(branches, put):
    put(".jcs-check.toml", 'omit = "/version"')
    branches({"version": 2}, {"name": "b"})
    assert git("diff", "HEAD~").stdout.endswith(b'   ],\n-  "version": 1\n+  "version": 2\n }\n')


def test_of_a_manifest_that_both_signed_again_only_the_signature_conflicts(branches, cli):
    cli("--new-key", ".git/key", tool="sign")
    path = branches(
        {"name": "b"}, {"version": 2}, lambda: cli("--key", ".git/key", NAME, tool="sign")
    )
    assert git("merge", "theirs", check=False).returncode == 1
    lines = path.read_text().splitlines()
    start = lines.index("<<<<<<< ours")
    assert [line[:14] for line in lines[start + 1 : start + 5 : 2]] == ['  "signature":'] * 2
    path.write_text("\n".join(lines[:start] + lines[start + 1 : start + 2] + lines[start + 5 :]))
    statuses = [
        cli("--key", key, NAME, tool=tool).status
        for key, tool in [
            (".git/key.pub", "verify"),
            (".git/key", "sign"),
            (".git/key.pub", "verify"),
        ]
    ]
    merged = json.loads(path.read_text())
    assert (statuses, merged["name"], merged["version"]) == ([1, 0, 0], "b", 2)
