"""JSON Web Signatures (RFC 7515) whose payload is the canonical form without their member.

The member is an array of {"protected": HEADER, "signature": VALUE}, as in an A2A Agent Card, or
one string, "HEADER..VALUE".
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from jcs_check import api
from jcs_check.findings.finding import CanonicalizationError, first_error
from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import remedy
from jcs_check.signing.base_encodings import encode_base64url
from jcs_check.signing.schemes import agent_cards
from jcs_check.signing.schemes.scheme import (
    Signature,
    SignatureEntry,
    SigningScheme,
    base64url_member,
    check_signature_count,
    malformed,
    numbered_entries,
)
from jcs_check.signing.signed_object import ABSENT, SignatureProblem, SignedObject

if TYPE_CHECKING:
    from jcs_check.signing.keys import SigningKey


class JwsScheme(SigningScheme):
    """Any number of signers, none of whose signatures covers another's."""

    name = "jws"
    default_field = "signatures"

    def entries(self, signed_object: SignedObject) -> list[SignatureEntry]:
        """Return the elements of the array, or the compact string as one such element."""
        value = signed_object.member(signed_object.field)
        if isinstance(value, list):
            return numbered_entries(value)
        if not isinstance(value, str) or value.count(".") != 2:
            raise malformed('expected an array of signatures, or "HEADER..SIGNATURE"')
        protected, payload, signature = value.split(".")
        if payload:
            raise malformed(
                "the JWS carries a payload of its own, so it is not about this document"
            )
        return [SignatureEntry((), {"protected": protected, "signature": signature})]

    def read(self, signed_object: SignedObject, entry: SignatureEntry) -> Signature:
        """Return an entry's signature of the document."""
        return _signature_over(signed_object.unsigned_bytes, entry.value)

    def recognizes(self, value: object) -> bool:
        """Return whether a value is an array of JWS entries, or a compact detached JWS."""
        if isinstance(value, list):
            return any(isinstance(entry, dict) and "protected" in entry for entry in value)
        return _looks_compact(value)

    def explain_mismatch(
        self,
        signed_object: SignedObject,
        entry: SignatureEntry,
        is_right: Callable[[Signature], bool],
    ) -> str | None:
        """Return a message if the signature is right for the payload that an A2A SDK makes."""
        for payload in agent_cards.payloads_of_the_sdks(signed_object.unsigned_bytes):
            if is_right(_signature_over(payload, entry.value)):
                return agent_cards.SIGNED_WITHOUT_EMPTY_MEMBERS
        return None

    def sign(self, signed_object: SignedObject, key: SigningKey, key_id: str | None) -> list[Any]:
        """Return the entries with a new one, in the place of any that had its key id."""
        key_id = key.thumbprint() if key_id is None else key_id
        header = {"alg": key.algorithm, "kid": key_id, "typ": "JOSE"}
        protected = encode_base64url(api.dumps(header)).decode()
        entries = _entries_to_keep(signed_object)
        has_this_id = [_key_id_of(entry) == key_id for entry in entries]
        place = has_this_id.index(True) if any(has_this_id) else len(entries)
        # ECDSA gives another signature each time, and an unchanged file should stay unchanged.
        if any(has_this_id) and _is_still_right(entries[place], protected, signed_object, key):
            new_entry = entries[place]
        else:
            signature = key.sign(_signing_input(protected, signed_object.unsigned_bytes))
            new_entry = {"protected": protected, "signature": encode_base64url(signature).decode()}
        entries = [entry for entry, drops in zip(entries, has_this_id, strict=True) if not drops]
        entries.insert(place, new_entry)
        check_signature_count(entries)
        return entries

    def is_already_stored(self, signed_object: SignedObject, value: object) -> bool:
        """Return whether the document already has these entries."""
        return bool(signed_object.member(signed_object.field) == value)

    def warnings(
        self, signed_object: SignedObject, key: SigningKey, key_id: str | None
    ) -> Iterator[str]:
        """Warn if another key's entry may be lost, or if the A2A SDKs would refuse this card."""
        if key_id is not None:  # the default id, a thumbprint, is no other key's
            entries = _entries_to_keep(signed_object)
            replaced = [entry for entry in entries if _key_id_of(entry) == key_id]
            if not all(_is_signed_by(entry, signed_object, key) for entry in replaced):
                yield (
                    f"replaced the signature with the key id {quote(key_id)}, which another key "
                    "made, unless the document has changed since; each key needs an id of its own"
                )
        yield from agent_cards.warnings_for_a_signer(signed_object.unsigned_bytes)


