"""A source that holds one JSON value, and the two passes over it: checking and rendering."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from jcs_check.document.report import Report, check
from jcs_check.options import Options
from jcs_check.storage.source import Source
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.encoding import DecodedText

if TYPE_CHECKING:
    from jcs_check.document.rendering import Rendering


class Document:
    """Owns the source and the temporary storage. Its results can be read until it is closed.

    One that is given another's spool needs no closing of its own.
    """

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
        """The same source under other options, open for as long as this document is."""
        return type(self)(self.source, options, self.spool)

    def records(self, *, skips_unchanged: bool = False) -> Iterator[Document]:
        """The documents that it holds, each open until the next is asked for.

        With `skips_unchanged`, those in which a fix changes only whitespace may be left out.
        """
        yield self

    def check(self, *, wants_fixable: bool = True) -> Report:
        return check(self.text, self.options, self.spool, wants_fixable=wants_fixable)

    def render(self) -> Rendering:
        """Work out the canonical bytes. Their report has only unfixable errors and warnings."""
        from jcs_check.document.write_pass import render  # a stage that a check does not need

        return render(self.text, self.options, self.spool)
