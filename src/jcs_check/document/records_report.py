"""The findings of all the records of a file, gathered as each is read."""

from __future__ import annotations

import marshal
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from jcs_check.checker.locate import LocatedFinding
from jcs_check.checker.positions import Positions
from jcs_check.document.records import options_for_a_record
from jcs_check.document.report import Report, check
from jcs_check.findings import rules
from jcs_check.findings.finding import Finding, Severity
from jcs_check.findings.remedies import remedy
from jcs_check.options import Options
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer import segmenter, string_validator, syntax
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.record_groups import RecordPlace

# Messages that speak of a file, and what they should say of one line.
_MESSAGES_FOR_A_RECORD = {
    syntax.ENDS_EARLY: (
        "the record is not closed: a closing bracket is missing or the line is cut short"
    ),
    syntax.SEVERAL_VALUES: "several values on one line; give each a line of its own",
    segmenter.NEVER_CLOSED: (
        "this string is never closed: a quote is missing or the line is cut short"
    ),
}
_ENDS_IN_CR = (
    "the record before ends in a carriage return (CR) alone; "
    "the lines of JSON Lines end in LF or CRLF, so convert the line ends"
)
_ONLY_OPENS = (
    "the record is cut short, or it is an indented document over many lines; "
    "JSON Lines has each record on one line"
)
_SPLITS_THE_RECORD = (
    "this profile writes a line break in a string raw, which would split the record"
)
_ONE_DOCUMENT = "this is one document over many lines, not JSON Lines" + remedy(
    "; read it alone, and pass {}", "lines", False, otherwise="; rename it"
)


class FindingCounts(NamedTuple):
    """The findings of a block of lines, none of which was listed."""

    counts: dict[str, int]
    error_rules: set[str]
    refused: bool


