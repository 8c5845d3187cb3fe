"""Feeds any bytes to the parsers of signatures and keys. None may crash, and none may verify."""

import base64
import json
from contextlib import suppress

import pytest
from signing.other_signers import base64url, jsf_signer, jwk_of, jws_entry, private, proof, public

from jcs_check import CanonicalizationError
from jcs_check.signing import SignatureError, sign, verify

KEYS = [public("Ed25519", 9), public("P-256", 9)]  # which have signed nothing
HOLE = "<fuzz>"
JWS, PROOF, JSF = jws_entry(), proof(), jsf_signer()

# The input goes where HOLE stands. Well-formed surroundings let it reach each scheme's deep checks.
DOCUMENTS = [
    ("ed25519", {"signature": HOLE}),
    ("jws", HOLE),
    ("jws", {"signatures": HOLE}),
    ("jws", {"signatures": [{**JWS, "signature": HOLE}]}),
    ("jws", {"signatures": [JWS], "skills": [], "capabilities": {"extensions": HOLE}}),
    ("data-integrity", {"proof": HOLE}),
    ("data-integrity", {"proof": {**PROOF, "proofValue": HOLE}}),
    ("data-integrity", {"proof": {**PROOF, "@context": HOLE}, "@context": [1, {}]}),
    ("data-integrity", {"proof": {**PROOF, "@context": [1]}, "@context": HOLE}),
    ("jsf", {"signature": HOLE}),
    ("jsf", {"signature": {**JSF, "more": HOLE}}),
    ("jsf", {"signature": {"chain": [HOLE, JSF]}}),
]
JWKS = [
    {"keys": HOLE},
    *[{**jwk_of(public("P-256")), name: HOLE} for name in ("x", "crv", "alg", "key_ops", "x5c")],
    {"kty": "RSA", "e": "AQAB", "n": HOLE},
    {**jwk_of(private()), "d": HOLE},
]
TARGETS = len(DOCUMENTS) + len(JWKS) + 4


def filled(template, data):
    return json.dumps(template).encode().replace(f'"{HOLE}"'.encode(), data)


def check_signature_input(data, target, profile="jcs"):
    """Put the input in the place that `target`, a number below TARGETS, picks."""
    header = {"signatures": [{**JWS, "protected": base64url(data)}]}
    documents = [*DOCUMENTS, ("jws", header)]
    if target < len(documents):
        scheme, template = documents[target]
        _check_document(filled(template, data), scheme, profile)
        return
    pem = b"-----BEGIN PUBLIC KEY-----\n%b-----END PUBLIC KEY-----" % base64.encodebytes(data)
    keys = [data, b"did:key:z" + data, pem, *(filled(template, data) for template in JWKS)]
    _check_key(keys[target - len(documents)])


def _check_document(text, scheme, profile):
    with pytest.raises(SignatureError) as caught:
        verify(text, KEYS[:1] if scheme == "ed25519" else KEYS, scheme=scheme, profile=profile)
    assert all(finding.message.isprintable() for finding in caught.value.findings)
    if scheme == "jws":  # whatever can be signed then verifies
        try:
            signed = sign(text, private(), scheme="jws", key_id="k", profile=profile)
        except CanonicalizationError:
            return
        verify(signed, public(), scheme="jws", profile=profile)


def _check_key(text):
    with pytest.raises(ValueError):  # noqa: PT011 - a bad key, or else an unsigned document
        verify("{}", text, scheme="jws")
    with suppress(ValueError):
        sign("{}", text, scheme="jws")
