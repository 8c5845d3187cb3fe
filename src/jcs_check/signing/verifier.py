"""Decides whether a document is signed. Keys, algorithms and the threshold are checked here alone.

A signature that is malformed, unsupported or wrong does not count. It does not spoil the good ones
beside it either, since anyone can add an entry to a list of signatures.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from jcs_check.document.json_document import Document
from jcs_check.document.record_reader import PassFactory, RecordReader, RecordsPass
from jcs_check.document.records import Record
from jcs_check.document.report import Refusal, Report
from jcs_check.document.verifying import read_to_verify, refuse_other_encodings
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import plural, quote
from jcs_check.findings.remedies import remedy
from jcs_check.options import as_count
from jcs_check.signing import algorithms
from jcs_check.signing.schemes import find_signatures
from jcs_check.signing.schemes.scheme import Scheme, Signature, SignatureEntry
from jcs_check.signing.signed_object import SignatureProblem, SignedObject

if TYPE_CHECKING:
    from jcs_check.signing.keys import TrustedKey

_WRONG = "wrong signature: the document changed, or another key, profile or key order signed it"
_MOST_REASONS = 8  # in one message


class Verifier:
    """Checks documents in one scheme. It asks for good signatures by `threshold` distinct keys.

    With `finds_all`, it reads on past the threshold, to tell every key that signed.
    """

    def __init__(
        self,
        scheme: Scheme,
        keys: Sequence[TrustedKey],
        field: str | None,
        threshold: int,
        *,
        finds_all: bool = False,
    ) -> None:
        self._finds_all = finds_all
        self._scheme = scheme
        self._keys = keys
        self.field = scheme.default_field if field is None else field
        self._threshold = as_count("threshold", threshold, least=1)

    def verify(self, document: Document, signers: Counter[int] | None = None) -> Report:
        """Return a report that is refused unless the document, or every record of it, is signed.

        `signers` is told how many records each key signed, by the key's index.
        """
        options = document.options.for_verifying()
        whole = document.under(options._replace(omit=(), select=None))
        if refused := refuse_other_encodings(whole):
            return refused
        reading = _SignaturesPass(whole, self)
        read_to_verify(RecordReader(reading), reading.report, rules.SIGNATURE)
        if signers is not None:
            signers.update(reading.signers)
        return reading.report

    def verify_record(self, document: Document, signers: set[int]) -> Report:
        """Return the report on one document or record. Add the index of each key that signed."""
        signed_object = SignedObject(document, self.field)
        if signed_object.report.refused:
            return signed_object.report
        failure = self._find_failure(signed_object, signers)
        if failure is None:
            return signed_object.report
        if failure.rule == rules.SIGNATURE:
            failure = self._mention_other_signatures(signed_object, failure)
        return signed_object.report.with_refusal(failure)

    def _find_failure(self, signed_object: SignedObject, signers: set[int]) -> Refusal | None:
        """Return why too few keys signed the document, or None if enough did."""
        if not signed_object.has_field:
            problem = f"not signed: the {quote(self.field)} member is missing"
            return Refusal(rules.SIGNATURE, problem)
        try:
            entries = self._scheme.entries(signed_object)
        except SignatureProblem as problem_with_member:
            return signed_object.refusal(problem_with_member)
        if not entries:
            return signed_object.refusal(
                SignatureProblem("not signed: the list of signatures is empty")
            )
        distinct: set[object] = set()
        problems: list[tuple[SignatureEntry, str | None]] = []  # None if it is simply wrong
        for entry in entries:
            try:
                if key := self._find_key(self._scheme.read(signed_object, entry)):
                    distinct.add(key.identity)
                    signers.add(self._keys.index(key))
                else:
                    problems.append((entry, None))
            except SignatureProblem as problem_with_entry:
                problems.append((entry, problem_with_entry.message))
            if len(distinct) >= self._threshold and not self._finds_all:
                break
        if len(distinct) >= self._threshold:
            return None
        return self._describe_failure(signed_object, len(distinct), problems)

    def _find_key(self, signature: Signature) -> TrustedKey | None:
        """Return the key that made a signature. Raise SignatureProblem if none can be tried."""
        algorithm = signature.algorithm
        suited = [key for key in self._keys if algorithm in key.algorithms]
        if not suited:
            raise SignatureProblem(_describe_unusable(signature, self._keys))
        message = signature.message()
        for key in suited:
            if key.verifies(algorithm, signature.value, message):
                return key
        return None

    def _describe_failure(
        self,
        signed_object: SignedObject,
        signers: int,
        problems: list[tuple[SignatureEntry, str | None]],
    ) -> Refusal:
        """Return one finding that says how many keys signed, and why the rest do not count."""
        places: dict[str, list[str]] = {}  # the entries' pointers, by their reason
        for entry, reason in problems:
            reason = reason or self._explain_mismatch(signed_object, entry)
            places.setdefault(reason, []).append(format_pointer([self.field, *entry.steps]))
        if self._threshold == 1 and len(problems) == 1:
            [(reason, [pointer])] = places.items()
            return Refusal(rules.SIGNATURE, reason, pointer)
        sentences = [self._describe_shortfall(signers)]
        for reason, pointers in list(places.items())[:_MOST_REASONS]:
            others = f" and {len(pointers) - 1} more" if len(pointers) > 1 else ""
            sentences.append(f"{pointers[0]}{others}: {reason}")
        if len(places) > _MOST_REASONS:
            sentences.append(f"And {plural(len(places) - _MOST_REASONS, 'other reason')}")
        return signed_object.refusal(SignatureProblem(". ".join(sentences)))

    def _explain_mismatch(self, signed_object: SignedObject, entry: SignatureEntry) -> str:
        """Return the best reason for a signature that is well formed and wrong."""

        def is_right(signature: Signature) -> bool:
            return self._find_key(signature) is not None

        return self._scheme.explain_mismatch(signed_object, entry, is_right) or _WRONG

    def _describe_shortfall(self, signers: int) -> str:
        """Return a sentence that compares the number of keys that signed with the threshold."""
        if self._threshold == 1:
            return "no signature is good"
        text = (
            f"good signatures by {self._threshold} distinct keys are needed, and {signers} signed"
        )
        given = len({key.identity for key in self._keys})
        if given < self._threshold:
            text += f"; the keys given hold only {plural(given, 'distinct key')}"
        return text

    def _mention_other_signatures(self, signed_object: SignedObject, failure: Refusal) -> Refusal:
        """Return the failure, or advice if the document is signed in another scheme or member."""
        if self.field in self._scheme.fields_in(signed_object):  # the right scheme was chosen
            return failure
        for scheme, field in find_signatures(signed_object):
            advice = f"{quote(field)} holds a signature in the scheme {scheme.name}"
            if scheme.name == self._scheme.name:  # a worker has a copy
                advice += remedy("; name that member with {}", "field", field)
            else:
                advice += remedy("; pass {}", "scheme", scheme.name)
                if field != scheme.default_field or self.field != self._scheme.default_field:
                    advice += remedy(", and name that member with {}", "field", field)
            if field != self.field and failure.pointer:  # the member asked for is faulty too
                return failure._replace(message=f"{failure.message}. {advice}")
            return Refusal(rules.SIGNATURE, advice, format_pointer([field]))
        return failure


class _SignaturesPass(RecordsPass):
    """Has a verifier check each record of a file by itself."""

    def __init__(self, document: Document, verifier: Verifier) -> None:
        super().__init__(document)
        self._verifier = verifier
        self.signers = Counter[int]()

    def take_record(self, record: Record) -> None:
        signers: set[int] = set()
        self.report.add_record(self._verifier.verify_record(record, signers), record.place)
        self.signers.update(signers)

    def block_outcome(self) -> Counter[int]:
        return self.signers

    def add_block(self, outcome: Counter[int], lines_before: int) -> None:
        self.signers.update(outcome)

    def for_worker(self) -> PassFactory:
        return partial(_SignaturesPass, verifier=self._verifier)


def _describe_unusable(signature: Signature, keys: Sequence[TrustedKey]) -> str:
    """Return the reason why none of the keys is tried for a signature."""
    algorithm = signature.algorithm
    name = quote(signature.written_name or algorithm)
    if algorithm.lower() == "none":
        return f"its algorithm is {name}, which signs nothing"
    if algorithm in ("HS256", "HS384", "HS512"):
        return f"its algorithm {name} is an HMAC, which no public key can verify"
    kinds = algorithms.key_kinds_for(algorithm)
    if not kinds:
        return f"its algorithm {name} is not supported"
    problem = f"this {name} signature suits none of the keys given"
    for key in keys:
        if key.kind in kinds:  # so only its JWK can have ruled the algorithm out
            return f'{problem}; the "alg" in the {key.kind} JWK allows only {key.algorithms[0]}'
    return f"{problem}; it needs a key of the kind {' or '.join(kinds)}"
