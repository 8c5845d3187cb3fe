"""The entry points. Each takes the arguments (by default, `sys.argv`) and returns the exit code."""

from __future__ import annotations

import gc
from collections.abc import Sequence
from importlib import import_module

from jcs_check.cli.process import run_command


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
    """Run the module of `commands` that has this name, and return its exit code."""

    def body(arguments: list[str]) -> int:
        # Imported here, so that Ctrl-C or a broken installation ends without a traceback.
        module = import_module(f"jcs_check.cli.commands.{command}")
        if argv is None:
            # The process ends with this command, and ends sooner if the garbage collector
            # does not have to go through all that was imported.
            gc.freeze()
        status: int = module.run(arguments)
        return status

    return run_command(f"jcs-{command}", body, argv)
