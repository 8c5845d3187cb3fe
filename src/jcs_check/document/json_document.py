"""Defines the document that holds one JSON value, and can be checked or rendered."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from jcs_check.document.report import Report, check, report_if_canonical
from jcs_check.options import Options
from jcs_check.storage.source import CHUNK_SIZE, Source
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.encoding import DecodedText

if TYPE_CHECKING:
    from jcs_check.document.rendering import Rendering
    from jcs_check.document.workers import Workers


class Document:
    """A source together with the options under which it is read.

    It owns the source and a spool, which is temporary storage. Leaving its `with` block closes
    both, and its reports and renderings cannot be read after that. A document that was given the
    spool of another needs no closing of its own.
    """

    workers: Workers | None = None  # if set, they share the work on JSON Lines

    def __init__(self, source: Source, options: Options, spool: Spool | None = None) -> None:
        self.source = source
        self.options = options
        self.spool = Spool() if spool is None else spool
        try:
            self.text = DecodedText(source, options)
        except BaseException:
            source.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.spool.close()
        self.source.close()

    def under(self, options: Options) -> Document:
        """Return the same source under other options, open for as long as this document is."""
        other = type(self)(self.source, options, self.spool)
        other.workers = self.workers
        return other

    def records(self, *, skips_unchanged: bool = False) -> Iterator[Document]:
        """Yield each record as a document, open until the next is asked for. Here there is one.

        With `skips_unchanged`, records in which a fix changes only whitespace may be left out.
        """
        yield self

    def loses_its_layout(self) -> bool:
        """Return whether the text starts with several lines, and a fix would put them on one."""
        if self.options.indent is not None or self.options.lines:
            return False
        return b"\n" in self.text.window(0, CHUNK_SIZE).strip()

    def check(self, *, wants_fixable: bool = True) -> Report:
        """Read the document and return its findings, with or without the fixable errors."""
        return check(self.text, self.options, self.spool, wants_fixable=wants_fixable)

    def report_if_canonical(self) -> Report | None:
        """Return the warnings if the document needs no fix, or None if it may need one.

        A hook's files seldom do, and a check costs much less than writing and comparing.
        """
        return report_if_canonical(self.text, self.options, self.spool)

    def render(self, *, gives_up: bool = False) -> Rendering:
        """Return the canonical bytes, with a report of the unfixable errors and the warnings.

        With `gives_up`, it may raise Refused at the first such error, and look for no more.
        """
        from jcs_check.document.write_pass import render  # a stage that a check does not need

        return render(self.text, self.options, self.spool, gives_up=gives_up)
