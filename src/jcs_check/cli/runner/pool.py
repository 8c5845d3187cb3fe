"""Spreads files over worker processes, with results in the order of the files."""

from __future__ import annotations

import errno
import gc
import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

from jcs_check.cli import process
from jcs_check.cli.results import Result
from jcs_check.cli.runner.modes import FileTask, Work, run_task

# A share is a few neighbouring files that are sent to a worker together.
_FILES_PER_SHARE = 64
_BYTES_PER_SHARE = 1 << 20

_work: Work  # in a worker: what to do with each file


def run_in_pool(work: Work, tasks: list[FileTask], sizes: list[int], jobs: int) -> Iterator[Result]:
    """Yield the results of the tasks in order, from `jobs` workers. `sizes` are the files' sizes.

    The workers are stopped if the caller closes the iterator or is interrupted.
    """
    pending: deque[Future[list[Result]]] = deque()
    try:
        pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(work,))
    except (OSError, NotImplementedError):  # some sandboxes have no semaphores
        for task in tasks:
            yield from run_task(work, task)
        return
    with pool:
        try:
            for share in _shares(tasks, sizes, jobs):
                pending.append(pool.submit(_run_share, share))
                if len(pending) > 4 * jobs:  # results wait in memory for their turn
                    yield from pending.popleft().result()
            while pending:
                yield from pending.popleft().result()
        except BaseException as error:
            for worker in multiprocessing.active_children():
                worker.terminate()
            if isinstance(error, BrokenExecutor):
                raise OSError(errno.ECHILD, "a worker process died; try --jobs 1") from error
            raise


def _shares(tasks: list[FileTask], sizes: list[int], jobs: int) -> Iterator[list[FileTask]]:
    """Split the tasks into shares, small enough that every worker gets at least one."""
    most_files = min(_FILES_PER_SHARE, len(tasks) // jobs)
    share: list[FileTask] = []
    share_bytes = 0
    for task, size in zip(tasks, sizes, strict=True):
        share.append(task)
        share_bytes += size
        if len(share) >= most_files or share_bytes >= _BYTES_PER_SHARE:
            yield share
            share, share_bytes = [], 0
    if share:
        yield share


def _start_worker(work: Work) -> None:
    """Set up a new worker process."""
    global _work
    _work = work
    gc.set_threshold(process.COLLECT_AFTER)
    # Ctrl-C reaches the whole group. The parent alone acts on it, and then ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in process.TERMINATING_SIGNALS:
        if callable(signal.getsignal(number)):  # the parent's trap, inherited through a fork
            signal.signal(number, signal.SIG_DFL)


def _run_share(tasks: list[FileTask]) -> list[Result]:
    """Return the results of one share of the tasks. This runs in a worker."""
    # Signals are trapped only here, since an idle worker has no temporary file to remove.
    try:
        with process.SignalTrap():
            return [result for task in tasks for result in run_task(_work, task)]
    except process.Terminated:
        os._exit(1)
