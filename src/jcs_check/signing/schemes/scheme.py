"""What every signature scheme provides, and helpers to read a signature's members."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from jcs_check.findings import rules
from jcs_check.signing import algorithms
from jcs_check.signing.base_encodings import decode_base64url
from jcs_check.signing.signed_object import SignatureProblem, SignedObject

if TYPE_CHECKING:
    from jcs_check.signing.keys import SigningKey

MOST_SIGNATURES = 100


class Signature(NamedTuple):
    """One signature that is well formed. Whether it is right is not yet known."""

    algorithm: str  # by its name in JWS
    value: bytes
    message: Callable[[], bytes]  # returns what was signed; called only if a key suits
    written_name: str = ""  # what the document calls the algorithm, if that is another name


class SignatureEntry(NamedTuple):
    """The place of one signature, and what stands there."""

    steps: tuple[str | int, ...]  # the path to it from the member for signatures
    value: Any


class Scheme(ABC):
    """Says where a document's signatures are, and what each one covers."""

    name: str
    default_field: str
    key_kinds: Sequence[str] = algorithms.KEY_KINDS

    @abstractmethod
    def entries(self, signed_object: SignedObject) -> list[SignatureEntry]:
        """Return the entries in the member for signatures, or raise SignatureProblem."""

    @abstractmethod
    def read(self, signed_object: SignedObject, entry: SignatureEntry) -> Signature:
        """Return an entry's signature, or raise SignatureProblem if it cannot count."""

    @abstractmethod
    def recognizes(self, value: object) -> bool:
        """Return whether a member's value looks like this scheme's. This only guides messages."""

    def fields_in(self, signed_object: SignedObject) -> Iterator[str]:
        """Yield the names of the top-level members that seem to hold this scheme's signatures."""
        for name in dict.fromkeys([signed_object.field, self.default_field]):
            with suppress(SignatureProblem):  # too large to be one
                if self.recognizes(signed_object.member(name)):
                    yield name

    def explain_mismatch(
        self,
        signed_object: SignedObject,
        entry: SignatureEntry,
        is_right: Callable[[Signature], bool],
    ) -> str | None:
        """Return the reason why no key made a well-formed signature, if this scheme knows one."""
        return None


class SigningScheme(Scheme):
    """A scheme in which documents can also be signed."""

    def check_key_id(self, key_id: str) -> None:
        """Raise ValueError unless this scheme can store the id."""
        if not key_id or not key_id.isprintable():
            raise ValueError("a key id is printable text, and not empty")

    @abstractmethod
    def sign(self, signed_object: SignedObject, key: SigningKey, key_id: str | None) -> object:
        """Return the new value of the member for signatures, or raise SignatureProblem."""

    @abstractmethod
    def is_already_stored(self, signed_object: SignedObject, value: object) -> bool:
        """Return whether the member for signatures already has a value that `sign` returned."""

    def warnings(
        self, signed_object: SignedObject, key: SigningKey, key_id: str | None
    ) -> Iterator[str]:
        """Yield what the signer should know about the result of `sign` with these arguments."""
        return iter(())


def numbered_entries(values: list[Any], *steps: str) -> list[SignatureEntry]:
    """Return an entry for each element of the array that `steps` lead to."""
    check_signature_count(values)
    return [SignatureEntry((*steps, index), value) for index, value in enumerate(values)]


def check_signature_count(signatures: list[Any]) -> None:
    """Raise SignatureProblem if there are so many signatures that checking them would stall."""
    if len(signatures) > MOST_SIGNATURES:
        problem = f"{len(signatures):,} signatures are more than the {MOST_SIGNATURES} allowed"
        raise SignatureProblem(problem, rules.LIMIT)


def malformed(problem: str) -> SignatureProblem:
    """Return the error for a signature that does not have its scheme's form."""
    return SignatureProblem(f"malformed signature: {problem}")


def string_member(holder: object, name: str) -> str:
    """Return the string in a member of a signature's object, or raise SignatureProblem."""
    value = holder.get(name) if isinstance(holder, dict) else None
    if not isinstance(value, str):
        raise malformed(f'expected an object with a string in "{name}"')
    return value


def base64url_member(holder: object, name: str) -> bytes:
    """Return the bytes that a member holds in Base64url, or raise SignatureProblem."""
    try:
        return decode_base64url(string_member(holder, name))
    except ValueError:
        raise malformed(f'"{name}" is not Base64url without padding') from None


def without(members: dict[str, Any], name: str) -> dict[str, Any]:
    """Return a copy of an object without one member."""
    return {key: value for key, value in members.items() if key != name}
