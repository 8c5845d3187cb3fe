"""One way to show findings for each `--format`."""

from __future__ import annotations

import json
import os
import re
from functools import lru_cache
from unicodedata import category, east_asian_width

from jcs_check.checker.locate import LocatedFinding
from jcs_check.cli import paths
from jcs_check.cli.output.console import BOLD, DIM, RED, YELLOW, Console
from jcs_check.cli.results import UnlistedFindings
from jcs_check.findings import rules
from jcs_check.findings.finding import describe
from jcs_check.findings.quoting import printable

_BEFORE, _AFTER = 40, 32  # characters of an excerpt on each side of the place
_ACTS_ON_A_LOG = r"[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]|##\["


class TextReporter:
    def __init__(self, console: Console, *, quiet: bool) -> None:
        self._console = console
        self._quiet = quiet

    def finding(self, located: LocatedFinding) -> None:
        finding, paint = located.finding, self._console.paint
        color = RED if finding.severity == "error" else YELLOW
        place = paint(f"{printable(finding.path)}:{finding.line}:{finding.column}:", BOLD)
        label = "warning: " if finding.severity == "warning" else ""
        self._console.line(
            f"{place} {paint(finding.rule, BOLD, color)}: {label}{describe(finding)}"
        )
        # A caret under a line end shows nothing.
        is_line_end = finding.rule in (rules.WHITESPACE, rules.FINAL_NEWLINE) and not located.after
        if not self._quiet and not is_line_end:
            self._excerpt(located, color)

    def _excerpt(self, located: LocatedFinding, color: str) -> None:
        before, after = (text.decode("utf-8", "replace") for text in located[1:])
        if not (before + after).strip():
            return
        before = before if len(before) <= _BEFORE else "..." + before[-_BEFORE + 3 :]
        after = after if len(after) <= _AFTER else after[: _AFTER - 3] + "..."
        before, after = before.replace("\t", " "), after.replace("\t", " ")
        console = self._console
        gutter = console.paint("  | ", DIM)
        console.line(gutter + printable(before + after))
        width = sum(map(_columns, console.as_shown(printable(before))))
        console.line(gutter + " " * width + console.paint("^", BOLD, color))

    def unlisted(self, more: UnlistedFindings) -> None:
        self._console.line(self._console.paint(_unlisted_text(more), DIM))

    def close(self) -> None:
        """Finish the output."""


class GithubReporter(TextReporter):
    def finding(self, located: LocatedFinding) -> None:
        finding = located.finding
        place = f"line={finding.line},col={finding.column},title={finding.rule}"
        command = f"::{finding.severity} file={_github_path(finding.path)},{place}"
        text = f"{command}::{_escape(describe(finding))}\n"
        self._console.write(text.encode("utf-8", "backslashreplace"))  # as the runner reads it

    def unlisted(self, more: UnlistedFindings) -> None:
        self._console.line(f"::notice::{_escape(_unlisted_text(more))}")


class JsonReporter(TextReporter):
    """Writes the array an element at a time, in ASCII."""

    _lead = b"["

    def finding(self, located: LocatedFinding) -> None:
        finding = located.finding
        text = json.dumps({name: getattr(finding, name) for name in finding.__slots__})
        self._console.write(self._lead + b"\n  " + text.replace("##[", "#\\u0023[").encode())
        self._lead = b","

    def unlisted(self, more: UnlistedFindings) -> None:
        """The array holds findings and nothing else."""

    def close(self) -> None:
        self._console.write(b"[]\n" if self._lead == b"[" else b"\n]\n")


REPORTERS = {"text": TextReporter, "json": JsonReporter, "github": GithubReporter}


def _unlisted_text(more: UnlistedFindings) -> str:
    return (
        f"{printable(more.path)}: {more.count:,} more {more.rule} "
        f"finding{'' if more.count == 1 else 's'}; --max-findings 0 shows all"
    )


@lru_cache(maxsize=1)
def _github_path(path: str) -> str:
    """From the repository's root, and in its own characters, or GitHub cannot find the file."""
    real = paths.with_real_folder(path)
    roots = [
        paths.repository_of(os.curdir),
        paths.repository_of(os.path.dirname(real)),
        os.path.realpath(os.environ.get("GITHUB_WORKSPACE", os.curdir)),
    ]
    inside = next(filter(None, (paths.below(root, real) for root in roots if root)), None)
    name = inside if inside and path != paths.STDIN else path.replace(os.sep, "/")
    name = re.sub("[%\r\n:,]", lambda char: f"%{ord(char[0]):02X}", name)
    return re.sub(_ACTS_ON_A_LOG, lambda text: printable(text[0]), name)


def _escape(text: str) -> str:
    """Line breaks, the only other thing that a workflow command escapes, are gone by now."""
    return text.replace("%", "%25")


def _columns(char: str) -> int:
    return 0 if category(char) in ("Mn", "Me") else 2 if east_asian_width(char) in "WF" else 1
