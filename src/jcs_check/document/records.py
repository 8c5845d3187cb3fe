"""Defines a record, which is a document with a place in a larger file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from jcs_check.document.json_document import Document
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.storage.source import Source
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.record_groups import RecordPlace
from jcs_check.tokenizer.record_splitter import RecordLine

if TYPE_CHECKING:
    from jcs_check.document.rendering import Rendering


def options_for_a_record(options: Options) -> Options:
    """Return the options under which one record, without its line end, is a document."""
    # An array's elements are checked with their document, which has given the warnings.
    ignored = options.ignored if options.records_at is None else rules.WARNINGS
    return options._replace(lines=False, records_at=None, final_newline="forbid", ignored=ignored)


class Record(Document):
    """A document that is one record: a line, an element of an array, or a whole file."""

    def __init__(
        self, source: Source, options: Options, place: RecordPlace, spool: Spool | None = None
    ) -> None:
        super().__init__(source, options, spool)
        self.place = place

    def under(self, options: Options) -> Document:
        """Return the same text under other options, as a plain document."""
        return Document(self.source, options, self.spool)


class LineRecord(Record):
    """A record of JSON Lines. It is refused if its canonical bytes would take two lines."""

    def __init__(self, line: RecordLine, options: Options) -> None:
        super().__init__(line.source, options, line.place)
        self.line = line

    def check(self, *, wants_fixable: bool = True) -> Report:
        """Return the record's findings."""
        report = super().check(wants_fixable=wants_fixable)
        return self._refusal(wants_fixable) if report.has_raw_line_break else report

    def render(self, *, gives_up: bool = False) -> Rendering:
        """Return the record's canonical bytes, without a line end."""
        rendering = super().render(gives_up=gives_up)
        if not rendering.report.has_raw_line_break:
            return rendering
        return rendering.amended(self._refusal(wants_fixable=False), rendering.layout)

    def _refusal(self, wants_fixable: bool) -> Report:
        """Return a report in which the raw line break is an error."""
        stricter = self.under(self.options.refusing(rules.NOT_JSON))
        return stricter.check(wants_fixable=wants_fixable)


def open_records(
    lines: Iterable[RecordLine],
    options: Options,
    on_blank: Callable[[RecordPlace], None] | None = None,
) -> Iterator[LineRecord]:
    """Yield each line that is not blank as a record, which is open until the next is asked for."""
    options = options_for_a_record(options)
    for line in lines:
        if not line.is_blank:
            with LineRecord(line, options) as record:
                yield record
        elif on_blank:
            on_blank(line.place)
