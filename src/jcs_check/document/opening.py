"""Chooses the kind of document."""

from jcs_check.document.single import Document
from jcs_check.options import Options
from jcs_check.storage.source import Source


def open_document(source: Source, options: Options) -> Document:
    if not options.lines:
        return Document(source, options)
    from jcs_check.document.lines import Lines  # a stage of its own

    return Lines(source, options)
