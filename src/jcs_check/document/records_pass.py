"""One pass over JSON Lines: it gathers the findings, and may serialize each record too.

A group of short lines is handled as one batch if it has no finding to list. That shortcut gives up
on anything unusual, and the lines concerned are then read one by one, each as a `Document`.
"""

from __future__ import annotations

from typing import Protocol

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.json_document import Document
from jcs_check.document.records_report import RecordsReport
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.findings.remedies import remedy
from jcs_check.options import Options
from jcs_check.profiles.layout import Layout
from jcs_check.tokenizer import whitespace
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.encoding import HEAD_SIZE, Undecodable, compression_message
from jcs_check.tokenizer.record_splitter import LineGroup, LinePlace, RecordLine, RecordSplitter
from jcs_check.tokenizer.tally import CountingTally
from jcs_check.writer.assemble import DuplicateKey, grows_too_much
from jcs_check.writer.selection import Omissions, OmittedElement, Selection
from jcs_check.writer.single_batch import serialize_values

# Every command that reads JSON Lines has --no-lines, so only Python gets the other advice.
_ONE_DOCUMENT = "this is one document over many lines, not JSON Lines" + remedy(
    "; rename it, or name this file alone and pass {}",
    "no_lines",
    True,
    otherwise="; pass lines=False",
)


class RecordSink(Protocol):
    """Receives the canonical form of the records, in the order of the file."""

    needs_every_record: bool  # even once the file is refused

    def add_group(self, group: LineGroup, batch: Batch, records: list[str]) -> None:
        """Take the canonical text of each line in the group that is not blank."""

    def add_record(self, line: RecordLine, record: Document, rendering: Rendering) -> None:
        """Take one record, which is open only during the call."""

    def add_gap(self) -> None:
        """Hear that one or more records were passed over, since they or the file are refused."""


def options_for_a_record(options: Options) -> Options:
    """Return the options under which one line, without its line end, is a document."""
    return options.replace(lines=False, final_newline="forbid")


