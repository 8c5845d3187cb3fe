"""Reads and makes Ed25519 keys. No message here shows any part of a key."""

from __future__ import annotations

import base64
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress

from jcs_check.storage.source import BINARY

try:
    from cryptography.exceptions import InvalidSignature, InvalidTag, UnsupportedAlgorithm
    from cryptography.hazmat.primitives import serialization
    from cryptography.hazmat.primitives.asymmetric import ed25519
except ImportError as error:
    raise ImportError(
        "signing and verifying need the extra 'sign': run pip install \".[sign]\" in a checkout "
        'of jcs-check, or pip install "cryptography[ssh]"'
    ) from error

PrivateKey = ed25519.Ed25519PrivateKey
PublicKey = ed25519.Ed25519PublicKey

_MAX_KEY_FILE = 1 << 20
_PRIME = 2**255 - 19
# The y of each point whose order divides 8. Under such a key, anyone can forge a signature.
_ORDER_8_Y = 0x05FC536D880238B13933C6D305ACDFD5F098EFF289F4C345B027B2C28F95E826
_SMALL_ORDER = frozenset({0, 1, _PRIME - 1, _ORDER_8_Y, _PRIME - _ORDER_8_Y})

# Refused unread: cryptography would warn of it, and no thread-safe way silences a warning.
_DSA = "an Ed25519 key is needed, not a DSA key"
_PUBLIC_FORMS = "PEM, an ssh-ed25519 line, or 32 bytes in Base64 or hex"
_PUBLIC_PEM = (
    rb"(?s)-----BEGIN (?:RSA )?PUBLIC KEY-----(?:(?!-----).)*+-----END (?:RSA )?PUBLIC KEY-----"
)
_SSH_LINE = rb"(?m)^[ \t]*((?:ssh|ecdsa|sk)-\S+[ \t]+\S+)"
_RAW_LINE = rb"(?m)^[ \t]*(?:([0-9a-fA-F]{64})|([A-Za-z0-9+/_-]{43})=?)[ \t\r]*$"


def read_key_file(path: str | os.PathLike[str]) -> bytes:
    """Return the start of a file, enough for any key file, so that /dev/zero ends too."""
    with open(path, "rb") as file:
        return file.read(_MAX_KEY_FILE)


def private_key_from(key: object, passphrase: bytes | str | None) -> PrivateKey:
    """Return the private key given as a key object, a key file's text, or its path."""
    if isinstance(key, PrivateKey):
        return key
    secret = passphrase.encode() if isinstance(passphrase, str) else passphrase
    return load_private(_key_text(key), lambda: secret)


def public_keys_from(keys: object) -> list[PublicKey]:
    """Return the public keys given as one or several key objects, key files' texts, or paths."""
    if isinstance(keys, bytes | str) or not isinstance(keys, Iterable):
        keys = [keys]
    found: list[PublicKey] = []
    for key in keys:
        if isinstance(key, PublicKey):
            found.append(require_public(key))
        else:
            found += load_public(_key_text(key))
    return found


def _key_text(key: object) -> bytes:
    """Return the bytes of a key that is given as text or as a path."""
    if isinstance(key, os.PathLike):
        return read_key_file(key)
    if isinstance(key, str | bytes):
        return key.encode() if isinstance(key, str) else key
    raise ValueError(f"an Ed25519 key of the right half is needed, not {type(key).__name__}")


def verifier(key: PublicKey) -> Callable[[bytes, bytes], bool]:
    """Return a function that tells whether a signature of a message is this key's."""

    def is_right(signature: bytes, message: bytes) -> bool:
        try:
            key.verify(signature, message)
        except InvalidSignature:
            return False
        return True

    return is_right


