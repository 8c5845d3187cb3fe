"""Serializes every value that begins and ends within one batch of events.

What is left are the containers that reach past the batch. They come out as `Siblings`. With `|`
for the ends of the batch, `... |1,[2.0]],"b":{"y":0,"x":1},"c":[3| ...` gives

    Siblings(keys=[],         values=['1', '[2]'],       then=END_ARRAY)
    Siblings(keys=['b', 'c'], values=['{"x":1,"y":0}'],  then=START_ARRAY)
    Siblings(keys=[],         values=['3'],              then=None)
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from operator import itemgetter
from typing import NamedTuple, Protocol

from jcs_check.storage import spill
from jcs_check.tokenizer.parser import (
    END_ARRAY,
    END_MAP,
    KEY,
    NUMBER,
    START_ARRAY,
    START_MAP,
    STRING,
    Event,
)
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.sort_keys import SortKeyMapper

_MAX_SHAPES_WEIGHT = 4 << 20
_MAX_LITERALS_AT_ONCE = 1 << 20  # characters


class DuplicateKey(Exception):
    """Says that some object repeats a key. The checker can say which."""


class Siblings(NamedTuple):
    """Holds neighbours in one container, and the bracket that follows them, if the batch has it.

    The keys are sort keys, and the values canonical text. The first value may belong to a key that
    came earlier, and the last key may lack its value.
    """

    keys: list[str]
    values: list[str]
    then: str | None


# How to write any object with certain keys: the texts around its values, and what picks from the
# values and those texts in the order to write. For the keys b, a the texts are `{"a":`, `,"b":` and
# `}`, and the picks are 2, 1, 3, 0, 4. It is a plain tuple, which is the fastest to unpack.
Shape = tuple[list[str], Callable[[list[str]], tuple[str, ...]]]


class ContainerWriter(Protocol):
    """Writes a container in place of the assembler, because some pointer leads into it.

    Each method is given the container's sort keys and serialized values, as far as they go.
    """

    def enter(self, keys: list[str], values: list[str]) -> ContainerWriter | None:
        """Return the writer of the child that opens now, or None to leave it to the assembler."""

    def write_object(self, keys: list[str], values: list[str]) -> str:
        """Return the text of the container, which is an object. Raises DuplicateKey."""

    def write_array(self, values: list[str]) -> str:
        """Return the text of the container, which is an array."""


def grows_too_much(segment: Segment, literals: list[str]) -> bool:
    """Return whether the canonical literals are too long to be assembled all at once.

    Only an exponent can do that: a batch of 1e3999 grows to six hundred times its size.
    """
    return segment.has_exponent and sum(map(len, literals)) > _MAX_LITERALS_AT_ONCE


class Assembler:
    """Builds the canonical text of containers from their events, with the members in order."""

    def __init__(self, serialize: Callable[[str], str], sort_keys: SortKeyMapper) -> None:
        self._serialize = serialize
        self._sort_keys = sort_keys
        # Documents repeat a few sets of keys, so each set is sorted and serialized once.
        self._shapes: dict[tuple[str, ...], Shape] = {}
        self._shapes_weight = 0

    def assemble(
        self,
        events: list[Event],
        literals: Iterator[str],
        needs_no_escapes: bool,
        writer: ContainerWriter | None = None,
    ) -> list[Siblings]:
        """Return the events as `Siblings`, with whole values serialized. Raises DuplicateKey.

        The events have sort keys for keys. `literals` yields the canonical text of each number,
        `true`, `false` and `null` among them. `writer` stands for the container around the events.
        """
        # The hot loop: local names, plain tuples, and the commonest events first.
        shapes, serialize = self._shapes, self._serialize
        key, string, number, start_map, end_map = KEY, STRING, NUMBER, START_MAP, END_MAP
        start_array, end_array = START_ARRAY, END_ARRAY
        finished: list[Siblings] = []
        # The containers around the open one, each with the bracket that interrupted it.
        interrupted: list[tuple[list[str], list[str], str, ContainerWriter | None]] = []
        no_keys: list[str] = []  # of every array
        keys: list[str] = []
        values: list[str] = []
        for kind, value in events:
            if kind is key:
                keys.append(value)
            elif kind is string:
                values.append(f'"{value}"' if needs_no_escapes else serialize(value))
            elif kind is number:
                values.append(next(literals))
            elif kind is start_map:
                interrupted.append((keys, values, kind, writer))
                if writer:
                    writer = writer.enter(keys, values)
                keys = []
                values = []
            elif kind is end_map and interrupted:
                if writer:
                    text = writer.write_object(keys, values)
                else:
                    texts, arrange = shapes.get(tuple(keys)) or self._new_shape(keys)
                    text = "".join(arrange(values + texts))
                keys, values, _, writer = interrupted.pop()
                values.append(text)
            elif kind is start_array:
                interrupted.append((keys, values, kind, writer))
                if writer:
                    writer = writer.enter(keys, values)
                keys = no_keys
                values = []
            elif kind is end_array and interrupted:
                if writer:
                    text = writer.write_array(values)
                else:
                    text = f"[{','.join(values)}]" if values else "[]"
                keys, values, _, writer = interrupted.pop()
                values.append(text)
            elif kind is end_map or kind is end_array:  # it opened in an earlier batch
                finished.append(Siblings(keys, values, kind))
                keys = []
                values = []
            else:
                values.append(next(literals))
        if interrupted:
            finished += [Siblings._make(container[:3]) for container in interrupted]
        finished.append(Siblings(keys, values, None))
        return finished

    def _new_shape(self, keys: list[str]) -> Shape:
        """Work out and remember the shape of objects with these keys. Raises DuplicateKey."""
        names = list(map(self._serialize, self._sort_keys.names_of(keys)))
        texts, _ = shape = shape_of(keys, names, self._sort_keys)
        self._shapes_weight += 2 * sum(map(str.__sizeof__, texts)) + spill.ITEM_WEIGHT * len(texts)
        if self._shapes_weight > _MAX_SHAPES_WEIGHT:
            self._shapes.clear()
            self._shapes_weight = 0
        self._shapes[tuple(keys)] = shape
        return shape


def shape_of(
    keys: list[str], names: list[str], sort_keys: SortKeyMapper, omitted: Container[int] = ()
) -> Shape:
    """Return the shape for these sort keys, given their serialized names. Raises DuplicateKey.

    `omitted` has the indexes of the members to leave out.
    """
    count = len(keys)
    if len(set(keys)) < count:
        raise DuplicateKey
    order = sort_keys.indexes_in_order(keys)
    if omitted:
        order = [index for index in order if index not in omitted]
    if not order:
        return ["{", "}"], itemgetter(count, count + 1)
    texts = [f",{names[index]}:" for index in order]
    texts[0] = "{" + texts[0][1:]
    texts.append("}")
    picks = [0] * (len(texts) + len(order))
    picks[::2] = range(count, count + len(texts))  # the texts, which follow the values
    picks[1::2] = order
    return texts, itemgetter(*picks)
