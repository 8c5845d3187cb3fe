"""Serializes the records of one batch, and follows `select`, `omit` and `watched` in the same walk.

A record is whole in its batch, so the assembler has each object's keys and values in two lists.
Leaving a member out is then only another shape, and finding a value is an index into the list.
Every part is assembled, wanted or not, so a duplicate key is found wherever it is.
"""

from __future__ import annotations

from jcs_check.findings.pointer import Steps
from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.tokenizer import guard
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.long_strings import START_LENGTH
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.writer.assemble import Assembler, Shape, shape_of
from jcs_check.writer.places import Place, root_place
from jcs_check.writer.selection import PointerResults

# For each record, the compact text of one value in it, or "" if the record has none there.
Column = list[str]
# The columns that take a child's text, each with the index of that child.
_Captures = list[tuple[Column, int]]


def serialize_values(batch: Batch, options: Options) -> list[str]:
    """Return the compact text of each whole value in a batch. Raises DuplicateKey."""
    sort_keys = SortKeyMapper(options)
    (siblings,) = Assembler(options.profile.serialize_string, sort_keys).assemble(
        sort_keys.apply(batch.events, batch),
        iter(batch.canonical_literals()),
        batch.needs_no_escapes,
    )
    return siblings.values


class BatchedRecords:
    """Holds the compact text of `count` records, and of the watched values in them.

    Making one raises DuplicateKey or OmittedElement.
    """

    def __init__(self, batch: Batch, literals: list[str], count: int, options: Options) -> None:
        self.results = PointerResults()
        self.texts: Column = [""] * count  # of the selected values
        self.watched: dict[Steps, Column] = {pointer: [""] * count for pointer in options.watched}
        self.current = 0  # the index of the record that is being assembled
        self.sort_keys = SortKeyMapper(options)
        self.serialize = options.profile.serialize_string
        self._byte_strings = options.profile.byte_strings
        root = root_place(options)
        (roots,) = Assembler(self.serialize, self.sort_keys).assemble(
            self.sort_keys.apply(batch.events, batch),
            iter(literals),
            batch.needs_no_escapes,
            _AllRecords(self, root) if root.leads_on else None,
        )
        if root.is_selected:
            self.texts = roots.values

    def value_at(self, pointer: Steps, index: int) -> str | None:
        """Return a watched value that a record has, as `PointerResults.values` would hold it."""
        text = self.watched[pointer][index]
        if not text.startswith('"'):
            return "" if text == "null" else None
        if "\\" in text:
            return guard.parse_string(to_utf8(text), self._byte_strings)[:START_LENGTH]
        return text[1:-1][:START_LENGTH]


class _PointedContainer:
    """The `ContainerWriter` for one place that a pointer leads into, in every record."""

    def __init__(self, records: BatchedRecords, place: Place) -> None:
        self._records = records
        self._place = place
        self._writers: dict[Place, _PointedContainer] = {}
        self._children: dict[str | int, _PointedContainer | None] = {}  # by sort key or index
        self._plans: dict[tuple[str, ...], tuple[Shape, _Captures]] = {}

    def enter(self, keys: list[str], values: list[str]) -> _PointedContainer | None:
        """Return the writer of the child that opens now, if a pointer leads into that too."""
        step = keys[-1] if keys else len(values)
        if step not in self._children:
            self._children[step] = self._writer_for(step)
        return self._children[step]

    def write_object(self, keys: list[str], values: list[str]) -> str:
        """Return the object's text without its omitted members, and fill the columns."""
        (texts, arrange), captures = self._plans.get(tuple(keys)) or self._new_plan(keys)
        for column, index in captures:
            column[self._records.current] = values[index]
        return "".join(arrange(values + texts))

    def write_array(self, values: list[str]) -> str:
        """Return the array's text, and fill the columns. Raises OmittedElement."""
        children = list(map(self._place.element, range(len(values))))
        for column, index in self._captures(children):
            column[self._records.current] = values[index]
        self._records.results.misses.update(self._place.misses(None))
        return f"[{','.join(values)}]"

    def _writer_for(self, step: str | int) -> _PointedContainer | None:
        """Return the writer for a sort key or an index. Children of one place share theirs."""
        if isinstance(step, int):
            place = self._place.element(step)
        else:
            place = self._place.member(self._records.sort_keys.name_of(step))
        if place.leads_on and place not in self._writers:
            self._writers[place] = _PointedContainer(self._records, place)
        return self._writers.get(place)

    def _new_plan(self, keys: list[str]) -> tuple[Shape, _Captures]:
        """Work out and remember what to do with objects that have these sort keys."""
        records = self._records
        names = records.sort_keys.names_of(keys)
        children = list(map(self._place.member, names))
        omitted = {index for index, child in enumerate(children) if child.is_omitted}
        shape = shape_of(keys, list(map(records.serialize, names)), records.sort_keys, omitted)
        records.results.misses.update(self._place.misses(names))
        plan = self._plans[tuple(keys)] = shape, self._captures(children)
        return plan

    def _captures(self, children: list[Place]) -> _Captures:
        """Return which of the children are selected or watched."""
        records, captures = self._records, []
        for index, child in enumerate(children):
            if child.is_selected:
                captures.append((records.texts, index))
            if child.watched_as:
                captures.append((records.watched[child.watched_as], index))
                if not child.is_kept:
                    records.results.left_out.add(child.watched_as)
        return captures


class _AllRecords(_PointedContainer):
    """Stands for the list of the records, and notes which of them is being assembled."""

    def __init__(self, records: BatchedRecords, root: Place) -> None:
        super().__init__(records, root)
        self._root = _PointedContainer(records, root)

    def enter(self, keys: list[str], values: list[str]) -> _PointedContainer:
        """Return the writer of a record's root."""
        self._records.current = len(values)
        return self._root
