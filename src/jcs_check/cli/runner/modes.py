"""Defines a file to work on, and the modes that only check it.

A mode is a function that takes a `FileTask` and yields results, the last of which is an `Outcome`.
No mode prints, so any can run in a worker process.
"""

from __future__ import annotations

import errno
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from jcs_check.cli import results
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

    def __init__(self, path: str, name: str, options: Options) -> None:
        self.path = path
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


def check(task: FileTask, *, wants_fixable: bool = True) -> Iterator[Result]:
    """Yield a file's findings and its outcome."""
    with task.open() as document:
        report = document.check(wants_fixable=wants_fixable)
        yield from findings_of(report, task.name)
        yield checked_outcome(document, report)


def checked_outcome(document: Document, report: Report) -> Outcome:
    """Return the outcome for a file that was checked, with what advice on a fix needs to know."""
    outcome = outcome_of(report, document.source.name)
    outcome.is_linted = document.options.is_for_lint
    outcome.has_a_comment = report.cause is Cause.COMMENT
    if outcome.state is FileState.FIXABLE:
        outcome.loses_its_layout = document.loses_its_layout()
        outcome.is_converted = document.text.is_legacy
    return outcome


def lint(task: FileTask) -> Iterator[Result]:
    """Yield a file's warnings and unfixable errors, and its outcome."""
    return check(task, wants_fixable=False)


def unless_lint_only(work: Work, task: FileTask, *, is_filter: bool = False) -> Iterator[Result]:
    """Return the results of the work on a file or, if that is lint-only, those of a lint.

    With `is_filter`, standard input that passes the lint is given back as it is.
    """
    if not task.options.is_for_lint:
        return work(task)
    return _lint_only(task, gives_text_back=is_filter and task.path == STDIN)


def _lint_only(task: FileTask, *, gives_text_back: bool) -> Iterator[Result]:
    """Yield the findings of a file that is lint-only, perhaps its text, and its outcome."""
    with task.open() as document:
        report = document.check(wants_fixable=False)
        yield from findings_of(report, task.name)
        if gives_text_back and not report.refused:
            yield from document.source.chunks()
        outcome = checked_outcome(document, report)
        outcome.state = FileState.FAILED_LINT if report.refused else FileState.LINTED
        yield outcome
