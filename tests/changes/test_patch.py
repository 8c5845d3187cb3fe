import os

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, randoms, spell, values
from support import git, posix_only, tuned

import jcs_check


def patched(cli, path, *options):
    result = cli("--patch", *options, path)
    assert result.status == bool(result.out)
    if result.out:
        git("apply", input=result.out)
    return path.read_bytes()


@given(values(), randoms, chunk_sizes, st.sampled_from([0, 2]), st.booleans())
def test_git_apply_gives_what_a_fix_would(cli, put, value, rng, chunk_size, indent, nearly):
    text = spell(value, rng).encode()
    if nearly:  # one stray space in a file that is otherwise laid out
        lines = jcs_check.canonicalize(text, indent=2).split(b"\n")
        lines[rng.randrange(len(lines))] += b" "
        text = b"\n".join(lines)
    with tuned(chunk_size):
        result = patched(cli, put("a.json", text), "--indent", indent)
    assert result == jcs_check.canonicalize(text, indent=indent)


@pytest.mark.parametrize("codec", ["utf-16", "utf-8-sig"])
def test_a_patch_converts_the_encoding(cli, put, codec):
    assert patched(cli, put("a.json", "[\r\n1]\r\n".encode(codec))) == b"[1]"


@posix_only
@pytest.mark.parametrize("name", ["a b.json", "dir/é.json", 'q"\\\n\x1b.json'])
def test_a_patch_names_any_file_from_a_folder_inside_a_repository(cli, put, name, monkeypatch):
    git("init")
    os.mkdir("sub")
    monkeypatch.chdir("sub")
    assert patched(cli, put(name, "[1.0]").absolute()) == b"[1]"


def test_a_small_change_is_a_small_patch(cli, put):
    path = put("a.json", "[\n" + "  1,\n" * 100 + "  2.0,\n" + "  1,\n" * 100 + "  1\n]\n")
    assert cli("--patch", "--indent", 2, path).out.count(b"\n") == 3 + 8