def _without_byte_order_mark(data: bytes) -> bytes:
    """Return the text as plain UTF-8. Windows tools add a mark, and often write UTF-16."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace").encode()
    return data.removeprefix(b"\xef\xbb\xbf")


def load_private(data: bytes, passphrase: Callable[[], bytes | None]) -> PrivateKey:
    """Return the private key in a key file's text, or raise ValueError.

    `passphrase` is called only if the key is encrypted.
    """
    data = _without_byte_order_mark(data)
    if b"PRIVATE KEY-----" not in data:
        if re.search(_PUBLIC_PEM, data) or re.search(_SSH_LINE, data) or re.search(_RAW_LINE, data):
            raise ValueError("this looks like a public key; signing takes the private one")
        raise ValueError("not a private key in PKCS#8 PEM or OpenSSH form")
    is_ssh = b"OPENSSH PRIVATE KEY" in data
    load = serialization.load_ssh_private_key if is_ssh else serialization.load_pem_private_key
    problem = "the private key is damaged"
    if is_ssh and _is_dsa(data):
        raise ValueError(_DSA)
    try:
        try:
            key = load(data, None)
        except (TypeError, ValueError) as error:
            # Older releases of cryptography raise ValueError for an encrypted OpenSSH key.
            if not isinstance(error, TypeError) and "password" not in str(error):
                raise
            problem = "the key is encrypted and no passphrase was given"
            if secret := passphrase():
                problem = "the passphrase is wrong, or the key is damaged"
            key = load(data, secret or None)
    except (TypeError, ValueError, InvalidTag, OverflowError):
        raise ValueError(problem) from None
    except UnsupportedAlgorithm:
        raise ValueError("this kind of key or its encryption is not supported") from None
    if not isinstance(key, PrivateKey):
        raise ValueError(_describe_wrong_kind(key))
    return key


def _is_dsa(openssh_key: bytes) -> bool:
    """Tell whether an OpenSSH private key is DSA. The name of its kind is never encrypted."""
    body = openssh_key.partition(b"PRIVATE KEY-----")[2].partition(b"-----")[0]
    with suppress(ValueError):
        return b"\0\0\0\x07ssh-dss" in base64.b64decode(body)
    return False


def load_public(data: bytes) -> list[PublicKey]:
    """Return every public key in a key file's text, or raise ValueError."""
    data = _without_byte_order_mark(data)
    if b"PRIVATE KEY-----" in data:
        raise ValueError("this is a private key; verifying takes the public one")
    found: list[object] = []
    ssh_lines = re.findall(_SSH_LINE, data)
    if any(line.startswith(b"ssh-dss") for line in ssh_lines):
        raise ValueError(_DSA)
    try:
        found += map(serialization.load_pem_public_key, re.findall(_PUBLIC_PEM, data))
        found += map(serialization.load_ssh_public_key, ssh_lines)
        if b"-----BEGIN" not in data:  # or a line of some other PEM could pass for a key
            for in_hex, in_base64 in re.findall(_RAW_LINE, data):
                if in_hex:
                    raw = base64.b16decode(in_hex, casefold=True)
                else:
                    raw = base64.urlsafe_b64decode(in_base64 + b"=")
                found.append(PublicKey.from_public_bytes(raw))
    except (ValueError, UnsupportedAlgorithm):
        raise ValueError("the public key is damaged, or is not an Ed25519 key") from None
    if not found:
        raise ValueError(f"not a public key; give {_PUBLIC_FORMS}")
    return [require_public(key) for key in found]


def require_public(key: object) -> PublicKey:
    """Return the key if it is a sound Ed25519 public key, and raise ValueError if not."""
    if not isinstance(key, PublicKey):
        raise ValueError(_describe_wrong_kind(key))
    y = int.from_bytes(key.public_bytes_raw(), "little") & (2**255 - 1)
    if y % _PRIME in _SMALL_ORDER:
        raise ValueError("this is a placeholder or a weak key, under which anyone can sign")
    return key


def _describe_wrong_kind(key: object) -> str:
    """Return the message for a key of another algorithm."""
    return f"an Ed25519 key is needed, not {type(key).__name__.lstrip('_')}"


def write_pair(path: str) -> None:
    """Write a new private key to `path` and its public key to `path.pub`, both or neither."""
    key, pem = PrivateKey.generate(), serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | BINARY
    created = []
    try:
        for name, data, mode in ((path, private, 0o600), (path + ".pub", public, 0o644)):
            with open(os.open(name, flags, mode), "wb") as file:
                created.append(name)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
    except BaseException:
        for name in created:
            with suppress(OSError):
                os.unlink(name)
        raise
