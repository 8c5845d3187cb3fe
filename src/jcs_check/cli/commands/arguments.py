"""The options that several commands share, and their help."""

from __future__ import annotations

import argparse
from typing import Any

from jcs_check import __version__, profiles
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.project.setting_names import COLORS, FORMATS
from jcs_check.options import FINAL_NEWLINE_POLICIES

_SHORT = {"quiet": ["-q"], "help": ["-h"]}
PATHS_HELP = "\nA PATH is a file, a folder, or - for standard input."
SWITCH: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
FLAG: dict[str, Any] = {"action": "store_true"}
COUNT: dict[str, Any] = {"type": int, "metavar": "N"}


def _indent(text: str) -> int | str:
    """`Options` says what is wrong with any other text."""
    try:
        return int(text)
    except ValueError:
        return text


def repeatable(metavar: str) -> dict[str, Any]:
    return {"action": "append", "metavar": metavar}


_OPTIONS: dict[str, tuple[dict[str, Any], str]] = {
    "profile": ({"metavar": "NAME"}, f"{', '.join(profiles.PROFILES)} (default: jcs, RFC 8785)"),
    "key-order": (
        repeatable("[POINTER=]NAME,NAME"),
        "these names come first in the object at POINTER; * is any one step",
    ),
    "strict": (SWITCH, "make warnings unfixable errors"),
    "ignore": (repeatable("RULE"), "drop this warning, also under --strict; repeatable"),
    "allow-rounding": (SWITCH, "round numbers that a double cannot hold, as RFC 8785 does"),
    "indent": ({"type": _indent, "metavar": "N|tab"}, "one member a line, indented so"),
    "final-newline": (
        {"choices": FINAL_NEWLINE_POLICIES},
        "default: forbid; require with --indent; allow for JSON Lines",
    ),
    "lines": (SWITCH, "JSON Lines; the default for *.jsonl and *.ndjson"),
    "encoding": ({"metavar": "NAME"}, "read files that are not Unicode in this encoding"),
    "repair": (SWITCH, "read +0.50, 00.5, True, Null and trailing commas"),
    "max-depth": (COUNT, "deepest nesting (default: 1000)"),
    "max-string-bytes": (COUNT, "longest string (default: 256 MiB)"),
    "algorithm": ({"metavar": "NAME"}, "the hash for --digest (default: sha256)"),
    "each": (FLAG, "a hash for each record of JSON Lines"),
    "expect": (repeatable("HASH"), "compare with this hash, and say why it differs"),
    "select": (repeatable("POINTER"), "take only this value"),
    "omit": (repeatable("POINTER"), "leave out this object member; * is every element of an array"),
    "format": ({"choices": FORMATS}, "how findings are shown (default: text)"),
    "max-findings": (COUNT, "per rule and file (default: 20; 0 for all)"),
    "color": ({"choices": COLORS}, "default: auto, which honours NO_COLOR"),
    "quiet": (SWITCH, "show findings only: no excerpts, summary or progress"),
    "exclude": (
        repeatable("GLOB"),
        "skip these files, instead of those that the configuration names",
    ),
    "include": (repeatable("GLOB"), "what a folder yields, in place of *.json; repeatable"),
    "stdin-filename": ({"metavar": "NAME"}, "treat standard input as this file"),
    "config": ({"metavar": "FILE"}, "use this configuration file"),
    "no-config": (FLAG, "use no configuration file"),
    "jobs": (COUNT, "worker processes (default: as many as pay off)"),
    "field": ({"metavar": "NAME"}, "the member that holds the signature (default: signature)"),
    "help": ({"action": "help"}, "show this text"),
    "version": ({"action": "version", "version": f"%(prog)s {__version__}"}, "show the version"),
}


DOCUMENT_GROUPS = {
    "canonical form": "profile key-order strict ignore allow-rounding",
    "layout (never changes a digest or a signature)": "indent final-newline",
    "input": "encoding repair max-depth max-string-bytes",
    "output": "format max-findings color quiet",
}

OPERAND_GROUPS = {
    "canonical form": DOCUMENT_GROUPS["canonical form"],
    "input": f"lines {DOCUMENT_GROUPS['input']}",
    "configuration": "config no-config",
}


def add_groups(parser: CommandLineParser, groups: dict[str, str]) -> CommandLineParser:
    for title, names in {**groups, "about": "help version"}.items():
        group = parser.add_argument_group(title)
        for name in names.split():
            keywords, text = _OPTIONS[name]
            parser.add_option(group, f"--{name}", *_SHORT.get(name, ()), help=text, **keywords)
    return parser


def last_of(given: dict[str, Any], name: str) -> list[str]:
    """Reduce an option that was given several times to its last value. Returns a note if so."""
    if name not in given:
        return []
    *overruled, given[name] = given[name]
    return [f"--{name} takes one value; only the last, {given[name]}, counts"] if overruled else []
