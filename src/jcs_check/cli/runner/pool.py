"""Spreads files, or the blocks of one large file, over worker processes, and keeps their order."""

from __future__ import annotations

import errno
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from multiprocessing.connection import wait
from operator import attrgetter
from typing import Any

from jcs_check.cli.results import Result, failure
from jcs_check.cli.runner.modes import FileTask, Work, run_task
from jcs_check.cli.runner.worker import Worker, WorkerDied
from jcs_check.document.workers import Answer, Declined, Item

# A share is a few neighbouring files that are sent to a worker together.
_FILES_PER_SHARE = 64
_BYTES_PER_SHARE = 1 << 20
_LONGEST_WAIT = 0.05  # seconds

# A block is large enough to be worth sending, but shrinks where many are on their way at once.
BLOCK_SIZE = 512 << 10
_BYTES_ON_THEIR_WAY = 6 << 20
_ITEMS_PER_WORKER = 3  # that are sent ahead; their answers wait in memory for their turn
_LARGEST_KEPT = 12 << 20  # bytes, which is more than a spool holds in memory

_Identity = tuple[int, int] | OSError
_File = tuple[FileTask, _Identity]  # as the main process sees it


class Pool:
    """So many worker processes, which start when they are first needed.

    On `close`, each abandons what it is doing, and starts nothing else.
    """

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._most_pending = _ITEMS_PER_WORKER * jobs
        self.block_size = min(BLOCK_SIZE, _BYTES_ON_THEIR_WAY // self._most_pending)
        self._workers: list[Worker] = []
        self._may_start = True

    def run_tasks(
        self, work: Work, tasks: list[FileTask], sizes: Sequence[int]
    ) -> Iterator[Result]:
        """Yield the results of the work on each file. `sizes` are the files' sizes."""
        # Before there are connections, whose descriptors a path such as /dev/fd/5 could name.
        files = [(task, _file_id(task.path)) for task in tasks]
        shares = _shares(files, sizes, self._jobs)
        for share, answers in self.map(partial(_run_share, work), shares):
            for (task, identity), results in zip(share, answers, strict=True):
                if isinstance(identity, OSError):
                    yield failure(task.name, identity)
                else:
                    yield from run_task(work, task) if results is None else results

    def map(
        self, function: Callable[[Item], Answer], items: Iterable[Item]
    ) -> Iterator[tuple[Item, Answer]]:
        """Yield each item with the function's answer, in order. Raise OSError if a worker dies."""
        if not self._start():
            yield from ((item, function(item)) for item in items)
            return
        pending: deque[tuple[Item, Worker]] = deque()
        try:
            for item in items:
                worker = min(self._workers, key=attrgetter("unanswered"))
                worker.ask(function, item)
                pending.append((item, worker))
                if len(pending) >= self._most_pending:
                    yield self._await_answer(*pending.popleft())
            while pending:
                yield self._await_answer(*pending.popleft())
        except WorkerDied:
            self.close()  # so that the next file gets new workers
            raise OSError(errno.ECHILD, "a worker process died; try --jobs 1") from None

    def close(self) -> None:
        """Stop the workers, and wait until they have cleaned up."""
        workers, self._workers = self._workers, []
        for worker in workers:
            worker.connection.close()
        for worker in workers:
            worker.join()

    def _start(self) -> bool:
        """Have workers ready that have nothing left from a failed file. Return False if none can.

        A sandbox or a limit may forbid a new process, or the thread that each worker needs.
        """
        if any(worker.unanswered or worker.answers for worker in self._workers):
            self.close()
        if self._may_start and not self._workers:
            _keep_freed_memory()
            try:
                for _ in range(self._jobs):
                    self._workers.append(Worker(self._workers))
                for worker in self._workers:
                    self._await_answer(None, worker)
            except (OSError, ImportError, AttributeError, WorkerDied):
                self._may_start = False
                self.close()
        return self._may_start

    def _await_answer(self, item: Item, worker: Worker) -> tuple[Item, Any]:
        """Return an item and a worker's next answer. The others' answers are received meanwhile."""
        workers: dict[Any, Worker] = {each.connection: each for each in self._workers}
        while not worker.answers:
            # In short turns, since on Windows Ctrl-C does not end a wait.
            for connection in wait(list(workers), timeout=_LONGEST_WAIT):
                workers[connection].receive()
        return item, worker.answers.popleft()


def _keep_freed_memory() -> None:
    """Keep glibc from giving each block's memory back, only to ask for it again page by page.

    It keeps pieces up to the size of the largest that was ever freed. This one is never touched.
    """
    bytes(_LARGEST_KEPT)


def _shares(files: list[_File], sizes: Sequence[int], jobs: int) -> Iterator[list[_File]]:
    """Split the files into shares, small enough that every worker gets at least one."""
    most_files = min(_FILES_PER_SHARE, len(files) // jobs)
    share: list[_File] = []
    share_bytes = 0
    for file, size in zip(files, sizes, strict=True):
        share.append(file)
        share_bytes += size
        if len(share) >= most_files or share_bytes >= _BYTES_PER_SHARE:
            yield share
            share, share_bytes = [], 0
    if share:
        yield share


def _file_id(path: str) -> _Identity:
    """Return what tells the file at a path from every other, or the error if there is none."""
    try:
        status = os.stat(path)
    except OSError as error:
        return error
    return status.st_dev, status.st_ino


def _run_share(work: Work, share: list[_File]) -> list[list[Result] | None]:
    """Return the results of each file of a share, or None where the main process must do it."""
    answers: list[list[Result] | None] = []
    for task, identity in share:
        # In a worker, a path such as /dev/fd/4 leads elsewhere.
        is_same_file = _file_id(task.path) == identity
        try:
            answers.append(list(run_task(work, task)) if is_same_file else None)
        except Declined:
            answers.append(None)
    return answers
