"""The ways in which a command can end: its exit codes, and the exceptions that cut it short."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

OK, FOUND_ERRORS, FAILED = 0, 1, 2
TERMINATING_SIGNALS: list[int] = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
# Allocations between garbage collections. Parsing makes thousands of short-lived tuples with no
# cycles among them, so Python's default would collect often and find nothing.
COLLECT_AFTER = 100_000


class UsageError(Exception):
    """The arguments or the configuration are wrong. The run ends with this message and exit 2."""


class ClosedPipe(BaseException):
    """The program that was reading our output has gone, as `head` does. The run ends quietly.

    It is no OSError, so that it cannot be taken for trouble with a file, nor that for it.
    """


class Terminated(BaseException):
    """A signal asked the process to end. The argument is the signal's number.

    As an exception it unwinds the stack, so that temporary files are removed.
    """


@contextmanager
def naming(path: str) -> Iterator[None]:
    """Turn an OSError into a UsageError that names `path`, a file that the whole run needs."""
    try:
        yield
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror or error}") from None


def on_windows() -> bool:
    """Return whether this is Windows. It is a function so that tests can pretend."""
    return sys.platform == "win32"


def under_pre_commit() -> bool:
    """Return whether this runs as a hook, for someone who typed only `git commit`."""
    return "PRE_COMMIT" in os.environ


class SignalTrap:
    """A context in which SIGTERM and its like raise Terminated, unless they have a handler."""

    def __enter__(self) -> None:
        self._trapped = []
        self._is_ending = False
        for number in TERMINATING_SIGNALS:
            if signal.getsignal(number) == signal.SIG_DFL:
                try:
                    signal.signal(number, self._terminate)
                except ValueError:  # not the main thread
                    return
                self._trapped.append(number)

    def _terminate(self, number: int, _frame: object) -> None:
        """Handle a signal by raising Terminated."""
        if not self._is_ending:  # a second signal must not interrupt the clean-up
            self._is_ending = True
            raise Terminated(number)

    def __exit__(self, *_: object) -> None:
        for number in self._trapped:
            signal.signal(number, signal.SIG_DFL)
