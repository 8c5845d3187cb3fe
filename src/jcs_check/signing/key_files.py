"""Reads keys in every format, and writes new ones. No message here shows any part of a key."""

from __future__ import annotations

import base64
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

# First, because it says what to install if `cryptography` is missing.
from jcs_check.signing.keys import (
    PrivateKey,
    PublicKey,
    SigningKey,
    TrustedKey,
    UnsuitedKey,
    describe_unsuited,
)

# isort: split
from cryptography.exceptions import InvalidTag, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ed25519

from jcs_check.signing.multikeys import key_from_multikey
from jcs_check.storage.private_file import create_private

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.types import PublicKeyTypes

_MAX_KEY_FILE = 1 << 20
_PUBLIC_FORMS = (
    "PEM, an OpenSSH line, a JWK, a JWK Set, a Multikey, a did:key, "
    "or an Ed25519 key's 32 bytes in Base64 or hex"
)
_PUBLIC_PEM = (
    rb"(?s)-----BEGIN (?:RSA )?PUBLIC KEY-----(?>(?:(?!-----).)*)-----END (?:RSA )?PUBLIC KEY-----"
)
_ANY_PEM = rb"(?s)-----BEGIN.*?(?:-----END|\Z)"
_SSH_LINE = rb"(?m)^[ \t]*((?:ssh|ecdsa|sk)-\S+[ \t]+\S+)"
_RAW_LINE = rb"(?m)^[ \t]*(?:([0-9a-fA-F]{64})|([A-Za-z0-9+/_-]{43})=?)[ \t\r]*$"
# z6Mk..., alone or in did:key:z6Mk...#z6Mk...
_MULTIKEY_LINE = rb"(?m)^[ \t]*(?:did:key:)?(z[0-9A-Za-z]{45,})(?:#\S*)?[ \t\r]*$"


def read_key_file(path: str | os.PathLike[str]) -> bytes:
    """Return the start of a file, enough for any key file, so that /dev/zero ends too."""
    with open(path, "rb") as file:
        return file.read(_MAX_KEY_FILE)


def private_key_from(
    key: object, kinds: Collection[str], passphrase: bytes | str | None
) -> SigningKey:
    """Return the private key given as a key object, a key file's text, or its path."""
    if isinstance(key, PrivateKey):
        return SigningKey(key, kinds)
    secret = passphrase.encode() if isinstance(passphrase, str) else passphrase
    return load_private(_key_text(key, "private"), kinds, lambda: secret)


def public_keys_from(keys: object, kinds: Collection[str]) -> list[TrustedKey]:
    """Return the public keys given as one or several key objects, key files' texts, or paths."""
    if isinstance(keys, bytes | str | dict) or not isinstance(keys, Iterable):
        keys = [keys]
    found: list[TrustedKey] = []
    for key in keys:
        if isinstance(key, PublicKey):
            found.append(TrustedKey(key, kinds))
        else:
            found += load_public(_key_text(key, "public"), kinds)
    return found


def _key_text(key: object, half: str) -> bytes:
    """Return the bytes of a key that is given as text or as a path."""
    if isinstance(key, os.PathLike):
        return read_key_file(key)
    if isinstance(key, str | bytes):
        return key.encode() if isinstance(key, str) else key
    raise ValueError(f"a {half} key, its text or its path is needed, not {type(key).__name__}")


