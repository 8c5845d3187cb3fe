import itertools
import json

import pytest
import rfc8785
from hypothesis import assume, given
from hypothesis import strategies as st
from signing.other_signers import (
    DOCUMENT,
    jws_entry,
    private,
    public,
    signature_member,
    verdict,
)
from strategies import chunk_sizes, randoms, texts, values, write_loosely
from support import PROFILES, rules_of, tuned

import jcs_check
from jcs_check.signing import SignatureError, sign, verify
from jcs_check.signing.schemes.jws import JwsScheme

SCHEMES = ["ed25519", "jws", "data-integrity", "jsf"]
FIRST, SECOND = jws_entry(), jws_entry(key=private(number=2))
KEYS = [public(), public(number=2)]


def signed(scheme, document=DOCUMENT):
    return {**document, **signature_member(scheme, document)}


def checked(entries, keys=KEYS, **options):
    return verdict("jws", {**DOCUMENT, "signatures": entries}, keys, **options)


def changed(value, name, replacement, rng):
    """Return a copy in which one value, at any depth, is replaced, removed or added."""
    if not isinstance(value, dict | list) or rng.random() < 0.1:
        return replacement
    copy = value.copy()
    if not value or rng.random() < 0.2:
        return {**value, name: replacement} if isinstance(value, dict) else [*value, replacement]
    step = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    copy[step] = changed(value[step], name, replacement, rng)
    if rng.random() < 0.2:
        del copy[step]
    return copy


@pytest.mark.parametrize("scheme", SCHEMES)
@given(st.dictionaries(texts, values(), max_size=3), texts, values(), randoms, chunk_sizes)
def test_no_change_of_a_signed_value_verifies(scheme, body, name, replacement, rng, chunk_size):
    document = {"body": body}
    member = signature_member(scheme, document)
    other = changed(document, name, replacement, rng)
    assume(isinstance(other, dict) and not other.keys() & member.keys())
    assume(rfc8785.dumps(other) != rfc8785.dumps(document))
    assume("noncharacter" not in rules_of(jcs_check.check(rfc8785.dumps([document, other]))))
    with tuned(chunk_size):
        assert verdict(scheme, write_loosely({**document, **member}, rng)) == "verified"
        assert "wrong signature" in verdict(scheme, write_loosely({**other, **member}, rng))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("value", "written", "rule"),
    [
        (9e15, "9000000000000000.3", "number-"),
        (9e14, "900000000000000.05", "number-rounding"),
        (1, '2,"n":1', "duplicate-key"),
        (1, "+1", "syntax"),
        ("\uffff", '"\uffff"', "noncharacter"),
    ],
)
def test_the_json_is_refused_before_any_signature_counts(scheme, value, written, rule):
    text = json.dumps(signature_member(scheme, {"n": value}))[:-1] + f',"n":{written}}}'
    result = verdict(scheme, text)
    assert result.startswith(rule)
    assert not any(advice in result for advice in ("--", "allow_rounding", "repair"))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_only_utf8_is_verified(scheme):
    text = json.dumps(signed(scheme))
    assert verdict(scheme, text.encode("utf-8-sig")) == "verified"
    assert verdict(scheme, text.encode("utf-16")).startswith("encoding")


@pytest.mark.parametrize(
    ("entries", "keys", "says"),
    [
        ([FIRST, SECOND], KEYS, "verified"),
        ([None, SECOND, jws_entry({}), FIRST], KEYS, "verified"),
        ([FIRST], KEYS, "2 distinct keys are needed, and 1 signed"),
        ([FIRST, FIRST, jws_entry(algorithm="Ed25519")], KEYS, "and 1 signed"),
        ([FIRST, SECOND], [public(), public()], "only 1 distinct key"),
        ([FIRST, jws_entry({})], KEYS, "/signatures/1: wrong signature"),
    ],
)
def test_a_threshold_counts_distinct_keys(entries, keys, says):
    assert says in checked(entries, keys, threshold=2)


@pytest.mark.parametrize(
    ("threshold", "error"), [(0, ValueError), (True, TypeError), ("1", TypeError)]
)
def test_a_threshold_is_a_positive_number(threshold, error):
    with pytest.raises(error, match="threshold"):
        checked([FIRST], threshold=threshold)


def test_an_algorithm_counts_only_with_a_key_of_its_curve():
    entry = jws_entry(algorithm="ES256", key=private("P-256"), header=b'{"alg":"ES384"}')
    assert "suits none of the keys" in checked([entry], public("P-256"))


def test_more_than_a_hundred_signatures_is_a_limit():
    assert checked([FIRST] * 100) == "verified"
    assert checked([FIRST] * 101).startswith("limit /signatures: 101 signatures")


