"""Serializes values that are whole within one batch. They need no frames and no spool."""

from __future__ import annotations

from jcs_check.options import Options
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import Event
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.writer.assemble import Assembler


def serialize_values(
    events: list[Event], literals: list[str], batch: Batch, options: Options
) -> list[str]:
    """Return the canonical text of each top-level value in the events. Raises DuplicateKey.

    The events are the batch's, or a part of them, and `literals` has the text of their literals.
    """
    sort_keys = SortKeyMapper(options, options.select or ())
    assembler = Assembler(options.profile.serialize_string, sort_keys)
    (siblings,) = assembler.assemble(
        sort_keys.apply(events, batch), iter(literals), batch.needs_no_escapes
    )
    return siblings.values