def _without_byte_order_mark(data: bytes) -> bytes:
    """Return the text as plain UTF-8. Windows tools add a mark, and often write UTF-16."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace").encode()
    return data.removeprefix(b"\xef\xbb\xbf")


def load_private(
    data: bytes, kinds: Collection[str], passphrase: Callable[[], bytes | None]
) -> SigningKey:
    """Return the private key in a key file's text. Raise ValueError unless it is of these kinds.

    `passphrase` is called only if the key is encrypted.
    """
    data = _without_byte_order_mark(data)
    if b"PRIVATE KEY-----" in data:
        # Refused unread: cryptography would warn of it, and no thread-safe way silences a warning.
        if _is_openssh_dsa(data):
            raise UnsuitedKey(describe_unsuited("DSA", kinds))
        return SigningKey(_parse_private_pem(data, passphrase), kinds)
    if data.lstrip().startswith(b"{"):
        from jcs_check.signing.jwk_files import load_private_jwk  # heavy

        return load_private_jwk(data, kinds)
    if any(re.search(form, data) for form in (_PUBLIC_PEM, _SSH_LINE, _RAW_LINE, _MULTIKEY_LINE)):
        raise ValueError("this looks like a public key; signing takes the private one")
    raise ValueError("not a private key in PEM, OpenSSH or JWK form")


def _parse_private_pem(data: bytes, passphrase: Callable[[], bytes | None]) -> Any:
    """Return the key in PEM or OpenSSH text, decrypted if need be, or raise ValueError."""
    is_ssh = b"OPENSSH PRIVATE KEY" in data
    load = serialization.load_ssh_private_key if is_ssh else serialization.load_pem_private_key
    problem = "the private key is damaged"
    try:
        try:
            return load(data, None)
        except (TypeError, ValueError) as error:
            # Older releases of cryptography raise ValueError for an encrypted OpenSSH key.
            if not isinstance(error, TypeError) and "password" not in str(error):
                raise
            problem = "the key is encrypted and no passphrase was given"
            if secret := passphrase():
                problem = "the passphrase is wrong, or the key is damaged"
            return load(data, secret or None)
    except (TypeError, ValueError, InvalidTag, OverflowError):
        raise ValueError(problem) from None
    except (UnsupportedAlgorithm, NotImplementedError):
        raise ValueError("this kind of key or its encryption is not supported") from None


def _is_openssh_dsa(private_key: bytes) -> bool:
    """Return whether this is a DSA key of OpenSSH, which never encrypts the name of the kind."""
    body = private_key.partition(b"PRIVATE KEY-----")[2].partition(b"-----")[0]
    with suppress(ValueError):
        return b"\0\0\0\x07ssh-dss" in base64.b64decode(body)
    return False


def load_public(data: bytes, kinds: Collection[str]) -> list[TrustedKey]:
    """Return every public key in a key file's text. Raise ValueError if one is of another kind."""
    data = _without_byte_order_mark(data)
    if b"PRIVATE KEY-----" in data:
        raise ValueError("this is a private key; verifying takes the public one")
    if data.lstrip().startswith(b"{"):
        from jcs_check.signing.jwk_files import load_public_jwks  # heavy

        return load_public_jwks(data, kinds)
    if any(line.startswith(b"ssh-dss") for line in re.findall(_SSH_LINE, data)):
        raise UnsuitedKey(describe_unsuited("DSA", kinds))  # unread, as a private one is
    try:
        found = list(_parse_public_keys(data))
    except (ValueError, UnsupportedAlgorithm, NotImplementedError):
        raise ValueError("the public key is damaged, or of a kind that is not supported") from None
    if not found and b"CERTIFICATE-----" in data:
        raise ValueError("this is a certificate; openssl x509 -pubkey -noout prints its key")
    if not found:
        raise ValueError(f"not a public key; give {_PUBLIC_FORMS}")
    return [TrustedKey(key, kinds) for key in found]


def _parse_public_keys(data: bytes) -> Iterator[PublicKeyTypes]:
    """Yield the key of each PEM block, and of each line that is a key."""
    yield from map(serialization.load_pem_public_key, re.findall(_PUBLIC_PEM, data))
    yield from map(serialization.load_ssh_public_key, re.findall(_SSH_LINE, data))
    outside_pem = re.sub(_ANY_PEM, b"-", data)  # or a line of a PEM block could pass for a key
    for in_hex, in_base64 in re.findall(_RAW_LINE, outside_pem):
        if in_hex:
            raw = base64.b16decode(in_hex, casefold=True)
        else:
            raw = base64.urlsafe_b64decode(in_base64 + b"=")
        yield ed25519.Ed25519PublicKey.from_public_bytes(raw)
    for multikey in re.findall(_MULTIKEY_LINE, outside_pem):
        yield key_from_multikey(multikey.decode())


def write_pair(path: str) -> None:
    """Write a new private key to `path` and its public key to `path.pub`, both or neither."""
    key, pem = ed25519.Ed25519PrivateKey.generate(), serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    created = []
    try:
        for name, data in ((path, private), (path + ".pub", public)):
            with open(create_private(name), "wb") if name == path else open(name, "xb") as file:
                created.append(name)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
    except BaseException:
        for name in created:
            with suppress(OSError):
                os.unlink(name)
        raise
