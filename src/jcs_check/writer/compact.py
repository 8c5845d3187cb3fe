"""Events to canonical bytes, without whitespace.

A container that opens and closes within one batch is small, and is assembled into a string. One
that is still open at the end of a batch becomes a frame.
"""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.options import Options
from jcs_check.storage import spill
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.ordering import Ordering
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, LONG_STRING, START_MAP, Event
from jcs_check.tokenizer.segments import WORD_BYTES
from jcs_check.writer.assemble import Assembler, grows_too_much
from jcs_check.writer.frames import Arrays, FrameContext, Object


class Writer:
    """`output` is complete once every batch has been fed. Raises DuplicateKey."""

    def __init__(self, options: Options, spool: spill.Spool) -> None:
        self.ordering = Ordering(options, options.select or ())
        self._assembler = Assembler(options.profile.spell_string, self.ordering)
        self._context = FrameContext(spool, self.ordering, options.profile.spell_string)
        root = Arrays(self._context)
        self.output = root.text
        self._frames: list[Arrays | Object] = [root]

    def feed(self, events: list[Event], words: list[str], batch: Batch) -> None:
        """Write all or a part of a batch. `words` spells the numbers and literals of `events`."""
        is_whole, segment, frame = events is batch.events, batch.segment, self._frames[-1]
        events = self.ordering.apply(events, batch)
        if events and events[0][0] is LONG_STRING:
            frame.add_chain(events[0][1].canonical)
        elif grows_too_much(segment, words):
            unused = iter(words)
            for start in range(0, len(events), 100):
                self._write(events[start : start + 100], unused, batch.needs_no_escapes)
        elif (
            is_whole
            and segment.has_only_arrays
            and isinstance(frame, Arrays)
            and frame.stays_open_through(segment.compact)
        ):
            # Nothing here can move, so the text is copied instead of built again.
            text = segment.compact
            frame.add_text(_with_words(text, words) if batch.respells_numbers else text)
        else:
            self._write(events, iter(words), batch.needs_no_escapes)

    def _write(self, events: list[Event], words: Iterator[str], needs_no_escapes: bool) -> None:
        for keys, values, bracket in self._assembler.assemble(events, words, needs_no_escapes):
            self._frames[-1].add(keys, values)
            if bracket is END_MAP or bracket is END_ARRAY:
                self._close_frame()
            elif bracket:
                self._open_frame(bracket)
        if self._context.weight > spill.BUDGET + 2 * len(self._frames) * spill.allowance():
            for frame in self._frames:
                if isinstance(frame, Object):
                    frame.unload()

    def _open_frame(self, kind: str) -> None:
        frame = self._frames[-1]
        if kind is START_MAP:
            self._frames.append(Object(self._context))
            return
        if not isinstance(frame, Arrays):
            frame = Arrays(self._context)
            self._frames.append(frame)
        frame.open()

    def _close_frame(self) -> None:
        frame = self._frames[-1]
        text = frame.close()
        if isinstance(frame, Object) or (frame.depth == 0 and len(self._frames) > 1):
            self._frames.pop()
            self._frames[-1].add_chain(text)


def _with_words(text: bytes, words: list[str]) -> bytes:
    """A text of brackets, commas and words, with other words. It may gain a comma at each end."""
    # A word stands wherever its removal leaves one of these pairs, once empty arrays are hidden.
    lead, trail = (b"," if end in WORD_BYTES else b"" for end in (text[:1], text[-1:]))
    template = (lead + text + trail).replace(b"[]", b"()").translate(None, WORD_BYTES).decode()
    for pair in (",,", ",,", "[,", ",]", "[]"):
        template = template.replace(pair, f"{pair[0]}%s{pair[1]}")
    return (template.replace("()", "[]") % tuple(words)).encode()
