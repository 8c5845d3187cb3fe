"""The results of working on one file. Modes yield them, and `FileRunner` shows them.

Worker processes send results back to their parent, so each kind can be pickled.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import IntEnum, auto
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer

if TYPE_CHECKING:
    from jcs_check.checker.locate import LocatedFinding
    from jcs_check.writer.places import Miss


class FileState(IntEnum):  # which hashes faster than a plain Enum, and is counted for each file
    """How the work on a file ended. The summary and the exit code follow from these."""

    CLEAN = auto()  # it has no error, and was left as it is
    LINTED = auto()  # likewise, but it was only linted, and so may not be canonical
    FAILED_LINT = auto()  # it was only linted, and has an error
    FIXABLE = auto()  # it has errors, and --fix corrects them all
    NOT_JSON_IF_FIXED = auto()  # likewise, but JSON parsers would refuse its canonical bytes
    REFUSED = auto()  # it has an error that --fix cannot correct
    CHANGED = auto()  # it was rewritten
    FILTERED = auto()  # it was read from standard input and written to standard output
    FAILED = auto()  # it could not be read or written


STATES_WITH_ERRORS = frozenset(
    {FileState.FIXABLE, FileState.NOT_JSON_IF_FIXED, FileState.REFUSED, FileState.FAILED_LINT}
)
SILENT_STATES = frozenset({FileState.CLEAN, FileState.LINTED})


class UnlistedFindings:
    """The number of findings of one rule that `--max-findings` kept from being listed."""

    def __init__(self, path: str, rule: str, count: int, *, are_warnings: bool) -> None:
        self.path = path
        self.rule = rule
        self.count = count
        self.are_warnings = are_warnings


class DiffLine:
    """One line of the output of `--diff`."""

    def __init__(self, text: str) -> None:
        self.text = text


class Note:
    """A line for standard error about something that is no fault of a document."""

    def __init__(self, text: str) -> None:
        self.text = text


class Outcome:
    """The last result for a file: its state and, if that is FAILED, the reason."""

    # What a fix would do to a FIXABLE file, that the user should hear of first.
    loses_its_layout = False
    is_converted = False  # from the encoding that the option names
    # What else the advice at the end of a run needs to know.
    has_a_comment = False  # and was refused for it
    lost_only_its_final_newline = False

    def __init__(self, path: str, state: FileState, reason: str = "") -> None:
        self.path = path
        self.state = state
        self.reason = reason


class Invocation(NamedTuple):
    """The arguments of a run, as they were typed. The options lack the mode."""

    options: list[str]
    paths: list[str]


# A result of type `bytes` is written to standard output as it is.
Result: TypeAlias = "LocatedFinding | UnlistedFindings | DiffLine | Note | Outcome | bytes"


def findings_of(
    report: Report, path: str, only: str = ""
) -> Iterator[LocatedFinding | UnlistedFindings]:
    """Yield a report's findings, or `only` those of one rule, then the counts of unlisted ones."""
    wanted_rules = [rule for rule in report.counts if not only or rule == only]
    if not wanted_rules:
        return  # iterating over the report would read the file a second time
    for located in report:
        if located.finding.rule in wanted_rules:
            yield located
    for rule, count in sorted(report.unlisted.items()):
        if rule in wanted_rules:
            are_warnings = rule not in report.error_rules
            yield UnlistedFindings(path, rule, count, are_warnings=are_warnings)


def notes_about_omissions(name: str, misses: Iterable[Miss]) -> Iterator[Note]:
    """Yield a note for each `--omit` pointer that cannot match what the file has."""
    for steps, problem in sorted(misses):
        yield Note(f"{name}: --omit {format_pointer(steps)} {problem}")


def outcome_of(report: Report, path: str) -> Outcome:
    """Return the outcome for a file that has this report and was left unchanged."""
    if not report.error_rules:
        return Outcome(path, FileState.CLEAN)
    if report.refused:
        return Outcome(path, FileState.REFUSED)
    return fixable_outcome(report, path)


def fixable_outcome(report: Report, path: str) -> Outcome:
    """Return the outcome for a file that a fix would change."""
    if rules.NOT_JSON in report.counts:
        return Outcome(path, FileState.NOT_JSON_IF_FIXED)
    return Outcome(path, FileState.FIXABLE)


def failure(path: str, error: Exception) -> Outcome:
    """Return the outcome for a file whose work ended in this exception."""
    return Outcome(path, FileState.FAILED, reason_of(error))


def reason_of(error: Exception) -> str:
    """Return what went wrong, in words."""
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror  # without the number and the path that `str` adds
    return str(error)