class RecordsPass:
    """Reads a file once. With a sink it serializes the records; without one it only checks.

    A sink that has findings of its own shares its `report` with the pass.
    """

    def __init__(
        self,
        document: Document,
        *,
        wants_fixable: bool = False,
        sink: RecordSink | None = None,
        report: RecordsReport | None = None,
    ) -> None:
        self._options = document.options
        self._spool = document.spool
        self._text = document.text
        self._record_options = options_for_a_record(self._options)
        self._wants_fixable = wants_fixable
        self._sink = sink
        self._splitter = RecordSplitter(self._text)
        self._report = report or RecordsReport(self._text, self._options, self._spool)
        self._last_line_end_is_missing = False
        self._may_be_one_value = True  # until a record has been read by itself
        self.omissions = Omissions()
        self.place = LinePlace(1, 0, 0)  # of the last record that was read by itself

    def run(self) -> RecordsReport:
        """Read the whole file, and return its findings."""
        if self._text.complaint:
            self._add_encoding(self._text.complaint)
        try:
            for line in self._splitter.lines(self._take_group):
                self._take_line(line)
                if line.offset == 0 and compression_message(line.source.read(0, HEAD_SIZE)):
                    return self._report  # which names the cause; the rest is not even text
            self._check_final_newline()
        except Undecodable as fault:
            self._report.add_undecodable(str(fault))
        return self._report

    def layout(self) -> Layout:
        """Return the line ends that a fix should write, once the file has been read."""
        policy = self._options.final_newline
        newline = self._splitter.newline or b"\n"
        stays_missing = policy == "allow" and self._last_line_end_is_missing
        return Layout(None, newline, b"" if policy == "forbid" or stays_missing else newline)

    def _take_group(self, group: LineGroup) -> bool:
        """Handle a group as one batch. Return False, having reported nothing, if that won't do."""
        options = self._options
        tally = CountingTally(options, self._spool, wants_fixable=self._wants_fixable)
        batch = self._splitter.batch_of(group, options, tally)
        if not batch or tally.has_raw_line_break:
            return False
        # The writer finds a duplicate by itself if it sees the whole record, but cannot count them.
        writer_will_do = self._sink and not (options.selects_part or self._report.refused)
        if not writer_will_do or options.profile.rival_order:
            KeyChecker(options, tally, self._spool).feed(batch)
        if self._report.would_list(tally.counts):
            return False
        if self._sink and not self._send_group(self._sink, group, batch, tally):
            return False
        self._report.count_unlisted(tally.counts)
        return True

    def _send_group(
        self, sink: RecordSink, group: LineGroup, batch: Batch, tally: CountingTally
    ) -> bool:
        """Give a group's records to the sink. Return False if it must be read in parts."""
        count = len(group.record_lines())
        if not tally.refused:
            records = self._serialize(batch)
            if records is None:
                return False
            if len(records) == count:
                if sink.needs_every_record or not self._report.refused:
                    sink.add_group(group, batch, records)
                return True
            tally.count(rules.SELECT, count - len(records))
        # With an error for each record, there is hardly a good one to find by reading them singly.
        errors = sum(found for rule, found in tally.counts.items() if tally.is_error(rule))
        if errors < count or self._report.would_list(tally.counts):
            return False
        sink.add_gap()
        return True

    def _serialize(self, batch: Batch) -> list[str] | None:
        """Return the canonical text of each record in a batch, or None if they must go singly."""
        events, literals = batch.events, batch.canonical_literals()
        if grows_too_much(batch.segment, literals):
            return None
        try:
            if self._options.selects_part:
                events, literals = Selection(self._options, self.omissions).apply(events, literals)
            return serialize_values(events, literals, batch, self._options)
        except (DuplicateKey, OmittedElement):
            return None

    def _take_line(self, line: RecordLine) -> None:
        """Handle one line by itself."""
        if line.is_blank:
            self._add_fixable(rules.WHITESPACE, "blank line; remove it", line.offset)
            return
        self.place = line.place
        self._last_line_end_is_missing = not line.ending
        with Document(line.source, self._record_options) as record:
            report = self._take_record(line, record)
        has_other_end = line.ending not in (b"", self._splitter.newline)
        if has_other_end and rules.WHITESPACE not in report.counts:
            end = line.offset + line.source.size()
            self._add_fixable(rules.WHITESPACE, whitespace.OTHER_LINE_END, end)

    def _take_record(self, line: RecordLine, record: Document) -> Report:
        """Check or serialize one record, and return its own report."""
        sink = self._sink
        is_wanted = sink and (sink.needs_every_record or not self._report.refused)
        # Only rendering can tell that a selected value is absent.
        must_render = is_wanted or (sink and self._options.select is not None)
        rendering = record.render() if must_render else None
        report = rendering.report if rendering else record.check(wants_fixable=self._wants_fixable)
        if report.has_raw_line_break:  # written out, it would be two lines
            stricter = record.under(record.options.refusing(rules.NOT_JSON))
            report = stricter.check(wants_fixable=self._wants_fixable)
        if self._may_be_one_value and rules.SYNTAX in report.counts and self._is_one_value():
            self._report.syntax_cause = _ONE_DOCUMENT
        self._may_be_one_value = False
        self._report.add_record(report, line.offset)
        if rules.NOT_PORTABLE in report.counts:
            self._stop_warning_if_not_portable()
        if sink and is_wanted and rendering and not report.refused:
            sink.add_record(line, record, rendering)
            self.omissions.misses |= rendering.omissions.misses
        elif sink:
            sink.add_gap()
        return report

    def _is_one_value(self) -> bool:
        """Return whether the whole file is one document with no unfixable error."""
        whole = Document(self._text.source, self._record_options, self._spool)
        return not whole.check(wants_fixable=False).refused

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
            self._report.add_not_portable(complaint + rules.MANY_PARSERS_REFUSE, is_error=is_error)
            self._stop_warning_if_not_portable()

    def _stop_warning_if_not_portable(self) -> None:
        """Read the other records without that warning, which a file gets only once."""
        self._options = self._options.replace(warns_if_not_portable=False)
        self._record_options = options_for_a_record(self._options)

    def _add_fixable(self, rule: str, message: str, offset: int) -> None:
        """Report a fixable error, if this pass reports those."""
        if self._wants_fixable:
            self._report.add_fixable(rule, message, offset)
