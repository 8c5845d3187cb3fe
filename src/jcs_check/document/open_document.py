"""Chooses the kind of document."""

from jcs_check.document.json_document import Document
from jcs_check.options import Options
from jcs_check.storage.source import Source


def open_document(source: Source, options: Options) -> Document:
    if not options.lines:
        return Document(source, options)
    from jcs_check.document.json_lines import JsonLinesDocument  # a stage of its own

    return JsonLinesDocument(source, options)
