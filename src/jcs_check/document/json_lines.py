"""A source that holds JSON Lines. Each line is a document."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.json_document import Document
from jcs_check.document.records_rendering import RecordsRendering
from jcs_check.document.records_report import RecordsReport
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.profiles.layout import Layout
from jcs_check.profiles.strings import encoded
from jcs_check.storage.spill import LinkedBytes
from jcs_check.tokenizer import whitespace
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.encoding import Undecodable
from jcs_check.tokenizer.record_splitter import LineGroup, RecordLine, RecordSplitter
from jcs_check.tokenizer.tally import CountingTally
from jcs_check.writer.assemble import DuplicateKey, grows_too_much
from jcs_check.writer.selection import Omissions, Selection
from jcs_check.writer.single_batch import serialize_values


class JsonLinesDocument(Document):
    def check(self, *, wants_fixable: bool = True) -> Report:
        return _Pass(self, wants_fixable=wants_fixable, writes=False).run().report

    def render(self) -> RecordsRendering:
        return _Pass(self, wants_fixable=False, writes=True).run()

    def records(self, *, skips_unchanged: bool = False) -> Iterator[Document]:
        splitter = RecordSplitter(self.text)

        def is_skipped(group: LineGroup) -> bool:
            counts = CountingTally(self.options, self.spool, wants_fixable=True)
            if not (skips_unchanged and (batch := splitter.batch_of(group, self.options, counts))):
                return False
            KeyChecker(self.options, counts, self.spool).feed(batch)
            return rules.CHANGE_TOKENS.isdisjoint(counts.counts)

        for line in splitter.lines(is_skipped):
            if not line.is_blank:
                with Document(line.source, _for_a_record(self.options)) as record:
                    yield record


def _for_a_record(options: Options) -> Options:
    return options.replace(final_newline="forbid")


class _Pass:
    """Takes a group of lines at once if it has nothing to list, and other lines as documents."""

    def __init__(self, document: JsonLinesDocument, *, wants_fixable: bool, writes: bool) -> None:
        self._options, self._spool, self._text = document.options, document.spool, document.text
        self._record_options = _for_a_record(self._options)
        self._wants_fixable = wants_fixable
        self._writes = writes
        self._splitter = RecordSplitter(self._text)
        self._report = RecordsReport(self._text, self._options, self._spool)
        self._output, self._line_numbers = LinkedBytes(self._spool), LinkedBytes(self._spool)
        self._omissions = Omissions()
        self._last_record_is_open = False  # it has no line end

    def run(self) -> RecordsRendering:
        self._fixable(rules.ENCODING, self._text.complaint, 0)
        try:
            for line in self._splitter.lines(self._take_at_once):
                self._take(line)
            self._judge_the_end()
        except Undecodable as fault:
            self._report.add_undecodable(str(fault))
        policy, newline = self._options.final_newline, self._splitter.newline or b"\n"
        is_open = policy == "forbid" or (policy == "allow" and self._last_record_is_open)
        layout = Layout(b"", newline, b"" if is_open else newline)
        return RecordsRendering(
            self._report, self._output, layout, self._omissions, self._line_numbers
        )

    def _take_at_once(self, group: LineGroup) -> bool:
        counts = CountingTally(self._options, self._spool, wants_fixable=self._wants_fixable)
        batch = self._splitter.batch_of(group, self._options, counts)
        if not batch or counts.has_raw_line_break:
            return False
        # The writer finds a duplicate by itself, unless it sees only a part.
        if not self._writes or self._options.selects_part or self._options.profile.rival_order:
            KeyChecker(self._options, counts, self._spool).feed(batch)
        if self._report.would_list(counts.counts):
            return False
        if self._writes and (counts.refused or not self._write_group(group, batch)):
            return False
        self._report.count(counts)
        return True

    def _write_group(self, group: LineGroup, batch: Batch) -> bool:
        events, literals, numbers = batch.events, batch.literals(), group.record_lines()
        if grows_too_much(batch.segment, literals):
            return False
        if self._options.selects_part:
            events, literals = Selection(self._options, self._omissions).apply(events, literals)
        try:
            records = serialize_values(events, literals, batch, self._options)
        except DuplicateKey:
            return False
        if len(records) < len(numbers):  # one lacks the selected value
            return False
        if records and not self._report.refused:
            self._output.append(encoded("\n".join([*records, ""])))
            self._line_numbers.append(array("q", numbers).tobytes())
        return True

    def _take(self, line: RecordLine) -> None:
        if line.is_blank:
            self._fixable(rules.WHITESPACE, "blank line; remove it", line.offset)
            return
        self._last_record_is_open = not line.ending
        with Document(line.source, self._record_options) as record:
            # Of a refused file, only rendering can still tell that a selected value is absent.
            writes = self._writes and not (self._report.refused and self._options.select is None)
            rendering = record.render() if writes else None
            report = rendering.report if rendering else self._check(record)
            if report.has_raw_line_break:
                report = self._check(record.under(record.options.refusing(rules.NOT_JSON)))
            self._report.add_record(report, line.offset)
            if rendering and not self._report.refused:
                self._write_record(rendering, line)
        has_other_end = line.ending not in (b"", self._splitter.newline)
        if has_other_end and rules.WHITESPACE not in report.counts:
            self._fixable(
                rules.WHITESPACE, whitespace.OTHER_LINE_END, line.offset + line.source.size()
            )

    def _check(self, record: Document) -> Report:
        return record.check(wants_fixable=self._wants_fixable)

    def _write_record(self, rendering: Rendering, line: RecordLine) -> None:
        for chunk in rendering.compact():
            self._output.append(chunk)
        self._output.append(b"\n")
        self._line_numbers.append(array("q", [line.source.first_line]).tobytes())
        self._omissions.met_arrays |= rendering.omissions.met_arrays

    def _judge_the_end(self) -> None:
        policy = self._options.final_newline
        end, ending = self._splitter.offset, self._splitter.last_ending
        if policy == "forbid" and ending:
            self._fixable(rules.FINAL_NEWLINE, whitespace.UNWANTED_LINE_END, end - len(ending))
        elif policy == "require" and self._last_record_is_open:
            self._fixable(rules.FINAL_NEWLINE, whitespace.MISSING_LINE_END, end)

    def _fixable(self, rule: str, message: str, offset: int) -> None:
        if message and self._wants_fixable:
            self._report.add_fixable(rule, message, offset)
