"""The comparison that `--digest --expect HASH` makes."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.cli.process import UsageError
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import Note
from jcs_check.cli.runner.modes import FileTask
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refusal, Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import quote
from jcs_check.hashes.hash_text import HashParser
from jcs_check.hashes.mismatch_causes import SoughtHash, explain


class ExpectedHash:
    """The hash that the user gave. Raises UsageError if it is no hash of this algorithm."""

    def __init__(self, text: str, algorithm: str, settings: Settings) -> None:
        self._settings = settings  # it cannot be pickled, but one document needs no worker
        try:
            self._sought = SoughtHash(algorithm, HashParser(algorithm).parse_expected(text))
        except ValueError as error:
            raise UsageError(f"--expect: {error}") from None

    def notes(self, task: FileTask) -> Iterator[Note]:
        """Yield a note if a configuration, which the user may not know of, narrowed the hash."""
        effects = []
        configured = self._settings.configured_parts(task.path)
        if "select" in configured:
            effects.append(f"covers only {quote(format_pointer(task.options.select or ()))}")
        if "omit" in configured:
            pointers = [quote(format_pointer(steps)) for steps in task.options.omit]
            effects.append(f"leaves out {', '.join(pointers)}")
        if effects:
            yield Note(
                f"{task.name}: the hash {' and '.join(effects)}, because of "
                f"{' and '.join(configured)} in {self._settings.home.path}; "
                "--no-config drops that, and every other setting"
            )

    def compare(self, document: Document, rendering: Rendering, actual: str) -> Report:
        """Return the rendering's report, with an error that says why if `actual` differs."""
        if actual == self._sought.value:
            return rendering.report
        cause = explain(document, rendering, self._sought)
        return rendering.report.with_refusal(Refusal(rules.DIGEST, f"the hash differs; {cause}"))
