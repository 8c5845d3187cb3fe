"""Gathers findings during the first pass, before their lines and pointers are known.

Every finding is counted. The first few of each rule are also marked: stored with a place that
`checker.locate` can find again. The tokenizer sees the text, so it marks a finding by its offset.
The checker sees only events, so it marks a key by its number: the document's first key is 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.storage import spill

# Marks are plain tuples, since they may spill.
# A token's offset, the distance from there to the fault, the rule and the message.
TextMark = tuple[int, int, str, str]
# A key's number, the rule, the message, and which duplicate this is about or -1.
KeyMark = tuple[int, str, str, int]

# Not a finding: it marks the key that a duplicate repeats.
FIRST_USE = ""
_FILE_RULES = frozenset({rules.ENCODING, rules.WHITESPACE, rules.FINAL_NEWLINE})


class Totals(NamedTuple):
    """Some findings summed up: their counts by rule, and how serious they are."""

    counts: dict[str, int]
    error_rules: set[str]  # the other rules gave only warnings
    refused: bool  # there is an unfixable error


class Tally:
    """Counts and marks the findings of one document.

    It drops those of ignored rules, and the fixable ones unless `wants_fixable`. An error that
    ended the reading is in `stop`.
    """

    keeps_marks = True

    def __init__(self, options: Options, spool: spill.Spool, *, wants_fixable: bool) -> None:
        self.wants_fixable = wants_fixable
        self.counts: dict[str, int] = {}
        self.stop: rules.StopReading | None = None
        self.file_marks: list[TextMark] = []  # these need no pointer
        self.duplicates_marked = 0
        self.has_raw_line_break = False  # in some string, as its profile writes it
        self.options = options
        self._warns_if_not_portable = options.is_for_lint and not options.reads_comments
        self.spool = spool
        if self.keeps_marks:
            budget = spill.MemoryBudget()
            self._text_marks = spill.ExternalSorter(spool, budget)
            self._key_marks = spill.ExternalSorter(spool, budget)
        self._last_marked: dict[str, int] = {}  # by rule: the highest offset or key number

    def is_error(self, rule: str) -> bool:
        """Return whether findings of this rule are errors under these options, not warnings."""
        return rule not in rules.WARNINGS or rule in self.options.refused_warnings

    @property
    def refused(self) -> bool:
        """Whether there is an unfixable error."""
        if self.stop or not self.counts:
            return self.stop is not None
        return any(map(self.is_error, self.counts.keys() - rules.FIXABLE))

    def totals(self) -> Totals:
        """Return what has been counted so far."""
        return Totals(self.counts, set(filter(self.is_error, self.counts)), self.refused)

    def is_full(self, rule: str) -> bool:
        """Return whether the rule has as many findings as will be listed."""
        return not self.keeps_marks or 0 < self.options.max_findings <= self.counts.get(rule, 0)

    def needs_mark(self, rule: str, offset_or_key: int) -> bool:
        """Return whether a finding there may be among the rule's first, which are listed."""
        return not self.is_full(rule) or offset_or_key < self._last_marked.get(rule, 0)

    def count(self, rule: str, more: int = 1) -> None:
        """Count findings that will not be listed."""
        if more and self.wants(rule):
            self.counts[rule] = self.counts.get(rule, 0) + more

    def add(self, rule: str, offset: int, message: str, shift: int = 0) -> None:
        """Add a finding about the token at `offset`, whose fault is `shift` bytes into it."""
        is_about_the_file = rule in _FILE_RULES
        if rule in rules.CAUSES_OF_NOT_PORTABLE and self._warns_if_not_portable:
            if rules.NOT_PORTABLE in self.counts:  # once a file
                return
            rule, message = rules.NOT_PORTABLE, message + rules.MANY_PARSERS_REFUSE
        if not self._admit(rule, offset):
            return
        if is_about_the_file:
            self.file_marks.append((offset, shift, rule, message))
        else:
            self._text_marks.add((offset, shift, rule, message), _weight_of_a_mark(message))

    def add_at_key(self, rule: str, key: int, message: str, repeats: int = 0) -> None:
        """Add a finding about the key of that number. A duplicate names the key it `repeats`."""
        if self._admit(rule, key):
            duplicate = self.duplicates_marked if repeats else -1
            if repeats:
                self.duplicates_marked += 1
                self._key_marks.add((repeats, FIRST_USE, "", duplicate))
            self._key_marks.add((key, rule, message, duplicate), _weight_of_a_mark(message))

    def blank(self) -> Tally:
        """Return an empty tally like this one, for findings that may yet be withdrawn."""
        return Tally(self.options, self.spool, wants_fixable=self.wants_fixable)

    def absorb(self, other: Tally) -> None:
        """Take over what a `blank` tally has gathered."""
        self.has_raw_line_break |= other.has_raw_line_break
        unmarked = other.counts.copy()
        for offset, shift, rule, message in other.text_marks():
            self.add(rule, offset, message, shift)
            unmarked[rule] -= 1
        for rule, count in unmarked.items():
            self.count(rule, count)

    def text_marks(self) -> Iterator[TextMark]:
        """Yield the marks that have an offset, in the order of the text."""
        return iter(self._text_marks)

    def key_marks(self) -> Iterator[KeyMark]:
        """Yield the marks that have a key's number, in the order of the text."""
        return iter(self._key_marks)

    def wants(self, rule: str) -> bool:
        """Return whether findings of this rule are counted at all."""
        return self.wants_fixable if rule in rules.FIXABLE else self.options.reports(rule)

    def _admit(self, rule: str, offset_or_key: int) -> bool:
        """Count a finding, and return whether to mark it too."""
        is_marked = self.wants(rule) and self.needs_mark(rule, offset_or_key)
        if is_marked:
            self._last_marked[rule] = max(offset_or_key, self._last_marked.get(rule, 0))
        self.count(rule)
        return is_marked


def _weight_of_a_mark(message: str) -> int:
    """Return the memory that a mark with this message takes."""
    return 2 * spill.ITEM_WEIGHT + message.__sizeof__()


class CountingTally(Tally):
    """A tally that only counts, for callers that will list no finding."""

    keeps_marks = False
