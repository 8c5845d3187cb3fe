"""W3C Data Integrity proofs in the cryptosuites eddsa-jcs-2022 and ecdsa-jcs-2019.

A proof signs two hashes: that of its own members but "proofValue", then that of the document
without any proof. Nothing is fetched, not even a context.
"""

import calendar
import re
from typing import Any

from jcs_check.document.rendering import hash_of
from jcs_check.findings.quoting import quote
from jcs_check.signing.base_encodings import decode_multibase
from jcs_check.signing.schemes.scheme import (
    Scheme,
    Signature,
    SignatureEntry,
    malformed,
    numbered_entries,
    string_member,
    without,
)
from jcs_check.signing.signed_object import ABSENT, SignatureProblem, SignedObject

_PROOF_TYPE = "DataIntegrityProof"
_CONTEXT = "@context"
# For each cryptosuite and size of signature, the algorithm and the hash. The specification lets the
# key's curve decide, which comes to the same, since a signature counts only under a key that suits.
_CRYPTOSUITES = {
    "eddsa-jcs-2022": {64: ("Ed25519", "sha256")},
    "ecdsa-jcs-2019": {64: ("ES256", "sha256"), 96: ("ES384", "sha384")},
}
_DATE_TIME = re.compile(
    r"-?(?P<year>[1-9]\d{3,}|0\d{3})-(?P<month>0[1-9]|1[0-2])-(?P<day>0[1-9]|[12]\d|3[01])"
    r"T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?|24:00:00(?:\.0+)?)"
    r"(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?",
    re.ASCII,
)


class DataIntegrityScheme(Scheme):
    """One proof, or a set of proofs none of which covers another."""

    name = "data-integrity"
    default_field = "proof"

    def entries(self, signed_object: SignedObject) -> list[SignatureEntry]:
        """Return the one proof, or each proof of the set."""
        value = signed_object.member(signed_object.field)
        return numbered_entries(value) if isinstance(value, list) else [SignatureEntry((), value)]

    def read(self, signed_object: SignedObject, entry: SignatureEntry) -> Signature:
        """Return the signature in a proof."""
        proof = entry.value
        cryptosuite = _cryptosuite_of(proof)
        if "previousProof" in proof:
            raise SignatureProblem('it has "previousProof", and proof chains are not supported')
        for name in ("created", "expires"):
            if name in proof and not _is_date_time(proof[name]):
                raise malformed(f'"{name}" is no date and time, such as 2024-02-29T23:59:00Z')
        try:
            value = decode_multibase(string_member(proof, "proofValue"))
            algorithm, hash_name = _CRYPTOSUITES[cryptosuite][len(value)]
        except (ValueError, KeyError):
            sizes = " or ".join(map(str, _CRYPTOSUITES[cryptosuite]))
            raise malformed(f'"proofValue" is not "z" and {sizes} bytes in Base58') from None

        def message() -> bytes:
            proof_options = signed_object.serialize(without(proof, "proofValue"))
            return b"".join(
                hash_of(hash_name, [part]).digest()
                for part in (proof_options, _as_signed(signed_object, proof))
            )

        return Signature(algorithm, value, message, written_name=cryptosuite)

    def recognizes(self, value: object) -> bool:
        """Return whether a value is a proof, or an array with one."""
        return any(isinstance(proof, dict) and "proofValue" in proof for proof in _as_list(value))


def _cryptosuite_of(proof: object) -> str:
    """Return the name of a proof's cryptosuite. Raise SignatureProblem unless it is supported."""
    supported = " and ".join(_CRYPTOSUITES)
    proof_type = string_member(proof, "type")
    if proof_type != _PROOF_TYPE:
        raise SignatureProblem(
            f"the proof type {quote(proof_type)} is not supported, only {_PROOF_TYPE} ({supported})"
        )
    cryptosuite = string_member(proof, "cryptosuite")
    if cryptosuite not in _CRYPTOSUITES:
        raise SignatureProblem(
            f"the cryptosuite {quote(cryptosuite)} is not supported, only {supported}"
        )
    return cryptosuite


def _is_date_time(value: object) -> bool:
    """Return whether a value is a dateTime of XML Schema 1.1. Its time zone may be missing."""
    match = _DATE_TIME.fullmatch(value) if isinstance(value, str) else None
    if not match:
        return False
    year, month, day = int(match["year"][-4:]), int(match["month"]), int(match["day"])
    return day <= calendar.monthrange(2000 + year % 400, month)[1]  # the calendar repeats


def _as_signed(signed_object: SignedObject, proof: dict[str, Any]) -> bytes:
    """Return the canonical bytes of the document without proofs, and with this proof's context.

    The document may have gained contexts since it was signed, but only at the end of its list.
    """
    if _CONTEXT not in proof:
        return signed_object.unsigned_bytes
    signed, present = proof[_CONTEXT], signed_object.member(_CONTEXT)
    # Values are compared by their bytes, in which true is not 1.
    serialize = signed_object.serialize
    if present is not ABSENT:
        if serialize(present) == serialize(signed):
            return signed_object.unsigned_bytes
        start = _as_list(present)[: len(_as_list(signed))]
        if serialize(start) == serialize(_as_list(signed)):
            return signed_object.bytes_with(_CONTEXT, signed)
    raise SignatureProblem('the document\'s "@context" does not start with that of the proof')


def _as_list(value: object) -> list[Any]:
    """Return an array as it is, and any other value as an array of one."""
    return value if isinstance(value, list) else [value]
