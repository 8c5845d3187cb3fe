"""The entry points. Each takes the arguments and returns the exit code."""

from __future__ import annotations

import gc
from collections.abc import Sequence
from importlib import import_module

from jcs_check.cli.process import run_command


def check(argv: Sequence[str] | None = None) -> int:
    return _start("check", argv)


def sign(argv: Sequence[str] | None = None) -> int:
    return _start("sign", argv)


def verify(argv: Sequence[str] | None = None) -> int:
    return _start("verify", argv)


def diff(argv: Sequence[str] | None = None) -> int:
    return _start("diff", argv)


def merge(argv: Sequence[str] | None = None) -> int:
    return _start("merge", argv)


def _start(command: str, argv: Sequence[str] | None) -> int:
    def body(arguments: list[str]) -> int:
        # Imported here, so that Ctrl-C or a broken installation ends without a traceback.
        module = import_module(f"jcs_check.cli.commands.{command}")
        if argv is None:  # the process is ours: spare its exit a collection of all the modules
            gc.freeze()
        status: int = module.run(arguments)
        return status

    return run_command(f"jcs-{command}", body, argv)
