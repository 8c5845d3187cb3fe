"""What work on one file yields. Reporters show these, and worker processes send them back."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeAlias

from jcs_check.document.report import Report
from jcs_check.findings import rules

if TYPE_CHECKING:
    from jcs_check.checker.locate import LocatedFinding

CLEAN, FIXABLE, REFUSED, CHANGED, FAILED = "clean", "fixable", "refused", "changed", "failed"
NOT_JSON_IF_FIXED = "not JSON if fixed"
FILTERED = "filtered"  # from standard input to standard output
HAVE_ERRORS = frozenset({FIXABLE, NOT_JSON_IF_FIXED, REFUSED})


class UnlistedFindings:
    """Findings of one rule beyond `--max-findings`."""

    def __init__(self, path: str, rule: str, count: int, *, are_warnings: bool) -> None:
        self.path, self.rule, self.count, self.are_warnings = path, rule, count, are_warnings


class DiffLine:
    def __init__(self, text: str) -> None:
        self.text = text


class Note:
    """A line for standard error about something that is no fault of a document."""

    def __init__(self, text: str) -> None:
        self.text = text


class Outcome:
    """The last result for a file. `reason` says why it failed."""

    def __init__(self, path: str, state: str, reason: str = "") -> None:
        self.path, self.state, self.reason = path, state, reason


# Bytes are for standard output.
Result: TypeAlias = "LocatedFinding | UnlistedFindings | DiffLine | Note | Outcome | bytes"


def findings_of(report: Report, path: str, only: str = "") -> Iterator[Result]:
    """Of all rules, or of one."""
    if only in report.counts if only else report.counts:
        yield from (located for located in report if only in ("", located.finding.rule))
        for rule, count in sorted(report.unlisted.items()):
            if only in ("", rule):
                yield UnlistedFindings(
                    path, rule, count, are_warnings=rule not in report.error_rules
                )


def outcome_of(report: Report, path: str) -> Outcome:
    if not report.error_rules:
        return Outcome(path, CLEAN)
    return Outcome(path, REFUSED) if report.refused else fixable(report, path)


def fixable(report: Report, path: str) -> Outcome:
    return Outcome(path, NOT_JSON_IF_FIXED if rules.NOT_JSON in report.counts else FIXABLE)


def failure(path: str, error: Exception) -> Outcome:
    reason = "out of memory" if isinstance(error, MemoryError) else str(error)
    return Outcome(path, FAILED, getattr(error, "strerror", None) or reason)
