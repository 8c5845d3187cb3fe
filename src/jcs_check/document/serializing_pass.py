"""A pass that turns each record into canonical text, and hands that to its subclass.

A subclass gets the records that have no error, in order, and is told where refused ones stood. One
record alone is simply rendered. A group is far faster, but its findings are only counted, so it
ends in one of three ways:

    no error at all                   `on_group` gets all its records
    an error in every record          `on_refused_records` is called once
    an error in some, or any finding  `take_group` returns False, and the records come again
    that is still to be listed        in smaller groups or one by one

The second way is for a log in the wrong profile. Every record fails there, and without it each
would be read by itself.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from contextlib import closing, suppress
from itertools import accumulate

from jcs_check import shortcuts
from jcs_check.checker.checks import Checks
from jcs_check.document.json_document import Document
from jcs_check.document.record_reader import RecordsPass
from jcs_check.document.records import Record
from jcs_check.document.rendering import Rendering
from jcs_check.findings import rules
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

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.pointer_results = PointerResults()  # what the pointers left out or missed

    def take_group(self, group: RecordGroup) -> bool:
        tally = CountingTally(self.options, self.document.spool, wants_fixable=False)
        checks = Checks(tally, shortcuts.KEYS_BY_GROUP_WRITER)
        batch = checks.group(group)
        if not batch:
            return False
        records = _serialize(batch, group.count, checks)
        if self.report.would_list(tally.totals()):
            return False
        if records:
            self.pointer_results.add_remarks(records.results)
            self.on_group(group, records)
        elif _are_all_refused(group, tally):
            self.on_refused_records()
        else:
            return False
        self.report.add_unlisted(tally.totals())
        return True

    def take_record(self, record: Record) -> None:
        rendering = record.render()
        self.report.add_record(rendering.report, record.place)
        if rendering.report.refused:
            self.on_refused_records()
        else:
            self.pointer_results.add_remarks(rendering.pointer_results)
            self.on_record(record, rendering)

    def on_group(self, group: RecordGroup, records: BatchedRecords) -> None:
        """Take the records of a group. Their texts are compact, whatever spaces the form has."""
        raise NotImplementedError

    def on_record(self, record: Record, rendering: Rendering) -> None:
        """Take one record, which is open only during the call."""
        raise NotImplementedError

    def on_refused_records(self) -> None:
        """Take note that one or more records have an error, and so no text."""


def _serialize(batch: Batch, count: int, checks: Checks) -> BatchedRecords | None:
    """Return the records of a batch, and leave the counts of their findings in the tally.

    Return None if any record has an error, or lacks the value that `select` points to. Do so too
    if one must be read alone: its canonical numbers would fill memory, or `omit` names an element.
    """
    tally, literals, records = checks.tally, batch.canonical_literals(), None
    if not tally.refused and not grows_too_much(batch.segment, literals):
        with suppress(DuplicateKey, OmittedElement):
            records = BatchedRecords(batch, literals, count, tally.options)
    # The writer stands in for the key check, but it only tells that some key may be at fault: a
    # duplicate, or one that two sort orders put in different places. The check counts them.
    if not records or records.sort_keys.may_be_ambiguous:
        checks.check_skipped_keys(batch)
    if not records or tally.refused:
        return None
    unselected = records.texts.count("")  # these lack the value that `select` points to
    tally.count(rules.SELECT, unselected)
    return None if unselected else records


def _are_all_refused(group: RecordGroup, counted: Tally) -> bool:
    """Return whether every record of a group has an error, given the counts of its findings."""
    # Only records that were written can lack the selected value, so these have no other error.
    if rules.SELECT in counted.counts:
        return counted.counts[rules.SELECT] == group.count
    if sum(count for rule, count in counted.counts.items() if counted.is_error(rule)) < group.count:
        return False
    # Two errors may be in one record, so the group is read again, this time to mark each.
    with closing(Spool()) as spool:
        # A limit of 0 lets every finding be marked.
        tally = Tally(counted.options._replace(max_findings=0), spool, wants_fixable=False)
        batch = Checks(tally).group(group)
        assert batch
        return len(_lines_with_errors(batch, tally)) == group.count


def _lines_with_errors(batch: Batch, tally: Tally) -> set[int]:
    """Return the numbers of the batch's lines, from 1, in which the tally has marked an error.

    A token is marked by its offset, from 0, and a key by its number, from 1. A line has as many
    keys as its skeleton, which is the text less its strings, has colons:

        line 1   {"a":1,"a":2}   starts at  0, after 0 keys   key 2 is here: `bisect_left`
        line 2   1e999           starts at 14, after 2 keys   offset 14 is here: `bisect_right`

    `FIRST_USE` only marks where a duplicate key first stood, and is no error.
    """
    segment = batch.segment
    lengths = (len(line) + 1 for line in segment.raw.split(b"\n"))
    line_starts = list(accumulate(lengths, initial=segment.offset))
    key_counts = (line.count(b":") for line in segment.skeleton.split(b"\n"))
    keys_before = list(accumulate(key_counts, initial=0))
    offsets = [offset for offset, _, rule, _ in tally.text_marks() if tally.is_error(rule)]
    keys = [
        key for key, rule, _, _ in tally.key_marks() if rule != FIRST_USE and tally.is_error(rule)
    ]
    lines = {bisect_right(line_starts, offset) for offset in offsets}
    return lines | {bisect_left(keys_before, key) for key in keys}
