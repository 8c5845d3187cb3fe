"""Defines a mode, a file to work on, and the work that only checks a file.

A mode's work is a function that takes a `FileTask` and yields results, the last of which is an
`Outcome`. It never prints, so it can run in a worker process.
"""

from __future__ import annotations

import errno
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from jcs_check.cli import results
from jcs_check.cli.output import summary
from jcs_check.cli.paths import STDIN
from jcs_check.cli.results import FileState, Outcome, Result, findings_of, outcome_of
from jcs_check.document.json_document import Document
from jcs_check.document.open_document import open_document
from jcs_check.document.report import Report
from jcs_check.findings.rules import Cause
from jcs_check.options import Options
from jcs_check.storage import source

if TYPE_CHECKING:
    from jcs_check.document.workers import Workers


class Mode:
    """How a run shows and shares its work. Each mode is a subclass that sets what differs."""

    phrases = summary.CHECKED
    prints_data = False  # on standard output, so findings go to standard error
    rewrites = False  # files in place, or standard input to standard output
    sends_files = True  # to workers, so its work must pickle, and have short results
    folds = True  # findings that many files share
    proposes_a_fix = False
    advises_on_settings = False
    hides_skipped_files = True  # under --quiet
    always_counts = (
        False  # or else a run with nothing to report prints its counts only to a terminal
    )


def open_input(path: str, stdin_name: str = STDIN) -> source.Source:
    """Open a file or, for the path `-`, standard input, which findings will call `stdin_name`."""
    if path != STDIN:
        return source.open_path(path)
    if sys.stdin is None:
        raise OSError(errno.EBADF, "standard input is closed")
    return source.from_file(sys.stdin.buffer, stdin_name)


class FileTask:
    """One file to work on, with its options. `on_progress` is told each offset that is reached."""

    on_progress: Callable[[int], None] | None = None
    workers: Workers | None = None  # for a large file of JSON Lines

    def __init__(self, path: str, name: str, options: Options, size: int = 0) -> None:
        self.path = path
        self.size = size  # or 0 if it is not known; only for planning the work
        self.name = name  # the path, or what standard input is to be called
        self.options = options

    def open_input(self) -> source.Source:
        """Open the file as plain bytes."""
        origin = open_input(self.path, self.name)
        origin.on_progress = self.on_progress
        return origin

    def open(self) -> Document:
        """Open the file as a document: JSON or JSON Lines, as its options say."""
        document = open_document(self.open_input(), self.options)
        document.workers = self.workers
        return document


# What a mode does with one file.
Work = Callable[[FileTask], Iterator[Result]]


def run_task(work: Work, task: FileTask) -> Iterator[Result]:
    """Yield the results of the work on one file. An I/O error fails that file and no other."""
    try:
        yield from work(task)
    except (OSError, MemoryError) as error:
        yield results.failure(task.name, error)


def check(task: FileTask, *, gives_text_back: bool = False) -> Iterator[Result]:
    """Yield a file's findings and its outcome. Under a lint's options, fixable ones are left out.

    With `gives_text_back`, a text that has no error comes between them, unchanged.
    """
    with task.open() as document:
        report = document.check(wants_fixable=not task.options.is_for_lint)
        yield from findings_of(report, task.name)
        if gives_text_back and not report.refused:
            yield from document.source.chunks()
        yield checked_outcome(document, report)


def checked_outcome(document: Document, report: Report) -> Outcome:
    """Return the outcome for a file that was checked, with what the closing advice needs."""
    outcome = outcome_of(report, document.source.name)
    outcome.has_a_comment = report.cause is Cause.COMMENT
    if document.options.is_for_lint:
        outcome.state = FileState.FAILED_LINT if report.refused else FileState.LINTED
    elif outcome.state is FileState.FIXABLE:
        outcome.loses_its_layout = document.loses_its_layout()
        outcome.is_converted = document.text.is_legacy
    return outcome


def unless_lint_only(work: Work, task: FileTask, *, is_filter: bool = False) -> Iterator[Result]:
    """Return the results of the work on a file or, if that is lint-only, those of a lint.

    With `is_filter`, standard input that passes the lint is given back as it is.
    """
    if task.options.is_for_lint:
        return check(task, gives_text_back=is_filter and task.path == STDIN)
    return work(task)
