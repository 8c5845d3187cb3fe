"""A file as git should show it: as written, one member a line."""

from __future__ import annotations

import sys
from collections.abc import Iterator

from jcs_check.document.open_document import open_document
from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.preview.diff.original_text import DEEPEST_INDENT
from jcs_check.profiles.layout import Indenter, lay_out
from jcs_check.storage.source import Source


def for_git(source: Source, *, lines: bool) -> Iterator[bytes]:
    """A duplicate or a number of any kind is shown as it is. What is not JSON is copied."""
    with open_document(source, Options(lines=lines, max_string_bytes=sys.maxsize)) as document:
        found = document.check(wants_fixable=False).counts
        if found.keys() & {rules.SYNTAX, rules.LIMIT, rules.ENCODING}:
            yield from source.chunks()
            return
        for record in document.records():
            yield from lay_out(record.text.chunks(), Indenter(b"  ", deepest=DEEPEST_INDENT))
            yield b"\n"
