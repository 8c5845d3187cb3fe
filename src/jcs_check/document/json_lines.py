"""A source that holds JSON Lines. Each line is a document."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from jcs_check.checker.checks import Checks
from jcs_check.document.checking_pass import CheckingPass
from jcs_check.document.json_document import Document
from jcs_check.document.records import open_records
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.tokenizer.record_groups import LineGroup
from jcs_check.tokenizer.record_splitter import RecordSplitter
from jcs_check.tokenizer.tally import CountingTally

if TYPE_CHECKING:
    from jcs_check.document.rendering import Rendering


class JsonLinesDocument(Document):
    """A file of records, one a line, which is checked and rendered as a whole."""

    def check(self, *, wants_fixable: bool = True) -> Report:
        """Return the findings of all the lines."""
        return CheckingPass(self, wants_fixable=wants_fixable).run()

    def report_if_canonical(self) -> None:
        """Return None, since a check of lines cannot stop at the first error."""

    def render(self, *, gives_up: bool = False) -> Rendering:
        """Return the canonical bytes of all the records, or none if any record is refused."""
        from jcs_check.document.records_rendering import RenderingPass  # a check does not need it

        return RenderingPass(self, gives_up=gives_up).run()

    def records(self, *, skips_unchanged: bool = False) -> Iterator[Document]:
        """Yield each record as a document, which is open until the next is asked for.

        With `skips_unchanged`, those in which a fix changes only whitespace may be left out.
        """
        skip = self._is_unchanged if skips_unchanged else lambda group: False
        return open_records(RecordSplitter(self.text).lines(skip), self.options)

    def _is_unchanged(self, group: LineGroup) -> bool:
        """Return whether a fix surely changes nothing but whitespace in a group."""
        tally = CountingTally(self.options, self.spool, wants_fixable=True)
        return bool(Checks(tally).group(group)) and rules.CHANGE_TOKENS.isdisjoint(tally.counts)
