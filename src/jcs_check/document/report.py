"""Defines the report of what a pass over a document found, and the pass that only checks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from jcs_check.checker.checks import Checks
from jcs_check.findings.remedies import ANY_COMMAND, Caller
from jcs_check.findings.rules import Cause
from jcs_check.options import Options
from jcs_check.storage.source import Source
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.tally import Tally, Totals

if TYPE_CHECKING:
    from jcs_check.checker.locate import LocatedFinding


class Refusal(NamedTuple):
    """An unfixable error about the document as a whole."""

    rule: str
    message: str
    pointer: str = ""
    offset: int = 0


class Refused(Exception):
    """Ends a pass at its first unfixable error, for a caller that needs no findings."""


class Report:
    """The findings of one document. This base class has none.

    The attributes sum them up at no cost. Iterating yields those within `max_findings`, each with
    its place in the text, and with its advice worded for the `caller`.
    """

    record_count = 1  # a verifier of a log sets it

    def __init__(self, source: Source, caller: Caller = ANY_COMMAND) -> None:
        self.source = source
        self.caller = caller
        self.counts: dict[str, int] = {}  # by rule
        self.unlisted: dict[str, int] = {}  # how many of those are past `max_findings`
        self.error_rules: set[str] = set()  # the other rules in `counts` gave only warnings
        self.refused = False  # there is an unfixable error
        self.cause: Cause | None = None  # of the error that ended the reading
        self.has_raw_line_break = False  # in some string, as its profile writes it

    def totals(self) -> Totals:
        """Return the findings summed up."""
        return Totals(self.counts, self.error_rules, self.refused)

    def with_refusal(self, refusal: Refusal) -> "Report":
        """Return a report that has these findings and one more unfixable error."""
        return _WithRefusal(self, refusal)

    def __iter__(self) -> Iterator["LocatedFinding"]:
        return iter(())


class TallyReport(Report):
    """The report of a pass that counted its findings in a tally.

    Iterating reads the text a second time, to find each one's line, column and pointer.
    """

    def __init__(self, text: DecodedText, tally: Tally) -> None:
        super().__init__(text.source, tally.options.caller)
        self._for_locating = text, tally
        self.has_raw_line_break = tally.has_raw_line_break
        if tally.counts or tally.stop:
            self.counts = tally.counts.copy()
            if limit := tally.options.max_findings:
                self.unlisted = {rule: n - limit for rule, n in self.counts.items() if n > limit}
            if tally.stop:
                self.cause = tally.stop.cause
                self.counts[tally.stop.rule] = self.counts.get(tally.stop.rule, 0) + 1
            self.error_rules = set(filter(tally.is_error, self.counts))
            self.refused = tally.refused

    def __iter__(self) -> Iterator["LocatedFinding"]:
        if self.counts:
            from jcs_check.checker.locate import locate  # a clean run does not need it

            yield from locate(*self._for_locating)


class _WithRefusal(Report):
    """Another report's findings, followed by one refusal."""

    def __init__(self, report: Report, refusal: Refusal) -> None:
        super().__init__(report.source, report.caller)
        self._report, self._refusal = report, refusal
        self.counts = {**report.counts, refusal.rule: 1}
        self.unlisted = report.unlisted
        self.error_rules = {*report.error_rules, refusal.rule}
        self.refused = True

    def __iter__(self) -> Iterator["LocatedFinding"]:
        from jcs_check.checker.locate import at_start  # only a refusal needs this stage

        yield from self._report
        rule, message, pointer, offset = self._refusal
        yield at_start(self.source, rule, self.caller.fit(message), pointer, offset)


def check(text: DecodedText, options: Options, spool: Spool, *, wants_fixable: bool) -> Report:
    """Read the whole text once and return its report, with or without the fixable errors."""
    tally = Tally(options, spool, wants_fixable=wants_fixable)
    for _ in Checks(tally).stream(text):
        pass
    return TallyReport(text, tally)


def report_if_canonical(text: DecodedText, options: Options, spool: Spool) -> Report | None:
    """Return the report of a text that has at most warnings. Return None at its first error."""
    tally = Tally(options, spool, wants_fixable=True)
    for _ in Checks(tally).stream(text):
        if any(map(tally.is_error, tally.counts)):
            return None
    report = TallyReport(text, tally)
    return None if report.error_rules else report
