"""Canonicalizes a short text as a single batch, which saves setting up a `Document`.

The checks and the serializer are the usual ones. This shortcut reports nothing: it
gives up on any text that might be refused, and the caller then opens a `Document`.
"""

from __future__ import annotations

from jcs_check import shortcuts
from jcs_check.checker.checks import Checks
from jcs_check.options import Options
from jcs_check.profiles.layout import with_spaces
from jcs_check.storage import source
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.encoding import is_utf8
from jcs_check.tokenizer.parser import EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import CountingTally
from jcs_check.writer.assemble import DuplicateKey
from jcs_check.writer.batched_records import serialize_values


def canonicalize_short_text(text: bytes | str, options: Options) -> bytes | None:
    """Return the canonical bytes, or None if this text or these options need a `Document`."""
    is_served = shortcuts.SHORT_TEXT.serves(options) and options.final_newline == "forbid"
    if len(text) > source.CHUNK_SIZE or not is_served:
        return None
    data = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    if not data.isascii() and not is_utf8([data]):
        return None
    tally = CountingTally(options, Spool(), wants_fixable=False)
    batch = Checks(tally, shortcuts.KEYS_BY_WRITER).whole(Segment(0, data), EventParser())
    if not batch or tally.refused:
        return None
    try:
        (compact,) = serialize_values(batch, options)
    except DuplicateKey:
        return None
    return with_spaces(compact.encode()) if options.is_spaced else compact.encode()
