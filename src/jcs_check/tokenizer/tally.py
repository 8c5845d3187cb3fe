"""Findings as the first pass knows them: counted, and marked by site for `locate` to finish.

A site is an offset in the decoded text. The parser's events have no offsets, so a key's site is
the offset of its batch plus its number among that batch's keys, counted from 1.
"""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.storage import spill

# Site, shift from the site to the fault, rule, message, and a duplicate's number or -1.
Mark = tuple[int, int, str, str, int]

# Not a finding: it marks the key that the duplicate of the same number repeats.
FIRST_USE = ""
_KEY_RULES = frozenset({rules.KEY_ORDER, rules.DUPLICATE_KEY, rules.AMBIGUOUS_ORDER, FIRST_USE})
_FILE_RULES = frozenset({rules.ENCODING, rules.WHITESPACE, rules.FINAL_NEWLINE})


class Tally:
    def __init__(self, options: Options, spool: spill.Spool, *, wants_fixable: bool) -> None:
        self.wants_fixable = wants_fixable
        self.counts: dict[str, int] = {}
        self.stop: rules.Stop | None = None
        self.file_marks: list[Mark] = []
        self._options = options
        self._text_marks = spill.Sorter(spool)
        self._key_marks = spill.Sorter(spool)
        self._furthest: dict[str, int] = {}
        self._weight = 0
        self._duplicates = 0

    def is_error(self, rule: str) -> bool:
        return rule not in rules.WARNINGS or rule in self._options.refused_warnings

    @property
    def has_errors(self) -> bool:
        return self.stop is not None or any(map(self.is_error, self.counts))

    @property
    def refused(self) -> bool:
        """Whether there is an unfixable error."""
        return self.stop is not None or any(map(self.is_error, self.counts.keys() - rules.FIXABLE))

    def is_full(self, rule: str) -> bool:
        return 0 < self._options.max_findings <= self.counts.get(rule, 0)

    def lists(self, rule: str, site: int) -> bool:
        """Whether a finding there may be among the rule's first, and so needs a message."""
        return not self.is_full(rule) or site < self._furthest[rule]

    def count(self, rule: str, more: int = 1) -> None:
        """Count findings that will not be listed."""
        if more:
            self.counts[rule] = self.counts.get(rule, 0) + more

    def add(self, rule: str, site: int, message: str, shift: int = 0, first: int = -1) -> None:
        """`first` is the site of the key that a duplicate repeats."""
        if rule in rules.FIXABLE and not self.wants_fixable:
            return
        if self.lists(rule, site):
            self._furthest[rule] = max(site, self._furthest.get(rule, 0))
            number = -1
            if first >= 0:
                number = self._duplicates
                self._duplicates += 1
                self._keep((first, 0, FIRST_USE, "", number))
            self._keep((site, shift, rule, message, number))
        self.count(rule)

    def _keep(self, mark: Mark) -> None:
        _, _, rule, message, _ = mark
        if rule in _FILE_RULES:
            self.file_marks.append(mark)
            return
        (self._key_marks if rule in _KEY_RULES else self._text_marks).items.append(mark)
        self._weight += spill.ITEM_WEIGHT + message.__sizeof__()
        if self._weight > spill.BUDGET // 4:
            self._text_marks.spill()
            self._key_marks.spill()
            self._weight = 0

    def text_marks(self) -> Iterator[Mark]:
        return (mark for block in self._text_marks.blocks() for mark in block)

    def key_marks(self) -> Iterator[Mark]:
        return (mark for block in self._key_marks.blocks() for mark in block)

    @property
    def duplicates_marked(self) -> int:
        return self._duplicates
