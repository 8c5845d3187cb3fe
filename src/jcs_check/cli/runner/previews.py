"""The modes that show what a fix would change: `--diff` and `--patch`."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterator

from jcs_check.cli import paths, results
from jcs_check.cli.results import Result, findings_of, outcome_of
from jcs_check.cli.runner.modes import FileTask, checked_outcome
from jcs_check.preview.diff.hunks import diff_lines
from jcs_check.preview.patch import patch_chunks
from jcs_check.storage.source import ChangedWhileRead


def diff(task: FileTask) -> Iterator[Result]:
    """Yield a file's findings and, if a fix would change it, the lines of a diff for people."""
    with task.open() as document:
        report = document.check()
        yield from findings_of(report, task.name)
        if report.error_rules and not report.refused:
            yield from map(results.DiffLine, diff_lines(document, report))
        yield checked_outcome(document, report)


def patch(prefix: str, task: FileTask) -> Iterator[Result]:
    """Yield the patch that fixes a file. `prefix` leads from git's root to the working folder."""
    with task.open() as document:
        rendering = document.render()
        yield from findings_of(rendering.report, task.name)
        if rendering.report.refused or document.source.equals(rendering.laid_out()):
            yield outcome_of(rendering.report, task.name)
        elif task.path != paths.STDIN and not os.path.exists(task.path):
            raise ChangedWhileRead(task.name)
        else:
            yield from patch_chunks(document, rendering, prefix + _relative_path(task.name))
            yield results.fixable_outcome(rendering.report, task.name)


def _relative_path(path: str) -> str:
    """Return the path, from the working folder, of the file that a fix would rewrite.

    Raise OSError for a file that `git apply` could not patch from here.
    """
    inside = paths.below(os.path.realpath(os.curdir), os.path.realpath(path))
    if path == paths.STDIN or not os.path.isfile(path):
        raise OSError(errno.EINVAL, "only a regular file can be patched")
    if inside is None or ".git" in inside.lower().split("/"):
        problem = "git apply cannot reach it from this folder; run from one above it"
        raise OSError(errno.EINVAL, problem)
    return inside
