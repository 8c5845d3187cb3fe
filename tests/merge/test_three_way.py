import itertools
import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from merging import CONFLICT, keeping
from strategies import chunk_sizes, containers, edited, randoms, texts, values, write_loosely
from support import EXAMPLES, all_large, git, needs_git

import jcs_check

some_values = st.lists(values(), min_size=1, max_size=3)


@pytest.fixture
def merge(cli, put):
    """The exit code and the result. A side is text, or a value."""

    def run(base, ours, theirs, *options):
        sides = [
            each if isinstance(each, str) else json.dumps(each) for each in (base, ours, theirs)
        ]
        paths = list(map(put, ["base", "ours", "theirs"], sides))
        return cli(*paths, *options, tool="merge").status, paths[1].read_bytes().decode()

    return run


@given(containers(values()), some_values, randoms, chunk_sizes)
def test_an_unchanged_side_gives_the_other(merge, base, others, rng, chunk_size):
    changed = edited(base, rng, others)
    with all_large(chunk_size):
        for sides in ((base, base, changed), (base, changed, base), (base, changed, changed)):
            assert merge(*(write_loosely(side, rng) for side in sides)) == (
                0,
                jcs_check.dumps(changed).decode(),
            )


@given(containers(values()), some_values, randoms, chunk_sizes)
def test_swapping_the_sides_changes_nothing_but_their_names(merge, base, others, rng, chunk_size):
    base, ours, theirs = (
        write_loosely(each, rng)
        for each in (base, edited(base, rng, others), edited(base, rng, others))
    )
    status, result = merge(base, ours, theirs)
    with all_large(chunk_size):
        assert merge(base, ours, theirs) == (status, result)
        swapped_status, swapped = merge(base, theirs, ours)
    assert status == swapped_status == bool(CONFLICT.search(result))
    assert status or result == swapped
    for side, other in itertools.permutations(["ours", "theirs"]):
        assert jcs_check.digest(keeping(side, result)) == jcs_check.digest(keeping(other, swapped))
    assert jcs_check.digest(CONFLICT.sub(lambda conflict: conflict[rng.choice([1, 2])], result))


@given(st.dictionaries(texts, values(), max_size=6), some_values, randoms)
def test_edits_to_different_members_always_merge(merge, base, others, rng):
    ours, theirs, expected = base.copy(), base.copy(), base.copy()
    for key in sorted({*base, "new", "newer"}):
        value = edited(base.get(key), rng, others)
        is_removed = rng.random() < 0.3
        for side in (rng.choice([ours, theirs]), expected):
            side[key] = value
            if is_removed:
                del side[key]
    nested = [{"outer": {"inner": side}} for side in (base, ours, theirs, expected)]
    assert merge(*nested[:3]) == (0, jcs_check.dumps(nested[3]).decode())


@needs_git
def test_what_git_merges_by_lines_comes_out_the_same(merge, put):
    rng, compared = random.Random(1), 0

    def changed(elements):
        elements = elements.copy()
        for _ in range(rng.randint(1, 2)):
            at = rng.randint(0, len(elements))
            added = [f"{at}{rng.choice('ab')}"][: rng.randint(0, 1)]
            elements[at : at + rng.randint(0, 2)] = [each for each in added if each not in elements]
        return elements

    for _ in range(EXAMPLES):
        base = list(range(rng.randint(0, 9)))
        sides = [base, changed(base), changed(base)]
        lines = ["".join(f"{json.dumps(each)}\n" for each in side) for side in sides]
        paths = list(map(put, "bot", lines))
        gits = git("merge-file", "-p", paths[1], paths[0], paths[2], check=False)
        status, result = merge(*sides)
        if gits.returncode == status == 0:
            assert json.loads(result) == list(map(json.loads, gits.stdout.split()))
            compared += 1
    assert compared > EXAMPLES / 5


def test_markers_stand_around_only_the_member_concerned(merge):
    base, ours, theirs = (
        {"a": 0, "m": {"v": 0}},
        {"a": 1, "m": {"v": 1}},
        {"a": 0, "m": {"v": 2}, "z": []},
    )
    lines = ["{", '  "a": 1,', '  "m": {', "<<<<<<< ours", '    "v": 1', "=======", '    "v": 2']
    lines += [">>>>>>> theirs", "  },", '  "z": []', "}", ""]
    assert merge(base, ours, theirs) == (1, "\n".join(lines))


