"""Puts into words how a stored hash or link is wrong, and looks for the cause."""

from __future__ import annotations

from typing import NamedTuple

from jcs_check.document.json_document import Document
from jcs_check.document.records_pass import options_for_a_record
from jcs_check.document.rendering import new_hash
from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import remedy
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.mismatch_causes import SoughtHash, find_cause
from jcs_check.hashes.stored_values import StoredValues
from jcs_check.options import Steps
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import ChangedWhileRead, Source
from jcs_check.tokenizer.record_splitter import LinePlace

# The search for a cause holds a record in memory, as values that may weigh fifty times its text.
_LARGEST_SEARCHED = 512 << 10
# Looking for the cause of a mismatch is slow. In one file it is done for so many bytes of records,
# and a short record counts as a long one.
_SEARCH_BUDGET = 4 * _LARGEST_SEARCHED
_LEAST_SEARCH_COST = _SEARCH_BUDGET // 100 + 1

_LINK_IS_PREPENDED = "the link and then the canonical bytes" + remedy(
    ", so pass {}", "prepend_link", True
)


class HashedRecord(NamedTuple):
    """A record that has been read. Hashes are in lowercase hex."""

    place: LinePlace
    link: str | None  # the text that it holds at `link_at`
    actual: str
    stored: str | None  # what it holds at `hash_at`, if that is a hash at all


class MismatchExplainer:
    """Writes the messages for one file. To find a cause, it reads the record again."""

    def __init__(self, document: Document, chain: ChainOptions) -> None:
        self._document = document
        self._chain = chain
        self._search_budget = _SEARCH_BUDGET

    def describe(
        self, role: str, values: StoredValues, pointer: Steps, record: HashedRecord, target: str
    ) -> str:
        """Say how the value at a pointer fails to be the hash of `record`, called `target`."""
        right = f"{target} hashes to {record.actual}"
        if pointer not in values:
            return f"the record's {role} is missing; {right}"
        text = values[pointer]
        if not text:
            kind = "not a string" if text is None else "null or empty"
            return f"the record's {role} is {kind}; {right}"
        stored = self._chain.parser.parse(text)
        if not stored:
            advice = self._chain.parser.advice(text)
            return f"the record's {role} {quote(text)} is malformed: {advice}; {right}"
        # It parsed, so it is short and has only harmless characters.
        shown = text if stored in text.lower() else f"{text} (hex {stored})"
        cause = self.cause(record, stored)
        return f"the record's {role} is wrong: it holds {shown}, but {right}{cause}"

    def cause(self, record: HashedRecord, wanted: str) -> str:
        """Return a clause that says what would give a record the wanted hash, or ""."""
        _, offset, size = record.place
        if size > min(self._search_budget, _LARGEST_SEARCHED):
            return ""
        self._search_budget -= max(size, _LEAST_SEARCH_COST)
        whole = self._document
        text = whole.source.read(whole.text.bom_size + offset, size)
        options = options_for_a_record(whole.options)
        with Document(Source(text, is_decoded=True), options) as document:
            cause = self._search(document, to_utf8(record.link or ""), wanted)
        return f"; the other hash is that of {cause}" if cause else ""

    def _search(self, record: Document, link: bytes, wanted: str) -> str:
        """Name the bytes of a record that have the wanted hash, or return ""."""
        rendering = record.render()
        if rendering.report.refused:
            raise ChangedWhileRead
        algorithm = self._chain.parser.algorithm
        if self._chain.prepend_link:
            return find_cause(record, rendering, SoughtHash(algorithm, wanted, link))
        with_link = new_hash(algorithm)
        with_link.update(b"".join([link, *rendering.compact()]))
        if with_link.hexdigest() == wanted:
            return _LINK_IS_PREPENDED
        return find_cause(record, rendering, SoughtHash(algorithm, wanted))
