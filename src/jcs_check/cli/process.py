"""Runs a command as a process: turns errors, signals and closed pipes into exit codes."""

from __future__ import annotations

import errno
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from jcs_check.findings.quoting import printable

OK, FOUND_ERRORS, FAILED = 0, 1, 2
_SIGNALLED = 128  # after a signal, the exit code is this plus its number, as in a shell
_SIGPIPE = 13
TERMINATING_SIGNALS: list[int] = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
# Allocations between garbage collections. Parsing makes thousands of short-lived tuples with no
# cycles among them, so Python's default would collect often and find nothing.
COLLECT_AFTER = 100_000


class UsageError(Exception):
    """The arguments or the configuration are wrong. The run ends with this message and exit 2."""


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


class SignalTrap:
    """A context in which SIGTERM and its like raise Terminated, unless they have a handler."""

    def __enter__(self) -> None:
        self._trapped = []
        for number in TERMINATING_SIGNALS:
            if signal.getsignal(number) == signal.SIG_DFL:
                try:
                    signal.signal(number, self._terminate)
                except ValueError:  # not the main thread
                    return
                self._trapped.append(number)

    def _terminate(self, number: int, _frame: object) -> None:
        """Handle a signal by raising Terminated."""
        for trapped in self._trapped:  # a second signal must not interrupt the clean-up
            signal.signal(trapped, signal.SIG_IGN)
        raise Terminated(number)

    def __exit__(self, *_: object) -> None:
        for number in self._trapped:
            signal.signal(number, signal.SIG_DFL)


def run_command(name: str, body: Callable[[list[str]], int], argv: Sequence[str] | None) -> int:
    """Call `body` with the arguments, and return the exit code however it ends.

    An expected error becomes one line on standard error, which starts with `name`.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(COLLECT_AFTER)
    try:
        with SignalTrap():
            try:
                status = body(list(sys.argv[1:] if argv is None else argv))
            except SystemExit as leaving:  # from argparse
                status = int(leaving.code or OK)
            if sys.stdout:
                sys.stdout.flush()
            return status
    except (UsageError, ImportError) as error:
        _complain(name, str(error))
        return FAILED
    except MemoryError:
        _complain(name, "out of memory")
        return FAILED
    except KeyboardInterrupt:
        return _leave_quietly(signal.SIGINT)
    except Terminated as terminated:
        return _leave_quietly(terminated.args[0])
    except OSError as error:
        # Windows reports a pipe that its reader has closed as an invalid argument.
        if isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and on_windows()):
            return _leave_quietly(_SIGPIPE)
        _complain(name, error.strerror or str(error))
        _discard(sys.stdout)
        return FAILED
    finally:
        gc.set_threshold(*thresholds)


def _leave_quietly(number: int) -> int:
    """Drop pending output, and return the exit code that stands for this signal."""
    _discard(sys.stdout)
    return _SIGNALLED + number


def _complain(name: str, message: str) -> None:
    """Write an error message to standard error, if that can be written to."""
    try:
        if sys.stderr:  # given None, `print` would write to standard output
            print(f"{name}: error: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO | None) -> None:
    """Point a stream at the null device, so that what is left in its buffer goes nowhere.

    Python flushes it on exit, which would fail on a closed pipe and hang on a stalled one.
    """
    with suppress(OSError, ValueError):
        if stream:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
