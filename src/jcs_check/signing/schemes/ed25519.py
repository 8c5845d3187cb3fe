"""The default scheme: "signature": "ed25519:BASE64", over all the other members.

The value may also be "ed25519:KEY_ID:BASE64". The id is not signed, so verifying passes over it.
"""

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
_KEY_ID = "[A-Za-z0-9_-]+"
# 64 bytes. The last digit has four spare bits, and they must be zero.
_VALUE = re.compile(_PREFIX + f"(?:{_KEY_ID}:)?" + "([A-Za-z0-9+/]{85}[AQgw]==)")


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
            raise malformed(
                f'expected "{_PREFIX}" or "{_PREFIX}KEY_ID:", and 64 bytes in padded Base64'
            )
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

    def check_key_id(self, key_id: str) -> None:
        """Raise ValueError unless the id has only the characters that this form allows."""
        if not re.fullmatch(_KEY_ID, key_id):
            raise ValueError(
                f"a key id of the scheme {self.name} is ASCII letters, digits, _ and -, "
                f"not {quote(key_id)}"
            )

    def sign(self, signed_object: SignedObject, key: SigningKey, key_id: str | None) -> str:
        """Return the signature, which may replace only an earlier one, "" or null.

        Without a `key_id`, it gets that of the earlier one.
        """
        earlier = signed_object.field_text
        if earlier is None or (earlier and not earlier.startswith(_PREFIX)):
            raise SignatureProblem(
                f"{quote(signed_object.field)} holds a value that is no Ed25519 signature, and "
                "signing would overwrite it; remove it"
                + remedy(", or choose another member with {}", "field")
            )
        if not key_id and (stored := re.match(f"{_PREFIX}({_KEY_ID}):", earlier)):
            key_id = stored[1]
        start = f"{_PREFIX}{key_id}:" if key_id else _PREFIX
        return start + base64.b64encode(key.sign(signed_object.unsigned_bytes)).decode()

    def is_already_stored(self, signed_object: SignedObject, value: object) -> bool:
        """Return whether the document already has this signature."""
        return signed_object.field_text == value
