"""Runs one mode over files, shows the results in order, and works out the exit code."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing

from jcs_check.cli import process, results
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.folding import FoldingReporter
from jcs_check.cli.output.progress import ProgressBar
from jcs_check.cli.output.reporters import Reporter
from jcs_check.cli.output.summary import summarize
from jcs_check.cli.paths import STDIN
from jcs_check.cli.project.found_files import FoundFiles
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import FileState, Invocation, Outcome, Result
from jcs_check.cli.runner.modes import FileTask, Mode, Work, run_task
from jcs_check.cli.runner.rewrites import PendingFiles
from jcs_check.cli.runner.workload import WorkerPlan, plan_workers
from jcs_check.findings import rules
from jcs_check.findings.quoting import printable

_CUT_SHORT = "cut short; this run rewrote the files above, unless another program replaced some"
_UNDO = "Undo that in your editor, since git restore may also discard your own edits"


class FileRunner:
    """One run of a command over its files.

    `command` is the name that opens its messages.
    """

    def __init__(self, command: str, mode: Mode, settings: Settings, files: FoundFiles) -> None:
        self._command = command
        self._mode = mode
        self._settings = settings
        self._files = files
        self._out = Console(settings.color, errors=False)
        self._err = Console(settings.color, errors=True)
        is_filter = mode.rewrites and STDIN in files.paths
        has_data = is_filter or mode.prints_data
        report_stands_alone = not settings.reporter.shares_its_stream
        # Remarks are diffs and the names of changed files.
        self._remarks_console = self._err if is_filter or report_stands_alone else self._out
        self._findings_console = self._err if has_data else self._out
        self._has_report_on_stderr = report_stands_alone and has_data
        self._gives_advice = not settings.quiet and not self._has_report_on_stderr
        self._outcomes: list[Outcome] = []
        self._warning_count = 0
        self._pending = PendingFiles([])

    def do(
        self, work: Work, notes: Iterable[str] = (), *, invocation: Invocation | None = None
    ) -> int:
        """Do the work on every file, show the results, and return the exit code.

        `notes` go first, to standard error. `invocation` is for the command that ends the summary.
        """
        # Every configuration is read here, so that a bad one stops the run before it starts.
        items = [self._task_for(path) for path in self._files.paths]
        tasks = [item for item in items if isinstance(item, FileTask)]
        self._reporter = self._new_reporter()
        self._show_notes(notes)
        if self._settings.verbose:
            self._explain_files(tasks)
        shows_progress = self._err.is_terminal and not self._settings.quiet
        progress = ProgressBar([task.path for task in tasks]) if shows_progress else None
        sends_files = len(tasks) == len(items)
        plan = plan_workers(self._mode, tasks, self._settings.jobs, sends_files=sends_files)
        if self._mode.rewrites:
            self._pending = PendingFiles(task.path for task in tasks)
        stream = _results(items, work, plan, progress)
        try:
            for result in stream:
                if progress:
                    self._show_beside(progress, result)
                else:
                    self._show(result)
        except BaseException as error:
            stream.close()  # which stops any workers
            self._out.is_hurried = self._err.is_hurried = not isinstance(error, Exception)
            if self._mode.rewrites:
                self._name_pending_rewrites()
            raise
        finally:
            if progress:
                progress.close()
        self._finish_output(invocation)
        states = {outcome.state for outcome in self._outcomes}
        if FileState.FAILED in states:
            return process.FAILED
        return process.FOUND_ERRORS if states & results.STATES_WITH_ERRORS else process.OK

    def _task_for(self, path: str | OSError) -> FileTask | OSError:
        """Return the task for a path, or the error that keeps it from being worked on."""
        if isinstance(path, OSError):
            return path
        try:
            name, options = self._settings.for_file(path)
        except OSError as error:
            return error
        return FileTask(path, name, options, self._settings.own_size(path))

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
            if task.options.keeps_written_order:
                parts.append("keys in their written order")
            if task.options.is_for_lint and not self._settings.is_lint:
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
            self._reporter.unlisted(result)
        else:
            if result.finding.severity == "warning":
                self._warning_count += 1
            self._reporter.finding(result)

    def _show_outcome(self, outcome: Outcome) -> None:
        """Count a finished file, and name it if it failed or was changed."""
        self._reporter.finish_file(outcome.path)
        self._outcomes.append(outcome)
        if outcome.state is FileState.FAILED:
            self._tell(f"error: {outcome.path}: {outcome.reason}")
        elif outcome.state is FileState.CHANGED:
            self._name_rewritten(outcome.path)
        self._pending.remove(outcome.path)

    def _name_rewritten(self, path: str) -> None:
        """Say that a file was rewritten, at once: a signal drops what waits in a buffer.

        If it is one that a fix may break, say that first, even under --quiet.
        """
        if self._mode.advises_on_settings and (broken := self._settings.reason_to_spare(path)):
            glob, reason = broken
            advice = f'Then set lint-only = true for "{glob}" in an override'
            self._tell(f"{path}: rewritten, but {reason}. {_UNDO}. {advice}")
        if not self._settings.quiet:
            word = self._mode.phrases[FileState.CHANGED][0]
            self._remarks_console.line(f"{word} {printable(path)}")
            self._pending.remove(path)
            self._remarks_console.flush()

    def _name_pending_rewrites(self) -> None:
        """Name the files that were rewritten, if the run was cut short before their turn."""
        rewritten = self._pending.rewritten()
        for path in rewritten:
            self._name_rewritten(path)
        self._remarks_console.flush()
        if rewritten and not self._settings.quiet:
            self._tell(_CUT_SHORT)

    def _tell(self, text: str) -> None:
        """Write a line to standard error under the command's name, after all output so far."""
        self._out.flush()
        self._err.line(f"{self._command}: {printable(text)}")
        self._err.flush()

    def _new_reporter(self) -> Reporter:
        """Return the reporter. Text is folded, unless the user chose an amount of detail."""
        settings, console = self._settings, self._findings_console
        if not (settings.may_fold and self._mode.folds):
            return settings.reporter(console, quiet=settings.quiet)
        # Once a file is rewritten, nothing in it shows that a number was rounded.
        return FoldingReporter(console, [rules.NUMBER_ROUNDING] if self._mode.rewrites else [])

    def _finish_output(self, invocation: Invocation | None) -> None:
        """End the report, and write the summary if there is a place for it."""
        self._reporter.close()
        self._out.flush()
        if self._files.other_suffixes and (
            self._gives_advice or not self._mode.hides_skipped_files
        ):
            self._tell(self._files.describe_other_suffixes())
        if self._gives_advice:
            self._show_summary(invocation)
        self._err.flush()

    def _show_summary(self, invocation: Invocation | None) -> None:
        """Write the closing lines. A run with nothing to report is mostly silent off a terminal."""
        counts = Counter(outcome.state for outcome in self._outcomes)
        if not counts:
            hint = "" if self._settings.verbose else "; --verbose says what was skipped"
            self._tell(f"no JSON file to work on{hint}")
            return
        is_all_well = not self._warning_count and counts.keys() <= results.SILENT_STATES
        if is_all_well and not (self._err.is_terminal or self._mode.always_counts):
            return
        from jcs_check.cli.advice import next_step  # a clean hook run does not need it

        lines = list(self._reporter.remarks())
        lines += summarize(self._mode.phrases, counts, self._warning_count)
        if invocation and self._mode.proposes_a_fix:
            lines += next_step.after_a_check(self._outcomes, self._settings, invocation)
        elif self._mode.advises_on_settings:
            lines += next_step.about_comments(self._outcomes, self._settings)
            lines += next_step.after_a_fix(self._outcomes, self._settings)
        for line in lines:
            self._err.line(line)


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
