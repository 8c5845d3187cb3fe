"""The work on one file of the modes that need its canonical bytes. Nothing here prints."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial

from jcs_check.cli import results
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError
from jcs_check.cli.results import Outcome, Result, findings_of, outcome_of
from jcs_check.cli.runner.modes import Task, Work
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.single import Document
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import printable
from jcs_check.storage.replace import Target


def print_canonical(task: Task) -> Iterator[Result]:
    return _emit(task, Rendering.laid_out)


def digest_work(algorithm: str) -> Work:
    try:
        new_hash(algorithm)
    except ValueError as error:
        raise UsageError(str(error)) from None
    return partial(_digest, algorithm, bool(sys.stdout and sys.stdout.isatty()))


def _digest(algorithm: str, to_terminal: bool, task: Task) -> Iterator[Result]:
    def output(rendering: Rendering) -> Iterator[bytes]:
        yield _checksum_line(rendering.digest(algorithm), task.path, to_terminal)

    return _emit(task, output)


def _emit(task: Task, output: Callable[[Rendering], Iterator[bytes]]) -> Iterator[Result]:
    with task.open() as document:
        try:
            rendering = document.render()
        except ValueError as error:  # --omit names an element of an array
            yield results.failure(task.path, error)
            return
        yield from findings_of(rendering.report, task.path)
        if not rendering.report.refused:
            for pointer in map(format_pointer, rendering.omissions.met_arrays):
                problem = "names a member where there is an array; write * for every element"
                yield results.Note(f"{task.path}: --omit {pointer} {problem}")
            yield from output(rendering)
        yield outcome_of(rendering.report, task.path)


def _checksum_line(checksum: str, path: str, to_terminal: bool) -> bytes:
    """As `sha256sum` writes it: a backslash opens the line if the name needed escapes.

    `sha256sum -c` reads back only these three, so only a terminal gets others.
    """
    name = path.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r")
    name = printable(name) if to_terminal else name
    lead = "" if name == path else "\\"
    return os.fsencode(f"{lead}{checksum}  {name}\n")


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
        if not report.refused:  # afterwards these digits are gone
            yield from findings_of(report, task.path, only=rules.NUMBER_ROUNDING)
        if report.refused or not target.update(document.source, rendering.laid_out):
            report = document.check() if report.refused and lists_fixable else report
            yield from findings_of(report, task.path)
            yield outcome_of(report, task.path)
            return
    if not report.is_empty:  # the warnings have moved with the text
        with task.open() as document:
            yield from findings_of(document.check(wants_fixable=False), task.path)
    yield Outcome(task.path, results.CHANGED)
