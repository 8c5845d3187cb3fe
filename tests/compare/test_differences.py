import json
import random

import jsonpatch
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, containers, edited, randoms, values, write_loosely
from support import all_large, spy

import jcs_check
from jcs_check.compare.text_splitter import TextSplitter


@pytest.fixture
def diff(cli, put):
    def run(old, new, *options, suffix="json"):
        paths = put(f"old.{suffix}", old), put(f"new.{suffix}", new)
        return cli(*options, *paths, tool="diff")

    return run


@given(containers(values()), st.lists(values(), min_size=1, max_size=3), randoms, chunk_sizes)
def test_the_jsonpatch_package_turns_old_into_new(diff, old, others, rng, chunk_size):
    new = edited(old, rng, others)
    with all_large(chunk_size):
        result = diff(write_loosely(old, rng), write_loosely(new, rng), "--format=json")
    operations = json.loads(result.out)
    patched = jsonpatch.apply_patch(old, operations)
    assert jcs_check.dumps(patched) == jcs_check.dumps(new)
    assert result.status == bool(operations) == (jcs_check.dumps(old) != jcs_check.dumps(new))


@pytest.mark.parametrize(
    ("old", "new", "lines"),
    [
        ('{"a": 1.0, "b": "\\u0041"}', '{"b":"A","a":1}', []),
        ("[1]", "[true]", ["~ /0: 1 -> true"]),
        ("{}", "[]", ["~ (root): {} -> []"]),
        (
            '{"a":1,"b/":{"c":2}}',
            '{"b/":{"c":3},"d":[]}',
            ["- /a: 1", "~ /b~1/c: 2 -> 3", "+ /d: []"],
        ),
        ("[1,2,3,4]", "[0,1,2,4]", ["+ /0: 0", "- /2: 3"]),
        (
            '[{"id":1,"v":1}]',
            '[{"id":0},{"id":1,"v":2}]',
            ['+ /0: {"id":0}', '~ /1/v: 1 -> 2  (in "id": 1)'],
        ),
        (
            '[{"sku":"a","t":[1]},{"sku":"b","t":[1]}]',
            '[{"sku":"b","t":[1,2]}]',
            ['- /0: {"sku":"a","t":[1]}', '+ /0/t/1: 2  (in "sku": "b")'],
        ),
        ('[{"id":1,"v":1}]', '[{"id":2,"v":2}]', ['- /0: {"id":1,"v":1}', '+ /0: {"id":2,"v":2}']),
        ('["a b"]', '["a\u00a0b"]', ['~ /0: "a b" -> "a<U+00A0>b"']),
    ],
)
def test_each_difference_is_one_line(diff, old, new, lines):
    result = diff(old, new)
    assert (result.status, result.out.decode().splitlines()) == (bool(lines), lines)


@pytest.mark.parametrize("elements", [list(range(120_000)), [0] * 120_000, [0, 1] * 60_000])
def test_an_element_put_into_a_long_array_is_one_line(diff, elements):
    new = [*elements[:7], "x", *elements[7:]]
    assert diff(json.dumps(elements), json.dumps(new)).out == b'+ /7: "x"\n'


@pytest.mark.parametrize(
    ("options", "lines"),
    [
        ([], ['~ /0/os: "a" -> "c"  (in "v": 1)', '~ /1/py: 2 -> 3  (in "v": 2)']),
        (
            ["--identity==os"],
            [
                '- /0: {"os":"a","py":1,"v":1}',
                '+ /0: {"os":"c","py":1,"v":1}',
                '~ /1/py: 2 -> 3  (in "os": "b")',
            ],
        ),
    ],
)
def test_records_are_paired_by_any_distinct_member_or_the_named_ones(diff, options, lines):
    old = '[{"os":"a","py":1,"v":1},{"os":"b","py":2,"v":2}]'
    new = '[{"os":"c","py":1,"v":1},{"os":"b","py":3,"v":2}]'
    assert diff(old, new, *options).out.decode().splitlines() == lines


