"""The `jcs-merge` command: a merge driver for git."""

from __future__ import annotations

from contextlib import ExitStack

from jcs_check.changes.merge_files import Merged, merge_texts
from jcs_check.changes.showing import show_pointer
from jcs_check.cli.commands.arguments import merge_parser
from jcs_check.cli.commands.install import install
from jcs_check.cli.output.console import Console
from jcs_check.cli.process import FOUND_ERRORS, OK, naming
from jcs_check.cli.project.schema import PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.findings.quoting import printable
from jcs_check.storage.replace import Target
from jcs_check.storage.source import Source, open_path

MERGED, CONFLICT = OK, FOUND_ERRORS
_MOST_CONFLICTS_NAMED = 10


def run(argv: list[str]) -> int:
    parser = merge_parser()
    given = parser.read(argv)
    if "install" in given:
        if len(argv) > 1:
            parser.error("--install takes nothing else; options go in the configuration file")
        return install()
    if len(given["paths"]) != 3:
        parser.error("give three files, BASE, OURS and THEIRS")
    our_path = given["paths"][1]
    settings = Settings(given, ignored=PART_KEYS)
    name, options = settings.for_file(given.get("path", our_path))
    with ExitStack() as resources:
        with naming(our_path):
            target = Target(our_path)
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
