"""Verifies the hashes that records hold: each its own, and that of the record before (its link)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from jcs_check.document.json_document import Document
from jcs_check.document.report import Report
from jcs_check.document.verifying import refuse_other_encodings
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import plural, printable
from jcs_check.hashes.chain_options import ChainOptions, without_own_hash
from jcs_check.hashes.chain_pass import ChainPass
from jcs_check.hashes.hashed_record import ABSENT, text_of
from jcs_check.options import Options
from jcs_check.writer.places import Miss


class ChainResult(NamedTuple):
    """What `verify_chain` found. The hash, summary and caveats are empty if it failed."""

    report: Report
    last_hash: str
    summary: str  # for people: the count of records, the last hash, and the caveats
    caveats: str  # what the pass does not cover
    misses: set[Miss]  # the omit pointers that cannot match what a record has


def verify_chain(document: Document, chain: ChainOptions) -> ChainResult:
    """Verify a document's records. The report is refused unless every hash is right."""
    if refusal := refuse_other_encodings(document):
        return ChainResult(refusal, "", "", "", set())
    options = document.options
    hashing = without_own_hash(options.for_verifying(), chain.hash_at)
    reading = ChainPass(document.under(hashing._replace(watched=chain.pointers)), chain)
    count, last = reading.run(), reading.checker.last
    # Not those of `hash_at`, which is omitted too.
    misses = {miss for miss in reading.pointer_results.misses if miss[0] in options.omit}
    if reading.report.refused or not last:
        return ChainResult(reading.report, "", "", "", misses)
    last_hash, caveats = last.actual, list(_caveats(reading, count, chain, options))
    summary = "; ".join([f"{plural(count, 'record')}, last hash {last_hash}", *caveats])
    return ChainResult(reading.report, last_hash, summary, "; ".join(caveats), misses)


def _caveats(
    reading: ChainPass, count: int, chain: ChainOptions, options: Options
) -> Iterator[str]:
    """Yield a clause for each thing that the options given could not cover."""
    has_several, first = count > 1, reading.checker.first
    if not (chain.hash_at or chain.expect):
        if not has_several and not chain.first_link:
            yield "nothing was compared, since there is only one record"
        yield "nothing covers the last record, so compare its hash with --expect"
    if has_several and not (chain.hash_at or chain.link_at):
        yield "nothing covers the records before the last"
    elif has_several and chain.expect and not chain.link_at:
        yield (
            "without --link-at, --expect covers only the last record, so the earlier ones could "
            "have been replaced or removed"
        )
    elif has_several and not chain.link_at:
        yield "without --link-at, records could have been moved, replaced or removed"
    is_link_hashed = chain.prepend_link or chain.link_at not in reading.pointer_results.left_out
    if (has_several or chain.first_link) and not is_link_hashed:
        yield "the links are not hashed, so they do not protect earlier records"
    link = chain.parser.parse(text_of(first.link)) if first else None
    if link and not chain.first_link and not chain.is_no_link(link):
        yield f"the first record links to {link}, which was not verified; --first-link does that"
    if chain.first_link and not has_several and first and first.link is ABSENT:
        yield "the only record has nothing at --link-at, so make sure of that pointer"
    if options.records_at:
        yield f"nothing covers what lies outside {printable(format_pointer(options.records_at))}"