def test_an_empty_base_has_no_members(merge):
    assert merge("", {"a": 1, "c": 3}, {"b": 2, "c": 3.0}) == (0, '{"a":1,"b":2,"c":3}')


def test_the_result_takes_the_configuration_of_the_named_path(merge, put):
    put("web/.jcs-check.toml", 'indent = "tab"\nprofile = "distribution"\nkey-order = "z"')
    sides = "{\r\n}", '{\r\n"id":9007199254740993}', '{\r\n"z":"<"}'
    expected = '{\r\n\t"z": "\\u003c",\r\n\t"id": 9007199254740993\r\n}\r\n'
    assert merge(*sides, "--path", "web/a.json") == (0, expected)


def test_a_changed_line_end_is_a_change_like_any_other(merge):
    for sides in itertools.permutations(['{"a":1}\n', '{"b":2}']):
        assert merge("{}", *sides, "--final-newline=allow") == (0, '{"a":1,"b":2}\n')


def test_one_side_may_change_the_kind_of_line_end_and_the_other_drop_the_last(merge):
    for sides in itertools.permutations(['{"a":1}\r\n', '{"b":2}']):
        assert merge("{}\n", *sides, "--final-newline=allow") == (0, '{"a":1,"b":2}')


def test_records_merge_as_lines_and_stay_lines(merge):
    path = ["--path", "-a.jsonl"]
    assert merge("[1]\n2\n", "0\n[1]\n2\n", "[1.0]\n2\n3\n", *path) == (0, "0\n[1]\n2\n3\n")
    conflict = "[1]\n<<<<<<< ours\n[2]\n=======\n[3]\n>>>>>>> theirs\n"
    assert merge("[1]\n", "[1]\n[2]\n", "[1]\n[3]\n", *path) == (1, conflict)
    assert merge("1\n", "1\n", "", *path) == (0, "")


def test_markers_surround_whole_records(merge):
    sides = (f'{{"id":1,"a":{a},"b":{b}}}\n{{"id":2}}\n' for a, b in [(0, 0), (1, 0), (2, 5)])
    lines = ["<<<<<<< ours", '{"a":1,"b":5,"id":1}', "=======", '{"a":2,"b":5,"id":1}']
    assert merge(*sides, "--lines") == (1, "\n".join([*lines, ">>>>>>> theirs", '{"id":2}', ""]))


def test_identity_is_a_configuration_key_and_starts_at_each_record_of_json_lines(merge, put):
    sides = [f'{{"id":1,"l":[{{"a":{a},"b":{b},"k":1}}]}}\n' for a, b in [(0, 0), (1, 0), (0, 1)]]
    assert merge(*sides, "--lines")[0] == 1
    put(".jcs-check.toml", '[[overrides]]\nfiles = "ours"\nidentity = "/l=k"')
    assert merge(*sides, "--lines") == (0, '{"id":1,"l":[{"a":1,"b":1,"k":1}]}\n')
    assert merge(*sides, "--lines", "--identity=/other=k")[0] == 1


@pytest.mark.parametrize("entry", ["/l", "/l=", "l=k", "/l=k,k"])
def test_a_malformed_identity_is_trouble(merge, entry):
    assert merge([1], [2], [1], f"--identity={entry}")[0] == 2


def test_the_deepest_arrays_meet_no_recursion(merge):
    sides = ["[" * 990 + inner + "]" * 990 for inner in ("1,2,3", "0,2,3", "1,2,4")]
    assert merge(*sides) == (0, "[" * 990 + "0,2,4" + "]" * 990)


def test_unordered_is_a_configuration_key_and_the_command_line_wins(merge, put):
    put(".jcs-check.toml", 'unordered = [""]')
    assert merge("1\n", "1\n3\n", "1\n2\n", "--lines") == (0, "1\n3\n2\n")
    assert merge([1], [1, 3], [1, 2], "--unordered=/other")[0] == 1


@pytest.mark.parametrize(("theirs", "status"), [('{"b":2}', 0), ('{"a":2}', 1)])
def test_the_deepest_nesting_meets_no_recursion(merge, theirs, status):
    sides = ['{"k":' * 999 + inner + "}" * 999 for inner in ("{}", '{"a":1}', theirs)]
    result = merge(*sides)
    assert result[0] == status
    assert jcs_check.canonicalize(keeping("ours", result[1])).startswith(b'{"k":' * 999 + b'{"a":1')
