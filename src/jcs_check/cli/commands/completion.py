"""Builds the script that `--completion` prints, with shtab."""

from __future__ import annotations

import argparse
import hashlib

import shtab

from jcs_check import profiles
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.findings import rules

# An option's value is a file's name if its help calls it one of these, or if it is listed below.
_FILE_METAVARS = ("FILE", "PATH", "PRIVATE", "PUBLIC", "GLOB")
_FILE_FLAGS = ("--stdin-filename", "--path")
_PATHS_BEFORE_AN_OPTION = 10
# The errors that `--lint` reports and can go on after.
_ERRORS_TO_IGNORE = sorted(
    name
    for name in rules.ERRORS - rules.FIXABLE
    if rules.TABLE[name].stage not in ("text", "document")
)
# Values to offer for options that have no `choices`, because other code validates them.
_OFFERED_VALUES = {
    "--profile": list(profiles.PROFILES),
    "--ignore": sorted(rules.WARNINGS),
    "--indent": ["2", "4", "tab", "none"],
    "--algorithm": sorted(hashlib.algorithms_guaranteed - {"shake_128", "shake_256"}),
}


def completion_script(parser: CommandLineParser, shell: str) -> str:
    """Return a script with which a shell completes a command's options, values and file names.

    This adds hints for shtab to the parser, which is then of no more use for reading arguments.
    """
    for flag, action in parser.actions_by_flag.items():
        if action.metavar in _FILE_METAVARS or flag in _FILE_FLAGS:
            _complete_file_names(action)
        elif flag == "--ignore" and "--lint" in parser.actions_by_flag:
            action.choices = _OFFERED_VALUES[flag] + _ERRORS_TO_IGNORE
        elif flag in _OFFERED_VALUES:
            action.choices = _OFFERED_VALUES[flag]
    # In zsh, shtab completes only one path for "*". For REMAINDER it completes any number, but no
    # option after them. So single paths come first, and options can still follow those.
    counts = [None] * _PATHS_BEFORE_AN_OPTION + [argparse.REMAINDER] if shell == "zsh" else ["*"]
    for count in counts:
        _complete_file_names(parser.add_argument("path", nargs=count, help="file or folder"))
    return shtab.complete(parser, shell)


def _complete_file_names(action: argparse.Action) -> None:
    """Tell shtab that an argument takes the name of a file."""
    action.complete = shtab.FILE  # type: ignore[attr-defined]
