"""What the commands share as processes: exit codes, signals and broken pipes."""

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
_SIGNALLED = 128  # as shells report it: this plus the signal's number
_SIGPIPE = 13
TERMINATING_SIGNALS: list[int] = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
# A batch is thousands of short-lived tuples with no cycles, not worth a garbage collection.
COLLECT_AFTER = 100_000


class UsageError(Exception):
    """Bad usage or configuration."""


class Terminated(BaseException):
    """Unwinds the stack, so that temporary files are removed. Holds the signal's number."""


@contextmanager
def naming(path: str) -> Iterator[None]:
    """For a file that a whole command depends on: its trouble ends the run, under its name."""
    try:
        yield
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror or error}") from None


def on_windows() -> bool:
    return sys.platform == "win32"


class SignalTrap:
    """While it is entered, a request to terminate raises Terminated."""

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
        for trapped in self._trapped:  # a second signal must not interrupt the clean-up
            signal.signal(trapped, signal.SIG_IGN)
        raise Terminated(number)

    def __exit__(self, *_: object) -> None:
        for number in self._trapped:
            signal.signal(number, signal.SIG_DFL)


def run_command(name: str, body: Callable[[list[str]], int], argv: Sequence[str] | None) -> int:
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
    _discard(sys.stdout)
    return _SIGNALLED + number


def _complain(name: str, message: str) -> None:
    try:
        if sys.stderr:  # or `print` would take standard output instead
            print(f"{name}: error: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO | None) -> None:
    """Or Python flushes it on the way out: a closed pipe is an error, a stalled one a hang."""
    with suppress(OSError, ValueError):
        if stream:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
