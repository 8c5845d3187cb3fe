"""Puts into words how a stored hash or link is wrong, and looks for the cause."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from jcs_check import profiles
from jcs_check.document.json_document import Document
from jcs_check.document.records import options_for_a_record
from jcs_check.findings.quoting import printable, quote
from jcs_check.findings.remedies import combined_remedy
from jcs_check.hashes.chain_options import NO_LINK, ChainOptions
from jcs_check.hashes.chain_search import ChainSearch, Found, Hashing
from jcs_check.hashes.hashed_record import ABSENT, HashedRecord, StoredValue, text_of
from jcs_check.hashes.log_sample import LARGEST_RECORD, LogStart
from jcs_check.hashes.mismatch_causes import SoughtHash, find_cause
from jcs_check.hashes.search_budget import OverBudget, SearchedDocument
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import ChangedWhileRead, Source

# So many hex digits do not agree with the start of a hash by chance.
_SHORTEST_CUT_HASH = 8


class MismatchExplainer:
    """Writes the messages for one file. To find a cause, it reads the record again."""

    def __init__(self, document: Document, chain: ChainOptions) -> None:
        self._document = document
        self._chain = chain
        self._given = Hashing.of(
            document.options,
            hash_at=chain.hash_at,
            link_at=chain.link_at,
            prepend_link=chain.prepend_link,
            algorithm=chain.parser.algorithm,
        )

    def describe(self, role: str, text: StoredValue, record: HashedRecord, target: str) -> str:
        """Say how a stored value fails to be the hash of `record`, called `target`."""
        right = f"{target} hashes to {record.actual}"
        if text is ABSENT:
            return f"the record's {role} is missing; {right}"
        if not text:
            kind = "not a string" if text is None else "null or empty"
            return f"the record's {role} is {kind}; {right}"
        stored = self._chain.parser.parse(text)
        if not stored:
            advice = self._chain.parser.advice(text)
            if len(text) >= _SHORTEST_CUT_HASH and record.actual.startswith(text.lower()):
                advice = "it is only the start of the hash, and the whole is needed"
            return f"the record's {role} {quote(text)} is malformed: {advice}; {right}"
        # It parsed, so it is short and has only harmless characters.
        shown = text if stored in text.lower() else f"{text} (hex {stored})"
        cause = self.cause(record, stored)
        return f"the record's {role} is wrong: it holds {shown}, but {right}{cause}"

    def describe_first_link(self, link: StoredValue) -> str:
        """Say how the first record's link differs from the one that was asked for."""
        if isinstance(link, str):
            found = _show_link(link) if link else "null or empty"
        else:
            found = "missing" if link is ABSENT else "not a string"
        wanted = self._chain.first_link or ""
        return (
            f"the first record's link is {found}, but "
            f"{'no link' if wanted == NO_LINK else _show_link(wanted)} was expected; "
            "records before it may have been removed"
        )

    def cause(self, record: HashedRecord, wanted: str) -> str:
        """Return a clause that says what would give a record the wanted hash, or ""."""
        if record.place.size > LARGEST_RECORD:
            return ""
        found = self._better_options
        if found and found.hashes.get(record.place.offset) == wanted != record.actual:
            hashing = found.hashing
            profile = profiles.by_name(hashing.profile)
            writer = profile.written_by if hashing.sort_keys else profile.written_unsorted_by
            guess = f"; the log may have been hashed with {writer}" if writer else ""
            lead = "; only if that is as it should be," if hashing.unchecked else ", so"
            advice = combined_remedy(f"{lead} pass {{}}", hashing.added_to(self._given))
            return f"{guess}; other options {found.describe()}{advice}"
        with suppress(OverBudget):
            if cause := self._other_bytes(record, wanted):
                return f"; the other hash is that of {cause}"
        return ""

    @cached_property
    def _better_options(self) -> Found | None:
        """The best options for the first records of the file. They are sought once."""
        chain, options = self._chain, self._document.options
        with chain.search_budget.for_one_log():
            start = LogStart(self._document.source, chain.search_budget)
            records = start.records(start.spans(options), chain.pointers)
            budget = chain.search_budget
            return ChainSearch(records, options, self._given, budget, expect=chain.expect).run()
        return None

    def _other_bytes(self, record: HashedRecord, wanted: str) -> str:
        """Name bytes of one record that have the hash, such as a program's. Raises OverBudget."""
        whole, chain, place = self._document, self._chain, record.place
        text = whole.source.read(whole.text.bom_size + place.offset, place.size)
        prefix = to_utf8(text_of(record.link)) if chain.prepend_link else b""
        options = options_for_a_record(whole.options)
        with Document(Source(text, is_decoded=True), options) as document:
            searched = SearchedDocument(document, chain.search_budget)
            rendering = searched.render(options)
            if not rendering:
                raise ChangedWhileRead
            return find_cause(
                searched, rendering, SoughtHash(chain.parser.algorithm, wanted, prefix)
            )


def _show_link(text: str) -> str:
    """Return a link in quotes and in full, since it may have to be compared by eye."""
    return f'"{printable(text)}"'
