"""Decides whether worker processes pay off, without importing anything that starts them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple

from jcs_check.cli.paths import STDIN, size_of
from jcs_check.cli.runner.modes import FileTask, Mode
from jcs_check.cli.runner.processors import available_processors

# Results wait in memory for their turn, so whole files go to workers only where results are small.
_MOST_FINDINGS = 100
# Another worker pays off for each this much input. A file counts as its size plus a fixed cost.
_BYTES_PER_WORKER = 8 << 20
_COST_OF_A_FILE = 2000
_LOG_BYTES_PER_WORKER = 2 << 20  # which can be shared evenly
_CHOSEN_BYTES_PER_WORKER = 512 << 10  # where the user gave --jobs
_MOST_WORKERS = 61  # Python's limit on Windows


class WorkerPlan(NamedTuple):
    """How many processes to use. They take whole files, unless some files are `shared`."""

    jobs: int
    sizes: Sequence[int] = ()  # of the files
    shared: Sequence[FileTask] = ()  # the files of JSON Lines whose blocks go to the workers


_NO_WORKERS = WorkerPlan(1)


def plan_workers(
    mode: Mode, tasks: list[FileTask], wanted: int, *, sends_files: bool = True
) -> WorkerPlan:
    """Return the plan that should be fastest. Without `sends_files`, workers get only blocks.

    `wanted` is the value of `--jobs`, or 0 to choose by the amount of work.
    """
    sends_files = sends_files and len(tasks) > 1 and mode.sends_files
    if not (sends_files or any(task.options.lines for task in tasks)):
        return _NO_WORKERS
    jobs = min(wanted or available_processors(), _MOST_WORKERS)
    if jobs < 2:
        return _NO_WORKERS
    sizes = [task.size or size_of(task.path) for task in tasks]
    by_blocks = _plan_for_blocks(tasks, sizes, jobs, is_chosen=bool(wanted))
    shared_bytes = sum(size_of(task.path) for task in by_blocks.shared)
    if not sends_files or 2 * shared_bytes > sum(sizes):
        return by_blocks
    if not wanted:
        # One process reads the largest file, however many others there are.
        shareable_bytes = sum(sizes) - max(sizes) + _COST_OF_A_FILE * len(sizes)
        jobs = min(jobs, 1 + shareable_bytes // _BYTES_PER_WORKER)
    if jobs < 2 or not all(map(_suits_a_worker, tasks)):
        return by_blocks
    if mode.rewrites and _names_a_file_twice(tasks):
        return by_blocks  # two workers must not rewrite one file
    return WorkerPlan(min(jobs, len(tasks)), sizes)


def _plan_for_blocks(
    tasks: list[FileTask], sizes: list[int], jobs: int, *, is_chosen: bool
) -> WorkerPlan:
    """Return the plan that shares the large files of JSON Lines among up to `jobs` workers."""
    per_worker = _CHOSEN_BYTES_PER_WORKER if is_chosen else _LOG_BYTES_PER_WORKER
    logs = {
        task: size
        for task, size in zip(tasks, sizes, strict=True)
        if task.options.lines and task.path != STDIN and size >= 2 * per_worker
    }
    if not logs:
        return _NO_WORKERS
    return WorkerPlan(min(jobs, max(logs.values()) // per_worker), sizes, list(logs))


def _suits_a_worker(task: FileTask) -> bool:
    """Return whether another process can open this file, and will list few findings for it."""
    is_special_file = os.path.exists(task.path) and not os.path.isfile(task.path)
    if task.path == STDIN or is_special_file:
        return False
    return 0 < task.options.max_findings <= _MOST_FINDINGS  # 0 means all


def _names_a_file_twice(tasks: list[FileTask]) -> bool:
    """Return whether two of the paths lead to one file."""
    real_paths = {os.path.realpath(task.path) for task in tasks}
    return len(real_paths) < len(tasks)
