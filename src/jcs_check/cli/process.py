"""The ways in which a command can end: its exit codes, and the exceptions that cut it short."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

OK, FOUND_ERRORS, FAILED = 0, 1, 2
_ENDING = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
ENDING_SIGNALS = [each for each in signal.Signals if each.name in _ENDING]  # that this system has
# A second Ctrl-C must not interrupt the clean-up, but a later one must end one that is stuck.
_CLEAN_UP_SECONDS = 5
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
    """A context in which Ctrl-C, SIGTERM and their like raise Terminated.

    A signal that is ignored, or that the caller has a handler for, is left alone.
    """

    def __enter__(self) -> None:
        self._old_handlers = {}
        self._deaf_until = 0.0
        for number in ENDING_SIGNALS:
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                with suppress(ValueError):  # not the main thread
                    self._old_handlers[number] = signal.signal(number, self._terminate)

    def _terminate(self, number: int, _frame: object) -> None:
        """Handle a signal by raising Terminated."""
        if time.monotonic() >= self._deaf_until:
            self._deaf_until = time.monotonic() + _CLEAN_UP_SECONDS
            raise Terminated(number)

    def __exit__(self, *_: object) -> None:
        for number, handler in self._old_handlers.items():
            signal.signal(number, handler)