class RecordsReport(Report):
    """The report of a file of records. It lists the first findings of each rule and counts all.

    Offsets given to it count the decoded text, and must come in rising order.
    """

    def __init__(self, text: DecodedText, options: Options, spool: Spool) -> None:
        super().__init__(text.source, options.caller)
        self._text = text
        self._options = options
        self._spool = spool
        self._limit = options.max_findings
        fit = self.caller.fit
        self._for_a_record = {fit(old): fit(new) for old, new in _MESSAGES_FOR_A_RECORD.items()}
        self._listed = LinkedBytes(spool)
        self._positions = Positions(text)

    def __iter__(self) -> Iterator[LocatedFinding]:
        """Yield the listed findings, in the order of the file."""
        for fields, before, after in map(marshal.loads, self._listed):
            yield LocatedFinding(Finding(*fields), before, after)

    def would_list(self, found: dict[str, int]) -> bool:
        """Return whether any of these rules has room for another listed finding."""
        return any(self._room_for(rule) > 0 for rule in found)

    def count_unlisted(self, found: dict[str, int]) -> None:
        """Count findings past the limit. The listed ones have told how serious each rule is."""
        self._count(found, listed={})

    def would_list_block(self, findings: FindingCounts) -> bool:
        """Return whether any of a block's findings would have been listed here."""
        return self.would_list(findings.counts) or self._needs_cause(findings.refused)

    def add_counts(self, findings: FindingCounts) -> None:
        """Count the findings of a block that has none to list."""
        self.count_unlisted(findings.counts)
        self.error_rules |= findings.error_rules

    def add_record(self, report: Report, place: RecordPlace) -> None:
        """Take over the findings of the record at this place."""
        if report.source is self.source:  # the record is the whole file
            self.add_whole(report)
            return
        listed = Counter[str]()
        lacks_cause = self._needs_cause(report.refused)
        is_worth_locating = lacks_cause or self.would_list(report.counts)
        for finding, before, after in report if is_worth_locating else ():
            if lacks_cause and finding.severity == "error" and not finding.fixable:
                lacks_cause = False
            elif listed[finding.rule] >= self._room_for(finding.rule):
                continue
            listed[finding.rule] += 1
            message = self._reworded(finding.message, before, report)
            if finding.rule == rules.ENCODING:
                message = self._text.with_advice_for_the_file(message, self.caller)
            elif finding.rule == rules.SYNTAX and self._is_one_value:
                message = self.caller.fit(_ONE_DOCUMENT)
            self._list(self._in_file(replace(finding, message=message), place), before, after)
        self._count(report.counts, listed)
        self.error_rules |= report.error_rules
        self.refused |= report.refused

    def add_whole(self, report: Report) -> None:
        """Take over the findings of a file that is a single document, as they are."""
        for located in report:
            self._list(*located)
        self.counts.update(report.counts)
        self.unlisted.update(report.unlisted)
        self.error_rules |= report.error_rules
        self.refused |= report.refused

    def add_refusal(
        self,
        rule: str,
        message: str,
        place: RecordPlace,
        pointer: str = "",
        *,
        past_limit: bool = False,
    ) -> None:
        """Add an unfixable error about a record as a whole. `past_limit` lists it in any case."""
        is_listed = past_limit or self._room_for(rule) > 0
        if is_listed:
            name, message = self.source.name, self.caller.fit(message)
            finding = Finding(name, rule, "error", False, place.line, 1, 0, pointer, message)
            self._list(self._in_file(finding, place), b"", b"")
        self.count_refusal(rule, is_listed=is_listed)

    def count_refusal(self, rule: str, *, is_listed: bool = False) -> None:
        """Count one unfixable error."""
        self._count({rule: 1}, {rule: is_listed})
        self.error_rules.add(rule)
        self.refused = True

    def add_fixable(self, rule: str, message: str, offset: int) -> None:
        """Add a fixable error about the file, or about what lies between its records."""
        is_listed = self._room_for(rule) > 0
        if is_listed:
            self._list_at(offset, rule, message, "error", fixable=True)
        self._count({rule: 1}, {rule: is_listed})
        self.error_rules.add(rule)

    def add_not_portable(self, message: str, *, is_error: bool) -> None:
        """Add what --lint says of the file's encoding. It is an error only under --strict."""
        severity: Severity = "error" if is_error else "warning"
        self._list_at(0, rules.NOT_PORTABLE, message, severity, fixable=False)
        if is_error:
            self.count_refusal(rules.NOT_PORTABLE, is_listed=True)
        else:
            self.counts[rules.NOT_PORTABLE] = 1

    def add_undecodable(self, message: str) -> None:
        """Add the unfixable error at the place past which the file cannot be decoded."""
        end = sum(map(len, self._text.readable_chunks()))
        self._list_at(end, rules.ENCODING, message, "error", fixable=False)
        self.count_refusal(rules.ENCODING, is_listed=True)

    @cached_property
    def _is_one_value(self) -> bool:
        """Whether the whole file is one document, so that each line's syntax error misleads."""
        options = options_for_a_record(self._options)
        return not check(self._text, options, self._spool, wants_fixable=False).refused

    def _needs_cause(self, is_refused: bool) -> bool:
        """Return whether a refusal is the file's first, which is listed even past the limit."""
        return is_refused and not self.refused

    def _in_file(self, finding: Finding, place: RecordPlace) -> Finding:
        """Return a record's finding with the column, offset and pointer that it has in the file."""
        columns_before = place.column - 1 if finding.line == place.line else 0
        return replace(
            finding,
            column=finding.column + columns_before,
            offset=self._offset_in_file(place.offset + finding.offset),
            pointer=place.pointer + finding.pointer,
        )

    def _reworded(self, message: str, before: bytes, report: Report) -> str:
        """Return a record's message as it should read for a line. `before` precedes its place."""
        fit = self.caller.fit
        if message == fit(syntax.SEVERAL_VALUES) and before.rstrip(b" \t").endswith(b"\r"):
            return _ENDS_IN_CR
        if message == fit(syntax.ENDS_EARLY) and before.strip() in (b"[", b"{"):
            return _ONLY_OPENS
        if report.has_raw_line_break and message == fit(string_validator.NOT_JSON_MESSAGE):
            return _SPLITS_THE_RECORD
        return self._for_a_record.get(message, message)

    def _room_for(self, rule: str) -> float:
        """Return how many more findings of a rule may be listed."""
        if rule == rules.NOT_PORTABLE:  # a file gets it only once
            return rule not in self.counts
        return self._limit - self.counts.get(rule, 0) if self._limit else float("inf")

    def _count(self, found: dict[str, int], listed: dict[str, int]) -> None:
        """Add to the counts by rule. `listed` says how many of those found were listed."""
        for rule, count in found.items():
            if rule == rules.NOT_PORTABLE:
                self.counts[rule] = 1
                continue
            self.counts[rule] = self.counts.get(rule, 0) + count
            if self._limit and (more := count - listed.get(rule, 0)):
                self.unlisted[rule] = self.unlisted.get(rule, 0) + more

    def _offset_in_file(self, offset: int) -> int:
        """Turn an offset in the decoded text into one in the file's own bytes."""
        if self._text.is_utf8:
            return self._text.bom_size + offset
        return self._positions.at(offset).offset

    def _list_at(
        self, offset: int, rule: str, message: str, severity: Severity, *, fixable: bool
    ) -> None:
        """List a finding that has no pointer."""
        line, column, offset, before, after = self._positions.at(offset)
        if self._text.is_complaint(message):
            offset, after = 0, b""  # the byte-order mark, which is not part of the text
        name, message = self.source.name, self.caller.fit(message)
        finding = Finding(name, rule, severity, fixable, line, column, offset, "", message)
        self._list(finding, before, after)

    def _list(self, finding: Finding, before: bytes, after: bytes) -> None:
        """Store a finding in the spool, so that any number of them fits in memory."""
        fields = [getattr(finding, name) for name in finding.__slots__]
        self._listed.append(marshal.dumps((fields, before, after)))


class CountingReport(RecordsReport):
    """A report that lists nothing, for a block of lines that a worker reads."""

    def finding_counts(self) -> FindingCounts:
        """Return what was counted, to be sent to the main process."""
        return FindingCounts(self.counts, self.error_rules, self.refused)

    def _room_for(self, rule: str) -> float:
        return 0

    def _needs_cause(self, is_refused: bool) -> bool:
        return False
