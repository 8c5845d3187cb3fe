"""The pass that hashes each record of a file, and gives it to a `ChainChecker` to compare.

`SerializingPass` supplies each record's canonical text without its own hash, and the values at
`hash_at` and `link_at`. Two things are here for speed alone:

- In a group, the stored hashes are compared with the real ones as whole lists. Only if those differ
  does the checker get each record, to say which is wrong.
- A worker has a block of lines and not the one before it. So it checks every link but the first,
  and sends back its first and last record. The main process then checks that one link:

      main process  ... B        B's hash against C's link, in `add_block`
      worker        C  D  E      D's and E's links, and all three own hashes
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from jcs_check.document.json_document import Document
from jcs_check.document.record_reader import PassFactory, RecordReader
from jcs_check.document.records import Record
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.serializing_pass import SerializingPass
from jcs_check.document.verifying import read_to_verify
from jcs_check.findings import rules
from jcs_check.findings.pointer import Steps
from jcs_check.findings.remedies import remedy
from jcs_check.hashes.chain_checker import ChainChecker
from jcs_check.hashes.chain_messages import MismatchExplainer
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.hashed_record import ABSENT, HashedRecord, StoredValue, text_of
from jcs_check.profiles.layout import with_spaces
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import CHUNK_SIZE
from jcs_check.tokenizer.record_groups import RecordGroup
from jcs_check.writer.batched_records import BatchedRecords, Column
from jcs_check.writer.places import OmittedElement
from jcs_check.writer.selection import PointerResults

_ROOT_IS_AN_ARRAY = "the root is an array, not a record" + remedy(
    "; if its elements are the records, pass {}", "records", ""
)
_OMITTED_ELEMENT = (
    "a pointer asks to leave an element of an array out of the hash, which cannot be done"
    + remedy("; leave out the whole array with {}", "omit")
)

# A block's first and last record, each None if it was refused, and what the pointers found.
_BlockOutcome = tuple[HashedRecord | None, HashedRecord | None, PointerResults]


class ChainPass(SerializingPass):
    """Verifies the hashes of a file's records, and adds its findings to the report."""

    def __init__(self, document: Document, chain: ChainOptions) -> None:
        super().__init__(document)
        explainer = MismatchExplainer(document, chain)
        self.checker = ChainChecker(chain, self.report, explainer)
        self._chain = chain
        self._empty_hash = new_hash(chain.parser.algorithm)
        self._is_one_document = not document.options.lines and document.options.records_at is None

    def run(self) -> int:
        """Verify the whole file, and return how many records it has."""
        reader = RecordReader(self)
        try:
            read_to_verify(reader, self.report, rules.DIGEST)
        except OmittedElement:
            self.report.add_refusal(rules.DIGEST, _OMITTED_ELEMENT, reader.latest_place)
        else:
            self.checker.finish(reader.count, is_one_document=self._is_one_document)
        return reader.count

    def on_record(self, record: Record, rendering: Rendering) -> None:
        if self._is_one_document and self._is_array_in_place_of_an_object(record):
            self.report.add_refusal(rules.DIGEST, _ROOT_IS_AN_ARRAY, record.place)
            return
        values, chain = rendering.pointer_results.values, self._chain
        own_hash = values.get(chain.hash_at, ABSENT) if chain.hash_at else ABSENT
        link = values.get(chain.link_at, ABSENT) if chain.link_at else ABSENT
        actual = self._hash(link, rendering.canonical())
        self._add(HashedRecord(record.place, actual, own_hash, link))

    def on_group(self, group: RecordGroup, records: BatchedRecords) -> None:
        if not group.count:  # it has only blank lines
            return
        chain, hashes = self._chain, self._hashes_of(records)

        def record_at(index: int) -> HashedRecord:
            own_hash = _stored(records, chain.hash_at, index)
            link = _stored(records, chain.link_at, index)
            return HashedRecord(group.place_of(index), hashes[index], own_hash, link)

        self._add(record_at(0))  # whose link leads out of the group
        own_hashes = records.watched[chain.hash_at][1:] if chain.hash_at else []
        links = records.watched[chain.link_at][1:] if chain.link_at else []
        if self._match_as_hex(own_hashes, hashes[1:]) and self._match_as_hex(links, hashes[:-1]):
            self.checker.last = record_at(group.count - 1)
        else:
            for index in range(1, group.count):
                self._add(record_at(index))

    def on_refused_records(self) -> None:
        self.checker.move_past(first=None, last=None)  # no hash is left for the next link to match

    def for_worker(self) -> PassFactory:
        return partial(ChainPass, chain=self._chain)

    def block_outcome(self) -> _BlockOutcome | None:
        checker = self.checker
        return None if checker.is_at_start else (checker.first, checker.last, self.pointer_results)

    def add_block(self, outcome: _BlockOutcome | None, lines_before: int) -> None:
        if outcome:
            *ends, pointer_results = outcome
            first, last = (each.moved_down(lines_before) if each else None for each in ends)
            if first:
                self.checker.check_link(first)
            self.checker.move_past(first, last)
            self.pointer_results.add_remarks(pointer_results)

    def _add(self, record: HashedRecord) -> None:
        """Give a record to the checker. A worker leaves its first link for `add_block` to check."""
        starts_a_block = self.report.is_in_a_worker and self.checker.is_at_start
        self.checker.add(record, checks_link=not starts_a_block)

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
        if self.options.is_spaced:  # no such form has a raw line feed
            texts = with_spaces(b"\n".join(texts)).split(b"\n")
        if self._chain.prepend_link:
            links = (_stored(records, self._chain.link_at, index) for index in range(len(texts)))
            return [self._hash(link, [text]) for link, text in zip(links, texts, strict=True)]
        hashes = []
        for text in texts:  # with no call for each, since this is most of the work
            state = self._empty_hash.copy()
            state.update(text)
            hashes.append(state.hexdigest())
        return hashes

    def _match_as_hex(self, stored: Column, hashes: list[str]) -> bool:
        """Return whether JSON strings hold these hashes, in lowercase hex after one prefix.

        The prefix is what the first has between its opening quote and its digits: `sha256:` in
        `"sha256:9f86..."`. It must suit the algorithm.
        """
        if not stored:
            return True
        prefix = stored[0][1 : -len(hashes[0]) - 1]
        is_known_prefix = self._chain.parser.parse(prefix + hashes[0]) == hashes[0]
        return is_known_prefix and stored == [f'"{prefix}{each}"' for each in hashes]

    def _is_array_in_place_of_an_object(self, record: Record) -> bool:
        """Return whether a record is an array, though a pointer asks it for a member."""
        needs_an_object = any(not pointer[0].isdigit() for pointer in self._chain.pointers)
        return needs_an_object and record.text.window(0, CHUNK_SIZE).lstrip().startswith(b"[")


def _stored(records: BatchedRecords, pointer: Steps | None, index: int) -> StoredValue:
    """Return what one record of a group holds at a watched pointer, or else ABSENT."""
    if pointer is None or records.watched[pointer][index] == "":  # no JSON text is empty
        return ABSENT
    return records.value_at(pointer, index)
