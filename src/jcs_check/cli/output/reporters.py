"""Shows findings. Each `--format` is a subclass of `Reporter`, and a line in `REPORTERS`."""

from __future__ import annotations

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING
from unicodedata import category, east_asian_width

from jcs_check.cli import paths
from jcs_check.cli.output.console import BOLD, DIM, RED, YELLOW, Console
from jcs_check.cli.results import UnlistedFindings
from jcs_check.findings import rules
from jcs_check.findings.quoting import printable

if TYPE_CHECKING:
    from jcs_check.checker.locate import LocatedFinding

_BEFORE, _AFTER = 40, 32  # characters of an excerpt on each side of the place
# Controls, line separators, bidirectional marks, and the start of an old-style workflow command.
_ACTS_ON_A_LOG = r"[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]|##\["


class Reporter(ABC):
    """Is given the findings of a run in order, and is then closed, even if there were none.

    It writes to `_console`, and must make users' text safe for its format.
    """

    # Whether other lines, such as diffs and summaries, may come between its own. If not, they go to
    # standard error, or are left out when the report itself goes there.
    shares_its_stream = False

    def __init__(self, console: Console, *, quiet: bool) -> None:
        self._console = console
        self._quiet = quiet

    @abstractmethod
    def finding(self, located: LocatedFinding) -> None:
        """Show one finding."""

    def unlisted(self, more: UnlistedFindings) -> None:  # noqa: B027
        """Say how many findings of a rule were past `--max-findings`."""

    def finish_file(self, path: str) -> None:  # noqa: B027
        """Take note that a file has no more findings."""

    def close(self) -> None:  # noqa: B027
        """Finish the output."""

    def remarks(self) -> Iterator[str]:
        """Yield lines for the summary, about the findings that were not shown."""
        return iter(())


class TextReporter(Reporter):
    """Shows each finding as a line for people and, unless `quiet`, an excerpt of the file."""

    shares_its_stream = True

    def finding(self, located: LocatedFinding) -> None:
        """Show one finding."""
        finding, paint = located.finding, self._console.paint
        color = RED if finding.severity == "error" else YELLOW
        place = paint(f"{printable(finding.path)}:{finding.line}:{finding.column}:", BOLD)
        label = "warning: " if finding.severity == "warning" else ""
        self._console.line(
            f"{place} {paint(finding.rule, BOLD, color)}: {label}{located.description}"
        )
        # A caret under a line end shows nothing.
        is_line_end = finding.rule in (rules.WHITESPACE, rules.FINAL_NEWLINE) and not located.after
        if not self._quiet and not is_line_end:
            self._excerpt(located, color)

    def _excerpt(self, located: LocatedFinding, color: str) -> None:
        """Show the text around a finding, with a caret under its place."""
        before = located.before.decode("utf-8", "replace")
        after = located.after.decode("utf-8", "replace")
        if not (before + after).strip():
            return
        if len(before) > _BEFORE:
            before = "..." + before[-_BEFORE + 3 :]
        if len(after) > _AFTER:
            after = after[: _AFTER - 3] + "..."
        before, after = before.replace("\t", " "), after.replace("\t", " ")
        console = self._console
        gutter = console.paint("  | ", DIM)
        console.line(gutter + printable(before + after))
        width = sum(map(_columns, console.as_shown(printable(before))))
        console.line(gutter + " " * width + console.paint("^", BOLD, color))

    def unlisted(self, more: UnlistedFindings) -> None:
        """Say how many findings of a rule were not shown."""
        self._console.line(self._console.paint(_unlisted_text(more), DIM))


class GithubReporter(Reporter):
    """Shows each finding as a workflow command, which GitHub Actions turns into an annotation."""

    shares_its_stream = True

    def finding(self, located: LocatedFinding) -> None:
        finding = located.finding
        place = f"line={finding.line},col={finding.column},title={finding.rule}"
        command = f"::{finding.severity} file={_github_path(finding.path)},{place}"
        # GitHub shows ten annotations of a kind, and of the rest logs only the message.
        shown_path = printable(_from_repository_root(finding.path))
        start = f"{shown_path}:{finding.line}:{finding.column}: {finding.rule}: "
        text = f"{command}::{_escape(start + located.description)}\n"
        self._console.write(text.encode("utf-8", "backslashreplace"))  # GitHub reads UTF-8

    def unlisted(self, more: UnlistedFindings) -> None:
        self._console.line(f"::notice::{_escape(_unlisted_text(more))}")


class JsonReporter(Reporter):
    """Shows the findings as one JSON array, written an element at a time, in ASCII."""

    _separator = b"["  # what goes before the next element

    def finding(self, located: LocatedFinding) -> None:
        finding = located.finding
        import json  # a clean run does not need it

        text = json.dumps({name: getattr(finding, name) for name in finding.__slots__})
        text = text.replace("##[", "#\\u0023[")  # the same string, but no workflow command
        self._console.write(self._separator + b"\n  " + text.encode())
        self._separator = b","

    def close(self) -> None:
        """End the array."""
        is_empty = self._separator == b"["
        self._console.write(b"[]\n" if is_empty else b"\n]\n")


REPORTERS: dict[str, type[Reporter]] = {
    "text": TextReporter,
    "json": JsonReporter,
    "github": GithubReporter,
}


def _unlisted_text(more: UnlistedFindings) -> str:
    """Return the line that says how many findings were not shown."""
    return (
        f"{printable(more.path)}: {more.count:,} more {more.rule} "
        f"finding{'' if more.count == 1 else 's'}; --max-findings 0 shows all"
    )


@lru_cache(maxsize=1)
def _github_path(path: str) -> str:
    """Return a path as the `file` of a workflow command.

    Only what could act on the log is escaped, or GitHub would not find the file.
    """
    name = _from_repository_root(path)
    name = re.sub("[%\r\n:,]", lambda match: f"%{ord(match[0]):02X}", name)
    return re.sub(_ACTS_ON_A_LOG, lambda match: printable(match[0]), name)


@lru_cache(maxsize=1)
def _from_repository_root(path: str) -> str:
    """Return a path from the root of its repository or workspace, or as given if it is in none."""
    real = paths.with_real_folder(path)
    roots = [
        paths.repository_of(os.curdir),
        paths.repository_of(os.path.dirname(real)),
        os.path.realpath(os.environ.get("GITHUB_WORKSPACE", os.curdir)),
    ]
    if path != paths.STDIN:
        for root in roots:
            if root and (relative := paths.below(root, real)):
                return relative
    return path.replace(os.sep, "/")


def _escape(text: str) -> str:
    """Escape a printable message for a workflow command. It has no line breaks left to escape."""
    return text.replace("%", "%25")


def _columns(char: str) -> int:
    """Return how many columns a character takes on a terminal."""
    if category(char) in ("Mn", "Me"):  # a combining mark
        return 0
    return 2 if east_asian_width(char) in ("W", "F") else 1