def test_one_short_finding_gives_the_reasons_of_many_signatures():
    entries = [jws_entry(header=b'{"alg":"X%d"}' % number) for number in range(20)]
    result = checked([jws_entry({})] * 3 + entries)
    assert "no signature is good. /signatures/0 and 2 more: wrong signature" in result
    assert result.endswith('"X6" is not supported. And 13 other reasons')


@pytest.mark.parametrize(("used", "asked"), list(itertools.permutations(SCHEMES, 2)))
def test_a_signature_of_another_scheme_is_named(used, asked):
    result = verdict(asked, signed(used))
    assert result.endswith(f"in the scheme {used}; pass scheme={used!r}")
    assert "not signed" not in result


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_nested_signature_or_a_key_is_not_taken_for_the_documents(scheme):
    document = {"key": "ed25519:AAAA", "parts": [signed(each) for each in SCHEMES]}
    assert "not signed" in verdict(scheme, document)


def test_a_wrong_signature_is_not_blamed_on_the_scheme():
    assert verdict("jws", signed("jsf", signed("jws"))).endswith(
        "another key, profile or key order signed it"
    )


def test_a_signature_in_another_member_is_named():
    result = verdict("ed25519", sign("{}", private(), field="seal"))
    assert '"seal" holds a signature' in result
    assert result.endswith("with field='seal'")


@pytest.mark.parametrize("profile", PROFILES)
def test_jws_signs_and_verifies_in_every_profile(profile):
    text = sign('{"a":"<\\n","b":1e2}', private(), scheme="jws", key_id="a", profile=profile)
    text = sign(text, private(number=2), scheme="jws", key_id="b", profile=profile)
    assert verdict("jws", text, KEYS, threshold=2, profile=profile) == "verified"


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_record_of_json_lines_must_be_signed(scheme):
    good, edited = json.dumps(signed(scheme)), json.dumps({**signed(scheme), "name": "other"})
    assert verdict(scheme, f"{good}\n\n{good}\r\n", lines=True) == "verified"
    assert "no records" in verdict(scheme, "\n", lines=True)
    with pytest.raises(SignatureError) as caught:
        verify(f"{good}\n{edited}\n{good}\n{{}}", public(), scheme=scheme, lines=True)
    assert [(f.rule, f.line) for f in caught.value.findings] == [("signature", 2), ("signature", 4)]


@pytest.mark.parametrize(
    ("use", "options", "error", "says"),
    [
        (verify, {"scheme": "jwss"}, ValueError, "did you mean jws"),
        (verify, {"scheme": None}, TypeError, "scheme"),
        (verify, {"field": 1}, TypeError, "field"),
        (sign, {"scheme": "jsf"}, ValueError, "only be verified"),
        (sign, {"key_id": "a:b"}, ValueError, "ASCII letters"),
        (sign, {"scheme": "jws", "key_id": ""}, ValueError, "not empty"),
        (sign, {"scheme": "jws", "key_id": 1}, TypeError, "key_id"),
        (sign, {"lines": True}, TypeError, "lines"),
    ],
)
def test_a_bad_keyword_is_refused(use, options, error, says):
    with pytest.raises(error, match=says):
        use("{}", private() if use is sign else public(), **options)


@pytest.mark.parametrize(
    ("member", "says"),
    [(7, 'HEADER..SIGNATURE". "proof" holds a signature'), ([1] * 101, "limit /signatures: 101")],
    ids=["malformed", "too many"],
)
def test_a_faulty_member_is_reported_even_beside_another_schemes_signature(member, says):
    assert says in verdict("jws", {**signed("data-integrity"), "signatures": member})


def test_a_limit_is_not_taken_for_another_scheme():
    assert verdict("jws", {"proof": [{"proofValue": ""}] * 101}, field="proof").startswith("limit")


def test_a_number_that_python_cannot_hold_is_a_finding():
    text = '{"signatures":[1.5E-99999999999999999999]}'
    assert verdict("jws", text, profile="canonical-form").startswith("limit /signatures")


def test_a_file_that_changes_between_two_passes_is_an_error(put, monkeypatch):
    path = put("a.json", json.dumps(signed("jws")) + " " * 100_000)  # more than a read buffer
    entries = JwsScheme.entries

    def entries_after_a_change(scheme, document):
        path.write_bytes(path.read_bytes().replace(b"signatures", b"signaturez"))
        return entries(scheme, document)

    monkeypatch.setattr(JwsScheme, "entries", entries_after_a_change)
    with pytest.raises(OSError, match="changed"):
        verify(path, public(), scheme="jws")
