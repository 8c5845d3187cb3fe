"""The pass that checks JSON Lines: each record, and what lies between the records."""

from __future__ import annotations

from functools import partial

from jcs_check.checker.checks import Checks
from jcs_check.document.json_document import Document
from jcs_check.document.record_reader import PassFactory, RecordReader, RecordsPass
from jcs_check.document.records import LineRecord, Record
from jcs_check.document.report import Report, TallyReport
from jcs_check.findings import rules
from jcs_check.tokenizer import whitespace
from jcs_check.tokenizer.record_groups import FILE_START, RecordGroup, RecordPlace
from jcs_check.tokenizer.tally import CountingTally, Tally


class CheckingPass(RecordsPass):
    """Gathers the findings of a file, with or without the fixable errors."""

    def __init__(self, document: Document, *, wants_fixable: bool) -> None:
        super().__init__(document)
        self._wants_fixable = wants_fixable

    def run(self) -> Report:
        """Read the whole file, and return its findings."""
        text, reader = self.document.text, RecordReader(self)
        if text.complaint:  # which is about the file, and no record
            tally = Tally(self.options, self.document.spool, wants_fixable=self._wants_fixable)
            tally.add(rules.ENCODING, 0, text.complaint)
            self.report.add_record(TallyReport(text, tally), FILE_START)
        if reader.read():
            self._check_final_newline(reader)
        return self.report

    def take_group(self, group: RecordGroup) -> bool:
        tally = CountingTally(self.options, self.document.spool, wants_fixable=self._wants_fixable)
        if not Checks(tally).group(group) or self.report.would_list(tally.totals()):
            return False
        self.report.add_unlisted(tally.totals())
        return True

    def take_record(self, record: Record) -> None:
        assert isinstance(record, LineRecord)
        report = record.check(wants_fixable=self._wants_fixable)
        self.report.add_record(report, record.place)
        if record.line.has_odd_ending and rules.WHITESPACE not in report.counts:
            end = record.place.offset + record.place.size
            self._add_fixable(end, rules.WHITESPACE, whitespace.OTHER_LINE_END)

    def take_blank_line(self, place: RecordPlace) -> None:
        self._add_fixable(place.offset, rules.WHITESPACE, "blank line; remove it")

    def for_worker(self) -> PassFactory:
        return partial(CheckingPass, wants_fixable=self._wants_fixable)

    def _check_final_newline(self, reader: RecordReader) -> None:
        """Report a last line end that is there and forbidden, or missing and required."""
        policy = self.document.options.final_newline
        end, ending = reader.splitter.offset, reader.splitter.last_ending
        if policy == "forbid" and ending:
            self._add_fixable(end - len(ending), rules.FINAL_NEWLINE, whitespace.UNWANTED_LINE_END)
        elif policy == "require" and reader.lacks_last_line_end:
            self._add_fixable(end, rules.FINAL_NEWLINE, whitespace.MISSING_LINE_END)

    def _add_fixable(self, offset: int, rule: str, message: str) -> None:
        """Report a fixable error, if this pass reports those."""
        if self._wants_fixable:
            self.report.add_at(offset, rule, message, is_fixable=True)
