"""What holds for every document, profile, chunk size and budget."""

import json
from decimal import Decimal

import canonicaljson
import pytest
import rfc8785
from fuzz.oracle import holds_invariants
from hypothesis import example, given
from hypothesis import strategies as st
from securesystemslib.formats import encode_canonical
from strategies import (
    chunk_sizes,
    damage,
    integers,
    randoms,
    texts,
    values,
    values_for,
    write_loosely,
)
from support import PROFILES, outcome, rules_of, tuned

import jcs_check

every_profile = pytest.mark.parametrize("profile", PROFILES)
layouts = st.fixed_dictionaries(
    {},
    optional={
        "indent": st.integers(1, 4),
        "final_newline": st.sampled_from(["allow", "require"]),
        "sort_keys": st.booleans(),
    },
)


def exactly(text):
    return json.loads(text, parse_float=Decimal, strict=False)


def is_clean(text, **options):
    return not any(finding.severity == "error" for finding in jcs_check.check(text, **options))


@given(values(), randoms, chunk_sizes, st.booleans())
def test_jcs_equals_the_rfc8785_package(value, rng, chunk_size, bulk):
    with tuned(chunk_size, bulk=bulk):
        assert jcs_check.canonicalize(write_loosely(value, rng)) == rfc8785.dumps(value)
        assert jcs_check.dumps(value) == rfc8785.dumps(value)


@pytest.mark.parametrize(
    ("profile", "peer"),
    [
        ("olpc", lambda value: encode_canonical(value).encode()),
        ("matrix", canonicaljson.encode_canonical_json),
    ],
)
@given(values(integers), randoms, chunk_sizes)
def test_integer_profiles_equal_their_reference_packages(profile, peer, value, rng, chunk_size):
    with tuned(chunk_size):
        assert jcs_check.canonicalize(write_loosely(value, rng), profile=profile) == peer(value)


@every_profile
@given(st.data(), randoms, chunk_sizes, layouts)
def test_the_check_passes_exactly_when_a_fix_changes_nothing(profile, data, rng, size, layout):
    text = write_loosely(data.draw(values_for(profile)), rng).encode()
    options = {"profile": profile, **layout}
    with tuned(size):
        fixed = jcs_check.canonicalize(text, **options)
        assert jcs_check.canonicalize(fixed, **options) == fixed
        assert is_clean(fixed, **options)
        for candidate in (text, damage(fixed, rng), damage(fixed, rng)):
            assert is_clean(candidate, **options) == (outcome(candidate, **options)[1] == candidate)


@every_profile
@given(st.data(), randoms)
def test_a_fix_keeps_the_value(profile, data, rng):
    text = write_loosely(data.draw(values_for(profile)), rng)
    fixed = jcs_check.canonicalize(text, profile=profile)
    assert exactly(fixed) == exactly(text)


@every_profile
@given(st.integers(2**53 - 2, 2**53 + 9) | st.integers(-(10**30), 10**30))
@example(9007199254740993)
def test_a_wide_integer_is_kept_or_refused(profile, number):
    findings, fixed = outcome(str(number), profile=profile)
    if fixed is None:
        assert rules_of(findings) in (["number-precision"], ["number-range"])
    else:
        assert exactly(fixed) == number


@every_profile
@given(st.data(), randoms, chunk_sizes, st.sampled_from([1, 500, 3000]), st.sampled_from([0, 1, 2]))
def test_spilled_and_chunked_results_equal_those_in_memory(profile, data, rng, size, budget, most):
    members = data.draw(st.lists(st.tuples(texts, values_for(profile)), max_size=8))
    members += rng.choices(members, k=rng.choice([0, 0, 3])) if members else []
    text = (
        "{" + ",".join(f"{write_loosely(k, rng)}:{write_loosely(v, rng)}" for k, v in members) + "}"
    ).encode()
    options = {
        "profile": profile,
        "max_findings": most,
        "key_order": rng.choice([(), "/*=b,a", "b"]),
    }
    for candidate in (text, damage(text, rng)):
        expected = outcome(candidate, **options)
        with tuned(size, budget, bulk=True):
            assert outcome(candidate, **options) == expected


@given(values(), randoms, chunk_sizes, st.booleans())
def test_damaged_text_is_refused_exactly_when_the_standard_library_refuses_it(
    value, rng, chunk_size, repair
):
    text = damage(write_loosely(value, rng).encode(), rng)
    assert holds_invariants(
        text, chunk_size, rng.choice(PROFILES), repair=repair, indent=rng.choice([0, 2])
    )


@given(values(integers), st.integers(1, 10), chunk_sizes)
def test_the_indented_layout_is_that_of_other_json_writers(value, indent, chunk_size):
    expected = json.dumps(value, indent=indent, sort_keys=True, ensure_ascii=False) + "\n"
    with tuned(chunk_size):
        assert jcs_check.dumps(value, profile="matrix", indent=indent) == expected.encode()
