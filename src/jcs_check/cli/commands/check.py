"""The `jcs-check` command."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial

from jcs_check.cli.process import FAILED, UsageError, run_command

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from jcs_check.cli.runner.modes import Work

_NAME = "jcs-check"


def main(argv: Sequence[str] | None = None) -> int:
    return run_command(_NAME, _run, argv)


def _run(argv: list[str]) -> int:
    # Imported here, so that Ctrl-C or a broken installation ends without a traceback.
    from jcs_check.cli.project.files import STDIN, find_files
    from jcs_check.cli.project.settings import LAYOUT_KEYS, PART_KEYS, Settings
    from jcs_check.cli.runner import modes
    from jcs_check.cli.runner.run import Run

    given = _read_arguments(argv)
    if not given["paths"] and (sys.stdin is None or sys.stdin.isatty()):
        from jcs_check.cli.commands.arguments import check_parser

        usage = check_parser().format_usage()
        print(f"{usage}Name a file or a folder, or pipe JSON in. See --help.", file=sys.stderr)
        return FAILED
    mode = given.get("mode", "check")
    emits = mode in ("print", "digest")
    if not emits and given.keys() & PART_KEYS:
        raise UsageError("--select and --omit go with --print or --digest")
    if mode != "digest" and "algorithm" in given:
        raise UsageError("--algorithm goes with --digest")
    settings = Settings(given, ignored=LAYOUT_KEYS if emits else PART_KEYS)
    works: dict[str, Work] = {
        "check": modes.check,
        "diff": modes.diff,
        "patch": modes.patch,
        "fix": modes.fix,
        "print": modes.print_canonical,
        "digest": partial(modes.digest, settings.algorithm),
    }
    if mode == "digest":
        from jcs_check.document.single import check_algorithm

        try:
            check_algorithm(settings.algorithm)
        except ValueError as error:
            raise UsageError(str(error)) from None
    files = find_files(given["paths"] or [STDIN], settings.exclude, skips_named=not emits)
    return Run(_NAME, mode, settings, argv).over(files, works[mode])


def _read_arguments(argv: list[str]) -> dict[str, Any]:
    # A hook usually passes a mode and paths, and argparse would be a fifth of that run.
    mode = {"mode": argv[0][2:]} if argv[:1] in (["--fix"], ["--print"], ["--digest"]) else {}
    paths = argv[len(mode) :]
    if not any(path.startswith("-") for path in paths):
        return {**mode, "paths": paths}
    from jcs_check.cli.commands.arguments import check_parser

    return check_parser().read(argv)
