"""The drivers under real git, with the commands present, broken and gone."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from merging import keeping
from support import command, git, needs_git, posix_only

import jcs_check

pytestmark = needs_git

BASE = {"a": 0, "id": 9007199254740991, "m": 0, "tags": ["x"], "z": 0}
NAME = "my manifests/it's 100%.json"
COMMANDS = ("jcs-merge", "jcs-diff")


def text_of(changes):
    return jcs_check.dumps(BASE | changes, indent=2)


def commit(changes, text=None):
    Path(NAME).write_bytes(text or text_of(changes))
    git("add", ".")
    git("commit", "-m", "Change")


def diverge(ours, theirs):
    """Commits `theirs` on the branch of that name, and `ours` on main."""
    git("checkout", "-b", "theirs")
    commit(theirs)
    git("checkout", "main")
    commit(ours)


@pytest.fixture
def scripts(cli, put, tmp_path_factory, monkeypatch):
    """Sets up a repository with one commit, and returns the folder of its drivers' commands."""
    folder = Path(command()).parent
    if os.name == "posix":  # a copy, which a test may break
        folder = tmp_path_factory.mktemp("tools") / 'it\'s %A $HOME "x"; 100%'
        folder.mkdir()
        for name in COMMANDS:
            shutil.copy(command(name), folder)
    monkeypatch.setattr(sys, "argv", [str(folder / "jcs-merge")])
    git("init", "--initial-branch=main")
    assert cli("--install", tool="merge").status == 0
    put(".gitattributes", "*.json diff=jcs merge=jcs\n")
    put(".jcs-check.toml", "indent = 2")
    put(NAME, "")
    commit({})
    return folder


def spoil(scripts, how):
    if how == "misconfigured":
        Path(".jcs-check.toml").write_text('profil = "jcs"')
        git("commit", "-m", "Misspell", ".jcs-check.toml")
        return
    if how != "present" and os.name != "posix":
        pytest.skip("needs a copy of the commands, as scripts")
    texts = {
        "emptied": "",
        "cut short": f"#!{sys.executable}\nimport sys\n",
        "without python": "#!/absent/python\n",
        "failing": f"#!{sys.executable}\nimport absent\n",
        "killed": "#!/bin/sh\nkill -9 $$\n",
    }
    for name in COMMANDS if how != "present" else ():
        (scripts / name).unlink() if how == "gone" else (scripts / name).write_text(texts[how])


def combine(action, ours, theirs):
    """Brings their changes to ours in one of git's ways, and returns git's result."""
    if action != "stash":
        diverge(ours, theirs)
        return git(action, "theirs", check=False)
    Path(NAME).write_bytes(text_of(theirs))
    git("stash")
    commit(ours)
    return git("stash", "pop", check=False)


ACTIONS = ["merge", "rebase", "cherry-pick", "stash"]
STATES = ["present", "misconfigured", "failing", "gone"]
CASES = [(action, state) for action in ACTIONS for state in STATES]
CASES += [("merge", state) for state in ("cut short", "without python", "killed")]


@pytest.mark.parametrize(("action", "state"), CASES)
def test_changes_far_apart_are_both_in_the_file(scripts, action, state):
    spoil(scripts, state)
    result = combine(action, {"a": 1}, {"z": 2})
    assert Path(NAME).read_bytes() == text_of({"a": 1, "z": 2})
    assert bool(result.returncode) == (state == "misconfigured")
    assert (b"by lines" in result.stderr) == (state != "present")
    assert b"hash-object" not in result.stderr  # the driver's own text


@pytest.mark.parametrize(("action", "state"), CASES)
def test_a_conflict_has_markers_and_both_changes(scripts, action, state):
    spoil(scripts, state)
    assert combine(action, {"m": 1}, {"m": 2}).returncode == 1
    text = Path(NAME).read_text()
    assert {json.loads(keeping(side, text))["m"] for side in ("ours", "theirs")} == {1, 2}


def test_a_merge_that_leaves_ours_as_it_is_stays_clean(scripts):
    result = combine("merge", {"id": 1, "m": 1}, {"m": 1})
    assert (result.returncode, result.stderr) == (0, b"")


