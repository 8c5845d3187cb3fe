import hashlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import examine

from jcs_check.findings import pointer_patterns
from jcs_check.findings.pointer_patterns import PointerPatterns

pointers = st.lists(st.lists(st.sampled_from(["a", "0", "*", "**"]), max_size=4).map(tuple))
paths = st.lists(st.sampled_from(["a", "b", "0", "*", "**", 0, 1]), max_size=5)


def model(pointer, path):
    if pointer[:1] == ("**",):
        return any(model(pointer[1:], path[n:]) for n in range(len(path) + 1))
    if not pointer or not path:
        return not pointer and not path
    is_wild = pointer[0] == "*"
    return (is_wild or pointer[0] == str(path[0])) and model(pointer[1:], path[1:])


@given(pointers, st.lists(paths, min_size=9))
def test_the_pointers_that_match_a_path_are_those_of_the_model(pointers, paths):
    for path in paths:
        place = PointerPatterns.at_root(pointers)
        for step in path:
            place = place.below(step)
        assert place.matches == [n for n, p in enumerate(pointers) if model(p, path)]


def test_only_so_many_places_are_remembered(monkeypatch):
    monkeypatch.setattr(pointer_patterns, "_MOST_REMEMBERED", 2)
    place = PointerPatterns.at_root([tuple("limit")])
    for step in "limit":
        place = place.below(step)
    assert (place.matches, len(place._places)) == ([0], 2)


@pytest.mark.parametrize(
    ("key_order", "expected"),
    [
        ("/**=z", '{"z":[{"z":1,"a":{"z":1,"a":1}}],"a":1}'),
        ("/z/**=z", '{"a":1,"z":[{"z":1,"a":{"z":1,"a":1}}]}'),
        ("/**/a=z", '{"a":1,"z":[{"a":{"z":1,"a":1},"z":1}]}'),
        (["/**=z", "/z/0=a"], '{"z":[{"a":{"z":1,"a":1},"z":1}],"a":1}'),
    ],
)
def test_two_stars_in_a_key_order_are_any_depth(key_order, expected):
    text = '{"a":1,"z":[{"a":{"a":1,"z":1},"z":1}]}'
    assert examine(text, key_order=key_order)[1] == expected.encode()


@pytest.mark.parametrize(
    ("suffix", "pointer", "status"),
    [
        ("json", "/**/tags", 0),
        ("json", "/**", 0),
        ("json", "/tags", 1),
        ("jsonl", "/u/tags", 0),
        ("jsonl", "/*/u/tags", 0),
        ("jsonl", "/0/u/tags", 0),
        ("jsonl", "/**/tags", 0),
        ("jsonl", "/1/u/tags", 1),
        ("jsonl", "", 1),
    ],
)
def test_unordered_takes_two_stars_and_starts_at_each_record(cli, put, suffix, pointer, status):
    old, new = (put(f"{n}.{suffix}", f'{{"u":{{"tags":[{n}]}}}}') for n in ("1,2", "2,1"))
    assert cli("--unordered", pointer, old, new, tool="diff").status == status


@pytest.mark.parametrize("lines", [[], ["--lines"]])
@pytest.mark.parametrize(
    ("text", "pointer", "printed", "says"),
    [
        ('{"u":{"a":{"s":1}}}', "/u/*/s", None, b"* is only every element"),
        ('{"u":{"*":{"s":1},"a":{}}}', "/u/*/s", '{"u":{"*":{},"a":{}}}', b""),
        ('{"u":[{"s":1}]}', "/u/*/s", '{"u":[{}]}', b""),
        ('{"u":1}', "/u/*/s", None, b""),
        ('{"u":{"s":1}}', "/**/s", None, b"** is no wildcard"),
    ],
)
def test_a_star_in_omit_that_meets_an_object_gets_a_note(cli, text, pointer, printed, says, lines):
    count, ending = (3, "\n") if lines else (1, "")
    result = cli("--print", *lines, "--omit", pointer, stdin=(text + ending).encode() * count)
    assert result.out.decode() == ((printed or text) + ending) * count
    assert (says in result.err, result.err.count(b"\n")) == (True, bool(says))


@pytest.mark.parametrize("padding", ["", " " * 40_000], ids=["grouped", "alone"])
@pytest.mark.parametrize(
    ("shape", "hashed", "is_covered"),
    [
        ('{"l":{"0":{"p":%s}}}', '{"l":{"0":{"p":null}}}', True),
        ('{"l":[{"p":%s}]}', '{"l":[{}]}', False),
    ],
)
def test_a_link_is_called_unhashed_only_if_omit_reaches_it(cli, shape, hashed, is_covered, padding):
    link = json.dumps(hashlib.sha256(hashed.encode()).hexdigest())
    log = f"{shape % 'null'}{padding}\n{shape % link}{padding}\n".encode()
    arguments = ["--lines", "--link-at", "/l/0/p", "--omit", "/l/*/p", "-"]
    result = cli(*arguments, stdin=log, tool="verify")
    assert (result.status, b"links are not hashed" not in result.out) == (0, is_covered)
