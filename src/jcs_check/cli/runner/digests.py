"""The work of `--digest` on one file."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice

from jcs_check.cli.process import UsageError
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import Result, findings_of, outcome_of
from jcs_check.cli.runner.modes import FileTask
from jcs_check.cli.runner.writing import emit
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.findings import rules
from jcs_check.findings.quoting import printable

_LINES_AT_ONCE = 1000


class DigestWork:
    """Prints the hash of a file or of each record, and compares it with `expected` if given."""

    def __init__(
        self, algorithm: str, expected: str | None, *, each: bool, settings: Settings
    ) -> None:
        try:
            new_hash(algorithm)
        except ValueError as error:
            raise UsageError(str(error)) from None
        self._algorithm = algorithm
        self._each = each
        self._to_terminal = bool(sys.stdout and sys.stdout.isatty())
        self._expectation = None
        if expected is not None:
            from jcs_check.cli.runner.expected_hash import ExpectedHash  # a stage of its own

            self._expectation = ExpectedHash(expected, algorithm, settings)

    def __call__(self, task: FileTask) -> Iterator[Result]:
        """Return the results for one file."""
        if self._each and not task.options.lines:
            raise OSError(errno.EINVAL, "--each is for JSON Lines; if the file is, pass --lines")
        return emit(task, self._output_each if self._each else partial(self._output, task))

    def _output_each(self, document: Document, rendering: Rendering) -> Iterator[Result]:
        """Yield a line `HASH  PATH:LINE` for each record."""
        lead, label = self._label(document.source.name)
        lines = (
            b"%b%b  %b:%d\n" % (lead, checksum.encode(), label, number)
            for number, checksum in rendering.digests(self._algorithm)
        )
        while text := b"".join(islice(lines, _LINES_AT_ONCE)):
            yield text
        yield outcome_of(rendering.report, document.source.name)

    def _output(self, task: FileTask, document: Document, rendering: Rendering) -> Iterator[Result]:
        """Yield the line `HASH  PATH`, and a finding if another hash was expected."""
        name, report = document.source.name, rendering.report
        checksum = rendering.digest(self._algorithm)
        lead, label = self._label(name)
        yield b"%b%b  %b\n" % (lead, checksum.encode(), label)
        if self._expectation:
            yield from self._expectation.notes(task)
            report = self._expectation.compare(document, rendering, checksum)
            yield from findings_of(report, name, only=rules.DIGEST)
        yield outcome_of(report, name)

    def _label(self, name: str) -> tuple[bytes, bytes]:
        """Return the mark that opens the line, and the escaped name, as `sha256sum` has them.

        `sha256sum -c` reads back only these three escapes, so only a terminal gets others.
        """
        name = name.replace(os.sep, "/")  # so that a list made on Windows works anywhere
        escaped = name.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r")
        escaped = printable(escaped) if self._to_terminal else escaped
        lead = b"" if escaped == name else b"\\"
        return lead, os.fsencode(escaped)
