"""The `jcs-check` command."""

from __future__ import annotations

import sys

from jcs_check.cli.commands.arguments import check_parser, last_of
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import FAILED, UsageError
from jcs_check.cli.project.files import find_files, without_repeats
from jcs_check.cli.project.schema import LAYOUT_KEYS, PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.runner import modes
from jcs_check.cli.runner.run import Run

_NAME = "jcs-check"


def run(argv: list[str]) -> int:
    parser = check_parser()
    given = parser.read(argv)
    notes = last_of(given, "select")
    if not given["paths"] and (sys.stdin is None or sys.stdin.isatty()):
        usage = parser.format_usage()
        print(f"{usage}Name a file or a folder, or pipe JSON in. See --help.", file=sys.stderr)
        return FAILED
    mode = given.get("mode", "check")
    emits = mode in ("print", "digest")
    if not emits and given.keys() & PART_KEYS:
        raise UsageError("--select and --omit go with --print or --digest")
    if mode != "digest" and "algorithm" in given:
        raise UsageError("--algorithm goes with --digest")
    settings = Settings(given, ignored=LAYOUT_KEYS if emits else PART_KEYS)
    work = _work(mode, settings)
    files = find_files(given["paths"] or [STDIN], settings.exclude, skips_named=not emits)
    if mode == "patch":
        files = without_repeats(files)
    return Run(_NAME, mode, settings, argv).over(files, work, notes)


def _work(mode: str, settings: Settings) -> modes.Work:
    """Imports the stage that the mode needs, and no other."""
    if mode == "check":
        return modes.check
    if mode in ("diff", "patch"):
        from jcs_check.cli.runner import previews

        return previews.diff if mode == "diff" else previews.patch_work()
    from jcs_check.cli.runner import writing

    if mode == "digest":
        return writing.digest_work(settings.algorithm)
    return writing.fix if mode == "fix" else writing.print_canonical
