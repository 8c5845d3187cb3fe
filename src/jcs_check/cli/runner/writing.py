"""The work on one file of the modes that need its canonical bytes. Nothing here prints."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable, Iterator
from functools import partial

from jcs_check.cli import results
from jcs_check.cli.process import UsageError
from jcs_check.cli.project.files import STDIN
from jcs_check.cli.results import Outcome, Result, findings_of, outcome_of
from jcs_check.cli.runner.modes import Task, Work
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.single import Document
from jcs_check.findings.quoting import printable
from jcs_check.storage import source
from jcs_check.storage.replace import Target


def diff(task: Task) -> Iterator[Result]:
    from jcs_check.changes.diff import diff  # a stage of its own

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
    from jcs_check.changes.patch import patch  # a stage of its own

    with task.open() as document:
        rendering = document.render()
        yield from findings_of(rendering.report, task.path)
        if rendering.report.refused or document.source.equals(rendering.laid_out()):
            yield outcome_of(rendering.report, task.path)
        else:
            yield from patch(document, rendering)
            yield Outcome(task.path, results.FIXABLE)


def print_canonical(task: Task) -> Iterator[Result]:
    return _emit(task, Rendering.laid_out)


def digest_work(algorithm: str) -> Work:
    try:
        new_hash(algorithm)
    except ValueError as error:
        raise UsageError(str(error)) from None
    return partial(_digest, algorithm)


def _digest(algorithm: str, task: Task) -> Iterator[Result]:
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
