"""The canonical bytes of JSON Lines: each record, and a line feed after it."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator

from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.report import Report
from jcs_check.profiles.layout import Layout, with_spaces
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.record_splitter import LineGroup, RecordLine
from jcs_check.writer.selection import Omissions


class RecordsOutput:
    """A `RecordSink` that stores the records and their line numbers for a `RecordsRendering`."""

    needs_every_record = False

    def __init__(self, spool: Spool, is_spaced: bool) -> None:
        self.is_spaced = is_spaced
        self.compact = LinkedBytes(spool)
        self.line_numbers = LinkedBytes(spool)

    def add_group(self, group: LineGroup, batch: Batch, records: list[str]) -> None:
        """Store the canonical text of a group's records."""
        text = to_utf8("\n".join([*records, ""]))
        self.compact.append(with_spaces(text) if self.is_spaced else text)
        self.line_numbers.append(array("q", group.record_lines()).tobytes())

    def add_record(self, line: RecordLine, record: Document, rendering: Rendering) -> None:
        """Store the canonical bytes of one record."""
        for chunk in rendering.canonical():
            self.compact.append(chunk)
        self.compact.append(b"\n")
        self.line_numbers.append(array("q", [line.source.first_line]).tobytes())

    def add_gap(self) -> None:
        """Do nothing, since a file with a refused record has no output."""


class RecordsRendering(Rendering):
    """The rendering of JSON Lines. In its compact bytes a line feed ends every record.

    `line_numbers` has each record's line in the file, packed as `array("q")` does.
    """

    def __init__(
        self,
        report: Report,
        compact: Iterable[bytes],
        layout: Layout,
        omissions: Omissions,
        line_numbers: Iterable[bytes],
    ) -> None:
        super().__init__(report, compact, layout, omissions)
        self._line_numbers = line_numbers

    def laid_out(self) -> Iterator[bytes]:
        """Yield the bytes to store, with the file's own line ends."""
        held = b""  # one chunk behind, since the last line end may have to go
        for chunk in filter(None, self.canonical()):
            yield held.replace(b"\n", self.layout.newline)
            held = chunk
        if held:
            yield held[:-1].replace(b"\n", self.layout.newline) + self.layout.ending

    def printed(self) -> Iterator[bytes]:
        """Yield the bytes to print, which do not depend on the layout."""
        return self.canonical()

    def digests(self, algorithm: str) -> Iterator[tuple[int, str]]:
        """Yield the line and the hash of each record, without its line feed."""
        numbers = (number for packed in self._line_numbers for number in array("q", packed))
        empty = new_hash(algorithm)
        state = empty.copy()
        for chunk in self.canonical():
            *ends_of_records, rest = chunk.split(b"\n")
            for text in ends_of_records:
                state.update(text)
                yield next(numbers), state.hexdigest()
                state = empty.copy()
            state.update(rest)
