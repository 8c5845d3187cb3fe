"""Spreads files over worker processes, with results in the order of the files.

When a run is cut short, the workers are asked to stop instead of being killed. On Windows a killed
process cannot clean up, and would leave the temporary file of a rewrite behind.
"""

from __future__ import annotations

import _thread
import errno
import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from typing import TYPE_CHECKING

from jcs_check.cli import process
from jcs_check.cli.results import Result
from jcs_check.cli.runner.modes import FileTask, Work, run_task

if TYPE_CHECKING:
    from multiprocessing.synchronize import Semaphore

# A share is a few neighbouring files that are sent to a worker together.
_FILES_PER_SHARE = 64
_BYTES_PER_SHARE = 1 << 20
_LONGEST_WAIT = 0.05  # seconds

# In a worker: what to do with each file, and whether the parent has asked it to stop.
_work: Work
_is_stopping = False


def run_in_pool(work: Work, tasks: list[FileTask], sizes: list[int], jobs: int) -> Iterator[Result]:
    """Yield the results of the tasks in order, from `jobs` workers. `sizes` are the files' sizes.

    If the caller is interrupted or closes the iterator, each worker abandons the file that it is
    on, and starts no other.
    """
    try:
        # Not an Event: setting one waits for every process that waits on it, even a dead one.
        stop_requests = multiprocessing.Semaphore(0)
        pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(work, stop_requests))
    except (OSError, ImportError, NotImplementedError):  # some sandboxes have no semaphores
        for task in tasks:
            yield from run_task(work, task)
        return
    pending: deque[Future[list[Result]]] = deque()
    try:
        for share in _shares(tasks, sizes, jobs):
            pending.append(pool.submit(_run_share, share))
            if len(pending) > 4 * jobs:  # results wait in memory for their turn
                yield from _await_results(pending.popleft())
        while pending:
            yield from _await_results(pending.popleft())
    except BrokenExecutor as error:
        raise OSError(errno.ECHILD, "a worker process died; try --jobs 1") from error
    finally:
        for _ in range(jobs):
            stop_requests.release()
        pool.shutdown(cancel_futures=True)


def _await_results(future: Future[list[Result]]) -> list[Result]:
    """Return a share's results, waiting in short turns: on Windows, Ctrl-C cannot end a wait."""
    while not future.done():
        wait([future], timeout=_LONGEST_WAIT)
    return future.result()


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


def _start_worker(work: Work, stop_requests: Semaphore) -> None:
    """Set up a new worker process."""
    global _work
    _work = work
    gc.set_threshold(process.COLLECT_AFTER)
    for number in process.TERMINATING_SIGNALS:
        if callable(signal.getsignal(number)):  # the parent's trap, inherited through a fork
            signal.signal(number, signal.SIG_DFL)
    # Ctrl-C and Ctrl-Break reach the whole group. The parent alone acts on them.
    for name in ("SIGINT", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    threading.Thread(target=_stop_on_request, args=(stop_requests,), daemon=True).start()


def _stop_on_request(stop_requests: Semaphore) -> None:
    """Wait for the parent's request, then interrupt this worker's work. This runs in a thread."""
    global _is_stopping
    stop_requests.acquire()
    _is_stopping = True
    # This calls the handler of `_run_share`, and does nothing in an idle worker, which has none.
    _thread.interrupt_main(signal.SIGTERM)


def _run_share(tasks: list[FileTask]) -> list[Result]:
    """Return the results of one share of the tasks. This runs in a worker."""
    results: list[Result] = []
    try:
        # Signals are trapped only here, since an idle worker has no temporary file to remove.
        with process.SignalTrap():
            for task in tasks:
                if _is_stopping:
                    raise process.Terminated(signal.SIGTERM)
                results.extend(run_task(_work, task))
    except process.Terminated:
        if not _is_stopping:
            os._exit(1)  # a real signal, so the process must end
        raise  # it stays alive, or the pool would kill the others before they have cleaned up
    return results
