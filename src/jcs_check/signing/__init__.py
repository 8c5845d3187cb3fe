"""Sign and verify JSON objects with Ed25519.

The public functions stand here, `scheme` says what is signed, and `key_files` reads and makes
keys. Only that module needs the extra `sign`, so it is imported once a function is called.
"""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from jcs_check import api
from jcs_check.document.json_document import Document
from jcs_check.findings.finding import CanonicalizationError
from jcs_check.options import Options
from jcs_check.signing import scheme
from jcs_check.storage.source import open_source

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
    **options: Unpack[api.ValueKeywords],
) -> bytes:
    """Return the signed document. The key is a key object, a key file's text, or its path."""
    from jcs_check.signing import key_files

    key = key_files.private_key_from(private_key, passphrase)
    with _open_document(source, field, api.options_of("sign", options)) as document:
        signed = io.BytesIO()
        signed.writelines(api.accepted(scheme.sign(document, key.sign, field)).laid_out())
        return signed.getvalue()


def verify(
    source: api.SourceLike,
    public_keys: PublicKey | _KeyText | Iterable[PublicKey | _KeyText],
    *,
    field: str = "signature",
    **options: Unpack[api.FormKeywords],
) -> None:
    """Return if one of the keys signed the document, and raise SignatureError if not."""
    from jcs_check.signing import key_files

    if unknown := options.keys() - api.FormKeywords.__annotations__.keys():
        raise TypeError(f"verify() takes no {', '.join(sorted(unknown))}")
    verifiers = list(map(key_files.verifier, key_files.public_keys_from(public_keys)))
    if not verifiers:
        raise ValueError("verify() needs at least one public key")
    with _open_document(source, field, api.options_of("verify", options)) as document:
        report = scheme.verify(document, verifiers, field)
        if report.refused:
            raise SignatureError(located.finding for located in report)


def _open_document(source: object, field: object, options: Options) -> Document:
    """Open the source as one document. Raise for an argument that signing cannot take."""
    options.require_whole_document()
    if not isinstance(field, str):
        raise TypeError(f"field takes a member's name, not {field!r}")
    if options.lines:
        raise TypeError("a signature covers one document, so signing takes no lines")
    return Document(open_source(source), options)
