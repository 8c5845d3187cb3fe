"""Reads key files that are JSON: one JSON Web Key (JWK), a JWK Set, or a Multikey object."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from jcs_check import api
from jcs_check.findings.finding import CanonicalizationError, first_error
from jcs_check.signing import algorithms, jose
from jcs_check.signing.keys import TRY_ANOTHER_SCHEME, SigningKey, TrustedKey, UnsuitedKey
from jcs_check.signing.multikeys import key_from_multikey

_DID_MEMBERS = {"verificationMethod", "assertionMethod", "didDocument", "publicKeyJwk"}
_IS_A_DID_DOCUMENT = (
    "this is a DID document, or a part of one, and its keys serve several purposes; put the "
    "publicKeyJwk or publicKeyMultibase of the key that you trust in a file of its own"
)


def load_public_jwks(text: bytes, kinds: Collection[str], notes: list[str]) -> list[TrustedKey]:
    """Return the public keys in a JWK, a JWK Set or a Multikey object, or raise ValueError.

    A remark on the keys of a set that are not used is added to `notes`.
    """
    value = _parse(text)
    if value.get("type") == "Multikey":
        return [_public_multikey(value, kinds)]
    if "keys" not in value:
        if "kty" not in value and (_DID_MEMBERS & value.keys() or _has_a_did(value)):
            raise ValueError(_IS_A_DID_DOCUMENT)
        return [_public_key(value, kinds)]
    jwks = value["keys"]
    if not isinstance(jwks, list) or not all(isinstance(jwk, dict) for jwk in jwks):
        raise ValueError('in a JWK Set, "keys" is an array of objects')
    found = []
    skipped: dict[str, list[str]] = {}  # the pointers of the keys, by the reason
    for index, jwk in enumerate(jwks):
        try:
            found.append(_public_key(jwk, kinds).found_at(f"/keys/{index}"))
        except UnsuitedKey as reason:  # a published set also holds keys for other uses
            skipped.setdefault(str(reason), []).append(f"/keys/{index}")
    for why, (first, *others) in skipped.items():
        more = f", nor {len(others):,} more like it" if others else ""
        notes.append(f"the key at {first} is not used{more}: {why}")
    if not found:
        advice = TRY_ANOTHER_SCHEME if len(kinds) < len(algorithms.KEY_KINDS) else ""
        raise UnsuitedKey(f"the JWK Set has no signature key for {', '.join(kinds)}{advice}")
    return found


def load_private_jwk(text: bytes, kinds: Collection[str]) -> SigningKey:
    """Return the private key in the text of one JWK, or raise ValueError."""
    jwk = _parse(text)
    if "keys" in jwk:
        raise ValueError("this is a JWK Set; signing takes one private key")
    if jwk.get("type") == "Multikey":
        raise ValueError(
            "this is a Multikey; signing takes a private key in PEM, OpenSSH or JWK form"
        )
    _require_suited(jwk, "sign")
    if "d" not in jwk:
        raise ValueError("this is a public key; signing takes the private one")
    return SigningKey(jose.key_from_jwk(jwk), kinds, jwk.get("alg"))


def _parse(text: bytes) -> dict[str, Any]:
    """Return the object in a text that starts with a brace, or raise ValueError."""
    try:
        value: dict[str, Any] = api.loads(text)
    except CanonicalizationError as error:
        # Not the finding's own message, which may quote a part of a private key.
        first = first_error(error.findings)
        raise ValueError(f"the JWK is bad JSON: {first.rule} on line {first.line}") from None
    return value


def _has_a_did(members: dict[str, Any]) -> bool:
    """Return whether an object's id is a decentralized identifier."""
    return str(members.get("id")).startswith("did:")


def _public_key(jwk: dict[str, Any], kinds: Collection[str]) -> TrustedKey:
    """Return the public key of one JWK, or raise ValueError."""
    if "d" in jwk:
        raise ValueError("this is a private key; verifying takes the public one")
    _require_suited(jwk, "verify")
    return TrustedKey(jose.key_from_jwk(jwk), kinds, jwk.get("alg"))


def _public_multikey(members: dict[str, Any], kinds: Collection[str]) -> TrustedKey:
    """Return the public key of a W3C Multikey object, or raise ValueError."""
    if "secretKeyMultibase" in members:
        raise ValueError("this is a private key; verifying takes the public one")
    text = members.get("publicKeyMultibase")
    if not isinstance(text, str):
        raise ValueError("the Multikey has no string in publicKeyMultibase")
    return TrustedKey(key_from_multikey(text), kinds)


def _require_suited(jwk: dict[str, Any], operation: str) -> None:
    """Raise UnsuitedKey unless the JWK is of a known kind, and allows the operation."""
    key_type = jwk.get("kty")
    if key_type not in ("EC", "OKP", "RSA"):
        raise UnsuitedKey('a JWK is needed whose "kty" is EC, OKP or RSA')
    if key_type != "RSA" and jwk.get("crv") not in algorithms.KEY_KINDS:
        raise UnsuitedKey('the JWK\'s "crv" is none of Ed25519, Ed448, P-256, P-384 and P-521')
    if jwk.get("use", "sig") != "sig":
        raise UnsuitedKey('the JWK\'s "use" says that it is not for signatures')
    operations = jwk.get("key_ops", [operation])
    if not isinstance(operations, list) or operation not in operations:
        raise UnsuitedKey(f'the JWK\'s "key_ops" do not allow it to {operation}')
