import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, floats, integers, randoms, write_loosely
from support import examine, spy, tuned

import jcs_check
from jcs_check.profiles.layout import Indenter, lay_out
from jcs_check.writer.assemble import Assembler

arrays = st.recursive(integers | floats | st.none(), lambda inner: st.lists(inner, max_size=6))


@pytest.mark.parametrize("profile", ["jcs", "canonical-form"])
@given(st.lists(arrays, min_size=3), randoms, chunk_sizes)
def test_copied_arrays_equal_rebuilt_ones(profile, value, rng, chunk_size):
    text = write_loosely({"a": [[value]], "b": value}, rng)
    with tuned(len(text) + 1):
        expected = jcs_check.canonicalize(text, profile=profile)
    with tuned(chunk_size):
        assert jcs_check.canonicalize(text, profile=profile) == expected


def test_numbers_that_grow_a_lot_are_written_a_few_at_a_time(monkeypatch):
    calls = spy(monkeypatch, Assembler, "assemble")
    fixed = jcs_check.canonicalize(
        io.BytesIO(b"[" + b'{"b":1e3999,"a":[2e3999]},' * 200 + b"0]"), profile="olpc"
    )
    zeros = "0" * 3999
    assert fixed.decode() == "[" + f'{{"a":[2{zeros}],"b":1{zeros}}},' * 200 + "0]"
    at_once = [sum(len("".join(each.values)) for each in siblings) for _, siblings in calls]
    assert max(at_once) < len(fixed) / 10


def test_more_shapes_than_the_cache_holds_are_all_sorted(monkeypatch):
    calls = spy(monkeypatch, Assembler, "_new_shape")
    objects = [{f"z{number}": 0, f"a{number}": 1} for number in range(6000)]
    expected = json.dumps(objects, sort_keys=True, separators=(",", ":"))
    assert jcs_check.canonicalize(json.dumps(objects)) == expected.encode()
    (assembler, _), _ = calls[-1]
    assert len(assembler._shapes) < len(objects) / 2


def test_a_deep_indented_array_is_laid_out_in_pieces():
    value = [0] * 3000
    for _ in range(100):
        value = [value]
    expected = (json.dumps(value, indent=4) + "\n").encode()
    assert jcs_check.dumps(value, indent=4) == expected
    assert jcs_check.check(expected, indent=4) == []
    pieces = list(lay_out([jcs_check.dumps(value)], Indenter(b"    ")))
    assert max(map(len, pieces)) < len(expected) / 2


def test_a_string_longer_than_a_chunk_keeps_every_character():
    value = 'é😀"\\\n\0x' * 500
    assert examine(json.dumps([value]))[1] == json.dumps([value], ensure_ascii=False).encode()


@given(st.lists(arrays, min_size=3), randoms, chunk_sizes)
def test_pointers_and_diffs_count_the_arrays_that_they_skip(cli, value, rng, chunk_size):
    text = f'{{"a":[{write_loosely(value, rng)},[[[[[[]]]]],0,1.0]],"b":[[],2.0]}}'.encode()
    arguments = ["--diff", "--quiet", "--max-findings=0"]
    with tuned(len(text) + 1):
        expected = cli(*arguments, stdin=text)
    with tuned(chunk_size):
        assert cli(*arguments, stdin=text) == expected
    assert b"(at /a/1/2)" in expected.out
