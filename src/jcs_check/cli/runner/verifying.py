"""The work of `jcs-verify` on one file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from jcs_check.cli import results
from jcs_check.cli.results import FileState, Note, Outcome, Result, findings_of
from jcs_check.cli.runner.modes import FileTask
from jcs_check.document.json_document import Document
from jcs_check.document.report import Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer, parse_pointer
from jcs_check.findings.quoting import plural, printable
from jcs_check.signing.verifier import Verifier

if TYPE_CHECKING:
    from jcs_check.hashes.chain_options import ChainOptions


@dataclass(frozen=True)
class VerifyWork:
    """Checks one file's signatures, its hashes, or both, and yields the results."""

    verifier: Verifier | None
    chain: ChainOptions | None
    records: str | None  # the pointer of the array that holds them
    key_names: list[str]  # of the verifier's keys, or none if no key is to be named
    shows_hash: bool
    folds: bool

    def __call__(self, task: FileTask) -> Iterator[Result]:
        reports: list[Report] = []
        signers = Counter[int]()
        outline = caveats = ""
        with task.open() as whole:
            document = whole.under(task.options.with_records_at(self.records))
            if self.verifier:
                reports.append(self.verifier.verify(document, signers))
            if self.chain:
                from jcs_check.hashes.chains import verify_chain  # a stage of its own

                result = verify_chain(document, self.chain)
                reports.append(result.report)
                outline, caveats = result.summary, result.caveats
                yield from results.notes_about_omissions(task.name, result.misses)
            yield from self._findings(reports[0], document)
            # Both reports have the findings about the JSON itself, which are shown once.
            for rule in sorted(reports[-1].counts.keys() - reports[0].counts.keys()):
                yield from self._findings(reports[-1], document, only=rule)
        if any(report.refused for report in reports):
            yield Outcome(task.name, FileState.REFUSED)
            return
        if self.key_names:
            yield Note(f"{task.name}: {self._describe(signers, reports[0].record_count)}")
        if outline and self.shows_hash:
            yield f"{printable(task.name)}: {outline}\n".encode()
        elif caveats:
            yield Note(f"{task.name}: {caveats}")
        yield Outcome(task.name, FileState.CLEAN)

    def _describe(self, signers: Counter[int], record_count: int) -> str:
        """Return which keys verified a file, and for a log how many of its records each."""
        names = [
            self.key_names[index] + (f" ({plural(count, 'record')})" if record_count > 1 else "")
            for index, count in sorted(signers.items())
        ]
        return f"verified by {' and '.join(names)}"

    def _findings(self, report: Report, document: Document, only: str = "") -> Iterator[Result]:
        """Yield a report's findings, but an error that every record has only for the first."""
        name, count = document.source.name, report.record_count
        common = self._errors_of_every_record(report, document) if self.folds else set()
        if only:
            common &= {only}
        shown: set[tuple[str, str]] = set()
        for result in findings_of(report, name, only):
            if isinstance(result, results.UnlistedFindings):
                if result.rule not in common:
                    yield result
                continue
            kind = result.finding.rule, _pointer_in_record(result.finding.pointer, document)
            if result.finding.rule not in common or kind not in shown:
                shown.add(kind)
                yield result
        for rule in sorted(common):
            yield Note(
                f"{name}: {report.counts[rule]:,} {rule} errors like that, in {count:,} records. "
                "When all fail alike, the options may not fit the log; "
                "--verbose lists more"
            )

    def _errors_of_every_record(self, report: Report, document: Document) -> set[str]:
        """Return the rules of which each record has an error, all at the same pointers.

        Only the first errors have a pointer, so the rest are judged by their count.
        """
        if report.record_count < 2 or not report.refused:
            return set()
        listed: dict[str, set[str]] = {rule: set() for rule in report.error_rules}
        for finding in (located.finding for located in report):
            if finding.rule in listed:
                listed[finding.rule].add(_pointer_in_record(finding.pointer, document))
        return {
            rule for rule, pointers in listed.items() if self._is_in_all(report, rule, pointers)
        }

    def _is_in_all(self, report: Report, rule: str, pointers: set[str]) -> bool:
        """Return whether a rule has as many errors as if each record had one at each pointer."""
        due = dict.fromkeys(pointers, report.record_count)
        if self.chain and rule == rules.DIGEST:
            link = format_pointer(self.chain.link_at) if self.chain.link_at else None
            if "" in due:  # the one error of --expect
                due[""] = 1
            if link in due:  # the first record's link is compared with nothing
                due[link] -= 1
            # If the own hashes are right, then so are the options, and each wrong link matters.
            if self.chain.hash_at and pointers <= {link, ""}:
                return False
        return sum(due.values()) == report.counts[rule] > len(due)


def _pointer_in_record(pointer: str, document: Document) -> str:
    """Return a finding's pointer without the steps that lead to its record."""
    array = document.options.records_at
    return pointer if array is None else format_pointer(parse_pointer(pointer)[len(array) + 1 :])
