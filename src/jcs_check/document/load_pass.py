"""Runs the pass that reads a document into Python values, for `loads`.

It reports nothing. It stops at the first sign that the document is refused, and the caller then
renders the document to learn why.
"""

from __future__ import annotations

from typing import Any

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.json_document import Document
from jcs_check.document.records import open_records
from jcs_check.document.report import Refused
from jcs_check.document.value_builder import ReadNumber, ValueBuilder
from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.tokenizer.encoding import Undecodable
from jcs_check.tokenizer.record_groups import LineGroup
from jcs_check.tokenizer.record_splitter import RecordSplitter
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import CountingTally, Tally
from jcs_check.writer.assemble import DuplicateKey
from jcs_check.writer.places import OmittedElement


def load_values(document: Document, read_number: ReadNumber | None = None) -> list[Any] | None:
    """Return a list of the document's one value, or of its records. Return None if it is refused.

    Raise Unwritable for a number that the profile accepts and Python cannot hold. `read_number`
    makes each number from its text, in place of an int or a float.
    """
    try:
        if document.options.lines:
            return _load_records(document, read_number)
        return [_load_one(document, read_number)]
    except (Refused, DuplicateKey, OmittedElement, Undecodable):
        return None


def _load_one(
    document: Document, read_number: ReadNumber | None, *, is_record: bool = False
) -> Any:
    """Return the value of a document that holds just one."""
    options, spool = document.options, document.spool
    tally = CountingTally(options, spool, wants_fixable=False)
    builder = ValueBuilder(options, read_number)
    checker = KeyChecker(options, tally, spool) if _needs_key_checker(options) else None
    for batch in Tokenizer(document.text, options, tally, keep_in=spool):
        _stop_if_refused(tally, is_record=is_record)
        builder.feed(batch)
        if checker:
            checker.feed(batch)
    _stop_if_refused(tally, is_record=is_record)
    if not builder.values:  # the selected value is absent
        raise Refused
    return builder.values[0]


def _load_records(document: Document, read_number: ReadNumber | None) -> list[Any]:
    """Return the records of JSON Lines. A group of short lines is read as one batch."""
    options = document.options
    records: list[Any] = []

    def take_group(group: LineGroup) -> bool:
        """Add a group's records, or return False if its lines must be read one by one."""
        tally = CountingTally(options, document.spool, wants_fixable=False)
        batch = group.parse(options, tally)
        if not batch:
            return False
        if _needs_key_checker(options):
            KeyChecker(options, tally, document.spool).feed(batch)
        _stop_if_refused(tally, is_record=True)
        builder = ValueBuilder(options, read_number)
        builder.feed(batch)
        if len(builder.values) < group.count:  # one lacks the selected value
            raise Refused
        records.extend(builder.values)
        return True

    for record in open_records(RecordSplitter(document.text).lines(take_group), options):
        records.append(_load_one(record, read_number, is_record=True))
    return records


def _needs_key_checker(options: Options) -> bool:
    """Return whether keys can refuse a document in a way that the builder would miss.

    The builder finds duplicates, but only in the part that it builds, and it compares no orders.
    """
    has_two_orders = options.profile.rival_order is not None
    refuses_ambiguity = has_two_orders and rules.AMBIGUOUS_ORDER in options.refused_warnings
    return options.selects_part or refuses_ambiguity


def _stop_if_refused(tally: Tally, *, is_record: bool) -> None:
    """Raise Refused for an unfixable error. In JSON Lines, a raw line break is one."""
    if tally.refused or (is_record and tally.has_raw_line_break):
        raise Refused
