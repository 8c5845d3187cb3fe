import json

import jsonpatch
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, containers, edited, randoms, spell, values
from support import all_large

import jcs_check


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
        result = diff(spell(old, rng), spell(new, rng), "--format=json")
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
        ('[{"id":1,"v":1}]', '[{"id":0},{"id":1,"v":2}]', ['+ /0: {"id":0}', "~ /1/v: 1 -> 2"]),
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
    assert diff('{"a":1}\n', '0\n{"a":2}', suffix="jsonl").out == b"+ /0: 0\n~ /1/a: 1 -> 2\n"
    assert diff("", "1\n", suffix="jsonl").out == b"+ /0: 1\n"


def test_one_side_may_be_piped_and_a_missing_one_is_named(cli, put):
    assert cli("-", put("a.json", "1"), stdin=b"1.0", tool="diff") == (0, b"", b"")
    result = cli("a.json", "absent.json", tool="diff")
    assert (result.status, b"absent.json: No such file" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "text", "shown"),
    [
        ("a.json", b'{"b":1e999,"b":[]}', b'{\n  "b": 1e999,\n  "b": []\n}\n'),
        ("a.json", "[1]".encode("utf-16"), b"[\n  1\n]\n"),
        ("a.jsonl", b"[1]\n2\n", b"[\n  1\n]\n2\n"),
        *[("a.json", text, text) for text in (b"", b"<<<<<<< ours\n", b'"\xff"', b"[" * 2000)],
    ],
    ids=range(7),
)
def test_textconv_lays_out_what_it_can_and_copies_the_rest(cli, put, name, text, shown):
    put(".jcs-check.toml", "not TOML")
    assert cli("--textconv", put(name, text), tool="diff") == (0, shown, b"")
