"""Signs documents in each standard scheme with PyJWT and rfc8785, and no code of ours."""

import base64
import hashlib
import json
from functools import cache

import rfc8785
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, rsa
from jwt.algorithms import get_default_algorithms

from jcs_check.signing import SignatureError, verify

DOCUMENT = {"@context": ["urn:a", {"x": 1}], "name": "é😀", "size": 1e21, "z": {"proof": 1}}
CURVES = {"P-256": ec.SECP256R1, "P-384": ec.SECP384R1, "P-521": ec.SECP521R1, "K": ec.SECP256K1}
BASE58 = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"


@cache
def _rsa_key(number):
    return rsa.generate_private_key(65537, 2048)


def private(kind="Ed25519", number=1):
    if kind == "Ed25519":
        return ed25519.Ed25519PrivateKey.from_private_bytes(bytes([number]) * 32)
    if kind == "Ed448":
        return ed448.Ed448PrivateKey.from_private_bytes(bytes([number]) * 57)
    if kind == "RSA":
        return _rsa_key(number)
    return ec.derive_private_key(1000 + number, CURVES[kind]())


def public(kind="Ed25519", number=1):
    return private(kind, number).public_key()


def jwk_of(key, **more):
    name = {"R": "RS256", "E": "EdDSA"}[type(key).__name__.lstrip("_")[0]]
    name = "ES256" if hasattr(key, "curve") else name
    jwk = json.loads(get_default_algorithms()[name].to_jwk(key))
    jwk.pop("key_ops", None)
    return {**jwk, **more}


def base64url(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def multibase(data):
    number, digits = int.from_bytes(data), ""
    while number:
        number, digit = divmod(number, 58)
        digits = BASE58[digit] + digits
    return "z" + "1" * (len(data) - len(data.lstrip(b"\0"))) + digits


def raw_signature(message, algorithm, key):
    name = "EdDSA" if algorithm.startswith("Ed") else algorithm
    return get_default_algorithms()[name].sign(message, key)


def jws_entry(document=DOCUMENT, algorithm="EdDSA", key=None, header=None):
    """`header` is the exact bytes of the protected header."""
    protected = base64url(header or json.dumps({"alg": algorithm}).encode())
    message = f"{protected}.{base64url(rfc8785.dumps(document))}".encode()
    signature = raw_signature(message, algorithm, key or private())
    return {"protected": protected, "signature": base64url(signature)}


def proof(document=DOCUMENT, algorithm="EdDSA", key=None, **more):
    suite = "eddsa-jcs-2022" if algorithm == "EdDSA" else "ecdsa-jcs-2019"
    options = {"type": "DataIntegrityProof", "cryptosuite": suite, **more}
    hashed = hashlib.sha384 if algorithm == "ES384" else hashlib.sha256
    message = hashed(rfc8785.dumps(options)).digest() + hashed(rfc8785.dumps(document)).digest()
    return {**options, "proofValue": multibase(raw_signature(message, algorithm, key or private()))}


def jsf_signer(document=DOCUMENT, algorithm="Ed25519", key=None, place=lambda it: it, **more):
    """`place` turns the signer's object into the whole member, as it is signed."""
    signer = {"algorithm": algorithm, **more}
    message = rfc8785.dumps({**document, "signature": place(signer)})
    return {**signer, "value": base64url(raw_signature(message, algorithm, key or private()))}


def signature_member(scheme, document=DOCUMENT):
    """Return the member that signs a document with the default key."""
    if scheme == "ed25519":
        signature = private().sign(rfc8785.dumps(document))
        return {"signature": "ed25519:" + base64.b64encode(signature).decode()}
    if scheme == "jws":
        return {"signatures": [jws_entry(document)]}
    if scheme == "jsf":
        return {"signature": jsf_signer(document)}
    return {"proof": proof(document)}


def verdict(scheme, document, keys=None, **options):
    """Return "verified", or else the one error's rule, pointer and message."""
    text = document if isinstance(document, str | bytes) else json.dumps(document)
    try:
        verify(text, keys or public(), scheme=scheme, **options)
    except SignatureError as error:
        [finding] = [finding for finding in error.findings if finding.severity == "error"]
        return f"{finding.rule} {finding.pointer}: {finding.message}"
    return "verified"
