"""The comparison that `--digest --expect HASH` makes."""

from __future__ import annotations

from jcs_check.cli.process import UsageError
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refusal, Report
from jcs_check.findings import rules
from jcs_check.hashes.hash_text import HashParser
from jcs_check.hashes.mismatch_causes import SoughtHash, explain


class ExpectedHash:
    """The hash that the user gave. Raises UsageError if it is no hash of this algorithm."""

    def __init__(self, text: str, algorithm: str) -> None:
        try:
            self._sought = SoughtHash(algorithm, HashParser(algorithm).parse_expected(text))
        except ValueError as error:
            raise UsageError(f"--expect: {error}") from None

    def compare(self, document: Document, rendering: Rendering, actual: str) -> Report:
        """Return the rendering's report, with an error that says why if `actual` differs."""
        if actual == self._sought.value:
            return rendering.report
        cause = explain(document, rendering, self._sought)
        return rendering.report.with_refusal(Refusal(rules.DIGEST, f"the hash differs; {cause}"))
