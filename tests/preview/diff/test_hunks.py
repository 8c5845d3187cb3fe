import json
import os
import random
import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, randoms
from support import command, posix_only, tuned

import jcs_check


def diff_of(cli, text, *options):
    lines = cli("--diff", "--quiet", *options, stdin=text.encode()).out.decode().split("\n")[:-1]
    return [line for line in lines if not line.startswith("-:") or "differs:" in line]


def changes_of(lines):
    return [line for line in lines[2:] if line[0] in "+-"]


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


def test_a_long_member_that_moves_is_one_line_and_hides_nothing(cli):
    value = {"b": [*range(59), 1.0], "a": list(range(100, 160)), "c": [*range(10_000), 2.0]}
    lines = diff_of(cli, json.dumps(value))
    assert changes_of(lines) == [
        '-  "b": [ ... 60 lines ... ],  (moves down)',
        "-    1.0",
        "+    1",
        '+  "b": [ ... 60 lines ... ],  (moved from above)',
        "-    2.0",
        "+    2",
    ]
    assert [line.split()[-1] for line in lines if line[0] == "@"] == [
        "/b",
        "/b/59",
        "/b",
        "/c/10000",
    ]


def test_a_hunk_is_headed_by_the_member_that_lands_in_it(cli):
    lines = diff_of(cli, json.dumps({"b": list(range(20)), "c": 0, "a": {"x": [1]}}))
    assert lines[2:5] == ["@@ -1,4 +1,5 @@ /a", " {", '+  "a": {"x": [1]},  (moved from below)']


@pytest.mark.parametrize("char", ["\xa0", "\u200b", "\u2028", "\x7f", "\ufe0f", "\u3164"])
def test_an_invisible_character_is_named(cli, char):
    written = f'"10\\u{ord(char):04x}km"'
    assert changes_of(diff_of(cli, written)) == [f"-{written}", f'+"10<U+{ord(char):04X}>km"']


@posix_only
def test_what_the_console_cannot_show_is_named_too(put):
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    arguments = [command(), "--diff", put("a.json", '"\\u65e5"')]
    result = subprocess.run(arguments, capture_output=True, env=environment)
    assert result.stdout.endswith(b'-"\\u65e5"\n+"<U+65E5>"\n')


@pytest.mark.parametrize("size", [300, 100_000])
def test_a_long_value_is_shortened_around_the_difference(cli, size):
    text = '{"key":"' + "é" * size + "\\u0041" + "y" * size + '"}'
    old, new = diff_of(cli, text)[4:6]
    assert re.fullmatch(r'-  "key": "é+\.\.\.é+\\u0041y+\.\.\.', old)
    assert re.fullmatch(r'\+  "key": "é+\.\.\.é+Ay+\.\.\.', new)
    assert len(old) < 200


def test_a_long_diff_is_cut_unless_all_is_asked_for(cli):
    keys = [str(number) for number in range(3000)]
    random.Random(1).shuffle(keys)
    for text in ("[" + "1.0," * 2999 + "1.0]", json.dumps(dict.fromkeys(keys, 0))):
        *cut, last = diff_of(cli, text)
        whole = diff_of(cli, text, "--max-findings", 0)
        assert ("is cut" in last, "is cut" in whole[-1]) == (True, False)
        assert changes_of(cut) == changes_of(whole)[:100]
        assert len(changes_of(whole)) > 5000


def test_whitespace_alone_is_said_with_both_sizes(cli):
    (line,) = diff_of(cli, "[ 1 ]\n")
    assert "only whitespace or encoding differs: 6 bytes as written, 3 " in line


def test_a_raw_line_break_in_a_string_does_not_shift_the_pointer(cli):
    assert diff_of(cli, '["a\nb",1.0]', "--profile", "olpc")[2].endswith("@@ /1")


@pytest.mark.parametrize("chunk_size", [1, 4096])
def test_repairs_are_shown(cli, chunk_size):
    with tuned(chunk_size):
        lines = diff_of(cli, '{"a":[True, +1 , ],}', "--repair")
    assert changes_of(lines) == ["-    True,", "+    true,", "-    +1,", "+    1", "-  ],", "+  ]"]


def test_the_users_key_order_is_the_one_shown(cli):
    lines = diff_of(cli, '{"a":1,"z":2}', "--key-order", "z")
    assert changes_of(lines) == ['-  "a": 1,  (moves down)', '+  "a": 1  (moved from above)']


def test_each_record_of_json_lines_has_its_own_diff(cli):
    lines = diff_of(cli, "[ 1]\n" * 50 + "1.0\n\n" + "[2.0]\n", "--lines")
    assert [line for line in lines if line[0] in "+-" and not line.startswith("+++")] == [
        *["--- -:51 (as written)", "-1.0", "+1"],
        *["--- -:53 (as written)", "-  2.0", "+  2"],
    ]


_KEYS = st.text("abcde", max_size=2)
_VALUES = st.recursive(
    st.sampled_from([0, 7, 1.0, "é", "x"]),
    lambda inner: st.lists(inner, max_size=6) | st.dictionaries(_KEYS, inner, max_size=6),
    max_leaves=40,
)


def end_of_member(lines, first):
    if not lines[first].endswith(("[", "{")):
        return first + 1
    indent = re.match(" *", lines[first])[0]
    return 1 + next(at for at in range(first, len(lines)) if re.match(indent + "[]}]", lines[at]))


def follow(diff, left, right):
    """Holds each line to its place on both sides. Returns the left lines that move or change."""
    moved, respelled = set(), set()
    for line in diff[2:]:
        if header := re.match(r"@@ -(\d+),\d+ \+(\d+),", line):
            old, new = int(header[1]) - 1, int(header[2]) - 1
            continue
        sign, text, is_move = line[0], line[1:], line.endswith(")")
        if sign != "+":
            assert text.startswith(left[old]) if is_move else text.rstrip(",") == left[old]
            if sign == "-":
                moved.update([old] * is_move)
                respelled.update([old] * (not is_move or "respelled" in text))
            old = end_of_member(left, old) if is_move else old + 1
        if sign != "-":
            assert text.startswith(right[new]) if is_move else text.rstrip(",") == right[new]
            new = end_of_member(right, new) if is_move else new + 1
    return moved, respelled


@given(_VALUES, chunk_sizes, st.sampled_from([1, 3000, 10**7]), randoms)
def test_the_diff_shows_every_change_of_a_fix_and_no_other(cli, value, chunk_size, budget, rng):
    text = json.dumps(value, indent=rng.choice([None, 3]))
    with tuned(chunk_size, budget):
        diff = diff_of(cli, text, "--max-findings", 0)
    left, right = (
        [line.rstrip(",") for line in side.splitlines()]
        for side in (json.dumps(value, indent=2), jcs_check.canonicalize(text, indent=2).decode())
    )
    moved, respelled = follow(diff, left, right)
    assert respelled == {at for at, line in enumerate(left) if "1.0" in line or "\\u" in line}
    for opening in (at for at, line in enumerate(left) if line.endswith("{")):
        at, staying = opening + 1, []
        while at < end_of_member(left, opening) - 1:
            staying += [left[at].split('"')[1]] * (at not in moved)
            at = end_of_member(left, at)
        assert staying == sorted(staying)
