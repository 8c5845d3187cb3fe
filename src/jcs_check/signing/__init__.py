"""Sign and verify JSON objects with Ed25519. Needs the extra `sign`, once a function is called."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from jcs_check import api
from jcs_check.findings.finding import CanonicalizationError
from jcs_check.options import Options

if TYPE_CHECKING:
    from jcs_check.signing.key_files import PrivateKey, PublicKey

    _KeyText = bytes | str | os.PathLike[str]

__all__ = ["SignatureError", "sign", "verify"]


class SignatureError(CanonicalizationError):
    """The document is not validly signed by any of the keys. `findings` says why."""


def sign(
    source: api.SourceLike,
    private_key: PrivateKey | _KeyText,
    *,
    field: str = "signature",
    passphrase: bytes | str | None = None,
    **options: Unpack[api.DocumentKeywords],
) -> bytes:
    """The signed document. The key is a key object, a key file's text, or its path."""
    from jcs_check.signing import key_files as keys
    from jcs_check.signing import scheme as signature

    if not isinstance(private_key, keys.PrivateKey):
        secret = passphrase.encode() if isinstance(passphrase, str) else passphrase
        private_key = keys.load_private(_key_text(private_key), lambda: secret)
    with api.open_document(source, signature.signed_part(Options(**options), field)) as document:
        signed = io.BytesIO()
        signed.writelines(api.accepted(signature.sign(document, private_key)).laid_out())
        return signed.getvalue()


def verify(
    source: api.SourceLike,
    public_keys: PublicKey | _KeyText | Iterable[PublicKey | _KeyText],
    *,
    field: str = "signature",
    **options: Unpack[api.FormKeywords],
) -> None:
    """Return if one of the keys signed the document, and raise SignatureError if not."""
    from jcs_check.signing import key_files as keys
    from jcs_check.signing import scheme as signature

    if loose := options.keys() - api.FormKeywords.__annotations__.keys():
        raise TypeError(f"verify() takes no {', '.join(sorted(loose))}")
    is_many = isinstance(public_keys, Iterable) and not isinstance(public_keys, bytes | str)
    trusted: list[PublicKey] = []
    for key in public_keys if is_many else [public_keys]:  # type: ignore[union-attr]
        is_object = isinstance(key, keys.PublicKey)
        trusted += [keys.require_public(key)] if is_object else keys.load_public(_key_text(key))
    if not trusted:
        raise ValueError("verify() needs at least one public key")
    with api.open_document(source, signature.verified_part(Options(**options), field)) as document:
        report = signature.verify(document, trusted)
        if report.refused:
            raise SignatureError(located.finding for located in report)


def _key_text(key: object) -> bytes:
    from jcs_check.signing import key_files as keys

    if isinstance(key, os.PathLike):
        return keys.read_key_file(key)
    if isinstance(key, str | bytes):
        return key.encode() if isinstance(key, str) else key
    raise ValueError(f"an Ed25519 key of the right half is needed, not {type(key).__name__}")
