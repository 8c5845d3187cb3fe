import json

import jwt
import pytest
import rfc8785
from signing.other_signers import (
    DOCUMENT,
    base64url,
    jwk_of,
    jws_entry,
    private,
    public,
    verdict,
)

import jcs_check
from jcs_check.signing import sign

GOOD = jws_entry()
TEXT = json.dumps(DOCUMENT)
ALGORITHMS = [
    *[("Ed25519", "EdDSA"), ("Ed25519", "Ed25519"), ("Ed448", "EdDSA"), ("Ed448", "Ed448")],
    *[("P-256", "ES256"), ("P-384", "ES384"), ("P-521", "ES512")],
    *[("RSA", f"{padding}{bits}") for padding in ("RS", "PS") for bits in (256, 384, 512)],
]


def checked(signatures, *keys, **options):
    return verdict("jws", {**DOCUMENT, "signatures": signatures}, keys, **options)


def signed(text=TEXT, key=None, **options):
    return json.loads(sign(text, key or private(), scheme="jws", **options))


def header_of(entry):
    return json.loads(jwt.utils.base64url_decode(entry["protected"]))


@pytest.mark.parametrize(("kind", "algorithm"), ALGORITHMS)
def test_what_pyjwt_signs_verifies_under_its_key_alone(kind, algorithm):
    entry = jws_entry(algorithm=algorithm, key=private(kind))
    assert checked([entry], public(kind, 2), public(kind)) == "verified"
    assert "/signatures/0: wrong signature" in checked([entry], public(kind, 2))


def test_a_compact_detached_signature_verifies():
    assert checked(f"{GOOD['protected']}..{GOOD['signature']}") == "verified"


def test_the_header_is_used_as_stored_and_the_unprotected_one_is_ignored():
    entry = jws_entry(
        header=b' {"kid": "other", "b64": true, "at": 1700000000123456789,\n"alg": "EdDSA"}'
    )
    assert checked([{**entry, "header": {"alg": "none", "crit": ["x"]}}]) == "verified"
    assert 'no string in "alg"' in checked(
        [{**jws_entry(header=b"{}"), "header": {"alg": "EdDSA"}}]
    )


