"""Runs one mode over files, shows the results in order, and works out the exit code."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING

from jcs_check.cli import process, results
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.progress import Progress
from jcs_check.cli.output.summary import summarize
from jcs_check.cli.paths import STDIN
from jcs_check.cli.project.files import FoundFiles
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import Result
from jcs_check.cli.runner import modes
from jcs_check.cli.runner.modes import Work
from jcs_check.cli.runner.workload import plan_workers
from jcs_check.findings.quoting import printable

if TYPE_CHECKING:
    from jcs_check.cli.output.reporters import TextReporter

_OWN_STDOUT = ("patch", "print", "digest")
_VERBS = {"fix": "fixed", "sign": "signed"}


class FileRunner:
    def __init__(self, command: str, mode: str, settings: Settings, files: FoundFiles) -> None:
        self._command, self._mode, self._settings, self._files = command, mode, settings, files
        self._out = Console(settings.color, errors=False)
        self._err = Console(settings.color, errors=True)
        is_filter = mode in _VERBS and STDIN in files.paths
        self._findings = self._err if is_filter or mode in _OWN_STDOUT else self._out
        # Where text that is no finding goes, so that a JSON report stays one array.
        self._remarks = self._err if is_filter or settings.format == "json" else self._out
        self._reporter: TextReporter | None = None
        self._states: dict[str, int] = {}
        self._warnings = 0

    def do(self, work: Work, argv: list[str], notes: Iterable[str] = ()) -> int:
        """Returns the exit code. `notes` are about the arguments."""
        # Every configuration is read here, so that a bad one stops the run before it starts.
        items = list(map(self._task_for, self._files.paths))
        for note in notes:
            self._tell(note)
        tasks = [item for item in items if isinstance(item, modes.FileTask)]
        shows_progress = self._err.is_terminal and not self._settings.quiet
        progress = Progress([task.path for task in tasks]) if shows_progress else None
        stream = self._results(items, tasks, work, progress)
        try:
            for result in stream:
                if progress:
                    self._show_beside(progress, result)
                else:
                    self._show(result)
        finally:
            stream.close()
            if progress:
                progress.close()
        return self._close(argv)

    def _task_for(self, path: str | OSError) -> modes.FileTask | OSError:
        if isinstance(path, OSError):
            return path
        try:
            return modes.FileTask(path, *self._settings.for_file(path))
        except OSError as error:
            return error

    def _results(
        self,
        items: list[modes.FileTask | OSError],
        tasks: list[modes.FileTask],
        work: Work,
        progress: Progress | None,
    ) -> Generator[Result, None, None]:
        if 1 < len(tasks) == len(items):
            jobs, sizes = plan_workers(self._mode, tasks, self._settings.jobs)
            if jobs > 1:
                from jcs_check.cli.runner.pool import run_in_pool  # heavy

                yield from run_in_pool(work, tasks, sizes, jobs)
                return
        for item in items:
            if isinstance(item, OSError):
                yield results.failure(item.filename, item)
                continue
            if progress:
                item.on_progress = progress.advance
            yield from modes.guarded(work, item)

    def _show_beside(self, progress: Progress, result: Result) -> None:
        state = result.state if isinstance(result, results.Outcome) else None
        if state != results.CLEAN:
            progress.hide()
        self._show(result)
        self._out.flush()
        self._err.flush()
        if state:
            progress.finish_file()

    def _show(self, result: Result) -> None:
        if isinstance(result, results.Outcome):
            self._states[result.state] = self._states.get(result.state, 0) + 1
            if result.state == results.FAILED:
                self._tell(f"error: {result.path}: {result.reason}")
            elif result.state == results.CHANGED and not self._settings.quiet:
                self._remarks.line(f"{_VERBS[self._mode]} {printable(result.path)}")
        elif isinstance(result, results.Note):
            self._tell(result.text)
        elif isinstance(result, bytes):
            self._out.write(result)
        elif isinstance(result, results.DiffLine):
            self._remarks.diff_line(result.text)
        elif isinstance(result, results.UnlistedFindings):
            self._warnings += result.count if result.are_warnings else 0
            self._report().unlisted(result)
        else:
            self._warnings += result.finding.severity == "warning"
            self._report().finding(result)

    def _tell(self, text: str) -> None:
        self._out.flush()
        self._err.line(f"{self._command}: {printable(text)}")
        self._err.flush()

    def _report(self) -> TextReporter:
        if self._reporter is None:
            from jcs_check.cli.output.reporters import REPORTERS  # a clean run has no need

            settings = self._settings
            self._reporter = REPORTERS[settings.format](self._findings, quiet=settings.quiet)
        return self._reporter

    def _close(self, argv: list[str]) -> int:
        is_json = self._settings.format == "json"
        if is_json:
            self._report().close()
        self._out.flush()
        if not self._settings.quiet and not (is_json and self._findings is self._err):
            self._sum_up(argv)
        self._err.flush()
        if results.FAILED in self._states:
            return process.FAILED
        return process.OK if results.HAVE_ERRORS.isdisjoint(self._states) else process.FOUND_ERRORS

    def _sum_up(self, argv: list[str]) -> None:
        states = self._states
        if self._files.passed_over:
            self._tell(self._files.describe_passed_over())
        if not states:
            self._tell("no JSON file to work on")
        elif self._warnings or states.keys() - {results.CLEAN} or self._err.is_terminal:
            for line in summarize(self._mode, states, self._warnings, argv):
                self._err.line(line)
