"""The `jcs-merge` command: its arguments, and setting up git. `merge_driver` does the merging."""

from __future__ import annotations

from jcs_check.cli.commands.arguments import COMPARING_GROUPS, COUNT, FLAG, add_groups, repeatable
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.commands.merge_driver import merge_files
from jcs_check.cli.git.install import install, uninstall
from jcs_check.cli.output.console import Console
from jcs_check.cli.process import OK
from jcs_check.merge.markers import DEFAULT_LABELS

_INSTALLED = """\
This clone now has the diff and merge drivers "jcs". To use them, name your files in
.gitattributes, as in:

    manifests/**/*.json diff=jcs merge=jcs

Leave out diff=jcs for indented files, which git shows well as they are.
A merge writes each file on one line, unless .jcs-check.toml has a setting such as indent = 2.
Files that are lint-only there are merged by lines, so *.json merge=jcs can then be used."""

_EXAMPLES = """\
examples:
  jcs-merge --install                  let git use it in this clone
  jcs-merge base.json ours.json theirs.json
  jcs-merge --unordered /tags base.json ours.json theirs.json

exit code: 0 merged, 1 conflict, 2 trouble (OURS is then merged by lines)"""

_ARRAY_OPTIONS = {
    "unordered": (
        repeatable("POINTER"),
        "the order of this array means nothing, so keep what both sides added; "
        "* is any key or index, ** any number of them, and all is every array; repeatable",
    )
}
_GIT_OPTIONS = {
    "install": (FLAG, "set the diff and merge drivers in this clone"),
    "uninstall": (FLAG, "remove them"),
    "path": ({"metavar": "NAME"}, "the file whose configuration applies (default: OURS)"),
    "marker-size": (COUNT, "the length of conflict markers (default: 7)"),
    "label": (repeatable("TEXT"), "the markers' words: one each for BASE, OURS, THEIRS"),
    "ancestors": (FLAG, "write a placeholder for a conflict; for git's criss-cross merges"),
}


def _parser() -> CommandLineParser:
    """Return the parser of this command's arguments."""
    usage = "([OPTIONS] BASE OURS THEIRS [--path NAME] | --install | --uninstall)"
    description = "Merge two versions of a JSON file, value by value, into OURS."
    parser = CommandLineParser("jcs-merge", usage, description, _EXAMPLES)
    groups = {**COMPARING_GROUPS, "layout": "indent final-newline", "output": "quiet"}
    return add_groups(parser, {"arrays": _ARRAY_OPTIONS, "for git": _GIT_OPTIONS, **groups})


def run(argv: list[str]) -> int:
    """Run the command with these arguments, and return its exit code."""
    parser = _parser()
    given = parser.read(argv)
    if "install" in given or "uninstall" in given:
        if len(argv) > 1:
            parser.error("--install and --uninstall stand alone; options go in the configuration")
        Console("never", errors=False).line(_install() if "install" in given else _uninstall())
        return OK
    if len(given["paths"]) != 3:
        parser.error("give three files, BASE, OURS and THEIRS")
    if not 0 < given.get("marker_size", 1) <= 1000:
        parser.error("--marker-size takes a number from 1 to 1000")
    if len(given.get("label", DEFAULT_LABELS)) != len(DEFAULT_LABELS):
        parser.error("give --label three times, for BASE, OURS and THEIRS")
    return merge_files(given)


def _install() -> str:
    """Set the drivers, and return what to tell the user."""
    install()
    return _INSTALLED


def _uninstall() -> str:
    """Remove the drivers, and return what to tell the user."""
    if uninstall():
        return 'The drivers "jcs" are removed from this clone. git goes by lines again.'
    return 'This clone has no drivers "jcs".'
