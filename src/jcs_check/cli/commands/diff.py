"""The `jcs-diff` command."""

from __future__ import annotations

import os
from contextlib import ExitStack, closing
from itertools import chain, starmap, zip_longest
from operator import eq

from jcs_check.cli.commands.arguments import (
    FLAG,
    OPERAND_GROUPS,
    add_groups,
)
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.reporters import TextReporter
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import FAILED, FOUND_ERRORS, OK, UsageError, naming
from jcs_check.cli.project.setting_names import LAYOUT_KEYS, PART_KEYS
from jcs_check.cli.project.settings import Settings, is_named_as_lines
from jcs_check.cli.runner.modes import open_input
from jcs_check.compare.difference_text import describe, json_patch
from jcs_check.compare.differences import compare
from jcs_check.compare.operands import as_one_value, open_operand
from jcs_check.compare.value_store import ValueStore
from jcs_check.document.rendering import Rendering
from jcs_check.options import Options
from jcs_check.preview.textconv import for_git

SAME, DIFFERENT = OK, FOUND_ERRORS

_EXAMPLES = """\
examples:
  jcs-diff old.json new.json
  git show main:app.json | jcs-diff - app.json

exit status: 0 the same value, 1 different, 2 trouble"""


def _parser() -> CommandLineParser:
    usage = "([OPTIONS] OLD NEW | --textconv FILE)"
    description = "Say whether two JSON files hold the same value, and if not, where they differ."
    parser = CommandLineParser("jcs-diff", usage, description, _EXAMPLES)
    group = parser.add_argument_group("what to show")
    parser.add_option(group, "--format", choices=("text", "json"), help="json is an RFC 6902 patch")
    parser.add_option(group, "--textconv", help="lay one file out for git diff", **FLAG)
    return add_groups(parser, {**OPERAND_GROUPS, "output": "color quiet"})


def run(argv: list[str]) -> int:
    parser = _parser()
    given = parser.read(argv)
    paths = given["paths"]
    if "textconv" in given:
        if len(paths) != 1:
            parser.error("--textconv takes one file")
        return _textconv(paths[0], lines=given.get("lines", is_named_as_lines(paths[0])))
    if len(paths) != 2:
        parser.error("give two files, OLD and NEW")
    if paths == [STDIN, STDIN]:
        raise UsageError("standard input can be only one of the two")
    if any(map(is_named_as_lines, paths)):
        given.setdefault("lines", True)
    settings = Settings(given, ignored=LAYOUT_KEYS | PART_KEYS)
    # Both are read alike, or their bytes could not be compared. A pipe has no configuration.
    _, options = settings.for_file(paths[1] if os.path.isfile(paths[1]) else paths[0])
    with ExitStack() as resources:
        sides = [_render(path, options, resources) for path in paths]
        if refused := [side.report for side in sides if side.report.refused]:
            reporter = TextReporter(Console(settings.color, errors=True), quiet=settings.quiet)
            for located in chain.from_iterable(refused):
                reporter.finding(located)
            return FAILED
        # A configured format is about findings, so only the command line chooses a patch.
        as_patch = given.get("format") == "json"
        return _show(sides, options, Console(settings.color, errors=False), as_patch=as_patch)


def _textconv(path: str, *, lines: bool) -> int:
    console = Console("never", errors=False)
    with naming(path):
        source = open_input(path)
    for chunk in for_git(source, lines=lines):
        console.write(chunk)
    return OK


def _render(path: str, options: Options, resources: ExitStack) -> Rendering:
    with naming(path):
        return resources.enter_context(open_operand(open_input(path), options)).render()


def _show(sides: list[Rendering], options: Options, console: Console, *, as_patch: bool) -> int:
    old, new = (side.compact() for side in sides)  # in chunks of equal sizes
    is_same = all(starmap(eq, zip_longest(old, new, fillvalue=b"")))
    with closing(ValueStore(options)) as store:
        roots = (store.add(as_one_value(side, options)) for side in sides)
        differences = () if is_same else compare(store, *roots)
        if as_patch:
            for chunk in json_patch(store, differences):
                console.write(chunk)
        else:
            for difference in differences:
                console.diff_line(describe(store, difference))
    return SAME if is_same else DIFFERENT
