"""Decides whether worker processes pay off, without importing anything that starts them."""

from __future__ import annotations

import os

from jcs_check.cli.output.progress import size_of
from jcs_check.cli.paths import STDIN
from jcs_check.cli.runner.modes import FileTask

# Results wait in memory for their turn, so only small ones come from workers.
_POOLED_MODES = ("check", "lint", "diff", "fix", "digest")
_MOST_FINDINGS = 100
# Another worker pays off for each this much input, where a file is its size plus a fixed cost.
_BYTES_PER_WORKER = 8 << 20
_COST_OF_A_FILE = 2000
_MOST_WORKERS = 61  # on Windows


def plan_workers(mode: str, tasks: list[FileTask], wanted: int) -> tuple[int, list[int]]:
    """How many processes to use, and the size of each file if that is more than one."""
    # pre-commit already runs one batch of files on each processor.
    jobs = wanted or (1 if "PRE_COMMIT" in os.environ else _processors())
    if jobs < 2 or mode not in _POOLED_MODES:
        return 1, []
    sizes = [size_of(task.path) for task in tasks]
    if not wanted:
        shareable = sum(sizes) - max(sizes) + _COST_OF_A_FILE * len(sizes)
        jobs = min(jobs, 1 + shareable // _BYTES_PER_WORKER)
    if jobs < 2 or not all(map(_can_move, tasks)):
        return 1, []
    if mode == "fix" and len({os.path.realpath(task.path) for task in tasks}) < len(tasks):
        return 1, []  # two workers must not rewrite one file
    return min(jobs, len(tasks), _MOST_WORKERS), sizes


def _can_move(task: FileTask) -> bool:
    is_pipe = task.path == STDIN or (os.path.exists(task.path) and not os.path.isfile(task.path))
    return not is_pipe and 0 < task.options.max_findings <= _MOST_FINDINGS


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
