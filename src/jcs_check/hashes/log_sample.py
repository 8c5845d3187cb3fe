"""Reads the first records of a log into memory, for the search in `chain_search`.

Only the start of a file is read, so this takes the same time and memory however long the log is.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice, permutations
from typing import Any, NamedTuple

from jcs_check import profiles
from jcs_check.document.array_records import NoArray, Span, element_spans, top_level_elements
from jcs_check.document.json_document import Document
from jcs_check.document.load_pass import load_values
from jcs_check.findings.pointer import Steps
from jcs_check.hashes.search_budget import SearchBudget
from jcs_check.options import Options, make_options
from jcs_check.storage.source import ChangedWhileRead, Source
from jcs_check.tokenizer.long_strings import START_LENGTH

MOST_RECORDS = 1000
LARGEST_RECORD = 512 << 10  # it is loaded as values, which may weigh fifty times its text
_HEAD_SIZE = 2 << 20
_MOST_HOLDERS = 6  # a hash that more members hold, such as that of a policy, is no record's own
_STEPS_A_RECORD, _STEPS_A_BYTE = 100_000, 50  # in the budget, to find records or to load them
_HASH = re.compile(r"(?:[\w-]+:|0x)?([0-9a-f]{16,}|[\w+/-]{43,}=*|[\w+/]{22,}=+)", re.I | re.A)
_ANY_NUMBER = make_options(profile=profiles.MOST_LENIENT)


class SampleRecord(NamedTuple):
    """One record: where it starts in the file, its text, and its top-level members.

    `strings` has each member's pointer, with its value if that is a short string, and else "".
    """

    offset: int
    text: bytes
    strings: dict[Steps, str]

    def hashes(self) -> dict[Steps, str]:
        """Return the strings that look like a hash, each without its prefix and in lowercase."""
        matches = {pointer: _HASH.fullmatch(text) for pointer, text in self.strings.items()}
        return {pointer: match[1].lower() for pointer, match in matches.items() if match}


class Linking(NamedTuple):
    """Two members, of which `link_at` holds what another record holds at `hash_at`."""

    hash_at: Steps
    link_at: Steps
    in_order: int  # how many of the links are to the record just before


class LogStart:
    """The start of a UTF-8 file, in which records can be looked for. Methods raise OverBudget."""

    def __init__(self, source: Source, budget: SearchBudget) -> None:
        head = source.read(0, _HEAD_SIZE + 1)
        self._is_whole = len(head) <= _HEAD_SIZE
        self._head = head.removeprefix(b"\xef\xbb\xbf")
        self._budget = budget

    @property
    def is_one_line(self) -> bool:
        """Whether the file, or all that is read of it, is a single line."""
        return b"\n" not in self._head.strip()

    def looks_like_lines(self, *, is_named_so: bool) -> bool:
        """Return whether there are several lines, of which the first is an object.

        In a file that is named as JSON Lines, the second will do.
        """
        lines = self._head.lstrip().split(b"\n", 2)[: 2 if is_named_so else 1]
        has_object = any(line.startswith(b"{") and line.rstrip().endswith(b"}") for line in lines)
        return has_object and lines[0].strip() != b"[" and not self.is_one_line

    def arrays(self) -> dict[Steps, list[Span]]:
        """Return the first elements of each array of objects that is the root or a member of it."""
        arrays: dict[Steps, list[Span]] = {}
        with self._as_document() as head:
            for pointer, span in top_level_elements(head):
                spans = arrays.setdefault(pointer, [])
                if len(spans) < MOST_RECORDS:
                    spans.append(span)
                elif not pointer:  # the root, so no other array follows
                    break
        return {
            pointer: spans
            for pointer, spans in arrays.items()
            if any(self._head.startswith(b"{", start) for start, _ in spans)
        }

    def spans(self, options: Options) -> Iterator[Span]:
        """Yield the place of each whole record, be they lines, elements or the one document."""
        if options.lines:
            end = len(self._head) if self._is_whole else self._head.rfind(b"\n")
            for line in re.compile(rb"(?m)^[ \t\r]*+[^\n].*").finditer(self._head, 0, end):
                yield line.span()
        elif options.records_at is not None:
            with self._as_document() as head, suppress(NoArray):
                yield from element_spans(head, options.records_at)
        elif self._is_whole:
            yield 0, len(self._head)

    def records(self, spans: Iterable[Span], pointers: Iterable[Steps] = ()) -> list[SampleRecord]:
        """Return the first of these records. Their `strings` have the `pointers` too."""
        records = []
        for start, end in islice(spans, MOST_RECORDS):
            if end - start > LARGEST_RECORD:
                break
            self._budget.spend(_STEPS_A_RECORD + _STEPS_A_BYTE * (end - start))
            text = self._head[start:end]
            records.append(SampleRecord(start, text, _strings_of(text, pointers)))
        return records

    @contextmanager
    def _as_document(self) -> Iterator[Document]:
        """Give the head as one document. Reading it ends quietly where it is cut off or broken."""
        self._budget.spend(_STEPS_A_BYTE * len(self._head))
        source = Source(self._head, is_decoded=True)
        with Document(source, _ANY_NUMBER) as head, suppress(ChangedWhileRead):
            yield head


def find_linkings(records: list[SampleRecord]) -> list[Linking]:
    """Return the pairs of members that chain the records together, the likeliest first.

    This goes by stored values alone. At least half the links must name another record. That need
    not be the one before, since the log may have been shuffled.
    """
    holders: dict[str, list[tuple[int, Steps]]] = {}  # the records and members that hold a hash
    for index, record in enumerate(records):
        for pointer, value in record.hashes().items():
            holders.setdefault(value, []).append((index, pointer))
    anywhere, in_order = Counter[tuple[Steps, Steps]](), Counter[tuple[Steps, Steps]]()
    for places in holders.values():
        if len(places) > _MOST_HOLDERS:
            continue
        for (index, own), (other, link) in permutations(places, 2):
            if own != link and index != other:
                anywhere[own, link] += 1
                in_order[own, link] += other == index + 1
    likely = [pair for pair, count in anywhere.items() if 2 * count >= len(records) - 1]
    likely.sort(key=lambda pair: (-in_order[pair], -anywhere[pair]))
    return [Linking(*pair, in_order[pair]) for pair in likely]


def _strings_of(text: bytes, pointers: Iterable[Steps]) -> dict[Steps, str]:
    """Return the `strings` of a record. One that is no valid object has none."""
    with Document(Source(text, is_decoded=True), _ANY_NUMBER) as document:
        (root,) = load_values(document, read_number=len) or [None]  # no number is of use here
    if not isinstance(root, dict):
        return {}
    values: dict[Steps, Any] = {(name,): value for name, value in root.items()}
    values |= {pointer: _value_at(root, pointer) for pointer in pointers}
    return {
        pointer: value if isinstance(value, str) and len(value) < START_LENGTH else ""
        for pointer, value in values.items()
    }


def _value_at(value: Any, pointer: Steps) -> Any:
    """Return what a Python value holds at a pointer, or None."""
    for step in pointer:
        if isinstance(value, list):
            value = {str(index): element for index, element in enumerate(value)}
        value = value.get(step) if isinstance(value, dict) else None
    return value
