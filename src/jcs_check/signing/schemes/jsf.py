"""The JSON Signature Format (JSF), which CycloneDX uses.

A signature covers the whole document, its own object included, but not its own "value".
"""

from typing import Any

from jcs_check.signing import algorithms
from jcs_check.signing.schemes.scheme import (
    Scheme,
    Signature,
    SignatureEntry,
    base64url_member,
    malformed,
    numbered_entries,
    string_member,
    without,
)
from jcs_check.signing.signed_object import SignatureProblem, SignedObject

# The member's object has exactly one of these: a single signature, or an array of them.
_VALUE, _SIGNERS, _CHAIN = _FORMS = ("value", "signers", "chain")


class JsfScheme(Scheme):
    """One signer, several independent "signers", or a "chain" where each covers those before."""

    name = "jsf"
    default_field = "signature"

    def entries(self, signed_object: SignedObject) -> list[SignatureEntry]:
        """Return the member's object itself, or each element of its array."""
        holder = signed_object.member(signed_object.field)
        forms = _forms_in(holder)
        if len(forms) != 1:
            raise malformed('expected an object with one of "value", "signers" and "chain"')
        [form] = forms
        if form == _VALUE:
            return [SignatureEntry((), holder)]
        if not isinstance(holder[form], list):
            raise malformed(f'"{form}" is not an array')
        return numbered_entries(holder[form], form)

    def read(self, signed_object: SignedObject, entry: SignatureEntry) -> Signature:
        """Return the signature of one signer."""
        holder = signed_object.member(signed_object.field)
        algorithm = string_member(entry.value, "algorithm")
        if "excludes" in holder or "excludes" in entry.value:
            raise SignatureProblem('it has "excludes", which is unsigned, so anyone could add it')
        if algorithm == algorithms.EDDSA:
            raise malformed('JSF names this algorithm "Ed25519" or "Ed448", not "EdDSA"')
        value = base64url_member(entry.value, _VALUE)
        as_signed = _holder_as_signed(holder, entry)
        return Signature(
            algorithm, value, lambda: signed_object.bytes_with(signed_object.field, as_signed)
        )

    def recognizes(self, value: object) -> bool:
        """Return whether a value is an object with a JSF signature, or with an array of them."""
        if not isinstance(value, dict):
            return False
        return _SIGNERS in value or _CHAIN in value or (_VALUE in value and "algorithm" in value)


def _forms_in(holder: object) -> list[str]:
    """Return which of "value", "signers" and "chain" an object has."""
    return [form for form in _FORMS if form in holder] if isinstance(holder, dict) else []


def _holder_as_signed(holder: dict[str, Any], entry: SignatureEntry) -> dict[str, Any]:
    """Return the member's object as it was when this entry's signature was made."""
    unsigned_entry = without(entry.value, _VALUE)
    if not entry.steps:
        return unsigned_entry
    form, index = entry.steps
    earlier = holder[_CHAIN][:index] if form == _CHAIN else []
    return {**holder, str(form): [*earlier, unsigned_entry]}
