"""The `jcs-check` command."""

from __future__ import annotations

import sys
from typing import Any

from jcs_check.cli.commands.arguments import check_parser
from jcs_check.cli.process import FAILED, UsageError
from jcs_check.cli.project.files import STDIN, find_files
from jcs_check.cli.project.schema import LAYOUT_KEYS, PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.runner import modes
from jcs_check.cli.runner.run import Run

_NAME = "jcs-check"


def run(argv: list[str]) -> int:
    given = _read_arguments(argv)
    if not given["paths"] and (sys.stdin is None or sys.stdin.isatty()):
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
    work = modes.check if mode == "check" else _writing_work(mode, settings)
    files = find_files(given["paths"] or [STDIN], settings.exclude, skips_named=not emits)
    return Run(_NAME, mode, settings, argv).over(files, work)


def _writing_work(mode: str, settings: Settings) -> modes.Work:
    from jcs_check.cli.runner import writing  # a stage that a check does not need

    if mode == "digest":
        return writing.digest_work(settings.algorithm)
    works = {"diff": writing.diff, "patch": writing.patch, "fix": writing.fix}
    return works.get(mode, writing.print_canonical)


def _read_arguments(argv: list[str]) -> dict[str, Any]:
    # A hook usually passes a mode and paths, and building the parser would be a tenth of that run.
    mode = {"mode": argv[0][2:]} if argv[:1] in (["--fix"], ["--print"], ["--digest"]) else {}
    paths = argv[len(mode) :]
    if not any(path.startswith("-") for path in paths):
        return {**mode, "paths": paths}
    return check_parser().read(argv)
