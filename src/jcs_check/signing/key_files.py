"""Reads keys in every format, and writes new ones. No message here shows any part of a key."""

from __future__ import annotations

import base64
import os
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from typing import Any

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

from jcs_check.signing import key_text
from jcs_check.signing.key_text import KeyFormat
from jcs_check.signing.multikeys import key_from_multikey
from jcs_check.storage.private_file import create_private

_MAX_KEY_FILE = 1 << 20
_PKCS8_START = "MC4CAQAwBQYDK2VwBCIEIA=="  # all of an Ed25519 key in DER but its seed (RFC 8410)
_SEED_SIZE = 32
_FROM_HEX, _FROM_BASE64 = "xxd -r -p SEED", "tr _- /+ < SEED | base64 -d"
_PUBLIC_FORMS = (
    "PEM, an OpenSSH line, a JWK, a JWK Set, a Multikey, a did:key, "
    "or an Ed25519 key's 32 bytes in Base64 or hex"
)


def read_key_file(path: str | os.PathLike[str], notes: list[str] | None = None) -> bytes:
    """Return the start of a file, enough for any key file, so that /dev/zero ends too.

    If there is more, a remark is added to `notes`.
    """
    with open(path, "rb") as file:
        data = file.read(_MAX_KEY_FILE)
        if not file.read(1):
            return data
    if notes is not None:
        notes.append("only its first 1 MiB is read, and any key after that is not used")
    return data[: data.rfind(b"\n") + 1] or data  # half a line could pass for another key


def private_key_from(
    key: object, kinds: Collection[str], passphrase: bytes | str | None
) -> SigningKey:
    """Return the private key given as a key object, a key file's text, or its path."""
    if isinstance(key, PrivateKey):
        return SigningKey(key, kinds)
    secret = passphrase.encode() if isinstance(passphrase, str) else passphrase
    return load_private(_text_of(key, "private"), kinds, lambda: secret)


def public_keys_from(keys: object, kinds: Collection[str]) -> list[TrustedKey]:
    """Return the public keys given as one or several key objects, key files' texts, or paths."""
    if isinstance(keys, bytes | str | dict) or not isinstance(keys, Iterable):
        keys = [keys]
    found: list[TrustedKey] = []
    for key in keys:
        if isinstance(key, PublicKey):
            found.append(TrustedKey(key, kinds))
        else:
            found += load_public(_text_of(key, "public"), kinds)
    return found


def _text_of(key: object, half: str) -> bytes:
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
    if len(data) == _SEED_SIZE:
        raise ValueError(_describe_seed("cat SEED"))
    data = _without_byte_order_mark(data)
    is_json = data.lstrip().startswith(b"{")
    data = data if is_json else key_text.without_comments(data)
    if b"PRIVATE KEY-----" in data:
        # Refused unread: cryptography would warn of it, and no thread-safe way silences a warning.
        if _is_openssh_dsa(data):
            raise UnsuitedKey(describe_unsuited("DSA", kinds))
        return SigningKey(_parse_private_pem(data, passphrase), kinds)
    if is_json:
        from jcs_check.signing.jwk_files import load_private_jwk  # heavy

        return load_private_jwk(data, kinds)
    forms = {key.form for key in key_text.split_key_text(data).keys}
    if forms in ({KeyFormat.HEX}, {KeyFormat.BASE64}):
        raise ValueError(_describe_seed(_FROM_HEX if KeyFormat.HEX in forms else _FROM_BASE64))
    if forms:
        raise ValueError("this looks like a public key; signing takes the private one")
    raise ValueError("not a private key in PEM, OpenSSH or JWK form")


def _describe_seed(decode: str) -> str:
    """Return the message for 32 bare bytes, given a command that prints them.

    They are not used as they are, since the two halves of a key look the same.
    """
    return (
        "these 32 bytes may be an Ed25519 private key (a seed) or a public one. If the file SEED "
        f"holds a private one, this turns it into PEM: (echo {_PKCS8_START} | base64 -d; {decode}) "
        "| openssl pkey -inform DER -out NEW.pem"
    )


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


def load_public(
    data: bytes, kinds: Collection[str], notes: list[str] | None = None
) -> list[TrustedKey]:
    """Return every public key in a key file's text. Raise ValueError if one is of another kind.

    A remark on whatever else the text holds, but for comments, is added to `notes`.
    """
    notes = [] if notes is None else notes
    data = _without_byte_order_mark(data)
    if b"PRIVATE KEY-----" in data:
        raise ValueError("this is a private key; verifying takes the public one")
    if data.lstrip().startswith(b"{"):
        from jcs_check.signing.jwk_files import load_public_jwks  # heavy

        return load_public_jwks(data, kinds, notes)
    text = key_text.split_key_text(key_text.without_comments(data))
    if lines := text.unused.get(key_text.STRAY_CLOSER):  # any key above it may be a retired one
        raise ValueError(f"line {lines[0]} is {key_text.STRAY_CLOSER}")
    if not text.keys:
        raise ValueError(_why_no_key(data, text))
    if any(key.form is KeyFormat.SSH and key.text.startswith(b"ssh-dss") for key in text.keys):
        raise UnsuitedKey(describe_unsuited("DSA", kinds))  # unread, as a private one is
    try:
        found = [(_parse_public_key(key), key.line) for key in text.keys]
    except (ValueError, UnsupportedAlgorithm, NotImplementedError):
        raise ValueError("the public key is damaged, or of a kind that is not supported") from None
    notes += text.describe_unused()
    if key_text.count_commented_keys(data):
        notes.append("a key in it is commented out, and so not trusted")
    return [TrustedKey(key, kinds).found_at(f"line {line}") for key, line in found]


def _why_no_key(data: bytes, text: key_text.KeyText) -> str:
    """Return the message for a file in which no key was found."""
    for what in (key_text.CERTIFICATE, key_text.OPENSSH_CERTIFICATE):
        if what in text.unused:
            return f"this is {what}"
    if key_text.count_commented_keys(data):
        return "its only keys are commented out, and so not trusted"
    return f"not a public key; give {_PUBLIC_FORMS}"


def _parse_public_key(key: key_text.WrittenKey) -> Any:
    """Return the key that a PEM block or a line holds."""
    if key.form is KeyFormat.PEM:
        return serialization.load_pem_public_key(key.text)
    if key.form is KeyFormat.SSH:
        return serialization.load_ssh_public_key(key.text)
    if key.form is KeyFormat.MULTIKEY:
        return key_from_multikey(key.text.decode())
    if key.form is KeyFormat.HEX:
        raw = base64.b16decode(key.text, casefold=True)
    else:
        raw = base64.b64decode(key.text.replace(b"-", b"+").replace(b"_", b"/") + b"=")
    return ed25519.Ed25519PublicKey.from_public_bytes(raw)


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
