"""The default scheme: "signature": "ed25519:BASE64", over all the other members."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import remedy
from jcs_check.signing import algorithms
from jcs_check.signing.schemes.scheme import Signature, SignatureEntry, SigningScheme, malformed
from jcs_check.signing.signed_object import SignatureProblem, SignedObject

if TYPE_CHECKING:
    from jcs_check.signing.keys import SigningKey

_PREFIX = "ed25519:"
# 64 bytes. The last digit has four spare bits, and they must be zero.
_VALUE = re.compile(_PREFIX + r"([A-Za-z0-9+/]{85}[AQgw]==)")


class Ed25519Scheme(SigningScheme):
    """One Ed25519 signature in one string. Signing and verifying need no pass to read it."""

    name = "ed25519"
    default_field = "signature"
    key_kinds = (algorithms.ED25519,)

    def entries(self, signed_object: SignedObject) -> list[SignatureEntry]:
        """Return the member itself as the only entry."""
        return [SignatureEntry((), signed_object.field_text)]

    def read(self, signed_object: SignedObject, entry: SignatureEntry) -> Signature:
        """Return the signature in the string."""
        match = _VALUE.fullmatch(entry.value or "")
        if not match:
            raise malformed(f'expected "{_PREFIX}" and 64 bytes in padded Base64')
        return Signature(
            "Ed25519", base64.b64decode(match[1]), lambda: signed_object.unsigned_bytes
        )

    def recognizes(self, value: object) -> bool:
        """Return whether a value is a whole signature, and not, say, a key with the same prefix."""
        return isinstance(value, str) and bool(_VALUE.fullmatch(value))

    def fields_in(self, signed_object: SignedObject) -> Iterator[str]:
        """Yield the name of every top-level member that holds a signature."""
        if self.recognizes(signed_object.field_text):
            yield signed_object.field
        for name, text in signed_object.members_starting_with(_PREFIX):
            if self.recognizes(text):
                yield name

    def sign(self, signed_object: SignedObject, key: SigningKey, key_id: str | None) -> str:
        """Return the signature, which may replace only an earlier one, "" or null."""
        earlier = signed_object.field_text
        if earlier is None or (earlier and not earlier.startswith(_PREFIX)):
            raise SignatureProblem(
                f"{quote(signed_object.field)} holds a value that is no Ed25519 signature, and "
                "signing would overwrite it; remove it"
                + remedy(", or choose another member with {}", "field")
            )
        return _PREFIX + base64.b64encode(key.sign(signed_object.unsigned_bytes)).decode()

    def is_already_stored(self, signed_object: SignedObject, value: object) -> bool:
        """Return whether the document already has this signature."""
        return signed_object.field_text == value
