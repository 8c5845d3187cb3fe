"""The second pass, for documents with findings: gives each mark its line, column and pointer.

It streams, so any number of findings fits in memory, and it parses no further than the last mark
that needs a pointer.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from jcs_check.checker.positions import Positions
from jcs_check.findings import rules
from jcs_check.findings.finding import Finding
from jcs_check.options import Options
from jcs_check.storage import spill
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.tokenizer.encoding import Text
from jcs_check.tokenizer.parser import KEY
from jcs_check.tokenizer.stream import Batch, Tokenizer
from jcs_check.tokenizer.tally import FIRST_USE, Mark, Tally
from jcs_check.tokenizer.trail import Trail

_NO_MARK: Mark = (1 << 62, 0, "", "", -1)


class Located(NamedTuple):
    """A finding with the text on either side of it."""

    finding: Finding
    before: bytes = b""
    after: bytes = b""


class _Placed(NamedTuple):
    offset: int
    rule: str
    message: str
    pointer: str = ""
    duplicate: int = -1
    is_stop: bool = False


def locate(text: Text, options: Options, tally: Tally, spool: spill.Spool) -> Iterator[Located]:
    """The findings to list, in the order of the text."""
    stop = tally.stop
    about_file = [
        _Placed(site, rule, message)
        for site, _, rule, message, _ in tally.file_marks
        if stop is None or site <= stop.site
    ]
    about_file.sort(key=lambda placed: placed.offset)
    with_pointers = _PointerWalk(text, options, tally, spool)
    positions = Positions(text)
    # A slot for each duplicate, which gets the line of the first use before it is needed.
    slot_size, first_slot = len(spill.pack(0)), len(spool)
    for _ in range(tally.duplicates_marked):
        spool.append(spill.pack(0))
    for placed in heapq.merge(about_file, with_pointers, key=lambda placed: placed.offset):
        line, column, offset, before, after = positions.at(placed.offset)
        rule, message = placed.rule, placed.message
        if placed.duplicate >= 0:
            slot = first_slot + slot_size * placed.duplicate
            if rule == FIRST_USE:
                spool.overwrite(slot, spill.pack(line))
                continue
            message += f" on line {spill.unpack(spool.read(slot, slot_size))}"
        fixable = rule in rules.FIXABLE and not placed.is_stop
        if rule == rules.ENCODING and fixable:
            offset, after = 0, b""  # the byte-order mark, which is not part of the text
        finding = Finding(
            path=text.source.name,
            rule=rule,
            severity="error" if tally.is_error(rule) else "warning",
            fixable=fixable,
            line=line,
            column=column,
            offset=offset,
            pointer=placed.pointer,
            message=message,
        )
        yield Located(finding, before, after)


def _listed(marks: Iterator[Mark], limit: int) -> Iterator[Mark]:
    counts = Counter[str]()
    for mark in marks:
        rule = mark[2]
        counts[rule] += 1
        if not limit or counts[rule] <= limit or rule == FIRST_USE:
            yield mark


class _PointerWalk:
    """Follows the events again, token by token only in the batches that have marks."""

    def __init__(self, text: Text, options: Options, tally: Tally, spool: spill.Spool) -> None:
        self._stop = stop = tally.stop
        self._end = stop.site if stop else _NO_MARK[0]
        text_marks = (mark for mark in tally.text_marks() if mark[0] < self._end)
        self._text_marks = _listed(text_marks, options.max_findings)
        self._key_marks = _listed(tally.key_marks(), options.max_findings)
        self._text_mark = next(self._text_marks, _NO_MARK)
        self._key_mark = next(self._key_marks, _NO_MARK)
        self._trail = Trail()
        unused = Tally(options, spool, wants_fixable=False)
        self._batches = Tokenizer(text, options, unused, reviews=False)

    def _next_site(self) -> int:
        return min(self._text_mark[0], self._key_mark[0], self._end)

    def __iter__(self) -> Iterator[_Placed]:
        for batch in self._batches if self._next_site() < _NO_MARK[0] else ():
            end = batch.segment.offset + len(batch.segment.raw)
            if self._next_site() >= end:
                self._trail.follow(batch.events)
                continue
            yield from self._walk(batch)
            if self._next_site() == _NO_MARK[0] or self._end < end:
                break
        if stop := self._stop:
            pointer = self._trail.pointer_ahead(on_value=stop.on_value)
            yield _Placed(stop.site + stop.shift, stop.rule, stop.message, pointer, is_stop=True)
        if self._text_mark is not _NO_MARK or self._key_mark is not _NO_MARK:
            raise ChangedWhileRead

    def _walk(self, batch: Batch) -> Iterator[_Placed]:
        segment, trail = batch.segment, self._trail
        key_site = segment.offset
        for token, event in zip(segment.value_tokens(), batch.events, strict=True):
            offset = segment.offset + token.start()
            while self._text_mark[0] < offset:  # a comma, which has no event
                yield self._take_text_mark(trail.pointer_ahead(on_value=False))
            if offset >= self._end:
                return
            trail.follow([event])
            if event[0] is KEY:
                key_site += 1
                while self._key_mark[0] == key_site:
                    _, _, rule, message, duplicate = self._key_mark
                    pointer = "" if rule == FIRST_USE else trail.pointer()
                    yield _Placed(offset, rule, message, pointer, duplicate)
                    self._key_mark = next(self._key_marks, _NO_MARK)
            while self._text_mark[0] == offset:
                yield self._take_text_mark(trail.pointer())
            if self._next_site() == _NO_MARK[0]:
                return
        while self._text_mark[0] < segment.offset + len(segment.raw):
            yield self._take_text_mark(trail.pointer_ahead(on_value=False))

    def _take_text_mark(self, pointer: str) -> _Placed:
        site, shift, rule, message, _ = self._text_mark
        self._text_mark = next(self._text_marks, _NO_MARK)
        return _Placed(site + shift, rule, message, pointer)