def test_a_member_that_an_unchanged_record_has_too_pairs_nothing(diff):
    old, new = '[{"k":1,"v":1},{"k":1,"v":2}]', '[{"k":1,"v":1},7,{"k":1,"v":3}]'
    assert b"(in" not in diff(old, new).out


def test_a_long_value_is_shortened_around_the_difference(diff):
    old, new = (json.dumps(["x" * 200_000 + middle + "y" * 200_000]) for middle in "AB")
    line = diff(old, new).out
    assert (b"xAy" in line, b"xBy" in line, len(line) < 150) == (True, True, True)


@pytest.mark.parametrize("text", ['{"a":1,"a":1}', "9007199254740993", "900000000000000.01", "["])
def test_a_document_that_would_lose_something_is_trouble(diff, text):
    result = diff("900000000000000", text, "--ignore=number-rounding")
    assert (result.status, result.out, result.err[:11]) == (2, b"", b"new.json:1:")


def test_the_configuration_applies_but_not_its_format_or_omit(diff, put):
    put(".jcs-check.toml", 'profile = "distribution"\nformat = "json"\nomit = "/a"')
    result = diff('{"a":9007199254740993}', '{"a":9007199254740992}')
    assert result.out == b"~ /a: 9007199254740993 -> 9007199254740992\n"


@pytest.mark.parametrize("profile", ["jcs", "olpc"])
@pytest.mark.parametrize("form", ["text", "json"])
def test_keys_and_values_stay_text(diff, form, profile):
    hostile = "::stop\x1b[2J\x9b\u202e\u2028\r\n##[error]😀"
    result = diff("{}", json.dumps({hostile: hostile}), "--format", form, "--profile", profile)
    assert all(map(str.isprintable, result.out.decode().split("\n")))
    assert b"##[" not in result.out
    assert form == "text" or json.loads(result.out)[0]["value"] == hostile


def test_the_deepest_nesting_meets_no_recursion(diff):
    old, new = ('{"a":[' * 500 + number + "]}" * 500 for number in "12")
    assert diff(old, new).out.endswith(b"/a/0: 1 -> 2\n")


def test_json_lines_compare_as_an_array_of_records(diff):
    assert (
        diff('{"a":1,"b":0}\n', '0\n{"a":2,"b":0}', suffix="jsonl").out
        == b"+ /0: 0\n~ /1/a: 1 -> 2\n"
    )
    assert diff("", "1\n", suffix="jsonl").out == b"+ /0: 1\n"


def test_one_side_may_be_piped_and_a_missing_one_is_named(cli, put):
    assert cli("-", put("a.json", "1"), stdin=b"1.0", tool="diff") == (0, b"", b"")
    result = cli("a.json", "absent.json", tool="diff")
    assert (result.status, b"absent.json: No such file" in result.err) == (2, True)


@pytest.mark.parametrize("length", [20_000, 130_000])
@pytest.mark.parametrize("kinds", [2, 7])
@pytest.mark.parametrize("is_periodic", [True, False])
def test_a_thousand_edits_to_repeating_values_are_a_thousand_lines(
    diff, length, kinds, is_periodic
):
    rng = random.Random(1)
    old = [index % kinds if is_periodic else rng.randrange(kinds) for index in range(length)]
    new = old.copy()
    for _ in range(1000):
        at = rng.randrange(len(new))
        new[at : at + rng.randint(0, 1)] = [rng.randrange(kinds)][: rng.randint(0, 1)]
    assert len(diff(json.dumps(old), json.dumps(new)).out.splitlines()) <= 1000


def test_records_of_a_long_array_are_matched_by_identity(diff):
    old = [{"sku": f"s{number}", "price": 1} for number in range(12_000)]
    new = [{"sku": "first"}, *({**record, "price": 2} for record in old)]
    lines = diff(json.dumps(old), json.dumps(new)).out.decode().splitlines()
    assert (len(lines), lines[-1]) == (12_001, '~ /12000/price: 1 -> 2  (in "sku": "s11999")')


