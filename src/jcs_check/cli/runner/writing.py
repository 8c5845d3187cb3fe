"""The modes that print or store a file's canonical bytes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from jcs_check.cli import results
from jcs_check.cli.paths import STDIN
from jcs_check.cli.results import FileState, Note, Outcome, Result, findings_of, outcome_of
from jcs_check.cli.runner.modes import FileTask, Work, checked_outcome
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.findings import rules
from jcs_check.storage.replace import RewriteTarget
from jcs_check.writer.places import OmittedElement

# Produces the text to store for a document: its canonical form, or that with a signature.
Render = Callable[[Document], Rendering]


def print_canonical(task: FileTask) -> Iterator[Result]:
    """Yield the canonical bytes of a file, for `--print`."""

    def output(_: Document, rendering: Rendering) -> Iterator[Result]:
        yield from rendering.printed()
        yield Outcome(task.name, FileState.CLEAN)

    return emit(task, output)


def emit(
    task: FileTask, output: Callable[[Document, Rendering], Iterator[Result]]
) -> Iterator[Result]:
    """Yield a file's warnings and unfixable errors and then, unless it is refused, `output`.

    `output` turns the canonical form into results, and must end with the file's outcome.
    """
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
        yield from results.notes_about_omissions(task.name, rendering.pointer_results.misses)
        yield from output(document, rendering)


def fix(task: FileTask) -> Iterator[Result]:
    """Rewrite a file in canonical form, for `--fix`."""
    return rewrite(task, lambda document: document.render(), is_a_fix=True)


def unless_stdin(work: Work, task: FileTask) -> Iterator[Result]:
    """Yield the results of the work on a file, but standard input unchanged: it is excluded."""
    if task.path != STDIN:
        yield from work(task)
        return
    with task.open_input() as source:
        yield from source.chunks()
    yield Outcome(task.name, FileState.FILTERED)


def rewrite(task: FileTask, render: Render, *, is_a_fix: bool) -> Iterator[Result]:
    """Replace a file with what `render` makes of it, and yield the findings that remain.

    Standard input is not replaced: its new text is yielded, for standard output. A refused file is
    left as it is, and if this `is_a_fix`, its fixable errors are listed beside the others.
    """
    # Taken before the file is read, so that any change from now on is noticed.
    target = None if task.path == STDIN else RewriteTarget(task.path)
    with task.open() as document:
        if is_a_fix and target and (warnings := document.report_if_canonical()):
            yield from findings_of(warnings, task.name)
            yield Outcome(task.name, FileState.CLEAN)
            return
        rendering = render(document)
        report = rendering.report
        if report.refused:
            if is_a_fix:
                report = document.check()
            yield from findings_of(report, task.name)
            yield checked_outcome(document, report)
            return
        if conversion := document.text.conversion:
            yield Note(f"{task.name}: converting to UTF-8; {conversion}. Check that this is right")
        if target is None:
            yield from findings_of(report, task.name)
            yield from rendering.laid_out()
            yield Outcome(task.name, FileState.FILTERED)
            return
        # Once the file is rewritten, nothing in it shows that a number was rounded.
        yield from findings_of(report, task.name, only=rules.NUMBER_ROUNDING)
        loses_only_newline = _loses_only_its_final_newline(document, rendering)
        changed = target.update(document.source, rendering.laid_out)
    if report.counts:  # there are warnings, whose lines and columns the rewrite has changed
        with task.open() as document:
            yield from findings_of(document.check(wants_fixable=False), task.name)
    outcome = Outcome(task.name, FileState.CHANGED if changed else FileState.CLEAN)
    outcome.lost_only_its_final_newline = loses_only_newline
    yield outcome


def _loses_only_its_final_newline(document: Document, rendering: Rendering) -> bool:
    """Return whether a file is its fixed text and a line end, which another tool may put back."""
    source, layout = document.source, rendering.layout
    if layout.ending or source.read(max(0, source.size() - 1), 1) != b"\n":
        return False
    return source.equals(chain(rendering.laid_out(), [layout.newline]))