def test_neighbouring_changes_merge(scripts):
    assert combine("merge", {"m": 1}, {"tags": ["x", "y"], "n": 0}).returncode == 0
    assert Path(NAME).read_bytes() == text_of({"m": 1, "tags": ["x", "y"], "n": 0})


@pytest.mark.parametrize("state", STATES)
def test_rerere_replays_a_resolution(scripts, state):
    spoil(scripts, state)
    git("config", "rerere.enabled", "true")
    combine("merge", {"m": 1}, {"m": 2})
    commit({"m": 3})
    git("reset", "--hard", "HEAD~")
    git("merge", "theirs", check=False)
    # A merge that ends in trouble counts as a conflict, also when git asks for it to replay.
    assert (Path(NAME).read_bytes() == text_of({"m": 3})) == (state != "misconfigured")
    assert state != "misconfigured" or "<<<<<<<" in Path(NAME).read_text()


def criss_cross(our_choice, their_choice):
    """Each branch merges the other's first commit, settles "m" its own way, and goes on."""
    diverge({"m": 1}, {"m": 2})
    git("tag", "first")
    for branch, other, choice in [
        ("main", "theirs", our_choice | {"a": 5}),
        ("theirs", "first", their_choice | {"z": 6}),
    ]:
        git("checkout", branch)
        git("merge", other, check=False)
        commit(choice)
    git("checkout", "main")
    return git("merge", "theirs", check=False)


@pytest.mark.parametrize("state", STATES)
def test_after_a_criss_cross_no_side_is_picked(scripts, state):
    spoil(scripts, state)
    assert criss_cross({"m": 1}, {"m": 2}).returncode == 1
    kept = [json.loads(keeping(side, Path(NAME).read_text())) for side in ("ours", "theirs")]
    assert kept == [BASE | {"a": 5, "m": choice, "z": 6} for choice in (1, 2)]


def test_a_criss_cross_that_was_settled_alike_is_clean(scripts):
    assert criss_cross({"m": 2}, {"m": 2}).returncode == 0
    assert Path(NAME).read_bytes() == text_of({"a": 5, "m": 2, "z": 6})


@pytest.mark.parametrize("state", ["present", "misconfigured", "gone"])
@pytest.mark.parametrize("style", ["diff3", "zdiff3"])
def test_markers_have_gits_size_and_style(scripts, put, state, style):
    spoil(scripts, state)
    put(".git/info/attributes", "*.json conflict-marker-size=9\n")
    diverge({"m": 1}, {"m": 2})
    git("-c", f"merge.conflictStyle={style}", "merge", "theirs", check=False)
    ours, base = ("HEAD", r"[\da-f]+") if git_has_labels() else ("ours", "base")
    lines = [f"<{{9}} {ours}", "1,", rf"\|{{9}} {base}", "0,", "={9}", "2,", ">{9} theirs"]
    assert re.search("\n".join(lines), Path(NAME).read_text().replace('  "m": ', ""))


def git_has_labels():
    return tuple(map(int, re.findall(rb"\d+", git("version").stdout)[:2])) >= (2, 44)


def diverge_with(put, config, content):
    """Commits a configuration in a folder, and two changes to a file beside it."""
    put(config, content)
    for branch, changes in [("main", {}), ("theirs", {"z": 2}), ("main", {"a": 1})]:
        git("checkout", "-B" if branch == "theirs" else "-q", branch)
        put("web/package.json", json.dumps(dict(reversed((BASE | changes).items())), indent=1))
        git("add", ".")
        git("commit", "-m", "Change")
    return json.dumps(dict(reversed((BASE | {"a": 1, "z": 2}).items())), indent=1).encode()


EXCLUDING = [
    (".jcs-check.toml", 'exclude = ["package.json"]'),
    ("web/pyproject.toml", '[tool.jcs-check]\nexclude = ["/package.json"]'),
]


@pytest.mark.parametrize(("config", "content"), EXCLUDING)
def test_a_sparse_checkout_merges_under_the_configuration_in_git(scripts, put, config, content):
    expected = diverge_with(put, config, content)
    git("sparse-checkout", "set", "--no-cone", "/.gitattributes")
    assert not Path(config).exists()
    git("merge", "theirs")
    assert git("show", "--no-textconv", "HEAD:web/package.json").stdout == expected


