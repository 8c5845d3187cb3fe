import json
import random
import re

from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, integers, randoms
from support import tuned

import jcs_check


def diff_of(cli, text, *options):
    lines = cli("--diff", "--quiet", *options, stdin=text.encode()).out.decode().splitlines()
    return [line for line in lines if not line.startswith("-:") or "differs" in line]


def test_one_bad_number_in_a_long_line_is_one_short_hunk(cli):
    assert diff_of(cli, '{"n":[' + "1," * 50_000 + "1.0,1]}") == [
        "--- - (as written)",
        "+++ - (canonical)",
        "@@ -50000,7 +50000,7 @@ /n/50000",
        *["     1,"] * 3,
        "-    1.0,",
        "+    1,",
        "     1",
        "   ]",
        " }",
    ]


def test_a_moved_member_does_not_drag_its_neighbour_into_the_diff(cli):
    lines = diff_of(cli, json.dumps({"b": 0, "a": list(range(5000)), "c": 0}))
    assert [line for line in lines[2:] if line[0] in "+-"] == ['-  "b": 0,', '+  "b": 0,']


def test_a_long_value_is_shortened_around_the_difference(cli):
    text = '{"key":"' + "x" * 100_000 + "\\u0041" + "y" * 100_000 + '"}'
    old, new = diff_of(cli, text)[4:6]
    assert re.fullmatch(r'-  "key": "x+\.\.\.x+\\u0041y+\.\.\.', old)
    assert re.fullmatch(r'\+  "key": "x+\.\.\.x+Ay+\.\.\.', new)
    assert len(old) < 200


def test_a_long_diff_is_cut_with_a_count(cli):
    assert diff_of(cli, "[" + "1.0," * 999 + "1.0]")[-1].endswith("950 more differing lines")
    keys = [str(number) for number in range(20_000)]
    random.Random(1).shuffle(keys)
    lines = diff_of(cli, json.dumps(dict.fromkeys(keys, 0)))
    assert len(lines) < 300
    assert "more differing lines" in lines[-1]


def test_whitespace_alone_is_said_with_both_sizes(cli):
    (line,) = diff_of(cli, "[ 1 ]\n")
    assert "only whitespace or encoding differs: 6 bytes as written, 3 " in line


def test_a_raw_line_break_in_a_string_does_not_shift_the_pointer(cli):
    assert diff_of(cli, '["a\nb",1.0]', "--profile", "olpc")[2].endswith("@@ /1")


_KEYS = st.text("abcde", max_size=2)
_SMALL = st.recursive(
    integers | st.sampled_from([1.0, "é"]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(_KEYS, inner, max_size=4),
    max_leaves=12,
)


@given(_SMALL, chunk_sizes, randoms)
def test_the_hunks_turn_the_left_side_into_the_right(cli, value, chunk_size, rng):
    with tuned(chunk_size):
        lines = diff_of(cli, json.dumps(value, indent=rng.choice([None, 3])))
    left, result, used = json.dumps(value, indent=2).splitlines(), [], 0
    for line in lines[2:]:
        if start := re.match(r"@@ -(\d+)", line):
            result += left[used : int(start[1]) - 1]
            used = int(start[1]) - 1
            continue
        if line[0] != "+":
            assert left[used] == line[1:]
            used += 1
        if line[0] != "-":
            result.append(line[1:])
    assert result + left[used:] == jcs_check.dumps(value, indent=2).decode().splitlines()
