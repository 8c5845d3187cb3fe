"""The `jcs-diff` command: its arguments, and `--textconv`. `compare_files` does the comparing."""

from __future__ import annotations

from jcs_check.cli.commands.arguments import COMPARING_GROUPS, FLAG, add_groups, repeatable
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.known_files import is_named_as_lines
from jcs_check.cli.output.console import Console
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import OK, UsageError, naming
from jcs_check.cli.runner.modes import open_input
from jcs_check.preview.textconv import text_for_git

_EXAMPLES = """\
examples:
  jcs-diff old.json new.json
  jcs-diff --omit /signature --unordered /tags old.json new.json
  git show main:app.json | jcs-diff - app.json

exit code: 0 the same value, 1 different, 2 trouble"""

_OWN_OPTIONS = {
    "format": ({"choices": ("text", "json")}, "json is an RFC 6902 patch"),
    "unordered": (
        repeatable("POINTER"),
        "the order of this array is no difference; * is any key or index, ** any number of "
        "them, and all is every array; repeatable",
    ),
    "textconv": (FLAG, "lay one file out for git diff"),
}


def _parser() -> CommandLineParser:
    """Return the parser of this command's arguments."""
    usage = "([OPTIONS] OLD NEW | --textconv FILE)"
    description = "Say whether two JSON files hold the same value, and if not, where they differ."
    parser = CommandLineParser("jcs-diff", usage, description, _EXAMPLES)
    groups = {"what to leave out": "omit", **COMPARING_GROUPS, "output": "color quiet"}
    return add_groups(parser, {"what to show": _OWN_OPTIONS, **groups})


def run(argv: list[str]) -> int:
    """Run the command with these arguments, and return its exit code."""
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
    # A stage of its own, since git starts --textconv for every version of every file.
    from jcs_check.cli.commands.compare_files import compare_files

    return compare_files(given)


def _textconv(path: str, *, lines: bool) -> int:
    """Write a file as `git diff` should see it, and return the exit code."""
    console = Console("never", errors=False)
    with naming(path):
        source = open_input(path)
    for chunk in text_for_git(source, lines=lines):
        console.write(chunk)
    return OK
