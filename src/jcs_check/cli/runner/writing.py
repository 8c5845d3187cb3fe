"""The modes that print or store a file's canonical bytes."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from jcs_check.cli import results
from jcs_check.cli.paths import STDIN
from jcs_check.cli.results import Outcome, Result, findings_of, outcome_of
from jcs_check.cli.runner.modes import FileTask
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.storage.replace import RewriteTarget
from jcs_check.writer.selection import OmittedElement

Render = Callable[[Document], Rendering]


def print_canonical(task: FileTask) -> Iterator[Result]:
    def output(_: Document, rendering: Rendering) -> Iterator[Result]:
        yield from rendering.printed()
        yield Outcome(task.name, results.CLEAN)

    return emit(task, output)


def emit(
    task: FileTask, output: Callable[[Document, Rendering], Iterator[Result]]
) -> Iterator[Result]:
    """`output` has the last word on a document that is not refused."""
    with task.open() as document:
        try:
            rendering = document.render()
        except OmittedElement as error:
            yield results.failure(task.name, error)
            return
        yield from findings_of(rendering.report, task.name)
        if rendering.report.refused:
            yield outcome_of(rendering.report, task.name)
            return
        for pointer in map(format_pointer, sorted(rendering.omissions.met_arrays)):
            problem = "names a member where there is an array; write * for every element"
            yield results.Note(f"{task.name}: --omit {pointer} {problem}")
        yield from output(document, rendering)


def fix(task: FileTask, *, excludes_stdin: bool) -> Iterator[Result]:
    if task.path == STDIN and excludes_stdin:
        return _pass_through(task)
    return rewrite(task, lambda document: document.render(), lists_fixable=True)


def _pass_through(task: FileTask) -> Iterator[Result]:
    with task.open_input() as source:
        yield from source.chunks()
    yield Outcome(task.name, results.FILTERED)


def rewrite(task: FileTask, render: Render, *, lists_fixable: bool) -> Iterator[Result]:
    """Store a rendering in place, and report what is true of the file afterwards.

    For standard input it is a filter.
    """
    target = None if task.path == STDIN else RewriteTarget(task.path)
    with task.open() as document:
        rendering = render(document)
        report = rendering.report
        if report.refused:
            report = document.check() if lists_fixable else report
            yield from findings_of(report, task.name)
            yield Outcome(task.name, results.REFUSED)
            return
        if not target:
            yield from findings_of(report, task.name)
            yield from rendering.laid_out()
            yield Outcome(task.name, results.FILTERED)
            return
        yield from findings_of(report, task.name, only=rules.NUMBER_ROUNDING)  # soon to be gone
        changed = target.update(document.source, rendering.laid_out)
    if report.counts:  # the warnings have moved with the text
        with task.open() as document:
            yield from findings_of(document.check(wants_fixable=False), task.name)
    yield Outcome(task.name, results.CHANGED if changed else results.CLEAN)
