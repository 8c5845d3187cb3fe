"""One way to show findings for each `--format`."""

from __future__ import annotations

import json
from unicodedata import category, east_asian_width

from jcs_check.checker.locate import Located
from jcs_check.cli.output.console import BOLD, DIM, RED, YELLOW, Console
from jcs_check.cli.results import Unlisted
from jcs_check.findings import rules
from jcs_check.findings.finding import describe
from jcs_check.findings.quoting import printable

_BEFORE, _AFTER = 40, 32  # characters of an excerpt on each side of the place


class TextReporter:
    def __init__(self, console: Console, *, quiet: bool) -> None:
        self._console = console
        self._quiet = quiet

    def finding(self, located: Located) -> None:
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

    def _excerpt(self, located: Located, color: str) -> None:
        before, after = (text.decode("utf-8", "replace") for text in located[1:])
        if not (before + after).strip():
            return
        before = before if len(before) <= _BEFORE else "..." + before[-_BEFORE + 3 :]
        after = after if len(after) <= _AFTER else after[: _AFTER - 3] + "..."
        before, after = before.replace("\t", " "), after.replace("\t", " ")
        console = self._console
        gutter = console.paint("  | ", DIM)
        console.line(gutter + printable(before + after))
        width = sum(map(_columns, console.spell(printable(before))))
        console.line(gutter + " " * width + console.paint("^", BOLD, color))

    def unlisted(self, more: Unlisted) -> None:
        self._console.line(self._console.paint(_unlisted_text(more), DIM))

    def close(self) -> None:
        """Finish the output."""


class GithubReporter(TextReporter):
    def finding(self, located: Located) -> None:
        finding = located.finding
        path = _escape(printable(finding.path)).replace(":", "%3A").replace(",", "%2C")
        place = f"file={path},line={finding.line},col={finding.column},title={finding.rule}"
        self._console.line(f"::{finding.severity} {place}::{_escape(describe(finding))}")

    def unlisted(self, more: Unlisted) -> None:
        self._console.line(f"::notice::{_escape(_unlisted_text(more))}")


class JsonReporter(TextReporter):
    """Writes the array an element at a time, in ASCII."""

    _lead = b"["

    def finding(self, located: Located) -> None:
        finding = located.finding
        text = json.dumps({name: getattr(finding, name) for name in finding.__slots__})
        self._console.write(self._lead + b"\n  " + text.replace("##[", "#\\u0023[").encode())
        self._lead = b","

    def unlisted(self, more: Unlisted) -> None:
        """The array holds findings and nothing else."""

    def close(self) -> None:
        self._console.write(b"[]\n" if self._lead == b"[" else b"\n]\n")


REPORTERS = {"text": TextReporter, "json": JsonReporter, "github": GithubReporter}


def _unlisted_text(more: Unlisted) -> str:
    return (
        f"{printable(more.path)}: {more.count:,} more {more.rule} "
        f"finding{'' if more.count == 1 else 's'}; --max-findings 0 shows all"
    )


def _escape(text: str) -> str:
    """Line breaks, the only other thing that a workflow command escapes, are gone by now."""
    return text.replace("%", "%25")


def _columns(char: str) -> int:
    return 0 if category(char) in ("Mn", "Me") else 2 if east_asian_width(char) in "WF" else 1
