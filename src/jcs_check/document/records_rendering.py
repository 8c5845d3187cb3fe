"""The canonical bytes of JSON Lines: each record, and a line feed after it."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator

from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.report import Report
from jcs_check.profiles.layout import Layout
from jcs_check.writer.selection import Omissions


class RecordsRendering(Rendering):
    """`line_numbers` has the line of each record, packed as `array("q")` does."""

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
        held = b""
        for chunk in filter(None, self.compact()):
            yield held.replace(b"\n", self.layout.newline)
            held = chunk
        if held:
            yield held[:-1].replace(b"\n", self.layout.newline) + self.layout.ending

    def printed(self) -> Iterator[bytes]:
        return self.compact()

    def digests(self, algorithm: str) -> Iterator[tuple[int, str]]:
        numbers = (number for packed in self._line_numbers for number in array("q", packed))
        empty = new_hash(algorithm)
        state = empty.copy()
        for chunk in self.compact():
            *ends_of_records, rest = chunk.split(b"\n")
            for text in ends_of_records:
                state.update(text)
                yield next(numbers), state.hexdigest()
                state = empty.copy()
            state.update(rest)
