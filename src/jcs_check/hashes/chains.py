"""Verifies the hashes that records hold: each its own, and that of the record before (its link).

It reads the file once and remembers only the record before, so memory is bounded.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from jcs_check.document.each_record import NO_RECORDS, refuse_other_encodings
from jcs_check.document.json_document import Document
from jcs_check.document.records_pass import RecordsPass
from jcs_check.document.records_report import RecordsReport
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.pointer_patterns import PointerPatterns, Wildcards
from jcs_check.findings.quoting import plural
from jcs_check.findings.remedies import remedy
from jcs_check.hashes.chain_messages import HashedRecord, MismatchExplainer
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.stored_values import StoredValues, ValueFinder, find_values, is_array
from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.long_strings import START_LENGTH
from jcs_check.tokenizer.record_splitter import LineGroup, LinePlace, RecordLine
from jcs_check.writer.selection import Miss, OmittedElement

_NO_RECORD_BEFORE = (
    "this is one document, so it has no link to verify"
    + remedy("; if it is JSON Lines, name this file alone and pass {}", "lines", True)
    + remedy("; to verify its own hash, pass {}", "hash_at")
)
_NOTHING_COMPARED = (
    "nothing was compared: there is only one record, and it has no link"
    + remedy("; to verify its own hash, pass {}", "hash_at")
    + remedy(" or {}", "expect")
)
_ROOT_IS_AN_ARRAY = (
    "the root is an array, not a record; a log must be JSON Lines, one record a line"
)
_OMITTED_ELEMENT = (
    "a pointer asks to leave an element of an array out of the hash, which cannot be done"
    + remedy("; leave out the whole array with {}", "omit")
)


class ChainResult(NamedTuple):
    """What `verify_chain` found. The hash, summary and caveats are empty if it failed."""

    report: Report
    last_hash: str
    summary: str  # for people: the count of records, the last hash, and the caveats
    caveats: str  # what the pass does not cover
    misses: set[Miss]  # the omit pointers that cannot match what a record has


def verify_chain(
    document: Document, chain: ChainOptions, signature_field: str | None = None
) -> ChainResult:
    """Verify one document or JSON Lines. The report is refused unless every hash is right.

    `signature_field` is the member that holds signatures. It only helps to explain a wrong hash.
    """
    if refusal := refuse_other_encodings(document):
        return ChainResult(refusal, "", "", "", set())
    given_omit = set(document.options.omit)
    document = document.under(_options_for_hashing(document.options, chain))
    report = RecordsReport(document.text, document.options, document.spool)
    explainer = MismatchExplainer(document, chain, signature_field)
    verifier = _ChainVerifier(document, chain, report, explainer)
    if document.options.lines:
        misses = _read_lines(document, verifier, report)
    else:
        misses = _read_document(document, chain, verifier, report)
    verifier.finish()
    # Not those of `hash_at`, which is omitted too.
    misses = {miss for miss in misses if miss[0] in given_omit}
    if report.refused or not verifier.last:
        return ChainResult(report, "", "", "", misses)
    last_hash, caveats = verifier.last.actual, list(verifier.caveats())
    summary = "; ".join([f"{plural(verifier.count, 'record')}, last hash {last_hash}", *caveats])
    return ChainResult(report, last_hash, summary, "; ".join(caveats), misses)


def _options_for_hashing(options: Options, chain: ChainOptions) -> Options:
    """Return options that leave out the stored hash, and that neither round nor repair."""
    omit = list(options.omit)
    if chain.hash_at and _overlap(chain.hash_at, options.select or ()):
        omit.append(chain.hash_at)
    # Rounding would let a changed amount pass for the one that was hashed.
    strict = options.refusing(rules.NONCHARACTER, rules.NUMBER_ROUNDING)
    return strict.replace(omit=omit, allow_rounding=False, repair=False)


def _overlap(one: Steps, other: Steps) -> bool:
    """Return whether one pointer is the other, or leads into it."""
    return one[: len(other)] == other[: len(one)]


def _is_omitted(pointer: Steps, omit: list[Steps], arrays: set[Steps]) -> bool:
    """Return whether `omit` leaves out a value or a part of it, given which paths are arrays."""
    place = PointerPatterns.at_root(omit, Wildcards.ANY_INDEX)
    for depth, step in enumerate(pointer):
        is_index = pointer[:depth] in arrays and step.isascii() and step.isdigit()
        place = place.below(int(step) if is_index else step)
        if place.matches:
            return True
    return bool(place)


def _read_lines(document: Document, verifier: _ChainVerifier, report: RecordsReport) -> set[Miss]:
    """Give each record to the verifier. Return the omit pointers that missed."""
    reading = RecordsPass(document, sink=verifier, report=report)
    try:
        reading.run()
    except OmittedElement:
        report.add_refusal(rules.DIGEST, _OMITTED_ELEMENT, reading.place)
        verifier.add_gap()
    return reading.omissions.misses


def _read_document(
    document: Document, chain: ChainOptions, verifier: _ChainVerifier, report: RecordsReport
) -> set[Miss]:
    """Give a single document to the verifier. Return the omit pointers that missed."""
    try:
        rendering = document.render()
    except OmittedElement:
        report.add_refusal(rules.DIGEST, _OMITTED_ELEMENT, LinePlace(1, 0, 0))
        return set()
    report.add_whole(rendering.report)
    if report.refused:
        return rendering.omissions.misses
    place = LinePlace(1, 0, document.source.size() - document.text.bom_size)
    needs_an_object = any(not pointer[0].isdigit() for pointer in chain.pointers)
    if needs_an_object and is_array(document):
        report.add_refusal(rules.DIGEST, _ROOT_IS_AN_ARRAY, place)
    else:
        verifier.add_document(place, document, rendering)
    return rendering.omissions.misses


class _ChainVerifier:
    """A `RecordSink` that hashes each record and compares. It adds its findings to the report."""

    needs_every_record = True

    def __init__(
        self,
        document: Document,
        chain: ChainOptions,
        report: RecordsReport,
        explainer: MismatchExplainer,
    ) -> None:
        self.last: HashedRecord | None = None  # None at the start, and after a refused record
        self.count = 0  # of records
        self._document = document
        self._chain = chain
        self._report = report
        self._empty_hash = new_hash(chain.parser.algorithm)
        self._first_link: str | None = None
        self._has_first_link = False  # there is a value at `link_at`, be it null
        self._arrays: set[Steps] = set()  # on the way to a hash or a link, in any record
        self._explainer = explainer

    def add_group(self, group: LineGroup, batch: Batch, records: list[str]) -> None:
        """Verify the records of a group of lines."""
        finder = ValueFinder(self._chain.pointers)
        finder.feed(batch.events)
        self._arrays |= finder.arrays
        for place, text, values in zip(group.places(), records, finder.records, strict=True):
            self._add(place, (to_utf8(text),), values)

    def add_record(self, line: RecordLine, record: Document, rendering: Rendering) -> None:
        """Verify the record on one line."""
        self.add_document(line.place, record, rendering)

    def add_document(self, place: LinePlace, record: Document, rendering: Rendering) -> None:
        """Verify a record of any size."""
        finder = find_values(record, self._chain.pointers)
        self._arrays |= finder.arrays
        self._add(place, rendering.canonical(), finder.records[0] if finder.records else {})

    def add_gap(self) -> None:
        """Pass over refused records. They have no hash, so the next link cannot be compared."""
        self.last = None

    def finish(self) -> None:
        """Compare the last hash with the expected one, and refuse a file that proved nothing."""
        chain, last = self._chain, self.last
        if not last:
            if not self._report.refused:
                self._report.add_refusal(rules.DIGEST, NO_RECORDS, LinePlace(1, 0, 0))
        elif chain.expect and last.actual != chain.expect:
            what = "the last record's hash" if self._document.options.lines else "the hash"
            message = f"{what} is {last.actual}, but {chain.expect} was expected"
            message += self._explainer.cause(last, chain.expect)
            self._report.add_refusal(rules.DIGEST, message, last.place, past_limit=True)
        elif not (chain.hash_at or chain.expect):
            if not self._document.options.lines:
                self._report.add_refusal(rules.DIGEST, _NO_RECORD_BEFORE, last.place)
            elif self.count == 1 and not self._has_first_link and not self._report.refused:
                pointer = format_pointer(chain.link_at or ())
                self._report.add_refusal(rules.DIGEST, _NOTHING_COMPARED, last.place, pointer)

    def caveats(self) -> Iterator[str]:
        """Yield a clause for each thing that the options given could not cover."""
        chain = self._chain
        if self.count == 1 and not (chain.hash_at or chain.expect):
            yield "nothing was compared, since there is only one record"
        if not (chain.hash_at or chain.expect):
            yield "nothing covers the last record, so compare its hash with --expect"
        if self.count > 1 and not (chain.hash_at or chain.link_at):
            yield "nothing covers the records before the last"
        if self.count > 1 and chain.link_at and not self._hashes_the_link(chain.link_at):
            yield "the links are not hashed, so they do not protect earlier records"
        if self._first_link and self._first_link.strip("0"):
            yield f"the first record links to {self._first_link}, which was not verified"

    def _hashes_the_link(self, link_at: Steps) -> bool:
        """Return whether a record's link is among the bytes that its hash covers."""
        options = self._document.options
        is_selected = _overlap(link_at, options.select or ())
        is_omitted = _is_omitted(link_at, options.omit, self._arrays)
        return self._chain.prepend_link or (is_selected and not is_omitted)

    def _add(self, place: LinePlace, canonical: Iterable[bytes], values: StoredValues) -> None:
        """Hash one record, and compare its link and its own hash."""
        chain, before = self._chain, self.last
        link = None
        if chain.link_at:
            link = values.get(chain.link_at, "")
            if before:
                self._check_link(place, values, chain.link_at, before)
            else:
                self._has_first_link = chain.link_at in values
                self._check_first_link(place, link, chain.link_at)
        state = self._empty_hash.copy()
        if chain.prepend_link and link:
            state.update(to_utf8(link))
        for chunk in canonical:
            state.update(chunk)
        actual = state.hexdigest()
        stored = self._read_hash(values.get(chain.hash_at), actual) if chain.hash_at else None
        self.last = HashedRecord(place, link, actual, stored)
        self.count += 1
        if chain.hash_at and stored != actual and self._will_list():
            message = self._explainer.describe(
                "own hash", values, chain.hash_at, self.last, "the record"
            )
            self._report.add_refusal(rules.DIGEST, message, place, format_pointer(chain.hash_at))

    def _read_hash(self, text: str | None, likely: str) -> str | None:
        """Return a stored hash in lowercase hex, or None. Most are `likely` as they stand."""
        if text == likely:
            return text
        return self._chain.parser.parse(text) if text else None

    def _check_link(
        self, place: LinePlace, values: StoredValues, link_at: Steps, before: HashedRecord
    ) -> None:
        """Report a link that is not the hash of the record before."""
        link = self._read_hash(values.get(link_at), before.actual)
        # If those two differ, the record before has a finding already, and one edit gets only one.
        if link and link in (before.actual, before.stored):
            return
        if self._will_list():
            target = f"the record before, on line {before.place.line},"
            message = self._explainer.describe("link", values, link_at, before, target)
            self._report.add_refusal(rules.DIGEST, message, place, format_pointer(link_at))

    def _check_first_link(self, place: LinePlace, link: str | None, link_at: Steps) -> None:
        """Accept any link that has no record before it, if it can be prepended where it must be."""
        self._first_link = self._chain.parser.parse(link) if link else None
        if self._chain.prepend_link and (link is None or len(link) >= START_LENGTH):
            message = (
                "the link cannot be prepended: it must be null, absent or a string of fewer than "
                f"{START_LENGTH} characters"
            )
            self._report.add_refusal(rules.DIGEST, message, place, format_pointer(link_at))

    def _will_list(self) -> bool:
        """Return whether a finding needs a message. If not, count it."""
        if self._report.would_list({rules.DIGEST: 1}):
            return True
        self._report.count_refusal(rules.DIGEST)
        return False
