"""The `jcs-check` command."""

from __future__ import annotations

import os
import sys
from contextlib import chdir, nullcontext
from typing import Any

from jcs_check.cli.commands.arguments import (
    COMPARING_GROUPS,
    DOCUMENT_GROUPS,
    FILE_OPTIONS,
    PATHS_HELP,
    Groups,
    add_groups,
    last_of,
)
from jcs_check.cli.commands.check_modes import MODES, Check
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.output.console import Console
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import FAILED, UsageError, under_pre_commit
from jcs_check.cli.project.files import find_files
from jcs_check.cli.project.setting_names import LAYOUT_KEYS, PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import Invocation
from jcs_check.cli.runner.file_runner import FileRunner
from jcs_check.findings.remedies import Caller
from jcs_check.options import Purpose

_NAME = "jcs-check"

_HOW_TO_CHECK = "with no mode, jcs-check checks the files and changes nothing"
_HOW_TO_FIX = (
    "check first, with no mode: that says how to fix, and spares files such as package.json"
)
_SWITCHING = "; docs/hooks.md of the manual has all the options of pretty-format-json"
# What people type because other tools have it.
_SUBCOMMANDS = {
    "lint": "write --lint in its place",
    "check": _HOW_TO_CHECK,
    "fix": _HOW_TO_FIX,
    "format": _HOW_TO_FIX,
}
_FLAGS_OF_OTHER_TOOLS = {
    "--check": _HOW_TO_CHECK,
    "--lint-only": "write --lint, or set lint-only in the configuration",
    **dict.fromkeys(["--write", "--in-place", "--inplace"], _HOW_TO_FIX),
    # Those of the hook pretty-format-json.
    "--autofix": f"write --fix --profile python --indent 2{_SWITCHING}",
    "--no-ensure-ascii": f"write --profile python-utf8{_SWITCHING}",
    "--top-keys": f"write --key-order '/**=NAME,NAME'{_SWITCHING}",
    "--no-sort": "write --no-sort-keys",
}

_DESCRIPTION = """\
Check that JSON files are canonical: written in the one agreed way, so that
equal data has equal bytes and an equal hash. Only --fix changes a file."""

_EXAMPLES = """\
examples:
  jcs-check --lint .                   find duplicate keys, huge ids, bad syntax
  jcs-check manifests/                 check every *.json file below a folder
  jcs-check --diff app.json            see what a fix would change
  jcs-check --fix app.json             make it canonical
  jcs-check --fix --indent 2 app.json  the same, but indented for reading
  jcs-check --digest app.json          hash its canonical bytes
  jcs-check --digest --each log.jsonl  hash each record
  jcs-check --print --profile olpc --select /signed root.json

exit code: 0 all is well, 1 a file has errors,
             2 bad usage, or a file could not be read or written"""


def _parser() -> CommandLineParser:
    """Return the parser for this command's arguments."""
    parser = CommandLineParser(
        "jcs-check", "[MODE] [OPTIONS] PATH...", _DESCRIPTION + PATHS_HELP, _EXAMPLES
    )
    parser.advice_by_flag = _FLAGS_OF_OTHER_TOOLS
    mode_group = parser.add_argument_group("modes").add_mutually_exclusive_group()
    for name, mode in MODES.items():
        keywords = {"dest": "mode", "action": "store_const", "const": mode, "help": mode.help}
        parser.add_option(mode_group, f"--{name}", **keywords)
    groups: Groups = {
        **DOCUMENT_GROUPS,
        "input": f"jsonc {COMPARING_GROUPS['input']}",
        "with --print and --digest": "select omit algorithm each expect",
        "files and configuration": f"{FILE_OPTIONS} directory jobs",
    }
    return add_groups(parser, groups)


def run(argv: list[str]) -> int:
    """Run `jcs-check` with these arguments, and return the exit code."""
    parser = _parser()
    given = parser.read(argv)
    if not given["paths"] and (sys.stdin is None or sys.stdin.isatty()):
        advice = "Name a file or a folder, or pipe JSON in. See --help."
        Console("never", errors=True).line(parser.format_usage() + advice)
        return FAILED
    with chdir(given["directory"]) if "directory" in given else nullcontext():
        return _run_here(given)


def _run_here(given: dict[str, Any]) -> int:
    """Run the command in the working directory, and return the exit code."""
    notes = last_of(given, "select")
    if under_pre_commit():  # whose user can pass no option, so no message should propose one
        given["caller"] = Caller([])
    mode: Check = given.get("mode", Check)()
    paths = given["paths"] = given["paths"] or [STDIN]
    _refuse_subcommands(paths)
    _require_fitting_options(mode, given)
    if mode.gives_bytes:
        settings = Settings(given, LAYOUT_KEYS, purpose=Purpose.PRINT)
    else:
        settings = Settings(given, PART_KEYS, is_lint=mode.lints, obeys_lint_only=True)
    files = find_files(paths, settings, skips_named=not mode.gives_bytes)
    work = mode.work(given, settings, files)
    if not settings.verbose:  # which lists them anyway
        files.notes += files.describe_links()
    if settings.quiet and not files.paths:
        notes = [*notes, *files.include_notes]  # or a mistyped glob would pass for a clean run
    invocation = Invocation(given["typed_options"], paths)
    return FileRunner(_NAME, mode, settings, files).do(work, notes, invocation=invocation)


def _refuse_subcommands(paths: list[str]) -> None:
    """Raise UsageError for another tool's subcommand, before the paths beside it are touched."""
    for word, advice in _SUBCOMMANDS.items():
        if word in paths and not os.path.lexists(word):
            raise UsageError(f"there is no file named {word}, and no such subcommand; {advice}")


def _require_fitting_options(mode: Check, given: dict[str, Any]) -> None:
    """Raise UsageError for an option that only other modes take."""
    for option in given:
        owners = [f"--{name}" for name, each in MODES.items() if option in each.own_options]
        if owners and option not in mode.own_options:
            raise UsageError(f"--{option} goes with {' or '.join(owners)}")
    if given.get("jsonc") and not mode.lints:
        raise UsageError("--jsonc goes with --lint, since a fix or a hash would lose the comments")
