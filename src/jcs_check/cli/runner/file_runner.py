"""Runs one mode over files, shows the results in order, and works out the exit code."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from jcs_check.cli import process, results
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.progress import ProgressBar
from jcs_check.cli.paths import STDIN
from jcs_check.cli.project.files import FoundFiles
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import FileState, Invocation, Outcome, Result
from jcs_check.cli.runner.modes import FileTask, Work, run_task
from jcs_check.cli.runner.rewrites import PendingFiles
from jcs_check.cli.runner.workload import WorkerPlan, plan_workers
from jcs_check.findings import rules
from jcs_check.findings.quoting import printable

if TYPE_CHECKING:
    from jcs_check.cli.output.reporters import TextReporter

# These modes write data to standard output, so their findings go to standard error.
_DATA_MODES = ("patch", "print", "digest")
# These modes rewrite files. Each has a word that goes before the name of a changed file.
_REWRITING_MODES = {"fix": "fixed", "sign": "signed"}


class FileRunner:
    """One run of a command over its files.

    `command` is the name that opens its messages. `mode`, such as "lint" or "sign", decides which
    stream gets the findings and how the summary is worded.
    """

    def __init__(self, command: str, mode: str, settings: Settings, files: FoundFiles) -> None:
        self._command = command
        self._mode = mode
        self._settings = settings
        self._files = files
        self._out = Console(settings.color, errors=False)
        self._err = Console(settings.color, errors=True)
        is_filter = mode in _REWRITING_MODES and STDIN in files.paths
        self._findings_console = self._err if is_filter or mode in _DATA_MODES else self._out
        # Remarks are diffs and the names of changed files. They must not break up a JSON report.
        self._remarks_console = self._err if is_filter or settings.format == "json" else self._out
        self._has_report_on_stderr = (
            settings.format == "json" and self._findings_console is self._err
        )
        self._gives_advice = not settings.quiet and not self._has_report_on_stderr
        self._loaded_reporter: TextReporter | None = None
        self._state_counts: dict[FileState, int] = {}
        self._outcomes: list[Outcome] = []
        self._warning_count = 0
        self._pending = PendingFiles([])

    def do(
        self,
        work: Work,
        notes: Iterable[str] = (),
        *,
        invocation: Invocation | None = None,
        has_long_results: bool = False,
    ) -> int:
        """Do the work on every file, show the results, and return the exit code.

        `notes` go first, to standard error. `invocation` is for the command that ends the summary.
        `has_long_results` says that one file's results are too many to wait in memory.
        """
        # Every configuration is read here, so that a bad one stops the run before it starts.
        items = [self._task_for(path) for path in self._files.paths]
        tasks = [item for item in items if isinstance(item, FileTask)]
        self._show_notes(notes)
        if self._settings.verbose:
            self._explain_files(tasks)
        shows_progress = self._err.is_terminal and not self._settings.quiet
        progress = ProgressBar([task.path for task in tasks]) if shows_progress else None
        sends_files = len(tasks) == len(items) and not has_long_results
        plan = plan_workers(self._mode, tasks, self._settings.jobs, sends_files=sends_files)
        if self._mode in _REWRITING_MODES:
            self._pending = PendingFiles(task.path for task in tasks)
        stream = _results(items, work, plan, progress)
        try:
            for result in stream:
                if progress:
                    self._show_beside(progress, result)
                else:
                    self._show(result)
        except BaseException:
            stream.close()  # which stops any workers
            if self._mode in _REWRITING_MODES:
                self._name_pending_rewrites()
            raise
        finally:
            if progress:
                progress.close()
        self._finish_output(invocation)
        return self._exit_code()

    def _task_for(self, path: str | OSError) -> FileTask | OSError:
        """Return the task for a path, or the error that keeps it from being worked on."""
        if isinstance(path, OSError):
            return path
        try:
            name, options = self._settings.for_file(path)
        except OSError as error:
            return error
        return FileTask(path, name, options)

    def _show_notes(self, notes: Iterable[str]) -> None:
        """Write the notes on the arguments, on the configuration and on the search for files."""
        for note in (*notes, *self._settings.notes):
            self._tell(note)
        if self._gives_advice:
            for note in self._files.notes:
                self._tell(note)
        left_out = [] if self._has_report_on_stderr else self._files.named_and_left_out
        for path, reason in self._files.left_out if self._settings.verbose else left_out:
            self._tell(f"left out {path}: {reason}")

    def _explain_files(self, tasks: list[FileTask]) -> None:
        """Say how each file will be read."""
        for task in tasks:
            config_path = self._settings.config_path_for(task.path)
            config = f"configuration {config_path}" if config_path else "no configuration file"
            parts = [config, f"profile {task.options.profile.name}"]
            parts += [f"key order {entry}" for entry in task.options.key_order_as_given]
            if task.options.is_for_lint and self._mode != "lint":
                parts.append("lint-only")
            if task.options.lines:
                parts.append("JSON Lines")
            if task.options.reads_comments:
                parts.append("JSON with comments")
            self._tell(f"{task.name}: {', '.join(parts)}")

    def _show_beside(self, progress: ProgressBar, result: Result) -> None:
        """Show a result while a progress bar shares the terminal."""
        is_silent = isinstance(result, Outcome) and result.state in results.SILENT_STATES
        if not is_silent:
            progress.hide()
        self._show(result)
        self._out.flush()
        self._err.flush()
        if isinstance(result, Outcome):
            progress.finish_file()

    def _show(self, result: Result) -> None:
        """Write a result to the stream where it belongs, and count it for the summary."""
        if isinstance(result, Outcome):
            self._show_outcome(result)
        elif isinstance(result, results.Note):
            self._tell(result.text)
        elif isinstance(result, bytes):
            self._out.write(result)
        elif isinstance(result, results.DiffLine):
            self._remarks_console.diff_line(result.text)
        elif isinstance(result, results.UnlistedFindings):
            if result.are_warnings:
                self._warning_count += result.count
            self._reporter().unlisted(result)
        else:
            if result.finding.severity == "warning":
                self._warning_count += 1
            self._reporter().finding(result)

    def _show_outcome(self, outcome: Outcome) -> None:
        """Count a finished file, and name it if it failed or was changed."""
        if self._loaded_reporter:
            self._loaded_reporter.finish_file(outcome.path)
        state = outcome.state
        self._state_counts[state] = self._state_counts.get(state, 0) + 1
        self._outcomes.append(outcome)
        if state is FileState.FAILED:
            self._tell(f"error: {outcome.path}: {outcome.reason}")
        elif state is FileState.CHANGED:
            self._name_rewritten(outcome.path)
        self._pending.remove(outcome.path)

    def _name_rewritten(self, path: str) -> None:
        """Say that a file was rewritten, at once: a signal drops what waits in a buffer."""
        if not self._settings.quiet:
            self._remarks_console.line(f"{_REWRITING_MODES[self._mode]} {printable(path)}")
            self._pending.remove(path)
            self._remarks_console.flush()

    def _name_pending_rewrites(self) -> None:
        """Name the files that were rewritten, if the run was cut short before their turn."""
        for path in self._pending.rewritten():
            if self._remarks_console.is_stalled():  # then a signal must still end the run
                return
            self._name_rewritten(path)
        if not self._remarks_console.is_stalled():
            self._remarks_console.flush()

    def _tell(self, text: str) -> None:
        """Write a line to standard error under the command's name, after all output so far."""
        self._out.flush()
        self._err.line(f"{self._command}: {printable(text)}")
        self._err.flush()

    def _reporter(self) -> TextReporter:
        """Return the reporter for the chosen format. It is made on first use."""
        if self._loaded_reporter is None:
            self._loaded_reporter = self._new_reporter()
        return self._loaded_reporter

    def _new_reporter(self) -> TextReporter:
        """Return a reporter that folds, unless the user asked for a certain amount of detail."""
        # Imported here, since a clean run does not need them.
        from jcs_check.cli.output.folding import FoldingReporter
        from jcs_check.cli.output.reporters import REPORTERS

        settings = self._settings
        is_detail_chosen = settings.verbose or settings.quiet or settings.max_findings_is_given
        if settings.format == "text" and self._mode != "diff" and not is_detail_chosen:
            # Once a file is rewritten, nothing in it shows that a number was rounded.
            never_folded = [rules.NUMBER_ROUNDING] if self._mode in _REWRITING_MODES else []
            return FoldingReporter(self._findings_console, never_folded)
        return REPORTERS[settings.format](self._findings_console, quiet=settings.quiet)

    def _finish_output(self, invocation: Invocation | None) -> None:
        """End a JSON report, and write the summary if there is a place for it."""
        if self._settings.format == "json":
            self._reporter().close()
        self._out.flush()
        # Even a quiet run must not let files that were never read pass for verified.
        if self._files.passed_over and (self._gives_advice or self._mode == "verify"):
            self._tell(self._files.describe_passed_over())
        if self._gives_advice:
            self._show_summary(invocation)
        self._err.flush()

    def _show_summary(self, invocation: Invocation | None) -> None:
        """Write the closing lines. After a run with nothing to report, only a terminal gets any."""
        if not self._state_counts:
            hint = "" if self._settings.verbose else "; --verbose says what was skipped"
            self._tell(f"no JSON file to work on{hint}")
            return
        is_all_well = not self._warning_count and self._state_counts.keys() <= results.SILENT_STATES
        if is_all_well and not self._err.is_terminal:
            return
        # Imported here, since a clean hook run does not need them.
        from jcs_check.cli.output import next_step
        from jcs_check.cli.output.summary import summarize

        lines = list(self._loaded_reporter.remarks()) if self._loaded_reporter else []
        lines += summarize(self._mode, self._state_counts, self._warning_count)
        if invocation and self._mode in ("check", "diff"):
            lines += next_step.after_a_check(self._outcomes, self._settings, invocation)
        elif self._mode in ("lint", "fix"):
            lines += next_step.about_comments(self._outcomes, self._settings)
            lines += next_step.after_a_fix(self._outcomes)
        for line in lines:
            self._err.line(line)

    def _exit_code(self) -> int:
        """Return 2 if any file failed, else 1 if any has errors, else 0."""
        if FileState.FAILED in self._state_counts:
            return process.FAILED
        if results.STATES_WITH_ERRORS.intersection(self._state_counts):
            return process.FOUND_ERRORS
        return process.OK


def _results(
    items: list[FileTask | OSError], work: Work, plan: WorkerPlan, progress: ProgressBar | None
) -> Generator[Result, None, None]:
    """Yield the results of all the items in order, with the worker processes of the plan."""
    if plan.jobs < 2:
        yield from _results_in_turn(items, work, progress)
        return
    from jcs_check.cli.runner.pool import Pool  # slow to import

    with closing(Pool(plan.jobs)) as pool:
        if plan.shared:
            for task in plan.shared:
                task.workers = pool
            yield from _results_in_turn(items, work, progress)
        else:
            tasks = [item for item in items if isinstance(item, FileTask)]
            yield from pool.run_tasks(work, tasks, plan.sizes)


def _results_in_turn(
    items: list[FileTask | OSError], work: Work, progress: ProgressBar | None
) -> Iterator[Result]:
    """Yield the results of one item after another, each opened by this process."""
    for item in items:
        if isinstance(item, OSError):
            yield results.failure(item.filename, item)
            continue
        if progress:
            item.on_progress = progress.advance
        yield from run_task(work, item)
