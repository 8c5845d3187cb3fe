"""The options that several commands share, and their help."""

from __future__ import annotations

import argparse
from typing import Any

from jcs_check import __version__, profiles
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.reporters import REPORTERS
from jcs_check.cli.project.setting_names import COLORS
from jcs_check.options import FINAL_NEWLINE_POLICIES

_SHORT_FLAGS = {"quiet": ["-q"], "verbose": ["-v"], "help": ["-h"]}
PATHS_HELP = "\nA PATH is a file, a folder, or - for standard input."
# For each option's name, its keywords for `add_option` and its help.
OptionTable = dict[str, tuple[dict[str, Any], str]]
# For each heading of --help, a command's own options, or the names of shared ones.
Groups = dict[str, str | OptionTable]
# Kinds of option, as keywords for `add_option`. A switch also has a form with --no-.
SWITCH: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
FLAG: dict[str, Any] = {"action": "store_true"}
COUNT: dict[str, Any] = {"type": int, "metavar": "N"}


def _indent(text: str) -> int | str:
    """Return the value of `--indent` as a number, if it is one. `Options` validates the rest."""
    try:
        return int(text)
    except ValueError:
        return text


class _PrintCompletion(argparse.Action):
    """The action of `--completion`, which prints a script and exits, as `--help` does."""

    def __call__(self, parser: Any, _namespace: object, shell: Any, _flag: object = None) -> None:
        from jcs_check.cli.commands.completion import completion_script  # slow to import

        Console("never", errors=False).line(completion_script(parser, shell))
        parser.exit()


def repeatable(metavar: str) -> dict[str, Any]:
    """Return the keywords for an option that collects its values in a list."""
    return {"action": "append", "metavar": metavar}


_OPTIONS: OptionTable = {
    "profile": (
        {"metavar": "NAME"},
        f"the canonical form to use: {', '.join(profiles.PROFILES)} (default: jcs, RFC 8785)",
    ),
    "key-order": (
        repeatable("[POINTER=]NAME,NAME"),
        "put these keys first in the object at POINTER, where * is any key or index and ** "
        "any number of them; repeatable",
    ),
    "sort-keys": (
        SWITCH,
        "--no-sort-keys keeps keys as they are written, which changes a hash but no signature",
    ),
    "strict": (SWITCH, "treat warnings as errors that --fix cannot correct"),
    "ignore": (
        repeatable("RULE[,RULE]"),
        "do not report this warning (only jcs-check --lint can ignore an error); repeatable",
    ),
    "allow-rounding": (SWITCH, "round numbers that have too many digits, as RFC 8785 does"),
    "indent": (
        {"type": _indent, "metavar": "N|tab"},
        "one value a line, indented by N spaces or a tab; none for one line",
    ),
    "final-newline": (
        {"choices": FINAL_NEWLINE_POLICIES},
        "whether a file ends with a newline (default: forbid; require with --indent; "
        "allow for JSON Lines)",
    ),
    "lines": (SWITCH, "read each line as a document (default for *.jsonl and *.ndjson)"),
    "jsonc": (
        SWITCH,
        "with --lint: read comments and trailing commas (default for *.jsonc, tsconfig.json "
        "and the like)",
    ),
    "encoding": ({"metavar": "NAME"}, "read files that are not Unicode in this encoding"),
    "repair": (SWITCH, "also read near-JSON: +0.50, 00.5, True, Null and trailing commas"),
    "identity": (
        repeatable("POINTER=NAME[,NAME]"),
        "know the records of this array by these keys (default: id, name or the like); repeatable",
    ),
    "max-depth": (COUNT, "refuse deeper nesting (default: 1000)"),
    "max-string-bytes": (COUNT, "refuse longer strings (default: 256 MiB)"),
    "algorithm": ({"metavar": "NAME"}, "the kind of hash (default: sha256)"),
    "each": (FLAG, "print a hash for each record of JSON Lines"),
    "expect": (repeatable("HASH"), "compare with this hash, and say why it differs"),
    "select": (repeatable("POINTER"), "use only the value at POINTER, such as /signed"),
    "omit": (
        repeatable("POINTER"),
        "leave out this key and its value, where * is every element of an array; repeatable",
    ),
    "format": ({"choices": tuple(REPORTERS)}, "how findings are shown (default: text)"),
    "max-findings": (
        COUNT,
        "list at most N findings for each rule and file (default: 20; 0 for all)",
    ),
    "color": (
        {"choices": COLORS},
        "when to use colour (default: auto, on a terminal unless NO_COLOR is set)",
    ),
    "quiet": (SWITCH, "say less: leave out excerpts, summaries and progress"),
    "verbose": (SWITCH, "say how each file is read, and why others are skipped"),
    "exclude": (
        repeatable("GLOB"),
        "skip these files in place of the configuration's exclude; repeatable",
    ),
    "extend-exclude": (repeatable("GLOB"), "skip these files too; repeatable"),
    "respect-gitignore": (SWITCH, "in a folder, skip what .gitignore matches (default: yes)"),
    "include": (repeatable("GLOB"), "in a folder, read these files instead of *.json; repeatable"),
    "stdin-filename": ({"metavar": "NAME"}, "treat standard input as if it were this file"),
    "directory": ({"metavar": "PATH"}, "work as if started in this folder"),
    "config": ({"metavar": "FILE"}, "use this configuration file"),
    "no-config": (FLAG, "use no configuration file"),
    "jobs": (COUNT, "how many processes to use (default: chosen by the amount of work)"),
    "help": ({"action": "help"}, "show this text"),
    "version": ({"action": "version", "version": f"%(prog)s {__version__}"}, "show the version"),
    "completion": (
        {"action": _PrintCompletion, "choices": ("bash", "zsh")},
        "print a script that lets this shell complete the options",
    ),
}


LIMITS = "max-depth max-string-bytes"  # which every command takes
# Groups for `add_groups`. These are for commands that check or write documents.
DOCUMENT_GROUPS = {
    "canonical form": "profile key-order sort-keys strict ignore allow-rounding",
    "layout (never changes a hash or a signature)": "indent final-newline",
    "input": f"encoding repair {LIMITS}",
    "output": "format max-findings color quiet verbose",
}
FILE_OPTIONS = "include exclude extend-exclude respect-gitignore stdin-filename config no-config"

# These are for commands that compare documents.
COMPARING_GROUPS = {
    "canonical form": DOCUMENT_GROUPS["canonical form"],
    "input": f"lines {DOCUMENT_GROUPS['input']}",
    "records": "identity",
    "configuration": "config no-config",
}


def add_groups(parser: CommandLineParser, groups: Groups) -> CommandLineParser:
    """Add options to a parser, along with those that every command has, and return it."""
    for title, options in {**groups, "about": "help version completion"}.items():
        group = parser.add_argument_group(title)
        if isinstance(options, str):
            options = {name: _OPTIONS[name] for name in options.split()}
        for name, (keywords, text) in options.items():
            parser.add_option(
                group, f"--{name}", *_SHORT_FLAGS.get(name, ()), help=text, **keywords
            )
    return parser


def last_of(given: dict[str, Any], name: str) -> list[str]:
    """Replace an option's list of values in `given` by the last. Return a note if it had more."""
    if name not in given:
        return []
    values = given[name]
    given[name] = values[-1]
    if len(values) == 1:
        return []
    return [f"--{name} takes one value; only the last, {values[-1]}, counts"]
