"""The pass that checks JSON Lines: each record, and what lies between the records."""

from __future__ import annotations

from functools import partial

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.json_document import Document
from jcs_check.document.records import LineRecord, Record
from jcs_check.document.records_pass import PassFactory, RecordsPass
from jcs_check.document.records_report import RecordsReport
from jcs_check.findings import rules
from jcs_check.tokenizer import whitespace
from jcs_check.tokenizer.record_groups import RecordGroup, RecordPlace
from jcs_check.tokenizer.tally import CountingTally


class CheckingPass(RecordsPass):
    """Gathers the findings of a file, with or without the fixable errors."""

    def __init__(
        self, document: Document, report: RecordsReport | None = None, *, wants_fixable: bool
    ) -> None:
        super().__init__(document, report)
        self._wants_fixable = wants_fixable

    def run(self) -> RecordsReport:
        """Read the whole file, and return its findings."""
        if complaint := self._document.text.complaint:
            self._add_encoding(complaint)
        if self.read_lines():
            self._check_final_newline()
        return self.report

    def _take_group(self, group: RecordGroup) -> bool:
        options, spool = self._options, self._document.spool
        tally = CountingTally(options, spool, wants_fixable=self._wants_fixable)
        batch = group.parse(options, tally)
        if not batch or tally.has_raw_line_break:
            return False
        KeyChecker(options, tally, spool).feed(batch)
        if self.report.would_list(tally.counts):
            return False
        self.report.count_unlisted(tally.counts)
        return True

    def _take_record(self, record: Record) -> None:
        assert isinstance(record, LineRecord)
        report = record.check(wants_fixable=self._wants_fixable)
        self.report.add_record(report, record.place)
        has_other_end = record.ending not in (b"", self._splitter.newline)
        if has_other_end and rules.WHITESPACE not in report.counts:
            end = record.place.offset + record.place.size
            self._add_fixable(rules.WHITESPACE, whitespace.OTHER_LINE_END, end)

    def _take_blank_line(self, place: RecordPlace) -> None:
        self._add_fixable(rules.WHITESPACE, "blank line; remove it", place.offset)

    def _factory(self) -> PassFactory:
        return partial(CheckingPass, wants_fixable=self._wants_fixable)

    def _check_final_newline(self) -> None:
        """Report a last line end that is there and forbidden, or missing and required."""
        policy = self._options.final_newline
        end, ending = self._splitter.offset, self._splitter.last_ending
        if policy == "forbid" and ending:
            self._add_fixable(rules.FINAL_NEWLINE, whitespace.UNWANTED_LINE_END, end - len(ending))
        elif policy == "require" and self._last_line_end_is_missing:
            self._add_fixable(rules.FINAL_NEWLINE, whitespace.MISSING_LINE_END, end)

    def _add_encoding(self, complaint: str) -> None:
        """Report that the file is not plain UTF-8."""
        options = self._options
        self._add_fixable(rules.ENCODING, complaint, 0)
        if options.warns_if_not_portable and rules.NOT_PORTABLE not in options.ignored:
            is_error = rules.NOT_PORTABLE in options.refused_warnings
            self.report.add_not_portable(complaint + rules.MANY_PARSERS_REFUSE, is_error=is_error)

    def _add_fixable(self, rule: str, message: str, offset: int) -> None:
        """Report a fixable error, if this pass reports those."""
        if self._wants_fixable:
            self.report.add_fixable(rule, message, offset)
