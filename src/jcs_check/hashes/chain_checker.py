"""Compares the hashes that records hold with those that they really have. It reads no file.

It is given each record in turn, already hashed. For the records A, B and C:

    A's link is `first_link`    B's link is the hash of A    C's link is the hash of B
    each one's own hash is its real one                      the hash of C is `expect`

It remembers only the first record and the latest, so memory is bounded. A refused record has no
hash, so the link after it is not compared: one fault gets one finding.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from jcs_check.document.records_report import RecordsReport
from jcs_check.findings import rules
from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.remedies import remedy
from jcs_check.hashes.chain_messages import MismatchExplainer
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.hashed_record import ABSENT, HashedRecord, StoredValue, text_of
from jcs_check.tokenizer.long_strings import START_LENGTH

_NO_RECORD_BEFORE = (
    "this is one document, so it has no link to verify"
    + remedy("; if it is JSON Lines, name this file alone and pass {}", "lines", True)
    + remedy("; if its records are in an array, point to that with {}", "records")
    + remedy("; to verify its own hash, pass {}", "hash_at")
)
_NOTHING_COMPARED = (
    "nothing was compared: there is only one record, and it has no link"
    + remedy("; to verify its own hash, pass {}", "hash_at")
    + remedy(" or {}", "expect")
)
_CANNOT_PREPEND = (
    "the link cannot be prepended: it must be null, absent or a string of fewer than "
    f"{START_LENGTH} characters"
)


class ChainChecker:
    """Adds a finding to the report for each hash or link that is wrong."""

    def __init__(
        self, chain: ChainOptions, report: RecordsReport, explainer: MismatchExplainer
    ) -> None:
        self.first: HashedRecord | None = None  # None if that record was refused
        self.last: HashedRecord | None = None  # likewise
        self.is_at_start = True
        self._chain, self._report, self._explainer = chain, report, explainer

    def add(self, record: HashedRecord, *, checks_link: bool = True) -> None:
        """Compare a record's link and its own hash, and move on to the next."""
        if checks_link:
            self.check_link(record)
        self.move_past(record, record)
        hash_at = self._chain.hash_at
        if hash_at and not self._holds(record.own_hash, record.actual):
            describe = partial(self._explainer.describe, "own hash", record.own_hash, record)
            self._refuse(record, lambda: describe("the record"), hash_at)

    def move_past(self, first: HashedRecord | None, last: HashedRecord | None) -> None:
        """Pass over records that need no more comparing. None stands for one that was refused."""
        if self.is_at_start:
            self.first = first
        self.last, self.is_at_start = last, False

    def check_link(self, record: HashedRecord) -> None:
        """Report a link that is not the hash of the record before."""
        chain, link, before = self._chain, record.link, self.last
        if not chain.link_at:
            return
        if before:
            if self._holds(link, before.actual):
                return
            # A wrong hash in the record before has a finding already, and one edit gets only one.
            stored_before = chain.parser.parse(text_of(before.own_hash))
            if not (stored_before and self._holds(link, stored_before)):
                describe = partial(self._explainer.describe, "link", link, before)
                target = f"the record before, {before.location},"
                self._refuse(record, lambda: describe(target), chain.link_at)
        elif self.is_at_start and chain.first_link and not chain.is_first_link(link):
            self._refuse(record, self._explainer.describe_first_link(link), chain.link_at)
        elif chain.prepend_link and (link is None or len(text_of(link)) >= START_LENGTH):
            self._refuse(record, _CANNOT_PREPEND, chain.link_at)

    def finish(self, count: int, *, is_one_document: bool) -> None:
        """Compare the last hash with the expected one, and refuse records that proved nothing."""
        chain, last = self._chain, self.last
        if last and chain.expect and last.actual != chain.expect:
            what = "the hash" if is_one_document else "the last record's hash"
            message = f"{what} is {last.actual}, but {chain.expect} was expected"
            message += self._explainer.cause(last, chain.expect)
            self._report.add_refusal(rules.DIGEST, message, last.place, past_limit=True)
        if not last or chain.hash_at or chain.expect or count > 1 or self._report.refused:
            return
        if is_one_document and not (chain.first_link and last.link is not ABSENT):
            self._refuse(last, _NO_RECORD_BEFORE, ())
        elif last.link is ABSENT:
            self._refuse(last, _NOTHING_COMPARED, chain.link_at or ())

    def _holds(self, stored: StoredValue, wanted: str) -> bool:
        """Return whether a stored value is this hash, in any of its spellings."""
        return stored == wanted or self._chain.parser.parse(text_of(stored)) == wanted

    def _refuse(self, record: HashedRecord, message: str | Callable[[], str], at: Steps) -> None:
        """Add a finding about the value at a pointer in a record."""
        self._report.add_refusal(rules.DIGEST, message, record.place, format_pointer(at))
