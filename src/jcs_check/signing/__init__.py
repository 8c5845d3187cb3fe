"""Signs JSON objects, and verifies the signatures of several schemes.

The public functions stand here. Behind them:

- `signer` and `verifier` do the work that is the same in every scheme;
- `schemes/` says where each scheme's signatures are and what they cover, and reads the document
  through `signed_object`;
- `key_files`, `jwk_files` and `multikeys` read keys into the classes of `keys`, which sign and
  verify bytes, partly through `jose`. Only these five need the extra `sign`, so they are imported
  late;
- `signature_detection` tells a merge whether a member looks like a signature;
- `algorithms` and `base_encodings` are small tables and decoders.
"""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from jcs_check import api
from jcs_check.document.json_document import Document
from jcs_check.document.open_document import open_document
from jcs_check.findings.finding import CanonicalizationError
from jcs_check.findings.remedies import Caller
from jcs_check.options import Options
from jcs_check.signing.schemes import DEFAULT_SCHEME, scheme_named, signing_scheme_named
from jcs_check.signing.signer import Signer
from jcs_check.signing.verifier import Verifier
from jcs_check.storage.source import open_source

if TYPE_CHECKING:
    from jcs_check.signing.keys import PrivateKey, PublicKey

    _KeyText = bytes | str | os.PathLike[str]

__all__ = ["SignatureError", "sign", "verify"]

_SIGN_CALLER = Caller(
    [*api.ValueKeywords.__annotations__, "scheme", "field", "key_id"], is_python=True
)
_VERIFY_CALLER = Caller(
    [*api.FormKeywords.__annotations__, "scheme", "field", "threshold", "lines"], is_python=True
)


class SignatureError(CanonicalizationError):
    """The document is not validly signed by enough of the keys. `findings` says why."""


def sign(
    source: api.SourceLike,
    private_key: PrivateKey | _KeyText,
    *,
    scheme: str = DEFAULT_SCHEME,
    field: str | None = None,
    key_id: str | None = None,
    passphrase: bytes | str | None = None,
    **options: Unpack[api.ValueKeywords],
) -> bytes:
    """Return the signed document. The key is a key object, a key file's text, or its path."""
    from jcs_check.signing import key_files, keys

    chosen = signing_scheme_named(scheme)
    try:
        key = key_files.private_key_from(private_key, chosen.key_kinds, passphrase)
    except keys.UnsuitedKey as error:
        raise ValueError(_SIGN_CALLER.fit(str(error))) from None
    signer = Signer(chosen, key, field, key_id)
    settings = api.options_of("sign", options, _SIGN_CALLER)
    if settings.lines:
        raise TypeError("sign() signs one document, so it takes no lines")
    with _open_document(source, field, settings) as document:
        signed = io.BytesIO()
        signed.writelines(api.accepted(signer.sign(document)).laid_out())
        return signed.getvalue()


def verify(
    source: api.SourceLike,
    public_keys: PublicKey | _KeyText | Iterable[PublicKey | _KeyText],
    *,
    scheme: str = DEFAULT_SCHEME,
    field: str | None = None,
    threshold: int = 1,
    lines: bool = False,
    **options: Unpack[api.FormKeywords],
) -> None:
    """Return if `threshold` of the keys signed the document, and raise SignatureError if not.

    With `lines`, that must hold for every record of JSON Lines.
    """
    from jcs_check.signing import key_files, keys

    api.refuse_other_keywords("verify", options, api.FormKeywords.__annotations__.keys())
    chosen = scheme_named(scheme)
    try:
        trusted = key_files.public_keys_from(public_keys, chosen.key_kinds)
    except keys.UnsuitedKey as error:
        raise ValueError(_VERIFY_CALLER.fit(str(error))) from None
    if not trusted:
        raise ValueError("verify() needs at least one public key")
    verifier = Verifier(chosen, trusted, field, threshold)
    settings = api.options_of("verify", {**options, "lines": lines}, _VERIFY_CALLER)
    with _open_document(source, field, settings) as document:
        report = verifier.verify(document)
        if report.refused:
            raise SignatureError(located.finding for located in report)


def _open_document(source: object, field: object, options: Options) -> Document:
    """Open the source. Raise for an argument that neither signing nor verifying can take."""
    options.require_whole_document()
    if field is not None and not isinstance(field, str):
        raise TypeError(f"field takes a member's name, not {field!r}")
    return open_document(open_source(source), options)
