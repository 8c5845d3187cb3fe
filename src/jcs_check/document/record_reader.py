"""The one driver that finds the records of a file, and hands them to a pass.

The records are the lines of JSON Lines, the elements of the array at `records_at`, or else the
file's one value. They are handed over as many at a time as possible, and each step falls back on
the next:

    a block    of lines goes to a copy of the pass in a worker, which only counts the findings
    a group    of short records is read as one batch, and its findings are only counted too
    a record   is read as a `Document`, whose findings can be listed

A block or a group is given up if it has a finding that is still to be listed. So every message is
written here, in the order of the file, and no result depends on how the file was cut.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from jcs_check.document.json_document import Document
from jcs_check.document.records import Record, open_records, options_for_a_record
from jcs_check.document.records_report import RecordsReport
from jcs_check.document.workers import Declined, Workers
from jcs_check.findings import rules
from jcs_check.findings.pointer import Steps
from jcs_check.options import Options
from jcs_check.storage.source import Source, SourcePart
from jcs_check.tokenizer.encoding import HEAD_SIZE, Undecodable, compression_message
from jcs_check.tokenizer.record_groups import FILE_START, RecordGroup, RecordPlace
from jcs_check.tokenizer.record_splitter import (
    LineBlock,
    RecordLine,
    RecordSplitter,
    cut_into_blocks,
)
from jcs_check.tokenizer.tally import Totals
from jcs_check.writer.places import OmittedElement

PassFactory = Callable[[Document], "RecordsPass"]


class RecordsPass:
    """What is done with the records of one file. A subclass fills in the methods that it needs."""

    room = math.inf  # the size of the largest block that it takes in a worker

    def __init__(self, document: Document) -> None:
        self.document = document
        self.options = options_for_a_record(document.options)
        self.report = RecordsReport(document)

    def take_group(self, group: RecordGroup) -> bool:
        """Handle a group as one batch. Return False, having reported nothing, if that won't do."""
        return False

    def take_record(self, record: Record) -> None:
        """Handle one record by itself, and add its findings to the report."""
        raise NotImplementedError

    def take_blank_line(self, place: RecordPlace) -> None:
        """Handle a blank line that no group took."""

    def for_worker(self) -> PassFactory:
        """Return what makes a pass like this one in a worker. It must pickle."""
        raise NotImplementedError

    def block_outcome(self) -> Any:
        """Return what this pass, in a worker, has made of its block.

        Raises Declined to have the main process read it instead, as when that is too large to send.
        """

    def add_block(self, outcome: Any, lines_before: int) -> None:
        """Go on as if this pass had read the block. The worker counted its lines from 1."""


class _BlockResult(NamedTuple):
    """What a worker sends back for a block."""

    line_count: int
    record_count: int
    findings: Totals
    outcome: Any  # for `add_block`


class RecordReader:
    """Reads the file of a pass once. Its attributes say how far it has got."""

    def __init__(self, handler: RecordsPass) -> None:
        self.count = 0  # of the records
        self.latest_place = FILE_START  # of a record that was read by itself
        self.lacks_last_line_end = False
        self.splitter = RecordSplitter(handler.document.text)  # which knows the line ends
        self._handler = handler
        self._document = handler.document

    def read(self) -> bool:
        """Hand over every record. Return whether the file could be read to its end.

        Raises NoArray if there is none at `records_at`.
        """
        document, options = self._document, self._document.options
        if options.lines:
            return self._read_lines()
        if options.records_at is not None:
            return self._read_elements(options.records_at)
        place = RecordPlace(1, 0, document.source.size() - document.text.bom_size)
        self._take_record(Record(document.source, options, place, document.spool))
        return True

    def _take_group(self, group: RecordGroup) -> bool:
        """Offer a group to the pass, and return whether it was taken."""
        is_taken = self._handler.take_group(group)
        self.count += group.count if is_taken else 0
        return is_taken

    def _take_record(self, record: Record) -> None:
        """Hand one record to the pass."""
        self.latest_place = record.place
        self.count += 1
        self._handler.take_record(record)

    def _read_elements(self, pointer: Steps) -> bool:
        """Check the whole document, which must be UTF-8, and then hand over an array's elements."""
        from jcs_check.document.array_records import element_groups  # only verifying needs it

        document, report = self._document, self._handler.report
        report.add_record(document.check(wants_fixable=False), FILE_START)
        if report.refused:
            return False
        whole, skipped = document.source, document.text.bom_size  # UTF-8 needs no decoded copy
        for group in element_groups(document, pointer):
            if self._take_group(group):
                continue
            for place in group.places:
                text = SourcePart(whole, whole, skipped + place.offset, place.size, place.line)
                with Record(text, self._handler.options, place) as record:
                    self._take_record(record)
        return True

    def _read_lines(self) -> bool:
        """Read the file as JSON Lines, with workers if it has any."""
        text, workers = self._document.text, self._document.workers
        if text.is_utf8 and compression_message(text.window(0, HEAD_SIZE)):
            # The first line's finding names the cause. The rest is not even text.
            self._take_lines(islice(self.splitter.lines(lambda group: False), 1))
            return False
        try:
            if workers and text.is_utf8 and (reopen := text.source.reopener()):
                self._share_blocks(workers, reopen)
            else:
                self._take_lines(self.splitter.lines(self._take_group))
        except Undecodable as fault:
            end = sum(map(len, text.readable_chunks()))
            self._handler.report.add_at(end, rules.ENCODING, str(fault), is_fixable=False)
            return False
        return True

    def _take_lines(self, lines: Iterable[RecordLine]) -> None:
        """Hand over the lines that no group took, one by one."""
        for record in open_records(lines, self._document.options, self._handler.take_blank_line):
            self.lacks_last_line_end = not record.line.ending
            self._take_record(record)

    def _share_blocks(self, workers: Workers, reopen: Callable[[], Source]) -> None:
        """Have the workers read the blocks of the file, and read here those that they cannot."""
        text, handler, next_line = self._document.text, self._handler, 1
        options = self._document.options._replace(encoding=None)  # it is known to be UTF-8
        read = partial(_read_in_a_worker, reopen, options, handler.for_worker())
        for block, result in workers.map(read, cut_into_blocks(text, workers.block_size)):
            if result and not handler.report.would_list(result.findings):
                handler.add_block(result.outcome, lines_before=next_line - 1)
                handler.report.add_unlisted(result.findings)
                self.count += result.record_count
                next_line += result.line_count
            else:
                next_line += self.read_block(block, next_line)
            if text.source.on_progress and block.end:
                text.source.on_progress(block.end)

    def read_block(self, block: LineBlock, first_line: int) -> int:
        """Read a block in this process, and return how many lines it has."""
        self.splitter = RecordSplitter(self._document.text, block, first_line)
        self._take_lines(self.splitter.lines(self._take_group))
        return self.splitter.next_line - first_line


def _read_in_a_worker(
    reopen: Callable[[], Source], options: Options, make_pass: PassFactory, block: LineBlock
) -> _BlockResult | None:
    """Return what a new pass makes of a block, or None if the main process must read it."""
    try:
        with Document(reopen(), options) as document:
            handler = make_pass(document)
            # How the file ends is checked in the main process.
            if block.end is None or block.end - block.offset > handler.room:
                return None
            handler.report.is_in_a_worker = True
            reader = RecordReader(handler)
            lines = reader.read_block(block, 1)
            found = handler.report.totals()
            return _BlockResult(lines, reader.count, found, handler.block_outcome())
    except (Declined, OmittedElement, OSError):
        return None  # if it is a real fault, the main process will meet it too, and report it
