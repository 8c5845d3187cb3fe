"""The canonical bytes of JSON Lines: each record, and a line feed after it."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from jcs_check.document.json_document import Document
from jcs_check.document.record_reader import PassFactory, RecordReader
from jcs_check.document.records import Record
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.report import Refused
from jcs_check.document.serializing_pass import SerializingPass
from jcs_check.document.workers import Declined
from jcs_check.profiles.layout import Layout, with_spaces
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.spill import LinkedBytes
from jcs_check.tokenizer.record_groups import LineGroup, RecordGroup
from jcs_check.writer.batched_records import BatchedRecords
from jcs_check.writer.places import OmittedElement
from jcs_check.writer.selection import PointerResults

# A worker's bytes wait in memory for their turn, so they may be only so many times a usual block.
# A block with a long line is larger, and canonical numbers can be far longer than written ones.
_MOST_GROWTH = 4
_LEAST_ROOM = 128 << 10


class RenderingPass(SerializingPass):
    """Stores the canonical bytes of the records and their line numbers, until one is refused.

    In a worker, `room` is how many bytes it may send back. With `gives_up`, it raises Refused.
    """

    def __init__(
        self, document: Document, *, room: float = math.inf, gives_up: bool = False
    ) -> None:
        super().__init__(document)
        self.room = room
        self._gives_up = gives_up
        self._canonical = LinkedBytes(document.spool)
        self._line_numbers = LinkedBytes(document.spool)

    def run(self) -> RecordsRendering:
        """Read the whole file, and return its rendering. Raises OmittedElement."""
        reader = RecordReader(self)
        try:
            reader.read()
        except OmittedElement:
            if not self.report.refused:  # or else there is no output to leave it out of
                raise
        policy, newline = self.document.options.final_newline, reader.splitter.newline or b"\n"
        has_no_ending = policy == "forbid" or (policy == "allow" and reader.lacks_last_line_end)
        layout = Layout(None, newline, b"" if has_no_ending else newline)
        rendering = RecordsRendering(self.report, self._canonical, layout, self.pointer_results)
        rendering.line_numbers = self._line_numbers
        return rendering

    def on_group(self, group: RecordGroup, records: BatchedRecords) -> None:
        assert isinstance(group, LineGroup)
        text = to_utf8("\n".join([*records.texts, ""]))
        self._store([with_spaces(text) if self.options.is_spaced else text], group.line_numbers)

    def on_record(self, record: Record, rendering: Rendering) -> None:
        self._store(chain(rendering.canonical(), [b"\n"]), [record.place.line])

    def on_refused_records(self) -> None:
        if self._gives_up:
            raise Refused

    def for_worker(self) -> PassFactory:
        assert self.document.workers
        room = max(_MOST_GROWTH * self.document.workers.block_size, _LEAST_ROOM)
        return partial(RenderingPass, room=room)

    def block_outcome(self) -> tuple[bytes, bytes, PointerResults]:
        if len(self.document.spool) > self.room:
            raise Declined
        return b"".join(self._canonical), b"".join(self._line_numbers), self.pointer_results

    def add_block(self, outcome: tuple[bytes, bytes, PointerResults], lines_before: int) -> None:
        canonical, line_numbers, pointer_results = outcome
        self._store([canonical], [lines_before + line for line in array("q", line_numbers)])
        self.pointer_results.add_remarks(pointer_results)

    def _store(self, chunks: Iterable[bytes], line_numbers: list[int]) -> None:
        """Add whole records, unless the file will have no output anyway."""
        if not self.report.refused:
            for chunk in chunks:
                self._canonical.append(chunk)
            self._line_numbers.append(array("q", line_numbers).tobytes())


class RecordsRendering(Rendering):
    """The rendering of JSON Lines. In its canonical bytes a line feed ends every record."""

    line_numbers: Iterable[bytes]  # each record's line in the file, packed as `array("q")` does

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
        numbers = (number for packed in self.line_numbers for number in array("q", packed))
        empty = new_hash(algorithm)
        state = empty.copy()
        for chunk in self.canonical():
            *ends_of_records, rest = chunk.split(b"\n")
            for text in ends_of_records:
                state.update(text)
                yield next(numbers), state.hexdigest()
                state = empty.copy()
            state.update(rest)
