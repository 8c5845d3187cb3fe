"""Events to canonical bytes, without whitespace.

A container that opens and closes within one batch is small, and becomes a string at once. One
that is still open at the end of a batch becomes a frame, whose text is a chain in the spool.
Only the members of open objects stay in memory, and only up to the budget.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import repeat
from operator import eq, itemgetter

from jcs_check import source, spill
from jcs_check.options import Options
from jcs_check.ordering import Ordering
from jcs_check.profiles.strings import spell_minimal
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    LONG_STRING,
    START_ARRAY,
    START_MAP,
    STRING,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from jcs_check.tokenizer.parser import Event

# An object's text with %s for each value, and what puts its values in the order of the keys.
Shape = tuple[str, Callable[[list[str]], object]]

_MAX_SHAPES_WEIGHT = 2 << 20
_MAX_WORDS_AT_ONCE = 1 << 20  # characters; a batch of 1e3999 grows to six hundred times its size
_RECORD_SIZE = 1 << 16


class DuplicateKey(Exception):
    """Some object repeats a key. The checker can say which."""


def _encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


class Writer:
    def __init__(self, options: Options, spool: spill.Spool) -> None:
        self.ordering = Ordering(options, options.select or ())
        self.spool = spool
        self.spell = options.profile.spell_string
        self._root = _Array(self, b"")
        self._frames: list[_Array | _Object] = [self._root]
        self._shapes: dict[tuple[str, ...], Shape] = {}
        self._shapes_weight = 0
        self.weight = 0  # of the members that open objects hold in memory

    @property
    def output(self) -> spill.Chain:
        return self._root.text

    def feed(self, events: list[Event], words: list[str], *, plain: bool) -> None:
        """`words` has the canonical text of each number and literal among the events."""
        events = self.ordering.apply(events, plain=plain)
        if events and events[0][0] is LONG_STRING:
            self._frames[-1].add_chain(self.long_string(events[0][1]))
            return
        spell, next_word = spell_minimal if plain else self.spell, iter(words).__next__
        if sum(map(len, words)) <= _MAX_WORDS_AT_ONCE:
            self._write(events, spell, next_word)
        else:
            for start in range(0, len(events), 100):
                self._write(events[start : start + 100], spell, next_word)

    def _write(
        self, events: list[Event], spell: Callable[[str], str], next_word: Callable[[], str]
    ) -> None:
        # The hot loop: local names only. Documents repeat a few sets of keys, so sorting and
        # spelling them is done once for each, and closing an object is one `%`.
        shapes = self._shapes
        outer: list[tuple[list[str], list[str], str]] = []
        keys: list[str] = []
        values: list[str] = []
        for kind, value in events:
            if kind is KEY:
                keys.append(value)
            elif kind is STRING:
                values.append(spell(value))
            elif kind is START_MAP:
                outer.append((keys, values, kind))
                keys = []
                values = []
            elif kind is START_ARRAY:
                outer.append((keys, values, kind))
                values = []
            elif kind is not END_MAP and kind is not END_ARRAY:
                values.append(next_word())
            elif not outer:
                self._close_frame(keys, values)
                keys = []
                values = []
            else:
                if kind is END_ARRAY:
                    text = f"[{','.join(values)}]"
                else:
                    template, arrange = shapes.get(tuple(keys)) or self._learn_shape(keys)
                    text = template % arrange(values)
                keys, values, _ = outer.pop()
                values.append(text)

        for outer_keys, outer_values, kind in outer:
            self._frames[-1].add(outer_keys, outer_values)
            self._frames.append(_Object(self) if kind is START_MAP else _Array(self, b"["))
        self._frames[-1].add(keys, values)
        self._keep_to_budget()

    def _learn_shape(self, keys: list[str]) -> Shape:
        if len(set(keys)) < len(keys):
            raise DuplicateKey
        order = sorted(range(len(keys)), key=keys.__getitem__)
        names = self.ordering.names_of(keys)
        members = [self.spell(names[index]).replace("%", "%%") + ":%s" for index in order]
        template = "{" + ",".join(members) + "}"
        self._shapes_weight += 2 * template.__sizeof__() + spill.ITEM_WEIGHT * (len(keys) + 1)
        if self._shapes_weight > _MAX_SHAPES_WEIGHT:
            self._shapes.clear()
            self._shapes_weight = 0
        shape = self._shapes[tuple(keys)] = template, itemgetter(*order) if order else tuple
        return shape

    def _close_frame(self, keys: list[str], values: list[str]) -> None:
        frame = self._frames.pop()
        frame.add(keys, values)
        self._frames[-1].add_chain(frame.close())

    def _keep_to_budget(self) -> None:
        if self.weight > spill.BUDGET:
            for frame in self._frames:
                if isinstance(frame, _Object):
                    frame.unload()

    def long_string(self, pieces: Iterable[str]) -> spill.Chain:
        text = spill.Chain(self.spool)
        text.append(b'"')
        for piece in pieces:
            text.append(_encode(self.spell(piece)[1:-1]))
        text.append(b'"')
        return text


class _Array:
    """An array that spans batches. With no opening bracket, it is the place of the root value."""

    def __init__(self, writer: Writer, opening: bytes) -> None:
        self.text = spill.Chain(writer.spool)
        self._lead = opening  # what goes before the next element

    def add(self, _keys: list[str], values: list[str]) -> None:
        if values:
            self.text.append(self._lead + _encode(",".join(values)))
            self._lead = b","

    def add_chain(self, value: spill.Chain) -> None:
        self.text.append(self._lead)
        self.text.join(value.ends)
        self._lead = b","

    def close(self) -> spill.Chain:
        self.text.append(b"]" if self._lead == b"," else b"[]")
        return self.text


class _Object:
    """An object that spans batches. A member is its key, then its text or the ends of its chain."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._members = spill.Sorter(writer.spool)
        self._weight = 0
        self._waiting: str | spill.ParkedKey | None = None  # a key whose value is still to come

    def add(self, keys: list[str], values: list[str]) -> None:
        writer = self._writer
        if values and self._waiting is not None:
            first = spill.Chain(writer.spool)
            first.append(_encode(values.pop(0)))
            self.add_chain(first)
        if len(keys) > len(values):
            key = keys.pop()
            is_long = len(key) > spill.ParkedKey.LENGTH
            self._waiting = spill.ParkedKey(writer.spool, key) if is_long else key
        if keys:
            names = map(writer.spell, writer.ordering.names_of(keys))
            texts = list(map(_encode, map(":".join, zip(names, values, strict=True))))
            self._members.items += zip(keys, texts, repeat(()))
            self._gain(len(keys), sum(map(str.__sizeof__, keys)) + sum(map(len, texts)))

    def add_chain(self, value: spill.Chain) -> None:
        key, self._waiting = str(self._waiting), None
        name, size = self._writer.ordering.name_of(key), source.CHUNK_SIZE
        if len(name) <= size:
            text = spill.Chain(self._writer.spool)
            text.append(_encode(self._writer.spell(name) + ":"))
        else:
            text = self._writer.long_string(
                name[at : at + size] for at in range(0, len(name), size)
            )
            text.append(b":")
        text.join(value.ends)
        self._members.items.append((key, b"", text.ends))
        self._gain(1, key.__sizeof__())
        if self._weight > spill.BUDGET:
            self.unload()

    def _gain(self, members: int, size: int) -> None:
        weight = members * spill.ITEM_WEIGHT // 2 + size
        self._weight += weight
        self._writer.weight += weight

    def unload(self) -> None:
        self._members.spill()
        self._writer.weight -= self._weight
        self._weight = 0

    def close(self) -> spill.Chain:
        self._writer.weight -= self._weight
        text = spill.Chain(self._writer.spool)
        lead = b"{"
        held: list[bytes] = []
        size = 0
        for _, member, ends in self._distinct_members():
            held.append(member)
            size += len(member)
            if ends or size > _RECORD_SIZE:
                text.append(lead + b",".join(held))
                if ends:
                    text.join(ends)
                lead, held, size = b",", [], 0
        text.append(lead + b",".join(held) + b"}" if held or lead == b"{" else b"}")
        return text

    def _distinct_members(self) -> Iterator[spill.Item]:
        previous = None
        for block in self._members.blocks():
            keys = list(map(itemgetter(0), block))
            if keys[0] == previous or any(map(eq, keys, keys[1:])):
                raise DuplicateKey
            previous = keys[-1]
            yield from block
