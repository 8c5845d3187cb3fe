"""Defines a pass over the records of a file. A subclass says what is done with each.

Records are taken as many at a time as possible, and each step falls back on the next:

    a block    of lines is read by a worker process, which only counts the findings
    a group    of short records is read as one batch, and its findings are only counted too
    a record   is read as a `Document`, whose findings can be listed

A block or a group is given up if it has a finding that is still to be listed. So every message is
written here, in the order of the file, and no result depends on how the file was cut.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from jcs_check.document.json_document import Document
from jcs_check.document.records import Record, open_records
from jcs_check.document.records_report import CountingReport, FindingCounts, RecordsReport
from jcs_check.document.workers import Declined, Workers
from jcs_check.options import Options
from jcs_check.storage.source import Source
from jcs_check.tokenizer.encoding import HEAD_SIZE, Undecodable, compression_message
from jcs_check.tokenizer.record_groups import RecordGroup, RecordPlace
from jcs_check.tokenizer.record_splitter import (
    LineBlock,
    RecordLine,
    RecordSplitter,
    cut_into_blocks,
)
from jcs_check.writer.places import OmittedElement

# Makes a pass for a worker, from the same file and a report. It must pickle.
PassFactory = Callable[[Document, RecordsReport], "RecordsPass"]


class BlockResult(NamedTuple):
    """What a worker sends back for a block."""

    line_count: int
    findings: FindingCounts
    outcome: Any  # for `_add_block`


class RecordsPass:
    """Reads the records of a file once, and gathers their findings in `report`."""

    def __init__(self, document: Document, report: RecordsReport | None = None) -> None:
        self.report = report or RecordsReport(document.text, document.options, document.spool)
        self._document = document
        self._options = document.options
        self._splitter = RecordSplitter(document.text)
        self._last_line_end_is_missing = False

    def read_lines(self) -> bool:
        """Read the file as JSON Lines, and return whether it could be read to its end."""
        text, workers = self._document.text, self._document.workers
        if text.is_utf8 and compression_message(text.window(0, HEAD_SIZE)):
            # The first line's finding names the cause. The rest is not even text.
            self._take_lines(islice(self._splitter.lines(lambda group: False), 1))
            return False
        try:
            if workers and text.is_utf8 and (reopen := text.source.reopener()):
                self._share_blocks(workers, reopen)
            else:
                self._take_lines(self._splitter.lines(self._take_group))
        except Undecodable as fault:
            self.report.add_undecodable(str(fault))
            return False
        return True

    def _take_lines(self, lines: Iterable[RecordLine]) -> None:
        """Take the lines that no group took, one by one."""
        for record in open_records(lines, self._options, self._take_blank_line):
            self._last_line_end_is_missing = not record.ending
            self._take_record(record)

    def _share_blocks(self, workers: Workers, reopen: Callable[[], Source]) -> None:
        """Have the workers read the blocks of the file, and read here those that they cannot."""
        text, next_line = self._document.text, 1
        options = self._options.replace(encoding=None)  # or each would ask again if it is UTF-8
        read = partial(_read_in_a_worker, reopen, options, self._factory())
        for block, result in workers.map(read, cut_into_blocks(text, workers.block_size)):
            if result and not self.report.would_list_block(result.findings):
                self._add_block(result.outcome, lines_before=next_line - 1)
                self.report.add_counts(result.findings)
                next_line += result.line_count
            else:
                next_line += self._read_block(block, next_line)
            if text.source.on_progress and block.end:
                text.source.on_progress(block.end)

    def _read_block(self, block: LineBlock, first_line: int) -> int:
        """Read a block in this process, and return how many lines it has."""
        self._splitter = RecordSplitter(self._document.text, block, first_line)
        self._take_lines(self._splitter.lines(self._take_group))
        return self._splitter.next_line - first_line

    # What a subclass does.

    def _take_group(self, group: RecordGroup) -> bool:
        """Handle a group as one batch. Return False, having reported nothing, if that won't do."""
        return False

    def _take_record(self, record: Record) -> None:
        """Handle one record by itself, and add its findings to the report."""
        raise NotImplementedError

    def _take_blank_line(self, place: RecordPlace) -> None:
        """Hear of a blank line that no group took."""

    def _factory(self) -> PassFactory:
        """Return what makes a pass like this one in a worker."""
        raise NotImplementedError

    def _block_outcome(self) -> Any:
        """Return what this pass, in a worker, has made of its block. Raises Declined."""

    def _add_block(self, outcome: Any, lines_before: int) -> None:
        """Go on as if this pass had read the block. The worker counted its lines from 1."""


def _read_in_a_worker(
    reopen: Callable[[], Source], options: Options, factory: PassFactory, block: LineBlock
) -> BlockResult | None:
    """Return what a new pass makes of a block, or None if the main process must read it."""
    if block.end is None:  # how the file ends is checked there
        return None
    try:
        with Document(reopen(), options) as document:
            report = CountingReport(document.text, options, document.spool)
            reading = factory(document, report)
            line_count = reading._read_block(block, 1)
            return BlockResult(line_count, report.finding_counts(), reading._block_outcome())
    except (Declined, OmittedElement, OSError):  # if it is a fault, it will happen there too
        return None
