"""Keeps a long text report short, so that the errors that need a person stand out."""

from __future__ import annotations

from collections import Counter

from jcs_check.checker.locate import LocatedFinding
from jcs_check.cli.output.console import BOLD, Console
from jcs_check.cli.output.reporters import TextReporter
from jcs_check.cli.results import UnlistedFindings
from jcs_check.findings.quoting import plural, printable

_FILES_IN_FULL = 3


class FoldingReporter(TextReporter):
    """Shows the fixable errors of the first few files that have any, and only counts the rest.

    Each later file gets one line: `d.json: 3 fixable errors (2 key-order, 1 whitespace)`.
    Unfixable errors and warnings are always shown.
    """

    def __init__(self, console: Console) -> None:
        super().__init__(console, quiet=False)
        self._files_with_fixable_errors = 0
        # About the current file: its fixable errors by rule, and the rules of its other findings.
        self._fixable_counts = Counter[str]()
        self._other_rules: set[str] = set()

    def finding(self, located: LocatedFinding) -> None:
        """Show a finding, or only count it."""
        finding = located.finding
        if finding.fixable:
            self._fixable_counts[finding.rule] += 1
            if self._is_folding():
                return
        else:
            self._other_rules.add(finding.rule)
        super().finding(located)

    def unlisted(self, more: UnlistedFindings) -> None:
        """Say how many findings of a rule were not listed, or add them to the folded ones."""
        # The rule alone does not tell: some `encoding` errors are fixable and some are not.
        are_fixable = more.rule in self._fixable_counts and more.rule not in self._other_rules
        if are_fixable and self._is_folding():
            self._fixable_counts[more.rule] += more.count
        else:
            super().unlisted(more)

    def finish_file(self, path: str) -> None:
        """Show the line that stands for a file's folded errors, if it has any."""
        counts = self._fixable_counts
        if counts:
            if self._is_folding():
                place = self._console.paint(f"{printable(path)}:", BOLD)
                by_rule = ", ".join(f"{count:,} {rule}" for rule, count in counts.most_common())
                self._console.line(f"{place} {plural(counts.total(), 'fixable error')} ({by_rule})")
                self.has_folded = True
            self._files_with_fixable_errors += 1
        counts.clear()
        self._other_rules.clear()

    def _is_folding(self) -> bool:
        """Return whether enough files have had their fixable errors shown in full."""
        return self._files_with_fixable_errors >= _FILES_IN_FULL
