"""Starts a worker process so that it runs none of the user's files, and no signal hits it early.

Python forks a worker, or spawns it: starts a new Python, which takes a moment to get ready. A
spawned one would search the working directory first for every module, and answer Ctrl-C with a
traceback until it has handlers of its own.
"""

from __future__ import annotations

import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import util
from multiprocessing.process import BaseProcess

from jcs_check.cli.process import ENDING_SIGNALS


def forks() -> bool:
    """Return whether workers are forked. If not, they are spawned.

    That is so in place of a fork server too, which would save us no import, and prints a traceback
    when it cannot fork.
    """
    return multiprocessing.get_start_method() == "fork"


def new_process(target: Callable[..., None], *arguments: object) -> BaseProcess:
    """Return a process to start within `safe_launch`. It must call `release_signals`."""
    context = (
        multiprocessing.get_context("fork") if forks() else multiprocessing.get_context("spawn")
    )
    return context.Process(target=target, args=arguments, daemon=True)


@contextmanager
def safe_launch() -> Iterator[None]:
    """Give the processes that start in this block a safe module path, and held signals."""
    with _safe_module_path():
        if sys.platform != "win32" and not forks():
            from multiprocessing import resource_tracker  # a fork needs no such helper

            resource_tracker.ensure_running()  # now, since starting it releases the signals
        _hold_signals(True)
        try:
            yield
        finally:
            _hold_signals(False)


def release_signals() -> None:
    """Let signals reach a worker that has set its own handlers."""
    if sys.platform != "win32":
        _hold_signals(False)


@contextmanager
def _safe_module_path() -> Iterator[None]:
    """Have multiprocessing start Python with -P, which keeps the working directory off the path.

    It has no public way to add a flag. PYTHONSAFEPATH will not do: pipx starts us with -E, which
    multiprocessing passes on. Should the function go, there is an AttributeError, and no worker.
    """
    name = "_args_from_interpreter_flags"
    usual_flags = getattr(util, name)
    setattr(util, name, lambda: [*usual_flags(), "-P"])
    try:
        yield
    finally:
        setattr(util, name, usual_flags)


def _hold_signals(are_held: bool) -> None:
    """Make the signals that end a run wait, here and in new processes, or let them through."""
    if sys.platform == "win32":  # it cannot hold Ctrl-C, only ignore it
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, are_held)
    else:
        signal.pthread_sigmask(signal.SIG_BLOCK if are_held else signal.SIG_UNBLOCK, ENDING_SIGNALS)
