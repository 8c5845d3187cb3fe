"""Gathers the findings of all the records of a file: lists the first of each rule, and counts all.

A record's own report lasts only until the next record is read. So what is to be listed is located
at once, moved to its place in the file, and stored in the spool. Locating is slow, and so is
reading a record by itself, which is why a pass first asks `would_list`. With `--max-findings 2`:

    line 1      key-order         add_record     listed
    line 2      key-order         add_record     listed; the rule now has no room
    3 to 900    key-order, 898    add_unlisted   one group or block, only counted
    line 901    duplicate-key     add_record     listed, since its rule has room

A pass adds findings of its own with `add_refusal`, about a record, and `add_at`, about a place
between records. The first unfixable error is listed even without room, or a file could be refused
for no visible reason.
"""

from __future__ import annotations

import marshal
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from jcs_check.checker.locate import LocatedFinding
from jcs_check.checker.positions import Positions
from jcs_check.document.json_document import Document
from jcs_check.document.line_messages import LineMessages
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.findings.finding import Finding, refusal
from jcs_check.storage.spill import LinkedBytes
from jcs_check.tokenizer.record_groups import RecordPlace
from jcs_check.tokenizer.tally import Totals


class RecordsReport(Report):
    """The report of a file of records.

    The offsets that it is given count the decoded text, and must come in order. Those of the
    findings that it yields count the file's own bytes.
    """

    is_in_a_worker = False  # where it lists nothing, and only counts; `record_reader` sets this

    def __init__(self, document: Document) -> None:
        super().__init__(document.source, document.options.caller)
        self._text = document.text
        self._limit = document.options.max_findings or math.inf
        self._listed = LinkedBytes(document.spool)
        self._positions = Positions(document.text)
        self._messages = LineMessages(document)

    def __iter__(self) -> Iterator[LocatedFinding]:
        """Yield the listed findings, in the order of the file."""
        for fields, before, after in map(marshal.loads, self._listed):
            yield LocatedFinding(Finding(*fields), before, after)

    def would_list(self, found: Totals) -> bool:
        """Return whether any of these findings would be listed, and so needs its place."""
        return self._is_first_refusal(found) or any(self._room(rule) > 0 for rule in found.counts)

    def add_unlisted(self, found: Totals) -> None:
        """Count findings of which none would be listed."""
        self._count(found, listed={})

    def add_record(self, report: Report, place: RecordPlace) -> None:
        """Take over the findings of the record at this place, which may be the whole file."""
        found, listed = report.totals(), Counter[str]()
        lacks_reason = self._is_first_refusal(found)
        candidates = report if self.would_list(found) else ()  # reading a report is slow
        for located in candidates:
            finding = located.finding
            if lacks_reason and finding.severity == "error" and not finding.fixable:
                lacks_reason = False  # the first unfixable error is listed, with room or without
            elif listed[finding.rule] >= self._room(finding.rule):
                continue
            listed[finding.rule] += 1
            if report.source is not self.source:  # the record is only a part of the file
                message = self._messages.for_a_line(located, report)
                finding = self._in_file(replace(finding, message=message), place)
            self._list(finding, located.before, located.after)
        self._count(found, listed)

    def add_refusal(
        self,
        rule: str,
        message: str | Callable[[], str],
        place: RecordPlace,
        pointer: str = "",
        *,
        past_limit: bool = False,
    ) -> None:
        """Add an unfixable error about a record as a whole. `past_limit` lists it in any case.

        A message that is slow to write can be a function, which is called only if it is listed.
        """
        is_listed = past_limit or self._room(rule) > 0
        if is_listed:
            text = self.caller.fit(message() if callable(message) else message)
            finding = replace(refusal(self.source.name, rule, text, pointer), line=place.line)
            self._list(self._in_file(finding, place))
        self._count(Totals({rule: 1}, {rule}, refused=True), {rule: int(is_listed)})

    def add_at(self, offset: int, rule: str, message: str, *, is_fixable: bool) -> None:
        """Add an error that lies in no record. An unfixable one ends the file, and is listed."""
        is_listed = not is_fixable or self._room(rule) > 0
        if is_listed:
            line, column, offset, before, after = self._positions.at(offset)
            name, text = self.source.name, self.caller.fit(message)
            finding = Finding(name, rule, "error", is_fixable, line, column, offset, "", text)
            self._list(finding, before, after)
        self._count(Totals({rule: 1}, {rule}, refused=not is_fixable), {rule: int(is_listed)})

    def _is_first_refusal(self, found: Totals) -> bool:
        """Return whether these findings have the file's first unfixable error, to be listed."""
        return found.refused and not self.refused and not self.is_in_a_worker

    def _room(self, rule: str) -> float:
        """Return how many more findings of a rule may be listed."""
        limit = 1 if rule == rules.NOT_PORTABLE else self._limit  # a file gets that one only once
        return 0 if self.is_in_a_worker else limit - self.counts.get(rule, 0)

    def _count(self, found: Totals, listed: Mapping[str, int]) -> None:
        """Add to the totals. `listed` says how many of those found were listed, by rule."""
        for rule, count in found.counts.items():
            if rule == rules.NOT_PORTABLE:  # a file gets it only once
                self.counts[rule] = 1
                continue
            self.counts[rule] = self.counts.get(rule, 0) + count
            if self._limit < math.inf and (more := count - listed.get(rule, 0)):
                self.unlisted[rule] = self.unlisted.get(rule, 0) + more
        self.error_rules |= found.error_rules
        self.refused |= found.refused

    def _in_file(self, finding: Finding, place: RecordPlace) -> Finding:
        """Return a record's finding with the column, offset and pointer that it has in the file."""
        column = finding.column + (place.column - 1 if finding.line == place.line else 0)
        offset, text = place.offset + finding.offset, self._text
        offset = text.bom_size + offset if text.is_utf8 else self._positions.at(offset).offset
        pointer = place.pointer + finding.pointer
        return replace(finding, column=column, offset=offset, pointer=pointer)

    def _list(self, finding: Finding, before: bytes = b"", after: bytes = b"") -> None:
        """Store a finding in the spool, so that any number of them fits in memory."""
        fields = [getattr(finding, name) for name in finding.__slots__]
        self._listed.append(marshal.dumps((fields, before, after)))
