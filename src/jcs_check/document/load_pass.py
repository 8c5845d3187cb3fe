"""Runs the pass that reads a document into Python values, for `loads`.

It reports nothing. It stops at the first sign that the document is refused, and the caller then
renders the document to learn why.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from jcs_check import shortcuts
from jcs_check.checker.checks import Checks
from jcs_check.document.json_document import Document
from jcs_check.document.record_reader import RecordReader, RecordsPass
from jcs_check.document.records import LineRecord, Record
from jcs_check.document.report import Refused
from jcs_check.document.value_builder import ReadNumber, ValueBuilder
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.record_groups import RecordGroup
from jcs_check.tokenizer.tally import CountingTally, Tally
from jcs_check.writer.assemble import DuplicateKey
from jcs_check.writer.places import OmittedElement


def load_values(document: Document, read_number: ReadNumber | None = None) -> list[Any] | None:
    """Return a list of the document's one value, or of its records. Return None if it is refused.

    Raise Unwritable for a number that the profile accepts and Python cannot hold. `read_number`
    makes each number from its text, in place of an int or a float.
    """
    try:
        if not document.options.lines:
            return _values_of(document, read_number)
        loading = _LoadPass(document, read_number)
        return loading.values if RecordReader(loading).read() else None
    except (Refused, DuplicateKey, OmittedElement):
        return None


def _values_of(document: Document, read_number: ReadNumber | None) -> list[Any]:
    """Return a list of the one value of a document or a line. Raises Refused."""
    tally = CountingTally(document.options, document.spool, wants_fixable=False)
    batches = Checks(tally, shortcuts.KEYS_BY_LOADER).stream(document.text, keeps_text=True)
    values = _build(batches, 1, tally, read_number)
    if tally.has_raw_line_break and isinstance(document, LineRecord):
        raise Refused
    return values


def _build(
    batches: Iterable[Batch], count: int, tally: Tally, read: ReadNumber | None
) -> list[Any]:
    """Return the values of so many records. Raise Refused if one has an error, or none selected."""
    builder = ValueBuilder(tally.options, read)
    for batch in batches:
        if tally.refused:
            break
        builder.feed(batch)
    if tally.refused or len(builder.values) < count:
        raise Refused
    return builder.values


class _LoadPass(RecordsPass):
    """Gathers the values of the records of JSON Lines. Its methods raise Refused."""

    def __init__(self, document: Document, read_number: ReadNumber | None) -> None:
        super().__init__(document)
        self.values: list[Any] = []
        self._read_number = read_number

    def take_group(self, group: RecordGroup) -> bool:
        tally = CountingTally(self.options, self.document.spool, wants_fixable=False)
        batch = Checks(tally, shortcuts.KEYS_BY_LOADER).group(group)
        if batch:
            self.values += _build([batch], group.count, tally, self._read_number)
        return bool(batch)

    def take_record(self, record: Record) -> None:
        self.values += _values_of(record, self._read_number)
