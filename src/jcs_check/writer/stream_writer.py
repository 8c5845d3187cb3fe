"""Turns a stream of events into canonical bytes, without whitespace.

A container that opens and closes within one batch is small, and is assembled into a string. One
that is still open at the end of a batch becomes a frame.
"""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.options import Options
from jcs_check.storage import spill
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, LONG_STRING, START_MAP, Event
from jcs_check.tokenizer.segments import LITERAL_BYTES
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.writer.assemble import Assembler, grows_too_much
from jcs_check.writer.frames import ArrayFrame, FrameContext, ObjectFrame

_EVENTS_AT_ONCE = 100  # where each number may grow to thousands of digits


class Writer:
    """Is fed a document's batches in order, and then has its canonical bytes in `output`."""

    def __init__(self, options: Options, spool: spill.Spool) -> None:
        self.sort_keys = SortKeyMapper(options, options.select or ())
        self._assembler = Assembler(options.profile.serialize_string, self.sort_keys)
        self._context = FrameContext(spool, self.sort_keys, options.profile.serialize_string)
        root = ArrayFrame(self._context)
        self.output = root.text
        self._frames: list[ArrayFrame | ObjectFrame] = [root]

    def feed(self, events: list[Event], literals: list[str], batch: Batch) -> None:
        """Write all or a part of a batch. Raises DuplicateKey.

        `literals` has the canonical text of each number, `true`, `false` and `null` in the events.
        """
        is_whole, segment, frame = events is batch.events, batch.segment, self._frames[-1]
        events = self.sort_keys.apply(events, batch)
        if events and events[0][0] is LONG_STRING:
            frame.add_stored(events[0][1].canonical)
        elif grows_too_much(segment, literals):
            unused = iter(literals)
            for start in range(0, len(events), _EVENTS_AT_ONCE):
                self._write(events[start : start + _EVENTS_AT_ONCE], unused, batch.needs_no_escapes)
        elif (
            is_whole
            and segment.has_only_arrays
            and isinstance(frame, ArrayFrame)
            and frame.stays_open_through(segment.bare_skeleton)
        ):
            # Nothing here can move, so the text is copied instead of built again.
            text = segment.bare_skeleton
            frame.copy_text(_with_literals(text, literals) if batch.changes_numbers else text)
        else:
            self._write(events, iter(literals), batch.needs_no_escapes)

    def _write(self, events: list[Event], literals: Iterator[str], needs_no_escapes: bool) -> None:
        """Assemble the events, and pass what reaches beyond them to the frames."""
        for keys, values, bracket in self._assembler.assemble(events, literals, needs_no_escapes):
            self._frames[-1].add(keys, values)
            if bracket is END_MAP or bracket is END_ARRAY:
                self._close_frame()
            elif bracket:
                self._open_frame(bracket)

    def _open_frame(self, kind: str) -> None:
        """Start an object or an array. An array directly in an array shares its frame."""
        frame = self._frames[-1]
        if kind is START_MAP:
            self._frames.append(self._context.new_object())
            return
        if not isinstance(frame, ArrayFrame):
            frame = ArrayFrame(self._context)
            self._frames.append(frame)
        frame.open()

    def _close_frame(self) -> None:
        """End the innermost container. If that ends its frame, add the text to the frame around."""
        frame = self._frames[-1]
        text = frame.close()
        is_root = len(self._frames) == 1
        if not isinstance(frame, ArrayFrame) or (frame.depth == 0 and not is_root):
            self._frames.pop()
            self._frames[-1].add_stored(text)


def _with_literals(text: bytes, literals: list[str]) -> bytes:
    """Return a text of only arrays with other literals in it. It may gain a comma at each end.

    `[1.0,[],2]` becomes the template `[%s,[],%s]`. Once empty arrays are hidden and the literals
    removed, a literal stood wherever a comma or `[` is followed by a comma or `]`.
    """
    if text[:1] in LITERAL_BYTES:
        text = b"," + text
    if text[-1:] in LITERAL_BYTES:
        text += b","
    template = text.replace(b"[]", b"()").translate(None, LITERAL_BYTES).decode()
    for pair in (",,", ",,", "[,", ",]", "[]"):  # commas twice, since their pairs overlap
        template = template.replace(pair, f"{pair[0]}%s{pair[1]}")
    return (template.replace("()", "[]") % tuple(literals)).encode()
