"""Opens a document as one side of a comparison or a merge."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.document.json_document import Document
from jcs_check.document.open_document import open_document
from jcs_check.document.rendering import Rendering
from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.storage.source import Source


def open_side(source: Source, options: Options) -> Document:
    """Open a document whose canonical bytes will be compared with another's.

    A number that would be rounded is refused, or two amounts could pass for the same. Values
    are compared without any whitespace, even that of their form.
    """
    exact = options.refusing(rules.NUMBER_ROUNDING)
    return open_document(source, exact.in_profile_order()._replace(is_spaced=False))


def as_one_value(rendering: Rendering, options: Options) -> Iterator[bytes]:
    """Yield a document's canonical bytes. JSON Lines become an array of their records."""
    if not options.lines:
        yield from rendering.canonical()
        return
    held = b"["  # one chunk waits, since the last must lose its comma
    for chunk in filter(None, rendering.canonical()):
        yield held
        held = chunk.replace(b"\n", b",")
    yield held.removesuffix(b",") + b"]"
