"""A source that holds JSON Lines. Each line is a document."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.json_document import Document
from jcs_check.document.records_pass import RecordsPass, options_for_a_record
from jcs_check.document.records_rendering import RecordsOutput, RecordsRendering
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.tokenizer.record_splitter import LineGroup, RecordSplitter
from jcs_check.tokenizer.tally import CountingTally


class JsonLinesDocument(Document):
    """A file of records, one a line, which is checked and rendered as a whole."""

    def check(self, *, wants_fixable: bool = True) -> Report:
        """Return the findings of all the lines."""
        return RecordsPass(self, wants_fixable=wants_fixable).run()

    def render(self) -> RecordsRendering:
        """Return the canonical bytes of all the records, or none if any record is refused."""
        output = RecordsOutput(self.spool, self.options.is_spaced)
        reading = RecordsPass(self, sink=output)
        report = reading.run()
        return RecordsRendering(
            report, output.compact, reading.layout(), reading.omissions, output.line_numbers
        )

    def records(self, *, skips_unchanged: bool = False) -> Iterator[Document]:
        """Yield each record as a document, which is open until the next is asked for.

        With `skips_unchanged`, those in which a fix changes only whitespace may be left out.
        """
        splitter = RecordSplitter(self.text)

        def is_skipped(group: LineGroup) -> bool:
            if not skips_unchanged:
                return False
            tally = CountingTally(self.options, self.spool, wants_fixable=True)
            batch = splitter.batch_of(group, self.options, tally)
            if not batch:
                return False
            KeyChecker(self.options, tally, self.spool).feed(batch)
            return rules.CHANGE_TOKENS.isdisjoint(tally.counts)

        options = options_for_a_record(self.options)
        for line in splitter.lines(is_skipped):
            if not line.is_blank:
                with Document(line.source, options) as record:
                    yield record
