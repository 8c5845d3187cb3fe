"""Defines a finding, and the error that carries the findings of a refused document."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from jcs_check.findings.quoting import printable, shorten

_POINTER_WIDTH = 200

Severity = Literal["error", "warning"]


@dataclass(frozen=True, slots=True)
class Finding:
    """One error or warning about a document. Its fields are those of the JSON report."""

    path: str
    rule: str
    severity: Severity
    fixable: bool
    line: int
    column: int
    offset: int
    pointer: str
    message: str

    def __str__(self) -> str:
        return f"{printable(self.path)}:{self.line}:{self.column}: {self.rule}: {describe(self)}"


def describe(finding: Finding) -> str:
    """Return the finding's message followed by its pointer, safe to print."""
    where = f" (at {shorten(finding.pointer, _POINTER_WIDTH)})" if finding.pointer else ""
    return printable(finding.message + where)


def refusal(path: str, rule: str, message: str, pointer: str = "") -> Finding:
    """Return an unfixable error that concerns no one place, and so stands at line 1."""
    return Finding(path, rule, "error", False, 1, 1, 0, pointer, message)


def first_error(findings: Iterable[Finding]) -> Finding:
    """Return the first finding that is no warning. There must be one."""
    return next(finding for finding in findings if finding.severity == "error")


class CanonicalizationError(ValueError):
    """The input has no canonical form. `findings` holds its unfixable errors and warnings."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = list(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        errors = [finding for finding in self.findings if finding.severity == "error"]
        more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
        return f"{errors[0]}{more}" if errors else "the document was refused"
