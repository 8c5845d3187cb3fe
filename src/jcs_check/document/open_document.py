"""Opens a source as one JSON value or as JSON Lines, as the options say."""

from jcs_check.document.json_document import Document
from jcs_check.options import Options
from jcs_check.storage.source import Source


def open_document(source: Source, options: Options) -> Document:
    """Return the document for a source. Closing it closes the source."""
    if not options.lines:
        return Document(source, options)
    from jcs_check.document.json_lines import JsonLinesDocument  # most runs do not need it

    source.may_grow = True
    return JsonLinesDocument(source, options)
