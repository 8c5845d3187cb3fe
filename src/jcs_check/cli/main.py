"""The entry points. Each takes the arguments (by default, `sys.argv`) and returns the exit code.

An expected error ends a command with one line on standard error, and a signal or a closed pipe
with none.
"""

from __future__ import annotations

import gc
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from jcs_check.cli import process
from jcs_check.cli.output.console import Console
from jcs_check.findings.quoting import printable

_SIGNALLED = 128  # after a signal, the exit code is this plus its number, as in a shell
_SIGPIPE = 13  # Windows has no name for it


def check(argv: Sequence[str] | None = None) -> int:
    """Run `jcs-check`."""
    return _start("check", argv)


def sign(argv: Sequence[str] | None = None) -> int:
    """Run `jcs-sign`."""
    return _start("sign", argv)


def verify(argv: Sequence[str] | None = None) -> int:
    """Run `jcs-verify`."""
    return _start("verify", argv)


def diff(argv: Sequence[str] | None = None) -> int:
    """Run `jcs-diff`."""
    return _start("diff", argv)


def merge(argv: Sequence[str] | None = None) -> int:
    """Run `jcs-merge`."""
    return _start("merge", argv)


def _start(command: str, argv: Sequence[str] | None) -> int:
    """Run a command, and return its exit code however it ends."""
    thresholds = gc.get_threshold()
    gc.set_threshold(process.COLLECT_AFTER)
    try:
        with process.SignalTrap():
            status = _run_module(command, argv)
            Console("never", errors=False).flush()
            Console("never", errors=True).flush()
            return status
    except (process.UsageError, ImportError) as error:
        return _fail(command, str(error))
    except MemoryError:
        return _fail(command, "out of memory")
    except OSError as error:
        reason = error.strerror or str(error)
        return _fail(command, f"{error.filename}: {reason}" if error.filename else reason)
    except KeyboardInterrupt:
        return _leave_quietly(signal.SIGINT)
    except process.Terminated as terminated:
        return _leave_quietly(terminated.args[0])
    except process.ClosedPipe:
        return _leave_quietly(_SIGPIPE)
    finally:
        gc.set_threshold(*thresholds)


def _run_module(command: str, argv: Sequence[str] | None) -> int:
    """Run the module of `commands` that has this name, and return its exit code."""
    # Imported here, so that Ctrl-C or a broken installation ends without a traceback.
    module = import_module(f"jcs_check.cli.commands.{command}")
    if argv is None:
        argv = sys.argv[1:]
        # The process ends with this command, and ends sooner if the garbage collector does not
        # have to go through all that was imported.
        gc.freeze()
    try:
        status: int = module.run(list(argv))
    except SystemExit as leaving:  # as after --help
        return int(leaving.code or process.OK)
    return status


def _fail(command: str, message: str) -> int:
    """Write the output so far and then an error message, as far as possible, and return 2."""
    out = Console("never", errors=False)
    try:
        out.flush()
    except (OSError, process.ClosedPipe):
        out.discard()
    err = Console("never", errors=True)
    try:
        err.line(f"jcs-{command}: error: {printable(message)}")
        err.flush()
    except (OSError, process.ClosedPipe):
        err.discard()
    return process.FAILED


def _leave_quietly(number: int) -> int:
    """Drop pending output, and return the exit code that stands for this signal."""
    Console("never", errors=False).discard()
    Console("never", errors=True, is_hurried=True).flush()  # or Python would wait for its reader
    return _SIGNALLED + number
