"""Splits the canonical text of a container into the texts of its children.

    split('{"a":1,"b":[2,3]}')   gives the keys a, b and the values '1', '[2,3]'

Comparing and merging go down a level at a time, and call this at each. If every call parsed its
text, a value that is 1,000 levels deep would have its inside parsed 1,000 times. So one parse also
prepares the later calls. It cuts the parser's events (its tokens) in half, and notes for each
container that is open at the cut which children lie before and after it. With | for the cut:

    text      {"a":1,"b":[2,[|3,4],5],"c":6}       before       after
    level 0   the whole text                       "a":1 "b":   "c":6
    level 1   [2,[3,4],5]                          2            5
    level 2   [3,4]                                             3 4

The child that holds the cut is sliced out of the text. If the text is long or deep, that child is
remembered with the levels below it, so splitting it takes no parse. Any other child has at most
half as many events, so no part of a value is parsed more than log n times.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.tokenizer import guard
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_MAP, START_MAP, Event, EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.writer.assemble import Assembler, Siblings

# A text that is both short and shallow is cheap to parse again, so it is not remembered.
_SHORT = 1024  # characters
_SHALLOW = 8  # levels
_MOST_REMEMBERED = 16  # texts: a few for each side of a merge


class _Level(NamedTuple):
    """The children of one container that lie before and after the cut."""

    before: Siblings
    after: Siblings


class TextSplitter:
    """Splits texts, and remembers the levels of the long or deep ones that it split last."""

    def __init__(self, options: Options, sort_keys: SortKeyMapper) -> None:
        self._profile = options.profile
        self._sort_keys = sort_keys  # a key is returned as a string that sorts as its name should
        self._assembler = Assembler(options.profile.serialize_string, sort_keys)
        # For a text, its own level and those inside it, from the outside in.
        self._remembered: dict[str, list[_Level]] = {}

    def split(self, text: str) -> tuple[list[str], list[str]]:
        """Return a container's sort keys (none for an array), and the text of each child."""
        levels = self._remembered.get(text) or self._parse(text)
        before, after = levels[0]
        keys = before.keys + after.keys
        if len(levels) == 1:
            return keys, before.values + after.values
        # What is left is the child that holds the cut. Each 1 is a bracket of this container.
        middle = text[1 + self._length_of(before) : -1 - self._length_of(after)]
        if len(text) > _SHORT or len(levels) > _SHALLOW:
            self._remember(text, levels)
            self._remember(middle, levels[1:])
        return keys, [*before.values, middle, *after.values]

    def is_short(self, text: str) -> bool:
        """Return whether a text costs so little to parse that no level of it is worth keeping."""
        return len(text) <= _SHORT and text.count("{") + text.count("[") <= _SHALLOW**2

    def split_short(self, objects: list[str]) -> Iterator[dict[str, Any]]:
        """Yield the members of each of many short objects. One parse of them all is faster."""
        events, literals = self._events_of(f"[{','.join(objects)}]")
        start = depth = 0
        for index, (kind, _) in enumerate(events):
            if kind is START_MAP:
                start = start if depth else index
                depth += 1
            elif kind is END_MAP:
                depth -= 1
                if not depth:
                    (members,) = self._assembler.assemble(
                        events[start + 1 : index], literals, needs_no_escapes=False
                    )
                    yield dict(zip(members.keys, members.values, strict=True))

    def _events_of(self, text: str) -> tuple[list[Event], Iterator[str]]:
        """Return a text's events, with sort keys for keys, and its literals."""
        segment = Segment(0, to_utf8(text))
        events, _ = guard.parse(EventParser(), segment, self._profile.byte_strings)
        events = self._sort_keys.apply(events, Batch(segment, events, None, plain=False))
        return events, iter(segment.written_literals())

    def _parse(self, text: str) -> list[_Level]:
        """Return the level of a container, and of each one inside it that holds the cut."""
        events, literals = self._events_of(text)
        half = len(events) // 2
        # The assembler gives one `Siblings` for each container that its events leave unfinished:
        # outermost first for the first half, and innermost first for the second.
        opening = self._assembler.assemble(events[1:half], literals, needs_no_escapes=False)
        closing = self._assembler.assemble(events[half:-1], literals, needs_no_escapes=False)
        return list(map(_Level, opening, reversed(closing)))

    def _length_of(self, siblings: Siblings) -> int:
        """Return the length of these, with a colon for each key and a comma for each value."""
        names = map(self._profile.serialize_string, self._sort_keys.names_of(siblings.keys))
        punctuation = len(siblings.keys) + len(siblings.values)
        return sum(map(len, names)) + sum(map(len, siblings.values)) + punctuation

    def _remember(self, text: str, levels: list[_Level]) -> None:
        """Keep a text's levels, and forget the oldest text if there are too many."""
        self._remembered[text] = levels
        if len(self._remembered) > _MOST_REMEMBERED:
            del self._remembered[next(iter(self._remembered))]
