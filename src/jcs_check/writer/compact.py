"""Events to canonical bytes, without whitespace.

A container that opens and closes within one batch is small, and becomes a string at once. One
that is still open at the end of a batch becomes a frame.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from operator import itemgetter

from jcs_check.options import Options
from jcs_check.storage import spill
from jcs_check.tokenizer.ordering import Ordering
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    LONG_STRING,
    NUMBER,
    START_ARRAY,
    START_MAP,
    STRING,
)
from jcs_check.tokenizer.segments import WORD_BYTES
from jcs_check.tokenizer.stream import Batch
from jcs_check.writer.frames import Arrays, DuplicateKey, Object, Workshop

TYPE_CHECKING = False
if TYPE_CHECKING:
    from jcs_check.tokenizer.parser import Event

# The text around an object's values, and what picks from values + texts in the order to write.
Shape = tuple[list[str], Callable[[list[str]], tuple[str, ...]]]

_MAX_SHAPES_WEIGHT = 4 << 20
_MAX_WORDS_AT_ONCE = 1 << 20  # characters; a batch of 1e3999 grows to six hundred times its size


class Writer:
    def __init__(self, options: Options, spool: spill.Spool) -> None:
        self.ordering = Ordering(options, options.select or ())
        self._spell = options.profile.spell_string
        self._workshop = Workshop(spool, self.ordering, self._spell)
        root = Arrays(self._workshop)
        self.output = root.text
        self._frames: list[Arrays | Object] = [root]
        self._shapes: dict[tuple[str, ...], Shape] = {}
        self._shapes_weight = 0

    def feed(self, events: list[Event], words: list[str], batch: Batch) -> None:
        """Write all or a part of a batch. `words` spells the numbers and literals of `events`."""
        is_whole, segment, frame = events is batch.events, batch.segment, self._frames[-1]
        events = self.ordering.apply(events, batch)
        only_quotes = batch.plain and b"\\" not in segment.raw
        if events and events[0][0] is LONG_STRING:
            frame.add_chain(self._workshop.long_string(events[0][1]))
        elif segment.has_exponent and sum(map(len, words)) > _MAX_WORDS_AT_ONCE:
            unused = iter(words)
            for start in range(0, len(events), 100):
                self._write(events[start : start + 100], unused, only_quotes)
        elif (
            is_whole
            and segment.has_only_arrays
            and isinstance(frame, Arrays)
            and frame.outlasts(segment.compact)
        ):
            # Nothing here can move, so the text is copied instead of built again.
            text = segment.compact
            frame.add_text(_with_words(text, words) if batch.respells_numbers else text)
        else:
            self._write(events, iter(words), only_quotes)

    def _write(self, events: list[Event], words: Iterator[str], only_quotes: bool) -> None:
        # The hot loop: local names, and the commonest events first. Documents repeat a few sets
        # of keys, so each set is sorted and spelled once, and closing an object is one join.
        shapes, spell = self._shapes, self._spell
        key, string, number, start_map, end_map = KEY, STRING, NUMBER, START_MAP, END_MAP
        start_array, end_array = START_ARRAY, END_ARRAY
        outer: list[tuple[list[str], list[str], str]] = []
        keys: list[str] = []
        values: list[str] = []
        for kind, value in events:
            if kind is key:
                keys.append(value)
            elif kind is string:
                values.append(f'"{value}"' if only_quotes else spell(value))
            elif kind is number:
                values.append(next(words))
            elif kind is start_map:
                outer.append((keys, values, kind))
                keys = []
                values = []
            elif kind is end_map and outer:
                texts, arrange = shapes.get(tuple(keys)) or self._learn_shape(keys)
                values += texts
                text = "".join(arrange(values))
                keys, values, _ = outer.pop()
                values.append(text)
            elif kind is start_array:
                outer.append((keys, values, kind))
                values = []
            elif kind is end_array and outer:
                text = f"[{','.join(values)}]" if values else "[]"
                keys, values, _ = outer.pop()
                values.append(text)
            elif kind is end_map or kind is end_array:
                self._close_frame(keys, values)
                keys = []
                values = []
            else:
                values.append(next(words))

        for outer_keys, outer_values, kind in outer:
            self._frames[-1].add(outer_keys, outer_values)
            self._open_frame(kind)
        self._frames[-1].add(keys, values)
        if self._workshop.weight > spill.BUDGET:
            for frame in self._frames:
                if isinstance(frame, Object):
                    frame.unload()

    def _learn_shape(self, keys: list[str]) -> Shape:
        count = len(keys)
        if len(set(keys)) < count:
            raise DuplicateKey
        order = sorted(range(count), key=keys.__getitem__)
        names = self.ordering.names_of(keys)
        texts = [f",{self._spell(names[index])}:" for index in order] or [","]
        texts[0] = "{" + texts[0][1:]
        texts.append("}")
        picks = list(range(count, count + len(texts)))
        if count:
            picks = [*chain.from_iterable(zip(picks, order, strict=False)), picks[-1]]
        self._shapes_weight += 2 * sum(map(str.__sizeof__, texts)) + spill.ITEM_WEIGHT * len(texts)
        if self._shapes_weight > _MAX_SHAPES_WEIGHT:
            self._shapes.clear()
            self._shapes_weight = 0
        shape: Shape = texts, itemgetter(*picks)
        self._shapes[tuple(keys)] = shape
        return shape

    def _open_frame(self, kind: str) -> None:
        frame = self._frames[-1]
        if kind is START_MAP:
            self._frames.append(Object(self._workshop))
            return
        if not isinstance(frame, Arrays):
            frame = Arrays(self._workshop)
            self._frames.append(frame)
        frame.open()

    def _close_frame(self, keys: list[str], values: list[str]) -> None:
        frame = self._frames[-1]
        frame.add(keys, values)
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
