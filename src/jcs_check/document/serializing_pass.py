"""Defines a pass that serializes each record. A subclass says what becomes of the bytes."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from contextlib import closing
from itertools import accumulate

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.json_document import Document
from jcs_check.document.records import Record
from jcs_check.document.records_pass import RecordsPass
from jcs_check.document.records_report import RecordsReport
from jcs_check.document.rendering import Rendering
from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.record_groups import RecordGroup
from jcs_check.tokenizer.tally import FIRST_USE, CountingTally, Tally
from jcs_check.writer.assemble import DuplicateKey, grows_too_much
from jcs_check.writer.batched_records import BatchedRecords
from jcs_check.writer.places import OmittedElement
from jcs_check.writer.selection import PointerResults


class SerializingPass(RecordsPass):
    """Reports the warnings and unfixable errors, and hands on each record that has no error."""

    def __init__(self, document: Document, report: RecordsReport | None = None) -> None:
        super().__init__(document, report)
        self.pointer_results = PointerResults()  # of all the records, so without their values

    def _take_group(self, group: RecordGroup) -> bool:
        options, spool = self._options, self._document.spool
        tally = CountingTally(options, spool, wants_fixable=False)
        batch = group.parse(options, tally)
        if not batch or tally.has_raw_line_break:
            return False
        records = None if tally.refused else _serialize(batch, group.count, options)
        # Serializing finds a duplicate key, but cannot count them, and it compares no orders.
        if not records or options.profile.rival_order:
            KeyChecker(options, tally, spool).feed(batch)
        if records and not tally.refused:
            tally.count(rules.SELECT, records.texts.count(""))
        if self.report.would_list(tally.counts):
            return False
        if records and not tally.refused:
            self.pointer_results.add_remarks(records.results)
            self._add_group(group, records)
        elif tally.refused and _are_all_refused(group, tally, options):
            self._add_gap()
        else:
            return False
        self.report.count_unlisted(tally.counts)
        return True

    def _take_record(self, record: Record) -> None:
        rendering = record.render()
        self.report.add_record(rendering.report, record.place)
        if rendering.report.refused:
            self._add_gap()
        else:
            self.pointer_results.add_remarks(rendering.pointer_results)
            self._add_record(record, rendering)

    # What a subclass does.

    def _add_group(self, group: RecordGroup, records: BatchedRecords) -> None:
        """Take the records of a group. Their texts are compact, whatever spaces the form has."""
        raise NotImplementedError

    def _add_record(self, record: Record, rendering: Rendering) -> None:
        """Take one record, which is open only during the call."""
        raise NotImplementedError

    def _add_gap(self) -> None:
        """Hear that one or more records were refused."""


def _serialize(batch: Batch, count: int, options: Options) -> BatchedRecords | None:
    """Return the records of a batch, or None if they must be written one by one."""
    literals = batch.canonical_literals()
    if grows_too_much(batch.segment, literals):
        return None
    try:
        return BatchedRecords(batch, literals, count, options)
    except (DuplicateKey, OmittedElement):
        return None


def _are_all_refused(group: RecordGroup, counted: Tally, options: Options) -> bool:
    """Return whether every line of a group has an error, so that none needs to be read alone.

    A log in the wrong profile has one in every record, and reading each alone is slow.
    """
    errors = sum(count for rule, count in counted.counts.items() if counted.is_error(rule))
    if errors < group.count or rules.SELECT in counted.counts:
        return counted.counts.get(rules.SELECT) == group.count
    # Two errors may be in one record, so their lines are needed. An error is marked by its offset,
    # or by the number of its key, and a line has as many keys as colons outside its strings.
    options = options.replace(max_findings=0)
    with closing(Spool()) as spool:
        tally = Tally(options, spool, wants_fixable=False)
        batch = group.parse(options, tally)
        assert batch
        KeyChecker(options, tally, spool).feed(batch)
        segment = batch.segment
        lengths = (len(line) + 1 for line in segment.raw.split(b"\n"))
        line_starts = list(accumulate(lengths, initial=segment.offset))
        key_counts = (line.count(b":") for line in segment.skeleton.split(b"\n"))
        keys_before = list(accumulate(key_counts, initial=0))
        refused_lines = {
            bisect_right(line_starts, offset)
            for offset, _, rule, _ in tally.text_marks()
            if tally.is_error(rule)
        }
        refused_lines |= {
            bisect_left(keys_before, key)
            for key, rule, _, _ in tally.key_marks()
            if rule != FIRST_USE and tally.is_error(rule)
        }
    return len(refused_lines) == group.count
