"""One worker process, and its connection to the main process.

Each worker has a connection of its own, so that either side sees at once when the other has gone.
`ProcessPoolExecutor` shares one, and waits for ever if a worker dies within a long answer.

A worker is stopped by closing its connection, and never killed. On Windows a killed process cannot
clean up, and would leave the temporary file of a rewrite behind.
"""

from __future__ import annotations

import _thread
import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

from jcs_check.cli import process
from jcs_check.cli.runner import launching

_Connection = Any  # its class differs between systems
_Request = tuple[Callable[[Any], Any], Any]  # a function and its argument


class WorkerDied(Exception):
    """A worker ended before it had answered."""


class Worker:
    """Starts a process that answers requests in their order. `others` are the workers so far.

    Its first answer comes unasked, and says that it is ready.
    """

    def __init__(self, others: list[Worker]) -> None:
        self.unanswered = 1
        self.answers: deque[Any] = deque()  # received, and not yet taken
        # The worker's end of the connection must be gone from here before signals come again:
        # one that comes during that object's `__del__` would be lost.
        with launching.safe_launch():
            self._start(others)

    def _start(self, others: list[Worker]) -> None:
        """Make the connection, and start the process at its other end."""
        self.connection, its_end = multiprocessing.Pipe()
        inherited = [worker.connection for worker in [*others, self]] if launching.forks() else []
        self._process = launching.new_process(_serve, its_end, inherited)
        with its_end:
            self._process.start()

    def ask(self, function: Callable[[Any], Any], item: object) -> None:
        """Send a request. Raises WorkerDied."""
        try:
            self.connection.send((function, item))
        except OSError:
            raise WorkerDied from None
        self.unanswered += 1

    def receive(self) -> None:
        """Add the next answer to `answers`. Raises WorkerDied, or what the function raised."""
        try:
            answer, error = self.connection.recv()
        except (EOFError, OSError):
            raise WorkerDied from None
        if error:
            raise error
        self.unanswered -= 1
        self.answers.append(answer)

    def join(self) -> None:
        """Wait until the process has ended, as it does once its connection is closed."""
        self._process.join()


def _serve(connection: _Connection, ends_of_the_parent: list[_Connection]) -> None:
    """Answer requests until the connection closes or a signal comes. This runs in the worker."""
    for end in ends_of_the_parent:  # a fork has copies, which would keep them open
        end.close()
    gc.set_threshold(process.COLLECT_AFTER)
    for number in process.ENDING_SIGNALS:
        # Ctrl-C and Ctrl-Break reach the whole group. The parent alone acts on them.
        if number.name in ("SIGINT", "SIGBREAK"):
            signal.signal(number, signal.SIG_IGN)
        elif number == signal.SIGTERM or callable(signal.getsignal(number)):  # the parent's trap
            signal.signal(number, signal.SIG_DFL)
    launching.release_signals()
    requests: SimpleQueue[_Request | None] = SimpleQueue()
    try:
        with process.SignalTrap():
            threading.Thread(target=_listen, args=(connection, requests), daemon=True).start()
            connection.send((None, None))
            while request := requests.get():
                connection.send(_answer(*request))
    finally:
        os._exit(0)  # any clean-up is done, and the parent learns all from the connection


def _listen(connection: _Connection, requests: SimpleQueue[_Request | None]) -> None:
    """Take each request as it comes, and stop the work when no more can. This runs in a thread."""
    try:
        while True:
            requests.put(connection.recv())
    except (EOFError, OSError):
        _thread.interrupt_main(signal.SIGTERM)
    finally:
        requests.put(None)


def _answer(function: Callable[[Any], Any], item: object) -> tuple[Any, Exception | None]:
    """Return what a function returns, or else what it raises."""
    try:
        return function(item), None
    except Exception as error:
        return None, error
