"""Holds the Python profiles to `json.dumps` itself, and to the hook that is built on it."""

import hashlib
import json
import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pre_commit_hooks import pretty_format_json
from strategies import chunk_sizes, floats, randoms, values, write_loosely
from support import PYTHON_PROFILES, examine, rules_of, tuned

import jcs_check
from jcs_check.cli import main

every_profile = pytest.mark.parametrize("profile", PYTHON_PROFILES)
any_values = values(st.integers(-9, 99) | st.integers() | floats)
indents = st.sampled_from([None, None, None, 0, 1, 2, 4, 12, "tab"])


def by_json(value, profile, indent=None):
    arguments = PYTHON_PROFILES[profile]
    if indent is None:
        return json.dumps(value, sort_keys=True, **arguments).encode()
    arguments = {**arguments, "separators": None, "indent": "\t" if indent == "tab" else indent}
    return json.dumps(value, sort_keys=True, **arguments).encode() + b"\n"


@every_profile
@given(any_values, indents)
def test_values_give_what_json_dumps_gives(profile, value, indent):
    options = {} if indent is None else {"indent": indent}
    assert jcs_check.dumps(value, profile=profile, **options) == by_json(value, profile, indent)


@every_profile
@given(values(), indents, randoms, chunk_sizes)
def test_text_gives_what_json_dumps_gives(profile, value, indent, rng, chunk_size):
    text = write_loosely(value, rng).replace("\r", "")  # or CRLF would be kept
    expected = by_json(json.loads(text), profile, indent)
    options = {"profile": profile, "indent": indent}
    with tuned(chunk_size, bulk=True):
        assert jcs_check.canonicalize(text, **options) == expected
        assert not jcs_check.check(expected, **options)
        assert bool(jcs_check.check(text, **options)) == (text.encode() != expected)
        unindented = by_json(json.loads(text), profile)
        assert jcs_check.digest(text, **options) == hashlib.sha256(unindented).hexdigest()


@every_profile
@given(st.lists(any_values, max_size=6), chunk_sizes)
def test_each_record_gives_what_json_dumps_gives(profile, records, chunk_size):
    text = "".join(json.dumps(record) + "\n" for record in records)
    expected = b"".join(by_json(record, profile) + b"\n" for record in records)
    with tuned(chunk_size):
        assert jcs_check.canonicalize(text, profile=profile, lines=True) == expected
        assert not jcs_check.check(expected, profile=profile, lines=True)


@given(randoms, st.booleans())
def test_many_numbers_at_once_are_written_as_repr_does(rng, in_bulk):
    numbers = [struct.unpack("d", rng.randbytes(8))[0] for _ in range(30)]
    numbers += [round(rng.random(), rng.randint(1, 17)) * 10.0**n for n in range(-9, 23)]
    spelling = rng.choice(["{!r}", "{:.17g}", "{:.3E}", "{:.16e}", "{:.2f}"])
    literals = [spelling.format(number) for number in numbers if abs(number) < 1e300]
    literals = [literal for literal in literals if math.isfinite(float(literal))]
    text = f"[{','.join(literals)},-0,-0.0,0.0001,0.00001]"
    with tuned(bulk=in_bulk):
        written = jcs_check.canonicalize(text, profile="python", allow_rounding=True)
    assert written == by_json(json.loads(text), "python")


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ('"\\ud83d\\uDE00"', ["string-escape"]),
        ('"\\uD83D\\ude00"', ["string-escape"]),
        ('"\\u00E9"', ["string-escape"]),
        ('"\\u007e"', ["string-escape"]),
        ('"\\u0080\\u007f\\uffff"', []),
        ('["é\x7f","é"]', ["string-escape"] * 2),
        ('"\\ude00"', ["lone-surrogate"]),
        ("9007199254740993.0", ["number-precision"]),
        ("1e-400", ["number-precision"]),
        ("900000000000000.01", ["number-format", "number-rounding"]),
    ],
)
def test_what_is_found(text, rules):
    findings, _ = examine(text, profile="python")
    assert rules_of(findings) == rules


@pytest.mark.parametrize(
    ("text", "column"),
    [("[1,2]", 4), ("[1,  2]", 5), ("[1 , 2]", 3), ('{"a":\t1}', 6), ("[ ]", 2), ("[1] ", 4)],
)
def test_a_spaced_form_has_one_space_after_each_comma_and_colon(text, column):
    (finding,), _ = examine(text, profile="python-spaced")
    assert (finding.rule, finding.column) == ("whitespace", column)


@every_profile
@pytest.mark.parametrize("value", ["\ud800", {"\udc00": 1}, ["\ud83d\ude00"], math.nan])
def test_dumps_refuses_what_json_dumps_would_let_through(profile, value):
    with pytest.raises(jcs_check.CanonicalizationError):
        jcs_check.dumps(value, profile=profile)


@pytest.mark.parametrize("profile", ["jcs", "python"])
def test_an_indent_of_none_keeps_one_line(profile):
    assert jcs_check.canonicalize("[ 1 ]", profile=profile, indent="none") == b"[1]"


def test_an_endless_indent_is_refused():
    with pytest.raises(ValueError, match="at most 100"):
        jcs_check.dumps([1], profile="python", indent=10**12)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ([], ["--profile=python", "--indent=2"]),
        (["--indent=4"], ["--profile=python", "--indent=4"]),
        (["--indent=\t"], ["--profile=python", "--indent=tab"]),
        (["--no-ensure-ascii"], ["--profile=python-utf8", "--indent=2"]),
        (["--top-keys=name,id"], ["--profile=python", "--indent=2", "--key-order=/**=name,id"]),
    ],
)
@pytest.mark.parametrize("order", [[], ["--no-sort-keys"]])
def test_a_fix_writes_what_pretty_format_json_writes(tmp_path, theirs, ours, order):
    theirs, ours = theirs + order, ours + order
    text = (
        '{"z":[1.0,1e2,-0.0,1e-7,12345678901234567890,{},[]],"id":"café \\u00a0\U0001f600\x7f",'
        '"deep":[{"b":null,"id":2,"name":{"a":true,"name":"x\\/y"}}],"name":"n","\uff21":0,"😀":1}'
    )
    by_them, by_us = tmp_path / "theirs.json", tmp_path / "ours.json"
    for path in (by_them, by_us):
        path.write_text(text, encoding="utf-8")
    assert pretty_format_json.main(["--autofix", *theirs, str(by_them)]) == 1
    assert main.check(["--no-config", "--fix", *ours, str(by_us)]) == 0
    # On Windows that hook writes CRLF.
    assert by_us.read_bytes() == by_them.read_bytes().replace(b"\r\n", b"\n")
    assert main.check(["--no-config", *ours, str(by_them)]) == 0
