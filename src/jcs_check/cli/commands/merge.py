"""The `jcs-merge` command: a merge driver for git."""

from __future__ import annotations

from contextlib import ExitStack

from jcs_check.cli.commands.arguments import (
    FLAG,
    OPERAND_GROUPS,
    add_groups,
)
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.git.install import install
from jcs_check.cli.output.console import Console
from jcs_check.cli.process import FOUND_ERRORS, OK, naming
from jcs_check.cli.project.setting_names import PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.compare.excerpts import show_pointer
from jcs_check.findings.quoting import printable
from jcs_check.merge.merge_sources import Merged, merge_texts
from jcs_check.storage.replace import RewriteTarget
from jcs_check.storage.source import Source, open_path

MERGED, CONFLICT = OK, FOUND_ERRORS
_MOST_CONFLICTS_NAMED = 10

_ADVICE = """\
This clone now has the diff and merge drivers "jcs". To use them, name your files in
.gitattributes, as in:

    manifests/**/*.json diff=jcs merge=jcs
"""

_EXAMPLES = """\
examples:
  jcs-merge --install

exit status: 0 merged, 1 conflict, 2 trouble"""


def _parser() -> CommandLineParser:
    usage = "([OPTIONS] BASE OURS THEIRS [--path NAME] | --install)"
    description = "Merge two versions of a JSON file, member by member, into OURS."
    parser = CommandLineParser("jcs-merge", usage, description, _EXAMPLES)
    group = parser.add_argument_group("for git")
    parser.add_option(
        group, "--install", help="set the diff and merge drivers in this clone", **FLAG
    )
    parser.add_option(group, "--path", metavar="NAME", help="the file whose configuration applies")
    groups = {**OPERAND_GROUPS, "layout": "indent final-newline", "output": "quiet"}
    return add_groups(parser, groups)


def run(argv: list[str]) -> int:
    parser = _parser()
    given = parser.read(argv)
    if "install" in given:
        if len(argv) > 1:
            parser.error("--install takes nothing else; options go in the configuration file")
        install()
        Console("never", errors=False).line(_ADVICE.rstrip())
        return OK
    if len(given["paths"]) != 3:
        parser.error("give three files, BASE, OURS and THEIRS")
    our_path = given["paths"][1]
    settings = Settings(given, ignored=PART_KEYS)
    name, options = settings.for_file(given.get("path", our_path))
    with ExitStack() as resources:
        with naming(our_path):
            target = RewriteTarget(our_path)
        base, ours, theirs = (_open(path, resources) for path in given["paths"])
        merged = merge_texts(base, ours, theirs, options, resources)
        with naming(our_path):
            target.update(ours, merged.content)
    if merged.conflicts and not settings.quiet:
        Console("never", errors=True).line(f"jcs-merge: {printable(name)}: {_trouble(merged)}")
    return CONFLICT if merged.conflicts else MERGED


def _open(path: str, resources: ExitStack) -> Source:
    with naming(path):
        return resources.enter_context(open_path(path))


def _trouble(merged: Merged) -> str:
    if merged.obstacle:
        return f"both sides are kept whole, since {printable(merged.obstacle)}"
    named = ", ".join(map(show_pointer, merged.conflicts[:_MOST_CONFLICTS_NAMED]))
    more = len(merged.conflicts) - _MOST_CONFLICTS_NAMED
    named += f" and {more:,} more" if more > 0 else ""
    return f"conflict at {named}; choose between the markers, then run jcs-check --fix"
