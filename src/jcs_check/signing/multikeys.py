"""Reads a public key from its Multikey text, z6Mk..., which is also the end of a did:key."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519

from jcs_check.signing.base_encodings import decode_multibase

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.types import PublicKeyTypes

# A Multikey's first two bytes say what kind of key follows.
_MULTIKEY_READERS: dict[bytes, Callable[[bytes], PublicKeyTypes]] = {
    b"\xed\x01": ed25519.Ed25519PublicKey.from_public_bytes,
    b"\x83\x24": ed448.Ed448PublicKey.from_public_bytes,
    b"\x80\x24": lambda point: ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point),
    b"\x81\x24": lambda point: ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP384R1(), point),
    b"\x82\x24": lambda point: ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP521R1(), point),
    b"\x85\x24": serialization.load_der_public_key,  # RSA
}


def key_from_multikey(text: str) -> PublicKeyTypes:
    """Return the key that a Multikey's text holds, or raise ValueError."""
    try:
        raw = decode_multibase(text)
        return _MULTIKEY_READERS[raw[:2]](raw[2:])
    except (KeyError, ValueError, UnsupportedAlgorithm):
        raise ValueError("the Multikey is damaged, or of a kind that is not supported") from None
