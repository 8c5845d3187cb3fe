"""Keeps a long text report short, so that the errors that need a person stand out."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from jcs_check.cli.output.console import BOLD, Console
from jcs_check.cli.output.reporters import TextReporter
from jcs_check.cli.process import under_pre_commit
from jcs_check.cli.results import UnlistedFindings
from jcs_check.findings.quoting import plural, printable

if TYPE_CHECKING:
    from jcs_check.checker.locate import LocatedFinding

_FILES_IN_FULL = 3


class FoldingReporter(TextReporter):
    """Shows what many files have in common for the first few of them, and then only counts it.

    For its fixable errors, a later file gets one line: `d.json: 3 fixable errors (3 key-order)`.
    The later warnings of a rule get one line in the summary, unless the rule is `never_folded`.
    Errors that need a person are always shown.
    """

    def __init__(self, console: Console, never_folded: Container[str] = ()) -> None:
        super().__init__(console, quiet=False)
        self._never_folded = never_folded
        self._files_with_fixable_errors = 0
        self._files_by_warning: dict[str, list[str]] = {}
        self._folded_warnings = Counter[str]()
        # About the current file: its fixable errors by rule, and the rules of its other findings.
        self._fixable_counts = Counter[str]()
        self._other_rules: set[str] = set()

    def finding(self, located: LocatedFinding) -> None:
        """Show a finding, or only count it."""
        finding, rule = located.finding, located.finding.rule
        if finding.fixable:
            self._fixable_counts[rule] += 1
            if self._folds_fixable_errors():
                return
        elif rule not in self._other_rules:
            self._other_rules.add(rule)
            if finding.severity == "warning" and rule not in self._never_folded:
                self._files_by_warning.setdefault(rule, []).append(finding.path)
        if finding.severity == "warning" and self._folds_warnings(rule):
            self._folded_warnings[rule] += 1
        else:
            super().finding(located)

    def unlisted(self, more: UnlistedFindings) -> None:
        """Say how many findings of a rule were not listed, or add them to the folded ones."""
        # The rule alone does not tell: some `encoding` errors are fixable and some are not.
        are_fixable = more.rule in self._fixable_counts and more.rule not in self._other_rules
        if are_fixable and self._folds_fixable_errors():
            self._fixable_counts[more.rule] += more.count
        elif more.are_warnings and self._folds_warnings(more.rule):
            self._folded_warnings[more.rule] += more.count
        else:
            super().unlisted(more)

    def finish_file(self, path: str) -> None:
        """Show the line that stands for a file's folded errors, if it has any."""
        counts = self._fixable_counts
        if counts:
            if self._folds_fixable_errors():
                place = self._console.paint(f"{printable(path)}:", BOLD)
                by_rule = ", ".join(f"{count:,} {rule}" for rule, count in counts.most_common())
                self._console.line(f"{place} {plural(counts.total(), 'fixable error')} ({by_rule})")
            self._files_with_fixable_errors += 1
        counts.clear()
        self._other_rules.clear()

    def remarks(self) -> Iterator[str]:
        """Yield a line for each rule whose warnings were folded, and say how to see everything."""
        for rule, count in self._folded_warnings.items():
            paths = self._files_by_warning[rule][_FILES_IN_FULL:]
            warnings = plural(count, f"more {rule} warning")
            yield printable(f"{warnings} in {_describe_files(paths)}.")
        has_folded = self._folded_warnings or self._files_with_fixable_errors > _FILES_IN_FULL
        if has_folded and not under_pre_commit():  # whose user cannot pass an option
            yield "Some findings were only counted; --verbose lists them."

    def _folds_fixable_errors(self) -> bool:
        """Return whether enough files have had their fixable errors shown in full."""
        return self._files_with_fixable_errors >= _FILES_IN_FULL

    def _folds_warnings(self, rule: str) -> bool:
        """Return whether enough files before this one have had this warning shown."""
        return len(self._files_by_warning.get(rule, ())) > _FILES_IN_FULL


def _describe_files(paths: list[str]) -> str:
    """Name one file, or count several and name the deepest folder that holds them all."""
    if len(paths) == 1:
        return paths[0]
    folder = ""
    with suppress(ValueError):  # they have none in common
        folder = os.path.commonpath(list(map(os.path.dirname, paths)))
    return plural(len(paths), "file") + (f" below {folder}" if folder else "")
