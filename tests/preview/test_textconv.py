import json

import pytest
from hypothesis import given
from strategies import chunk_sizes, containers, randoms, values, write_loosely
from support import tuned

from jcs_check.preview.textconv import text_for_git
from jcs_check.storage.source import Source


def shown(data, *, lines=False):
    return b"".join(text_for_git(Source(data), lines=lines))


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.json", b'{"b":1e999,"b":[]}', b'{\n  "b": 1e999,\n  "b": []\n}\n'),
        ("a.json", b"[]\n", b"[]\n# stored as: final newline\n"),
        ("a.json", b"[\r\n\t1\r\n]", b"[\n  1\n]\n# stored as: indent tab, CRLF\n"),
        ("a.json", b"\xff\xfe1\0", b"1\n# stored as: UTF-16LE, byte-order mark\n"),
        ("a.jsonl", b"[1]\n2\n", b"[\n  1\n]\n2\n# stored as: final newline\n"),
        ("a.json", b"", b"# shown as stored\n"),
        ("a.json", b"<<<<<<< ours\n", b"<<<<<<< ours\n# shown as stored\n"),
        ("a.json", b'"\xff"', b'"\xff"\n# shown as stored, no final newline\n'),
        ("a.json", b"\xff\xfe\0\xd8", b"\xff\xfe\0\xd8\n# shown as stored, no final newline\n"),
        ("a.json", b"[" * 2000 + b"\n", b"[" * 2000 + b"\n# shown as stored\n"),
    ],
    ids=range(10),
)
def test_it_lays_out_what_it_can_and_copies_the_rest(cli, put, name, text, expected):
    put(".jcs-check.toml", "not TOML")
    assert cli("--textconv", put(name, text), tool="diff") == (0, expected, b"")


@pytest.mark.parametrize("lines", [False, True])
def test_files_that_differ_only_in_what_a_layout_hides_never_give_one_text(lines):
    bodies = ["[1,2]", "[1, 2]", "[1 ,2]", " [1,2]", "[1,2]\n[3]", "[1,2]\r\n[3]", "[1,2]\n\n[3]"]
    for newline in ("\n", "\r\n", "\r"):
        bodies += [json.dumps([1, 2], indent=n).replace("\n", newline) for n in (0, 1, 2, 11, "\t")]
    bodies += ["[\n  1,\r\n  2\n]", "[\r\n  1,\n  2\n]", "", "[1,2]\n# stored as: final newline"]
    files = {
        (mark + body + ending).encode(codec)
        for body in bodies
        for ending in ("", "\n", "\r\n", "\n\n", " ", "\r")
        for mark in ("", "\ufeff")
        for codec in ("utf-8", "utf-16-le", "utf-32-be")
    }
    assert len({shown(data, lines=lines) for data in files}) == len(files)


@given(containers(values()), randoms, chunk_sizes)
def test_the_text_does_not_depend_on_the_chunks_and_tells_any_added_space(value, rng, chunk_size):
    data = write_loosely(value, rng).encode()
    with tuned(chunk_size):
        in_small_chunks = shown(data)
    assert shown(data) == in_small_chunks != shown(b" " + data)


@pytest.mark.parametrize(
    "form", ['{"a":%s,"b":0}', '{\n    "a": %s,\n    "b": 0\n}\n', '{ "a" : %s }']
)
def test_one_changed_value_is_one_changed_line(form):
    old, new = (shown((form % value).encode()).splitlines() for value in ("1", '"a longer one"'))
    assert sum(one != other for one, other in zip(old, new, strict=True)) == 1
