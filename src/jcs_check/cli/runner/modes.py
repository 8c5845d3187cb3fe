"""The work of each mode on one file. Nothing here prints."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Callable, Iterator

from jcs_check.cli import results
from jcs_check.cli.project.files import STDIN
from jcs_check.cli.results import Outcome, findings_of, outcome_of
from jcs_check.document.single import Document, Rendering
from jcs_check.options import Options
from jcs_check.storage import source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from jcs_check.cli.results import Result


class Task:
    """One file. `on_progress` hears how far into it each pass has read."""

    on_progress: Callable[[int], None] | None = None

    def __init__(self, path: str, options: Options) -> None:
        self.path = path
        self.options = options

    def open(self) -> Document:
        if self.path != STDIN:
            origin = source.open_path(self.path)
        elif sys.stdin is None:
            raise OSError(errno.EBADF, "standard input is closed")
        else:
            origin = source.from_file(sys.stdin.buffer)
        origin.on_progress = self.on_progress
        return Document(origin, self.options)


if TYPE_CHECKING:
    Work = Callable[[Task], Iterator[Result]]


def guarded(work: Work, task: Task) -> Iterator[Result]:
    """One bad file never stops the others."""
    try:
        yield from work(task)
    except (OSError, MemoryError) as error:
        yield results.failure(task.path, error)


def check(task: Task) -> Iterator[Result]:
    with task.open() as document:
        report = document.check()
        yield from findings_of(report, task.path)
        yield outcome_of(report, task.path)


def diff(task: Task) -> Iterator[Result]:
    from jcs_check.changes.diff import diff

    with task.open() as document:
        report = document.check()
        yield from findings_of(report, task.path)
        if report.has_errors and not report.refused:
            rendering = document.render()
            if rendering.report.refused:
                raise source.ChangedWhileRead
            yield from map(results.DiffLine, diff(document, rendering))
        yield outcome_of(report, task.path)


def patch(task: Task) -> Iterator[Result]:
    from jcs_check.changes.patch import patch

    with task.open() as document:
        rendering = document.render()
        yield from findings_of(rendering.report, task.path)
        if rendering.report.refused or document.source.holds(rendering.laid_out()):
            yield outcome_of(rendering.report, task.path)
        else:
            yield from patch(document, rendering)
            yield Outcome(task.path, results.FIXABLE)


def print_canonical(task: Task) -> Iterator[Result]:
    return _emit(task, Rendering.laid_out)


def digest(algorithm: str, task: Task) -> Iterator[Result]:
    return _emit(task, lambda done: iter([_checksum_line(done.digest(algorithm), task.path)]))


def _emit(task: Task, output: Callable[[Rendering], Iterator[bytes]]) -> Iterator[Result]:
    with task.open() as document:
        try:
            rendering = document.render()
        except ValueError as error:  # --omit names an element of an array
            yield results.failure(task.path, error)
            return
        yield from findings_of(rendering.report, task.path)
        if not rendering.report.refused:
            yield from output(rendering)
        yield outcome_of(rendering.report, task.path)


def _checksum_line(checksum: str, path: str) -> bytes:
    """As `sha256sum` writes it: a backslash opens the line if the name needed escapes."""
    from jcs_check.findings.quoting import printable

    name = path.replace("\\", "\\\\")
    is_plain = name == path == printable(path)
    return os.fsencode(
        f"{checksum}  {path}\n" if is_plain else f"\\{checksum}  {printable(name)}\n"
    )


def fix(task: Task) -> Iterator[Result]:
    return rewrite(task, Document.render, lists_fixable=True)


def rewrite(
    task: Task, render: Callable[[Document], Rendering], *, lists_fixable: bool
) -> Iterator[Result]:
    """Store a rendering in place, and report what is true of the file afterwards."""
    from jcs_check.storage.replace import Target

    if task.path == STDIN:
        raise OSError(
            errno.EINVAL, "standard input is not a regular file, so it cannot be rewritten"
        )
    target = Target(task.path)
    with task.open() as document:
        rendering = render(document)
        report = rendering.report
        if report.refused or not target.update(document.source, rendering.laid_out):
            report = document.check() if report.refused and lists_fixable else report
            yield from findings_of(report, task.path)
            yield outcome_of(report, task.path)
            return
    if not report.is_empty:  # the warnings have moved with the text
        with task.open() as document:
            yield from findings_of(document.check(wants_fixable=False), task.path)
    yield Outcome(task.path, results.CHANGED)
