import base64
import json

import pytest
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric import ed448, rsa
from signing.other_signers import (
    DOCUMENT,
    base64url,
    jwk_of,
    jws_entry,
    multibase,
    private,
    public,
    verdict,
)

from jcs_check.signing import SignatureError, sign, verify

ALGORITHMS = {
    "Ed25519": "EdDSA",
    "Ed448": "EdDSA",
    "P-256": "ES256",
    "P-384": "ES384",
    "P-521": "ES512",
    "RSA": "RS256",
}
MULTIKEY_PREFIXES = dict(
    zip(ALGORITHMS, ["ed01", "8324", "8024", "8124", "8224", "8524"], strict=True)
)
SHORT_RSA = rsa.RSAPublicNumbers(65537, 2**2046 + 1).public_key()


def pem_of(key):
    return key.public_bytes(forms.Encoding.PEM, forms.PublicFormat.SubjectPublicKeyInfo).decode()


def multikey_of(kind):
    key = public(kind)
    if kind == "RSA":
        raw = key.public_bytes(forms.Encoding.DER, forms.PublicFormat.PKCS1)
    elif kind.startswith("P"):
        raw = key.public_bytes(forms.Encoding.X962, forms.PublicFormat.CompressedPoint)
    else:
        raw = key.public_bytes_raw()
    return multibase(bytes.fromhex(MULTIKEY_PREFIXES[kind]) + raw)


def key_set(*jwks):
    return json.dumps({"keys": jwks})


def signed_by(kind, algorithm=None):
    entry = jws_entry(algorithm=algorithm or ALGORITHMS[kind], key=private(kind))
    return {**DOCUMENT, "signatures": [entry]}


@pytest.mark.parametrize("kind", ALGORITHMS)
def test_a_key_is_read_in_every_format_and_is_one_key_in_all(kind):
    key, multikey = public(kind), multikey_of(kind)
    texts = [
        pem_of(key),
        json.dumps(jwk_of(key), indent=1).encode("utf-16"),
        " " + key_set(jwk_of(key)),
        multikey + "\r\n",
        json.dumps({"type": "Multikey", "publicKeyMultibase": multikey}),
        f"did:key:{multikey}#{multikey}",
        f"{pem_of(public(number=2))}did:key:{multikey}\n",
    ]
    if kind != "Ed448":
        texts.append(key.public_bytes(forms.Encoding.OpenSSH, forms.PublicFormat.OpenSSH))
    document = signed_by(kind)
    assert [verdict("jws", document, text) for text in texts] == ["verified"] * len(texts)
    assert "only 2 distinct keys" in verdict("jws", document, texts, threshold=3)


def test_an_rsa_modulus_is_one_key_whatever_its_padding_and_exponent():
    jwk = jwk_of(public("RSA"))
    padded = base64url(b"\0" + base64.urlsafe_b64decode(jwk["n"] + "=="))
    keys = key_set(jwk, {**jwk, "n": padded}, {**jwk, "e": "Aw"})
    assert "only 1 distinct key" in verdict("jws", signed_by("RSA"), keys, threshold=2)


def test_the_default_scheme_takes_its_keys_from_a_mixed_set():
    keys = key_set(jwk_of(public("P-256")), jwk_of(public()))
    assert verdict("ed25519", sign("{}", private()), keys) == "verified"


@pytest.mark.parametrize(
    ("kind", "allowed", "used", "says"),
    [
        ("RSA", "PS256", "PS256", "verified"),
        ("RSA", "PS256", "RS256", 'the "alg" in the RSA JWK allows only PS256'),
        ("Ed25519", "Ed25519", "EdDSA", "verified"),
    ],
)
def test_a_jwk_that_names_an_algorithm_is_held_to_it(kind, allowed, used, says):
    key = json.dumps(jwk_of(public(kind), alg=allowed))
    assert says in verdict("jws", signed_by(kind, used), key)


