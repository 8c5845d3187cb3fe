import os

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, randoms, values, write_loosely
from support import git, needs_git, posix_only, tuned

import jcs_check


def patched(cli, path, *options):
    result = cli("--patch", *options, path)
    assert result.status == bool(result.out)
    if result.out:
        git("apply", input=result.out)
    return path.read_bytes()


@given(values(), randoms, chunk_sizes, st.sampled_from([0, 2]), st.booleans())
@needs_git
def test_git_apply_gives_what_a_fix_would(cli, put, value, rng, chunk_size, indent, nearly):
    text = write_loosely(value, rng).encode()
    if nearly:  # one stray space in a file that is otherwise laid out
        lines = jcs_check.canonicalize(text, indent=2).split(b"\n")
        lines[rng.randrange(len(lines))] += b" "
        text = b"\n".join(lines)
    with tuned(chunk_size):
        result = patched(cli, put("a.json", text), "--indent", indent)
    assert result == jcs_check.canonicalize(text, indent=indent)


@pytest.mark.parametrize("codec", ["utf-16", "utf-8-sig"])
@needs_git
def test_a_patch_converts_the_encoding(cli, put, codec):
    assert patched(cli, put("a.json", "[\r\n1]\r\n".encode(codec))) == b"[1]"


@posix_only
@pytest.mark.parametrize("name", ["a b.json", "dir/é.json", 'q"\\\n\x1b.json'])
@needs_git
def test_a_patch_names_any_file_from_a_folder_inside_a_repository(cli, put, name, monkeypatch):
    git("init")
    os.mkdir("sub")
    monkeypatch.chdir("sub")
    assert patched(cli, put(name, "[1.0]").absolute()) == b"[1]"


def test_a_small_change_is_a_small_patch(cli, put):
    path = put("a.json", "[\n" + "  1,\n" * 100 + "  2.0,\n" + "  1,\n" * 100 + "  1\n]\n")
    assert cli("--patch", "--indent", 2, path).out.count(b"\n") == 4 + 8


@pytest.mark.parametrize("folder", ["pkg", "a", "a/b", "b"])
@pytest.mark.parametrize("in_repository", [True, False])
@needs_git
def test_a_patch_changes_no_namesake(cli, put, monkeypatch, folder, in_repository):
    if in_repository:
        git("init")
    os.makedirs(folder)
    monkeypatch.chdir(folder)
    paths = [put(name, "[1.0]") for name in ("x.json", "b/b/x.json", f"{folder}/x.json")]
    assert patched(cli, paths[-1]) == b"[1]"
    assert [path.read_bytes() for path in paths[:-1]] == [b"[1.0]"] * 2


@posix_only
@needs_git
def test_a_file_that_is_reached_twice_is_patched_once_and_keeps_its_mode(cli, put):
    path = put("dir/a.json", "[1.0]")
    path.chmod(0o755)
    os.symlink("dir/a.json", "link.json")
    assert patched(cli, path, ".", "link.json", "dir/../dir/a.json") == b"[1]"
    assert os.access(path, os.X_OK)


@pytest.mark.parametrize("name", ["../a.json", "inner/.git/a.json", "-"])
@needs_git
def test_a_file_that_git_cannot_reach_is_exit_2(cli, put, monkeypatch, name):
    git("init")
    monkeypatch.chdir(put("sub/b.json", "[1.0]").parent)
    path = name if name == "-" else put(name, "[1.0]")
    result = cli("--patch", path, "b.json", stdin=b"[1.0]")
    assert (result.status, result.out.count(b"diff --git")) == (2, 1)


NO_NEWLINE = "\\ No newline at end of file"
NINE = "[\n" + "".join(f" {number},\n" for number in range(1, 9)) + " 9\n]\n"


@pytest.mark.parametrize("chunk_size", [1, 3, 4096])
@pytest.mark.parametrize(
    ("text", "hunk"),
    [
        (NINE.replace("5", "5.0"), "@@ -3,7 +3,7 @@|  2,|  3,|  4,|- 5.0,|+ 5,|  6,|  7,|  8,"),
        ("[\n 1\n]", f"@@ -1,3 +1,3 @@| [|  1|-]|{NO_NEWLINE}|+]"),
        ("[\n 1\n]\n\n", "@@ -1,4 +1,3 @@| [|  1| ]|-"),
        ("\n[\n 1\n]\n", "@@ -1,4 +1,3 @@|-|-[|+[|  1| ]"),
        ("[\n\n 1\n]\n", "@@ -1,4 +1,3 @@| [|-|- 1|+ 1| ]"),
    ],
)
def test_a_hunk_has_its_line_numbers_and_context(cli, put, text, hunk, chunk_size):
    with tuned(chunk_size):
        lines = cli("--patch", "--indent", 1, put("a.json", text)).out.decode().splitlines()
    assert lines[:3] == ["diff --git a/a.json b/a.json", "--- a/a.json", "+++ b/a.json"]
    assert lines[3:] == hunk.split("|")


def test_a_file_that_becomes_empty_has_no_new_lines(cli, put):
    assert cli("--patch", put("a.jsonl", "\n")).out.endswith(b"@@ -1,1 +1,0 @@\n-\n")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("a b.json", b"a/a b.json\t"),
        ("##[error].json", rb'"a/\043\043[error].json"'),
        pytest.param("a\\b.json", rb'"a/a\134b.json"', marks=posix_only),
    ],
)
def test_an_unusual_name_is_marked_off_or_quoted(cli, put, name, shown):
    assert cli("--patch", put(name, "1.0")).out.split(b"\n")[1] == b"--- " + shown


@needs_git
@pytest.mark.parametrize("text", ["1\n\n", "\n", "1\n\n1\n", "1\n1\n\n1\n1\n", "1\r\n1\n1"])
def test_git_applies_a_patch_of_json_lines(cli, put, text):
    patched_text = patched(cli, put("a.jsonl", text))
    assert patched_text == cli("--fix", "--lines", "-", stdin=text.encode()).out