@pytest.mark.parametrize("options", [[], ["--unordered=all"]])
def test_a_deep_value_is_not_parsed_again_at_every_level(diff, monkeypatch, options):
    parses = spy(monkeypatch, TextSplitter, "_parse")
    payload = list(range(3000))
    old, new = ('[{"k":' * 450 + json.dumps([*payload, last]) + "}]" * 450 for last in "ab")
    assert diff(old, new, *options).status == 1
    assert sum(len(text) for (_, text), _ in parses) < 40 * len(old)


@given(containers(values()), randoms, chunk_sizes)
def test_under_unordered_order_alone_is_no_difference(diff, old, rng, chunk_size):
    def shuffled(value):
        if isinstance(value, list):
            return rng.sample(list(map(shuffled, value)), len(value))
        return {k: shuffled(v) for k, v in value.items()} if isinstance(value, dict) else value

    with all_large(chunk_size):
        assert diff(json.dumps(old), json.dumps(shuffled(old)), "--unordered=all") == (0, b"", b"")
        assert diff(json.dumps([old]), json.dumps([[old]]), "--unordered=all").status == 1


@pytest.mark.parametrize(
    ("old", "new", "pointer", "lines"),
    [
        ("[1,2,2,3]", "[3,2,4,1]", "", ["- /1: 2", "+ /2: 4"]),
        ("[[1,2],[2,1]]", "[[2,1],[1,2]]", "/*", []),
        ('{"a":[1,2],"b":[1,2]}', '{"a":[2,1],"b":[2]}', "/a", ["- /b/0: 1"]),
        ("[[1,2,3]]", "[[2,3,1]]", "", ["- /0/0: 1", "+ /0/2: 1"]),
        ('[{"id":1,"v":0},7]', '[7,{"id":1,"v":1}]', "", ['~ /1/v: 0 -> 1  (in "id": 1)']),
    ],
)
def test_unordered_hides_order_and_nothing_else(diff, old, new, pointer, lines):
    result = diff(old, new, f"--unordered={pointer}")
    assert (result.status, result.out.decode().splitlines()) == (bool(lines), lines)


def test_a_patch_heeds_omit_and_not_unordered(diff):
    old, new = '{"at":1,"list":[1,2]}', '{"at":2,"list":[2,1]}'
    assert diff(old, new, "--omit=/at", "--unordered=all") == (0, b"", b"")
    patch = json.loads(diff(old, new, "--omit=/at", "--unordered=all", "--format=json").out)
    assert jsonpatch.apply_patch(json.loads(old), patch) == {"at": 1, "list": [2, 1]}


def test_an_omit_that_cannot_work_is_named(diff):
    assert b"write * for every element" in diff("[{}]", "[{}]", "--omit=/at").err
    assert diff("[1]", "[2]", "--omit=/0").status == 2


def test_a_configured_lines_false_holds_whatever_the_name(diff, put):
    put(".jcs-check.toml", "lines = false")
    assert diff("[\n1\n]", "[\n2\n]", suffix="jsonl").out == b"~ /0: 1 -> 2\n"


@pytest.mark.parametrize("chunk_size", [4, 32 << 10])
@pytest.mark.parametrize(("name", "options"), [("id", []), ("sku", ["--identity==sku"])])
def test_an_edit_in_a_moved_record_is_shown_but_not_patched_twice(
    cli, put, name, options, chunk_size
):
    old = [{name: number, "text": "x" * 99, "votes": 1} for number in range(9)]
    new = [*old[2:], old[1], {**old[0], "votes": 2}]
    paths = put("old.json", json.dumps(old)), put("new.json", json.dumps(new))
    with all_large(chunk_size):
        lines = cli(*options, *paths, tool="diff").out.decode().splitlines()
        patch = cli(*options, "--format=json", *paths, tool="diff").out
    assert [line for line in lines if line[0] == "~"] == [f'~ /8/votes: 1 -> 2  (in "{name}": 0)']
    assert jsonpatch.apply_patch(old, json.loads(patch)) == new
    assert b"replace" not in patch