@pytest.mark.parametrize(
    ("header", "says"),
    [
        (b'{"alg":"none"}', "signs nothing"),
        (b'{"alg":"HS256"}', "HMAC"),
        (b'{"alg":"ES256K"}', '"ES256K" is not supported'),
        (b'{"alg":"ES256"}', "suits none of the keys"),
        (b'{"alg":"Ed448"}', "suits none of the keys"),
        (b'{"alg":["EdDSA"]}', 'no string in "alg"'),
        (b'{"alg":"EdDSA","crit":["exp"],"exp":1}', '"crit"'),
        (b'{"alg":"EdDSA","crit":[]}', '"crit"'),
        (b'{"alg":"EdDSA","b64":false}', '"b64"'),
        (b'{"alg":"none","alg":"EdDSA"}', 'duplicate-key error at "/alg"'),
        (b'{"alg":"EdDSA",}', "syntax"),
        (b'{"alg":"EdDSA","a":"\xff"}', "encoding"),
        (b'{"alg":"EdDSA","a":' + b"[" * 5000, "limit"),
        (b'["EdDSA"]', "not a JSON object"),
        (b'\xef\xbb\xbf{"alg":"EdDSA"}', "not a JSON object"),
        ('{"alg":"EdDSA"}'.encode("utf-16-le"), "not a JSON object"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_right_signature_does_not_count_under_a_bad_header(header, says):
    assert says in checked([jws_entry(header=header)])


SPARE_BITS_SET = GOOD["signature"][:-1] + chr(ord(GOOD["signature"][-1]) + 1)


@pytest.mark.parametrize(
    "signatures",
    [
        None,
        7,
        GOOD,
        [None],
        [[GOOD]],
        [{"protected": GOOD["protected"]}],
        [{**GOOD, "protected": 7}],
        [{**GOOD, "protected": "é"}],
        [{**GOOD, "signature": GOOD["signature"] + "=="}],
        [{**GOOD, "signature": GOOD["signature"] + "\n"}],
        [{**GOOD, "signature": SPARE_BITS_SET}],
        [{**GOOD, "signature": "A"}],
        f"{GOOD['protected']}.{base64url(b'{}')}.{GOOD['signature']}",
        f"{GOOD['protected']}..{GOOD['signature']}.",
    ],
    ids=lambda value: "",
)
def test_a_member_of_another_form_is_malformed(signatures):
    assert "malformed" in checked(signatures)


CARD = {"capabilities": {"extensions": [{"uri": "u"}]}, "name": "n", "on": False, "size": 0}


@pytest.mark.parametrize(
    "added",
    [
        {"description": ""},
        {"skills": [{"tags": [], "more": None}, {}]},
        {"capabilities": {"extensions": [{"uri": "u", "required": False}]}},
    ],
)
def test_a_card_signed_without_its_empty_members_fails_and_says_so(added):
    card = {**CARD, **added, "signatures": [jws_entry(CARD)]}
    assert "without its empty members" in verdict("jws", card)
    assert "the document changed" in verdict("jws", {**card, "name": "other"})


def test_a_false_flag_where_a_card_has_none_is_a_change():
    card = {**CARD, "required": False, "signatures": [jws_entry(CARD)]}
    assert "the document changed" in verdict("jws", card)


def test_a_document_too_deep_for_a_card_just_fails():
    text = json.dumps({"signatures": [GOOD]})[:-1] + ',"a":' + "[" * 990 + "]" * 990 + "}"
    assert "the document changed" in verdict("jws", text)


@pytest.mark.parametrize(
    ("kind", "algorithm"),
    [
        ("Ed25519", "EdDSA"),
        ("Ed448", "EdDSA"),
        ("P-256", "ES256"),
        ("P-384", "ES384"),
        ("P-521", "ES512"),
        ("RSA", "RS256"),
    ],
)
def test_what_is_signed_here_verifies_in_pyjwt(kind, algorithm):
    document = signed(key=private(kind), key_id="é")
    [entry] = document.pop("signatures")
    token = f"{entry['protected']}.{base64url(rfc8785.dumps(DOCUMENT))}.{entry['signature']}"
    assert jwt.decode(token, public(kind), [algorithm]) == document == DOCUMENT
    assert header_of(entry) == {"alg": algorithm, "kid": "é", "typ": "JOSE"}


def test_the_key_id_is_the_thumbprint_by_default():
    key = {  # from RFC 8037, appendix A
        "kty": "OKP",
        "crv": "Ed25519",
        "d": "nWGxne_9WmC6hEr0kuwsxERJxWl7MmkZcDusAxyuf2A",
        "x": "11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo",
    }
    [entry] = signed(key=json.dumps(key))["signatures"]
    assert header_of(entry)["kid"] == "kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k"


def test_a_private_jwk_may_choose_among_its_algorithms():
    [entry] = signed(key=json.dumps(jwk_of(private("RSA"), alg="PS384")))["signatures"]
    assert (header_of(entry)["alg"], checked([entry], public("RSA"))) == ("PS384", "verified")


def test_signing_replaces_the_entries_with_its_key_id_and_keeps_the_others():
    stale = jws_entry({}, header=b'{"alg":"EdDSA","kid":"me","typ":"JOSE"}')
    before, after = {**GOOD, "header": {"n": 1.5}}, {"protected": "damaged"}
    text = json.dumps({**DOCUMENT, "signatures": [before, stale, after, stale]})
    first, mine, last = signed(text, private(number=2), key_id="me")["signatures"]
    assert (first, last, checked([mine], public(number=2))) == (before, after, "verified")
    assert signed(text, key_id="you")["signatures"][:4] == [before, stale, after, stale]


def test_a_right_entry_with_another_header_is_replaced():
    entry = jws_entry(header=b'{"alg":"EdDSA","kid":"me"}')
    [new] = signed(json.dumps({**DOCUMENT, "signatures": [entry]}), key_id="me")["signatures"]
    assert header_of(new)["typ"] == "JOSE"


def test_signing_again_with_ecdsa_changes_nothing():
    once = sign(TEXT, private("P-256"), scheme="jws")
    assert sign(once, private("P-256"), scheme="jws") == once


@pytest.mark.parametrize("placeholder", [None, "", []])
def test_a_placeholder_is_replaced(placeholder):
    text = json.dumps({**DOCUMENT, "signatures": placeholder})
    assert signed(text, key_id="k") == signed(key_id="k")


@pytest.mark.parametrize("value", [0, False, {}, GOOD, "a..b", ["Ann"], [{"sig": "00"}]], ids=str)
def test_signing_changes_no_other_value(value):
    with pytest.raises(jcs_check.CanonicalizationError, match="field="):
        signed(json.dumps({"signatures": value}), key_id="k")


def test_no_signature_is_added_past_the_limit():
    assert len(signed(json.dumps({"signatures": [GOOD] * 99}), key_id="k")["signatures"]) == 100
    with pytest.raises(jcs_check.CanonicalizationError, match="limit"):
        signed(json.dumps({"signatures": [GOOD] * 100}), key_id="k")
