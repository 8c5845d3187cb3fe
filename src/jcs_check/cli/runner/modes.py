"""A file to work on, and the modes that only check it. No mode prints: each yields results."""

from __future__ import annotations

import errno
import sys
from collections.abc import Callable, Iterator

from jcs_check.cli import results
from jcs_check.cli.paths import STDIN
from jcs_check.cli.results import Result, findings_of, outcome_of
from jcs_check.document.json_document import Document
from jcs_check.document.open_document import open_document
from jcs_check.options import Options
from jcs_check.storage import source


def open_input(path: str, stdin_name: str = STDIN) -> source.Source:
    if path != STDIN:
        return source.open_path(path)
    if sys.stdin is None:
        raise OSError(errno.EBADF, "standard input is closed")
    return source.from_file(sys.stdin.buffer, stdin_name)


class FileTask:
    """One file. `on_progress` hears how far into it each pass has read."""

    on_progress: Callable[[int], None] | None = None

    def __init__(self, path: str, name: str, options: Options) -> None:
        self.path = path
        self.name = name  # the path, or what standard input is to be called
        self.options = options

    def open_input(self) -> source.Source:
        origin = open_input(self.path, self.name)
        origin.on_progress = self.on_progress
        return origin

    def open(self) -> Document:
        return open_document(self.open_input(), self.options)


Work = Callable[[FileTask], Iterator[Result]]


def guarded(work: Work, task: FileTask) -> Iterator[Result]:
    """One bad file never stops the others."""
    try:
        yield from work(task)
    except (OSError, MemoryError) as error:
        yield results.failure(task.name, error)


def check(task: FileTask, *, wants_fixable: bool = True) -> Iterator[Result]:
    with task.open() as document:
        report = document.check(wants_fixable=wants_fixable)
        yield from findings_of(report, task.name)
        yield outcome_of(report, task.name)


def lint(task: FileTask) -> Iterator[Result]:
    return check(task, wants_fixable=False)