@pytest.mark.parametrize("head", ["main", "unborn"])
@pytest.mark.parametrize(("config", "content"), [*EXCLUDING, (".jcs-check.toml", "indent = 2")])
def test_so_does_a_bare_repository_or_else_by_lines(
    scripts, cli, put, monkeypatch, config, content, head
):
    expected = diverge_with(put, config, content)
    if head == "main" and "indent" in content:
        expected = text_of({"a": 1, "z": 2})
    git("clone", "--bare", ".", "bare")
    monkeypatch.chdir("bare")
    git("symbolic-ref", "HEAD", f"refs/heads/{head}")
    put("info/attributes", "*.json merge=jcs\n")
    cli("--install", tool="merge")
    result = git("merge-tree", "--write-tree", "main", "theirs", check=False)
    if result.returncode == 129:
        pytest.skip("needs git 2.38")
    assert git("show", f"{result.stdout.decode().strip()}:web/package.json").stdout == expected


@pytest.mark.parametrize("state", ["misconfigured", "gone"])
def test_a_file_that_cannot_be_merged_by_lines_is_said_to_lack_their_changes(scripts, state):
    spoil(scripts, state)
    git("checkout", "-b", "theirs")
    commit({}, text_of({"z": 2}).decode().encode("utf-16"))
    git("checkout", "main")
    commit({"a": 1})
    result = git("merge", "theirs", check=False)
    assert (result.returncode, b"their changes are NOT in" in result.stderr) == (1, True)


@pytest.mark.parametrize("state", ["present", "failing", "emptied", "gone"])
def test_git_show_works_and_hides_no_change(scripts, state):
    commit({}, b'{"a":1,"b":2}')
    commit({}, b'{"a":1,"b":2}\n')
    spoil(scripts, state)
    result = git("show")
    added = b"+# stored as: final newline\n" if state == "present" else b'+{"a":1,"b":2}\n'
    assert (result.stdout.endswith(added), bool(result.stderr)) == (True, state != "present")


def test_installing_again_upgrades_an_earlier_setup_and_uninstalling_leaves_nothing(scripts, cli):
    installed = sorted(git("config", "--local", "--list").stdout.splitlines())
    assert cli("--uninstall", tool="merge").status == cli("--uninstall", tool="merge").status == 0
    assert "jcs" not in Path(".git/config").read_text()
    merger = Path(command("jcs-merge")).as_posix()
    git("config", "merge.jcs.driver", f"'{merger}' %O %A %B --path %P")
    assert combine("merge", {"m": 1}, {"n": 2}).returncode == 0
    assert b"diff=jcs merge=jcs" in cli("--install", tool="merge").out
    assert sorted(git("config", "--local", "--list").stdout.splitlines()) == installed


def test_installing_outside_a_repository_is_an_error(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    assert cli("--install", tool="merge").status == cli("--uninstall", tool="merge").status == 2


@posix_only
def test_commands_in_the_working_folder_are_never_recorded(cli, put, monkeypatch):
    git("init")
    for name in COMMANDS:
        put(name, "#!/bin/sh\n").chmod(0o755)
    monkeypatch.setenv("PATH", os.pathsep.join([".", os.getcwd(), os.environ["PATH"]]))
    assert cli("--install", tool="merge").status == 0
    settings = Path(".git/config").read_text()
    assert (command("jcs-diff") in settings, os.getcwd() in settings) == (True, False)


@posix_only
def test_the_fix_after_a_conflict_works_as_pasted_in_a_subfolder(scripts, monkeypatch):
    diverge({"a": 1}, {"a": 2})
    path = Path(NAME).absolute()
    monkeypatch.chdir(path.parent)
    said = git("merge", "theirs", check=False).stderr.decode()
    path.write_text('{"a": 3.0}')
    subprocess.run(re.search("then run (.*)", said)[1], shell=True, check=True, env={"PATH": ""})
    assert path.read_text() == '{\n  "a": 3\n}\n'
