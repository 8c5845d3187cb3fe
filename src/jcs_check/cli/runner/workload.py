"""Decides whether worker processes pay off, without importing anything that starts them."""

from __future__ import annotations

import os

from jcs_check.cli.output.progress import size_of
from jcs_check.cli.paths import STDIN
from jcs_check.cli.runner.modes import FileTask

# Results wait in memory for their turn, so workers are used only where results are small.
_POOLED_MODES = ("check", "lint", "diff", "fix", "digest")
_MOST_FINDINGS = 100
# Another worker pays off for each this much input. A file counts as its size plus a fixed cost.
_BYTES_PER_WORKER = 8 << 20
_COST_OF_A_FILE = 2000
_MOST_WORKERS = 61  # Python's limit on Windows


def plan_workers(mode: str, tasks: list[FileTask], wanted: int) -> tuple[int, list[int]]:
    """Return how many processes to use and, if that is more than one, the size of each file.

    `wanted` is the value of `--jobs`, or 0 to choose by the amount of work.
    """
    jobs = wanted or _available_processors()
    if jobs < 2 or mode not in _POOLED_MODES:
        return 1, []
    sizes = [size_of(task.path) for task in tasks]
    if not wanted:
        # One process reads the largest file, however many others there are.
        shareable_bytes = sum(sizes) - max(sizes) + _COST_OF_A_FILE * len(sizes)
        jobs = min(jobs, 1 + shareable_bytes // _BYTES_PER_WORKER)
    if jobs < 2 or not all(map(_suits_a_worker, tasks)):
        return 1, []
    if mode == "fix" and _names_a_file_twice(tasks):
        return 1, []  # two workers must not rewrite one file
    return min(jobs, len(tasks), _MOST_WORKERS), sizes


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


def _available_processors() -> int:
    """Return how many processors this run may keep busy."""
    if "PRE_COMMIT" in os.environ:
        return 1  # pre-commit already runs one batch of files on each processor
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
