import json
import random

import pytest
from support import examine, places_of, rules_of, spy, tuned

import jcs_check
from jcs_check.storage import spill


def test_every_duplicate_is_found_with_the_line_of_the_first_use():
    findings, fixed = examine('{"a":0,\n"b":{"x":1,\n"x":1},\n"\\u0061":2,\n"a":3}')
    duplicates = [(f.line, f.pointer, f.message) for f in findings if f.rule == "duplicate-key"]
    assert duplicates == [
        (3, "/b/x", '"x" already appears on line 2'),
        (4, "/a", '"a" already appears on line 1'),
        (5, "/a", '"a" already appears on line 1'),
    ]
    assert fixed is None


@pytest.mark.parametrize("text", ['[{"a":1},{"a":{"a":1}}]', '{"":0,"a":1}', '{"e\u0301":1,"é":2}'])
def test_keys_that_only_look_alike_are_no_duplicates(text):
    assert examine(text) == ([], text.encode())


def test_the_empty_key_can_be_a_duplicate():
    assert rules_of(examine('{"":0,"":1}')[0]) == ["duplicate-key"]


def test_order_is_reported_once_an_object_with_columns_in_characters():
    findings, _ = examine('[0,{"é/~":{"z":1,"y":2,"x":3},"b":4,"a":5}]')
    assert places_of(findings) == [("key-order", 1, 18, "/1/é~1~0/y"), ("key-order", 1, 31, "/1/b")]
    assert findings[0].offset == 18


@pytest.mark.parametrize("limit", [1, 2, 3])
def test_the_listed_findings_are_the_first_of_each_rule(limit):
    text = '{"b":1.0,"b":{"c":2.0,"c":3.0,"c":4.0},"b":5.0}'
    everything, _ = examine(text, max_findings=0)
    listed, _ = examine(text, max_findings=limit)
    for rule in ("duplicate-key", "number-format"):
        assert [f for f in listed if f.rule == rule] == [f for f in everything if f.rule == rule][
            :limit
        ]


def test_a_spilled_object_is_sorted_and_its_last_duplicate_located():
    keys = [f"key {number}" for number in range(3000)]
    random.Random(1).shuffle(keys)
    value = dict.fromkeys(keys, "v")
    text = json.dumps(value, indent=0)
    with tuned(1000, 20_000):
        assert json.loads(jcs_check.canonicalize(text), object_pairs_hook=list) == sorted(
            value.items()
        )
        last = jcs_check.check(text[:-1] + f',"{keys[5]}":0}}')[-1]
    assert (last.rule, last.line, last.pointer) == ("duplicate-key", 3002, f"/{keys[5]}")
    assert last.message.endswith("on line 7")


def test_long_keys_wait_on_disk_and_still_compare(monkeypatch):
    read_back = spy(monkeypatch, spill.ParkedKey, "__str__")
    one, two = "k" * 2000 + "1", "k" * 2000 + "2"
    findings, fixed = examine(
        json.dumps({two: {one: 0, two: [0] * 400}, one: 0}, separators=(",", ":"))
    )
    assert [(f.rule, f.pointer) for f in findings] == [("key-order", f"/{one}")]
    assert json.loads(fixed, object_pairs_hook=list) == [
        (one, 0),
        (two, [(one, 0), (two, [0] * 400)]),
    ]
    assert {key for _, key in read_back} == {one, two}


ORDERS = [
    (["b"], '{"":0,"a":1,"b":2}', '{"b":2,"":0,"a":1}'),
    (["=z,y"], '{"y":{"y":0,"z":1},"z":2}', '{"z":2,"y":{"y":0,"z":1}}'),
    (["/*/1=b"], '{"x":[{"a":0,"b":1},{"a":0,"b":1}]}', '{"x":[{"a":0,"b":1},{"b":1,"a":0}]}'),
    (["/*=b", "/1=c"], '[{"a":0,"b":1},{"b":0,"c":1}]', '[{"b":1,"a":0},{"c":1,"b":0}]'),
    (["/a~1b=é"], '{"a/b":{"a":0,"é":1}}', '{"a/b":{"é":1,"a":0}}'),
]


@pytest.mark.parametrize(("key_order", "text", "canonical"), ORDERS)
def test_listed_names_come_first_where_the_pointer_matches(key_order, text, canonical):
    options = {"profile": "distribution", "key_order": key_order}
    findings, fixed = examine(text, **options)
    assert (set(rules_of(findings)), fixed) == ({"key-order"}, canonical.encode())
    assert examine(canonical, **options)[0] == []


def test_duplicates_are_found_under_a_custom_order():
    findings, fixed = examine('{"b":0,"a":1,"b":2}', profile="distribution", key_order="b")
    assert (rules_of(findings), fixed) == (["duplicate-key", "key-order"], None)
