"""Makes the second pass over a document with findings, to give each its line, column and pointer.

The first pass left marks in the tally: the offset of a token, or the number of a key. This pass
streams, so any number of findings fits in memory, and it parses no further than the last mark.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from jcs_check.checker.positions import Positions
from jcs_check.findings import rules
from jcs_check.findings.finding import Finding, describe, refusal
from jcs_check.storage import spill
from jcs_check.storage.source import ChangedWhileRead, Source
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.parser import KEY
from jcs_check.tokenizer.path_tracker import PathTracker
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import FIRST_USE, KeyMark, Tally, TextMark

_NEVER = 1 << 62
_ENCODING_RULES = (rules.ENCODING, rules.NOT_PORTABLE)
_NO_TEXT_MARK: TextMark = (_NEVER, 0, "", "")
_NO_KEY_MARK: KeyMark = (_NEVER, "", "", -1)

Mark = TypeVar("Mark", TextMark, KeyMark)


class LocatedFinding(NamedTuple):
    """Holds a finding and the text of its line on either side of it."""

    finding: Finding
    before: bytes = b""
    after: bytes = b""

    @property
    def description(self) -> str:
        """The finding's message followed by its pointer, safe to print."""
        return describe(self.finding)


class _Placed(NamedTuple):
    """A finding that has its offset and pointer, but no line or column yet."""

    offset: int
    rule: str
    message: str
    pointer: str = ""
    duplicate: int = -1
    is_stop: bool = False
    is_about_the_encoding: bool = False


def locate(text: DecodedText, tally: Tally) -> Iterator[LocatedFinding]:
    """Yield the findings to list, in the order of the text."""
    stop, spool = tally.stop, tally.spool
    about_file = [
        _Placed(offset, rule, message, is_about_the_encoding=rule in _ENCODING_RULES)
        for offset, _, rule, message in tally.file_marks
        if stop is None or offset <= stop.offset
    ]
    about_file.sort(key=lambda placed: placed.offset)
    with_pointers = _PointerWalk(text, tally)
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
        if placed.is_about_the_encoding:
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
            message=tally.options.caller.fit(message),
        )
        yield LocatedFinding(finding, before, after)


def at_start(source: Source, rule: str, message: str, pointer: str, offset: int) -> LocatedFinding:
    """Return an unfixable error about a document as a whole, placed on its first line."""
    finding = refusal(source.name, rule, message, pointer)
    return LocatedFinding(replace(finding, line=source.first_line, offset=offset))


def _listed(marks: Iterator[Mark], rule_of: Callable[[Mark], str], limit: int) -> Iterator[Mark]:
    """Yield the first `limit` marks of each rule, or all of them if that is 0."""
    counts = Counter[str]()
    for mark in marks:
        rule = rule_of(mark)
        counts[rule] += 1
        if not limit or counts[rule] <= limit or rule == FIRST_USE:
            yield mark


class _PointerWalk:
    """Parses the text again, and yields each mark with its offset and pointer.

    It goes token by token only in the batches that have marks.
    """

    def __init__(self, text: DecodedText, tally: Tally) -> None:
        options = tally.options
        self._stop = tally.stop
        self._end = tally.stop.offset if tally.stop else _NEVER
        text_marks = (mark for mark in tally.text_marks() if mark[0] < self._end)
        self._text_marks = _listed(text_marks, lambda mark: mark[2], options.max_findings)
        self._key_marks = _listed(tally.key_marks(), lambda mark: mark[1], options.max_findings)
        self._text_mark = next(self._text_marks, _NO_TEXT_MARK)
        self._key_mark = next(self._key_marks, _NO_KEY_MARK)
        self._tracker = PathTracker()
        self._batches = Tokenizer(text, tally.blank(), validates=False)

    @property
    def _has_marks(self) -> bool:
        """Whether any mark is still to be placed."""
        return self._text_mark is not _NO_TEXT_MARK or self._key_mark is not _NO_KEY_MARK

    def __iter__(self) -> Iterator[_Placed]:
        for batch in self._batches if self._has_marks or self._stop else ():
            if not self._may_have_marks(batch):
                self._tracker.skip(batch)
                continue
            yield from self._walk(batch)
            if self._end < batch.segment.end or not (self._has_marks or self._stop):
                break
        if stop := self._stop:
            pointer = self._tracker.pointer_ahead(on_value=stop.on_value)
            yield _Placed(stop.offset + stop.shift, stop.rule, stop.message, pointer, is_stop=True)
        if self._has_marks:
            raise ChangedWhileRead

    def _may_have_marks(self, batch: Batch) -> bool:
        """Return whether the batch may hold the next mark, or the error that ended the reading."""
        lacks_last_colon = bool(batch.events) and batch.events[-1][0] is KEY
        most_keys = batch.segment.bare_skeleton.count(b":") + lacks_last_colon
        return (
            min(self._text_mark[0], self._end) < batch.segment.end
            or self._key_mark[0] <= self._tracker.keys_passed + most_keys
        )

    def _walk(self, batch: Batch) -> Iterator[_Placed]:
        """Follow a batch token by token, and yield the marks in it."""
        segment, tracker = batch.segment, self._tracker
        for token, event in zip(segment.value_tokens(), batch.events, strict=True):
            offset = segment.offset + token.start()
            while self._text_mark[0] < offset:  # a comma, which has no event
                yield self._take_text_mark(tracker.pointer_ahead(on_value=False))
            if offset >= self._end:
                return
            tracker.follow([event])
            while event[0] is KEY and self._key_mark[0] == tracker.keys_passed:
                yield self._take_key_mark(offset)
            while self._text_mark[0] == offset:
                yield self._take_text_mark(tracker.pointer())
            if not (self._has_marks or self._stop):
                return
        while self._text_mark[0] < segment.end:
            yield self._take_text_mark(tracker.pointer_ahead(on_value=False))

    def _take_text_mark(self, pointer: str) -> _Placed:
        """Return the next text mark with this pointer, and move on to the one after it."""
        offset, shift, rule, message = self._text_mark
        self._text_mark = next(self._text_marks, _NO_TEXT_MARK)
        return _Placed(offset + shift, rule, message, pointer)

    def _take_key_mark(self, offset: int) -> _Placed:
        """Return the next key mark, whose key is at `offset`, and move on to the one after it."""
        _, rule, message, duplicate = self._key_mark
        self._key_mark = next(self._key_marks, _NO_KEY_MARK)
        pointer = "" if rule == FIRST_USE else self._tracker.pointer()
        return _Placed(offset, rule, message, pointer, duplicate)
