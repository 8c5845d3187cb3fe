"""The pass that hashes each record, and compares the hashes that it holds.

It remembers only the first record and the latest, so memory is bounded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from jcs_check.document.json_document import Document
from jcs_check.document.records import Record
from jcs_check.document.records_pass import PassFactory
from jcs_check.document.records_report import RecordsReport
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.serializing_pass import SerializingPass
from jcs_check.document.verifying_pass import VerifyingPass
from jcs_check.findings import rules
from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.remedies import remedy
from jcs_check.hashes.chain_messages import MismatchExplainer
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.hashed_record import ABSENT, HashedRecord, StoredValue, text_of
from jcs_check.profiles.layout import with_spaces
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import CHUNK_SIZE
from jcs_check.tokenizer.long_strings import START_LENGTH
from jcs_check.tokenizer.record_groups import RecordGroup, RecordPlace
from jcs_check.writer.batched_records import BatchedRecords, Column
from jcs_check.writer.places import OmittedElement
from jcs_check.writer.selection import PointerResults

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
_ROOT_IS_AN_ARRAY = "the root is an array, not a record" + remedy(
    "; if its elements are the records, pass {}", "records", ""
)
_OMITTED_ELEMENT = (
    "a pointer asks to leave an element of an array out of the hash, which cannot be done"
    + remedy("; leave out the whole array with {}", "omit")
)
_CANNOT_PREPEND = (
    "the link cannot be prepended: it must be null, absent or a string of fewer than "
    f"{START_LENGTH} characters"
)


class _BlockOutcome(NamedTuple):
    """What a worker knows of a block. It has checked every link but that of `first`."""

    first: HashedRecord | None
    last: HashedRecord | None
    is_empty: bool
    record_count: int
    pointer_results: PointerResults


class ChainPass(SerializingPass, VerifyingPass):
    """Verifies the hashes of a file's records, and adds its findings to the report.

    `VerifyingPass` finds the records, and `SerializingPass` hands on their bytes. A worker cannot
    check the first link of its block, so it leaves that to the main process.
    """

    rule = rules.DIGEST

    def __init__(
        self,
        document: Document,
        report: RecordsReport | None = None,
        *,
        chain: ChainOptions,
        signature_field: str | None = None,
        is_in_a_worker: bool = False,
    ) -> None:
        super().__init__(document, report)
        self.first: HashedRecord | None = None  # None if that record was refused
        self.last: HashedRecord | None = None  # likewise
        self._is_at_start = True
        self._chain = chain
        self._is_in_a_worker = is_in_a_worker
        self._empty_hash = new_hash(chain.parser.algorithm)
        self._explainer = MismatchExplainer(document, chain, signature_field)
        self._is_one_document = not self._options.lines and self._options.records_at is None
        self._latest_place: RecordPlace  # of a record that was read by itself

    def run(self) -> None:
        """Verify the whole file."""
        try:
            self.read()
        except OmittedElement:
            self.report.add_refusal(rules.DIGEST, _OMITTED_ELEMENT, self._latest_place)
            return
        if self.last:
            self._check_end(self.last)

    def _take_record(self, record: Record) -> None:
        self._latest_place = record.place
        super()._take_record(record)

    def _add_record(self, record: Record, rendering: Rendering) -> None:
        if self._is_one_document and self._is_array_in_place_of_an_object(record):
            self.report.add_refusal(rules.DIGEST, _ROOT_IS_AN_ARRAY, record.place)
            return
        values = rendering.pointer_results.values
        own_hash, link = (
            values.get(pointer, ABSENT) if pointer else ABSENT
            for pointer in (self._chain.hash_at, self._chain.link_at)
        )
        actual = self._hash(link, rendering.canonical())
        self._add(HashedRecord(record.place, actual, own_hash, link))

    def _add_group(self, group: RecordGroup, records: BatchedRecords) -> None:
        chain = self._chain
        if not group.count:
            return
        hashes = self._hashes_of(records)

        def record_at(index: int) -> HashedRecord:
            own_hash = _stored(records, chain.hash_at, index)
            link = _stored(records, chain.link_at, index)
            return HashedRecord(group.place_of(index), hashes[index], own_hash, link)

        self._add(record_at(0))
        own_hashes = records.watched[chain.hash_at][1:] if chain.hash_at else []
        links = records.watched[chain.link_at][1:] if chain.link_at else []
        if self._are_plainly(own_hashes, hashes[1:]) and self._are_plainly(links, hashes[:-1]):
            self.last = record_at(group.count - 1)
            self.count += group.count - 1
        else:
            for index in range(1, group.count):
                self._add(record_at(index))

    def _add_gap(self) -> None:
        """Pass over refused records. They have no hash, so the next link cannot be compared."""
        self.last, self._is_at_start = None, False

    def _factory(self) -> PassFactory:
        return partial(ChainPass, chain=self._chain, is_in_a_worker=True)

    def _block_outcome(self) -> _BlockOutcome:
        return _BlockOutcome(
            self.first, self.last, self._is_at_start, self.count, self.pointer_results
        )

    def _add_block(self, outcome: _BlockOutcome, lines_before: int) -> None:
        if outcome.is_empty:
            return
        if outcome.first:
            first = outcome.first.moved_down(lines_before)
            self.first = first if self._is_at_start else self.first
            self._check_link(first)
        self.last = outcome.last.moved_down(lines_before) if outcome.last else None
        self._is_at_start = False
        self.count += outcome.record_count
        self.pointer_results.add_remarks(outcome.pointer_results)

    def _hash(self, link: StoredValue, canonical: Iterable[bytes]) -> str:
        """Return the hash of one record's canonical bytes, after its link if that is prepended."""
        state = self._empty_hash.copy()
        if self._chain.prepend_link:
            state.update(to_utf8(text_of(link)))
        for chunk in canonical:
            state.update(chunk)
        return state.hexdigest()

    def _hashes_of(self, records: BatchedRecords) -> list[str]:
        """Return what `_hash` would for each record of a group."""
        texts = [text.encode("utf-8", "surrogateescape") for text in records.texts]
        if self._options.is_spaced:  # no such form has a raw line feed
            texts = with_spaces(b"\n".join(texts)).split(b"\n")
        if self._chain.prepend_link:
            links = (_stored(records, self._chain.link_at, index) for index in range(len(texts)))
            return [self._hash(link, [text]) for link, text in zip(links, texts, strict=True)]
        hashes = []
        for text in texts:
            state = self._empty_hash.copy()
            state.update(text)
            hashes.append(state.hexdigest())
        return hashes

    def _are_plainly(self, stored: Column, hashes: list[str]) -> bool:
        """Return whether JSON strings hold these hashes, in lowercase hex after one prefix."""
        if not stored:
            return True
        prefix = stored[0][1 : -len(hashes[0]) - 1]
        is_known_prefix = self._chain.parser.parse(prefix + hashes[0]) == hashes[0]
        return is_known_prefix and stored == [f'"{prefix}{each}"' for each in hashes]

    def _add(self, record: HashedRecord) -> None:
        """Compare a record's link and its own hash, and move on to the next."""
        if self._is_at_start:
            self.first = record
        self._check_link(record)
        self.last, self._is_at_start = record, False
        self.count += 1
        hash_at = self._chain.hash_at
        if hash_at and not self._holds(record.own_hash, record.actual):
            describe = partial(self._explainer.describe, "own hash", record.own_hash)
            self._refuse_mismatch(record, hash_at, lambda: describe(record, "the record"))

    def _check_link(self, record: HashedRecord) -> None:
        """Report a link that is not the hash of the record before."""
        link_at, before = self._chain.link_at, self.last
        if not link_at or (self._is_at_start and self._is_in_a_worker):
            return
        if not before:
            self._check_link_to_nothing(record, link_at)
            return
        if self._holds(record.link, before.actual):
            return
        # A wrong hash in the record before has a finding already, and one edit gets only one.
        stored_before = self._chain.parser.parse(text_of(before.own_hash))
        if not (stored_before and self._holds(record.link, stored_before)):
            describe = partial(self._explainer.describe, "link", record.link, before)
            self._refuse_mismatch(
                record, link_at, lambda: describe(f"the record before, {before.location},")
            )

    def _check_link_to_nothing(self, record: HashedRecord, link_at: Steps) -> None:
        """Check the link of the first record, or of one that follows a refused record."""
        chain, link = self._chain, record.link
        if self._is_at_start and chain.first_link and not chain.is_first_link(link):
            self._refuse(record, self._explainer.describe_first_link(link), link_at)
        elif chain.prepend_link and (link is None or len(text_of(link)) >= START_LENGTH):
            self._refuse(record, _CANNOT_PREPEND, link_at)

    def _check_end(self, last: HashedRecord) -> None:
        """Compare the last hash with the expected one, and refuse a file that proved nothing."""
        chain = self._chain
        if chain.expect and last.actual != chain.expect:
            what = "the hash" if self._is_one_document else "the last record's hash"
            message = f"{what} is {last.actual}, but {chain.expect} was expected"
            message += self._explainer.cause(last, chain.expect)
            self.report.add_refusal(rules.DIGEST, message, last.place, past_limit=True)
        if chain.hash_at or chain.expect or self.count > 1 or self.report.refused:
            return
        if self._is_one_document and not (chain.first_link and last.link is not ABSENT):
            self._refuse(last, _NO_RECORD_BEFORE, ())
        elif last.link is ABSENT:
            self._refuse(last, _NOTHING_COMPARED, chain.link_at or ())

    def _is_array_in_place_of_an_object(self, record: Record) -> bool:
        """Return whether a record is an array, though a pointer asks it for a member."""
        needs_an_object = any(not pointer[0].isdigit() for pointer in self._chain.pointers)
        return needs_an_object and record.text.window(0, CHUNK_SIZE).lstrip().startswith(b"[")

    def _holds(self, stored: StoredValue, wanted: str) -> bool:
        """Return whether a stored value is this hash, in any of its spellings."""
        return stored == wanted or self._chain.parser.parse(text_of(stored)) == wanted

    def _refuse_mismatch(
        self, record: HashedRecord, pointer: Steps, describe: Callable[[], str]
    ) -> None:
        """Add a finding about a wrong hash. It is described only if listed, since that is slow."""
        if self.report.would_list({rules.DIGEST: 1}):
            self._refuse(record, describe(), pointer)
        else:
            self.report.count_refusal(rules.DIGEST)

    def _refuse(self, record: HashedRecord, message: str, pointer: Steps) -> None:
        """Add a finding about the value at a pointer in a record."""
        self.report.add_refusal(rules.DIGEST, message, record.place, format_pointer(pointer))


def _stored(records: BatchedRecords, pointer: Steps | None, index: int) -> StoredValue:
    """Return what one record of a group holds at a watched pointer."""
    if pointer is None or not records.watched[pointer][index]:
        return ABSENT
    return records.value_at(pointer, index)
