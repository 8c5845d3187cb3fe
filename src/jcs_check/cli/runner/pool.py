"""Spreads files, or the blocks of one large file, over worker processes. Results keep their order.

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
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from jcs_check.cli import process
from jcs_check.cli.results import Result
from jcs_check.cli.runner.modes import FileTask, Work, run_task

if TYPE_CHECKING:
    from multiprocessing.synchronize import Semaphore

# A share is a few neighbouring files that are sent to a worker together.
_FILES_PER_SHARE = 64
_BYTES_PER_SHARE = 1 << 20
_LONGEST_WAIT = 0.05  # seconds

# A block is large enough to be worth sending, but shrinks where many are on their way at once.
BLOCK_SIZE = 512 << 10
_BYTES_ON_THEIR_WAY = 6 << 20
_ITEMS_PER_WORKER = 3  # that are sent ahead; their answers wait in memory for their turn

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")

_is_stopping = False  # in a worker: whether the parent has asked it to stop


class Pool:
    """So many worker processes, which start when they are first needed.

    On `close`, each abandons what it is doing, and starts nothing else.
    """

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._most_pending = _ITEMS_PER_WORKER * jobs
        self.block_size = min(BLOCK_SIZE, _BYTES_ON_THEIR_WAY // self._most_pending)
        self._executor: ProcessPoolExecutor | None = None

    def run_tasks(
        self, work: Work, tasks: list[FileTask], sizes: Sequence[int]
    ) -> Iterator[Result]:
        """Yield the results of the work on each file. `sizes` are the files' sizes."""
        for _, results in self.map(partial(_run_share, work), _shares(tasks, sizes, self._jobs)):
            yield from results

    def map(
        self, function: Callable[[_Item], _Answer], items: Iterable[_Item]
    ) -> Iterator[tuple[_Item, _Answer]]:
        """Yield each item with the function's answer, in order. Raise OSError if a worker dies."""
        try:
            executor = self._start()
        except (OSError, ImportError, NotImplementedError):  # some sandboxes have no semaphores
            yield from ((item, function(item)) for item in items)
            return
        pending: deque[tuple[_Item, Future[_Answer]]] = deque()
        try:
            for item in items:
                pending.append((item, executor.submit(_run, function, item)))
                if len(pending) >= self._most_pending:
                    yield _await_answer(*pending.popleft())
            while pending:
                yield _await_answer(*pending.popleft())
        except BrokenExecutor as error:
            self.close()  # so that the next file gets new workers
            raise OSError(errno.ECHILD, "a worker process died; try --jobs 1") from error

    def close(self) -> None:
        """Stop the workers, and wait until they have cleaned up."""
        executor, self._executor = self._executor, None
        if executor:
            for _ in range(self._jobs):
                self._stop_requests.release()
            executor.shutdown(cancel_futures=True)

    def _start(self) -> ProcessPoolExecutor:
        """Return the executor, which is made on first use."""
        if not self._executor:
            _keep_freed_memory()
            # Not an Event: setting one waits for every process that waits on it, even a dead one.
            self._stop_requests = multiprocessing.Semaphore(0)
            self._executor = ProcessPoolExecutor(
                self._jobs, initializer=_start_worker, initargs=(self._stop_requests,)
            )
        return self._executor


def _keep_freed_memory() -> None:
    """Keep glibc from giving each block's memory back, only to ask for it again page by page.

    It keeps pieces up to the size of the largest that was ever freed. This one is never touched.
    """
    bytes(8 * BLOCK_SIZE)


def _await_answer(item: _Item, future: Future[_Answer]) -> tuple[_Item, _Answer]:
    """Return an item and its answer, waiting in short turns: on Windows, Ctrl-C ends no wait."""
    while not future.done():
        wait([future], timeout=_LONGEST_WAIT)
    return item, future.result()


def _shares(tasks: list[FileTask], sizes: Sequence[int], jobs: int) -> Iterator[list[FileTask]]:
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


def _start_worker(stop_requests: Semaphore) -> None:
    """Set up a new worker process."""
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
    parent = multiprocessing.parent_process()
    is_requested = False
    while not is_requested and parent and parent.is_alive():
        is_requested = stop_requests.acquire(timeout=1)
    _is_stopping = True
    # This calls the handler of `_run`, and does nothing in an idle worker, which has none.
    _thread.interrupt_main(signal.SIGTERM)
    if not is_requested:  # the parent was killed, so nobody else will end this process
        time.sleep(1)  # for the clean-up
        os._exit(1)


def _run(function: Callable[[_Item], _Answer], item: _Item) -> _Answer:
    """Return the function's answer, unless the worker is stopped. This runs in a worker."""
    try:
        # Signals are trapped only here, since an idle worker has no temporary file to remove.
        with process.SignalTrap():
            if _is_stopping:
                raise process.Terminated(signal.SIGTERM)
            return function(item)
    except process.Terminated:
        if not _is_stopping:
            os._exit(1)  # a real signal, so the process must end
        raise  # it stays alive, or the pool would kill the others before they have cleaned up


def _run_share(work: Work, tasks: list[FileTask]) -> list[Result]:
    """Return the results of one share of the tasks."""
    return [result for task in tasks for result in run_task(work, task)]