@pytest.mark.parametrize(
    ("jwk", "says"),
    [
        ({"kty": "oct", "k": "c2VjcmV0"}, "kty"),
        ({"kty": ["EC"]}, "kty"),
        (jwk_of(public(), crv="X25519"), "crv"),
        (jwk_of(public(), use="enc"), "use"),
        (jwk_of(public(), key_ops=["sign"]), "key_ops"),
        (jwk_of(public(), key_ops="verify"), "key_ops"),
        (jwk_of(public(), alg="HS256"), "alg"),
        (jwk_of(SHORT_RSA), "2,048 bits"),
    ],
)
def test_a_jwk_for_another_use_is_refused_alone_and_passed_over_in_a_set(jwk, says):
    document = signed_by("Ed25519")
    with pytest.raises(ValueError, match=says):
        verdict("jws", document, json.dumps(jwk))
    with pytest.raises(ValueError, match="no signature key"):
        verdict("jws", document, key_set(jwk))
    assert verdict("jws", document, key_set(jwk, jwk_of(public()))) == "verified"


@pytest.mark.parametrize(
    ("use", "key", "says"),
    [
        (verify, json.dumps(jwk_of(private())), "private key"),
        (verify, key_set(jwk_of(public()), jwk_of(private("P-256"))), "private key"),
        (verify, key_set(jwk_of(public()), jwk_of(public(), x=base64url(bytes(32)))), "weak"),
        (verify, pem_of(ed448.Ed448PublicKey.from_public_bytes(bytes(57))), "weak"),
        (verify, json.dumps(jwk_of(public("RSA"), e="AQ")), "damaged"),
        (verify, json.dumps(jwk_of(public("P-256"), y="AQ")), "damaged"),
        (verify, json.dumps(jwk_of(public("P-256"), crv="Ed25519")), "damaged"),
        (verify, json.dumps(jwk_of(public(), x=None)), "damaged"),
        (verify, '{"keys":{}}', "array of objects"),
        (verify, '{"keys":[1]}', "array of objects"),
        (verify, '{"kty":"EC","kty":"OKP"}', "duplicate-key"),
        (verify, pem_of(SHORT_RSA), "2,048 bits"),
        (verify, pem_of(public("K")), "secp256k1"),
        (verify, multibase(b"\xec\x01" + bytes(range(32))), "not supported"),
        (verify, multikey_of("P-256")[:-1], "damaged"),
        (verify, "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----", "certificate"),
        (verify, jwk_of(public()), "not dict"),
        (sign, json.dumps(jwk_of(public())), "public key"),
        (verify, '{"type":"Multikey"}', "publicKeyMultibase"),
        (verify, '{"type":"Multikey","publicKeyMultibase":"z6Mk"}', "damaged"),
        (verify, '{"type":"Multikey","secretKeyMultibase":"z3u2"}', "private key"),
        (sign, '{"type":"Multikey","secretKeyMultibase":"z3u2"}', "PEM, OpenSSH or JWK"),
        (sign, multikey_of("Ed25519"), "public key"),
        (sign, key_set(jwk_of(private())), "one private key"),
        (sign, json.dumps(jwk_of(private(), use="enc")), "use"),
        (sign, json.dumps(jwk_of(private()))[:-2], "bad JSON"),
        (sign, private("K"), "secp256k1"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_key_that_cannot_be_used_is_named_and_never_shown(use, key, says):
    with pytest.raises(ValueError, match=says) as caught:
        use("{}", key, scheme="jws")
    assert not isinstance(caught.value, SignatureError)
    assert max(map(len, str(caught.value).split())) < 20


def test_an_rsa_key_whose_exponent_is_one_is_refused():
    der = public("RSA").public_bytes(forms.Encoding.DER, forms.PublicFormat.PKCS1)
    body = der[4:].removesuffix(b"\x02\x03\x01\x00\x01") + b"\x02\x01\x01"
    text = base64.encodebytes(b"\x30\x82" + len(body).to_bytes(2) + body).decode()
    with pytest.raises(ValueError, match=r"weak|damaged"):
        verify(
            "{}",
            f"-----BEGIN RSA PUBLIC KEY-----\n{text}-----END RSA PUBLIC KEY-----",
            scheme="jws",
        )