def _signing_input(protected: str, payload: bytes) -> bytes:
    """Return the bytes that a JWS signs. The header is used as it is stored."""
    return protected.encode() + b"." + encode_base64url(payload)


def _signature_over(payload: bytes, entry: Any) -> Signature:
    """Return an entry's signature of a payload. Its unsigned "header" member is never read."""
    header = _protected_header(entry)
    algorithm = header.get("alg")
    if not isinstance(algorithm, str):
        raise malformed('the protected header has no string in "alg"')
    if "crit" in header:
        raise SignatureProblem('its header lists extensions in "crit", and none is supported')
    if header.get("b64", True) is not True:
        raise SignatureProblem('its header asks for an unencoded payload ("b64"): not supported')
    value = base64url_member(entry, "signature")
    return Signature(algorithm, value, lambda: _signing_input(entry["protected"], payload))


def _protected_header(entry: object) -> dict[str, Any]:
    """Return the members of an entry's protected header, or raise SignatureProblem."""
    text = base64url_member(entry, "protected")
    # A NUL is how UTF-16 or UTF-32 shows. `loads` would convert them, and skip a byte-order mark.
    if b"\0" in text or not text.lstrip().startswith(b"{"):
        raise malformed("the protected header is not a JSON object in UTF-8")
    try:
        header: dict[str, Any] = api.loads(text, allow_rounding=True)  # no number is used
    except CanonicalizationError as error:
        first = first_error(error.findings)
        # Only the rule: the finding's advice is about files, and cannot apply to a signed header.
        place = f" at {quote(first.pointer)}" if first.pointer else ""
        raise malformed(f"the protected header has a {first.rule} error{place}") from None
    return header


def _key_id_of(entry: object) -> object:
    """Return the "kid" in an entry's protected header, or None."""
    with suppress(SignatureProblem):
        return _protected_header(entry).get("kid")
    return None


def _entries_to_keep(signed_object: SignedObject) -> list[Any]:
    """Return the entries that a document has. Raise SignatureProblem for any other value."""
    value = signed_object.member(signed_object.field)
    if value in (ABSENT, None, ""):
        return []
    if _looks_compact(value):
        raise SignatureProblem(
            f"{quote(signed_object.field)} holds one JWS as a string, and signing writes an array; "
            'to keep it, change "HEADER..VALUE" to [{"protected":"HEADER","signature":"VALUE"}], '
            "or else remove it" + remedy(", or choose another member with {}", "field")
        )
    if not isinstance(value, list) or not all(map(_looks_like_an_entry, value)):
        raise SignatureProblem(
            f"{quote(signed_object.field)} holds a value that is no array of JWS signatures, and "
            "signing would change it; remove it"
            + remedy(", or choose another member with {}", "field")
        )
    return value


def _looks_compact(value: object) -> bool:
    """Return whether a value seems to be a detached JWS in one string."""
    return isinstance(value, str) and value.startswith("ey") and ".." in value


def _looks_like_an_entry(value: object) -> bool:
    """Return whether a value is a JWS entry, even a damaged one, and not some other format's."""
    return isinstance(value, dict) and ("protected" in value or "signature" in value)


def _is_still_right(
    entry: Any, protected: str, signed_object: SignedObject, key: SigningKey
) -> bool:
    """Return whether an entry has this header, and is this key's signature of the document."""
    return entry["protected"] == protected and _is_signed_by(entry, signed_object, key)


def _is_signed_by(entry: Any, signed_object: SignedObject, key: SigningKey) -> bool:
    """Return whether an entry is this key's signature of the document."""
    with suppress(SignatureProblem):
        signature = _signature_over(signed_object.unsigned_bytes, entry)
        if signature.algorithm in key.public.algorithms:
            return key.public.verifies(signature.algorithm, signature.value, signature.message())
    return False
