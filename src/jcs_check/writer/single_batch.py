"""Serializes values that are whole within one batch. They need no frames and no spool."""

from __future__ import annotations

from jcs_check.options import Options
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.writer.assemble import Assembler


def serialize_values(batch: Batch, options: Options) -> list[str]:
    """Return the compact text of each top-level value in the batch. Raises DuplicateKey."""
    sort_keys = SortKeyMapper(options)
    (siblings,) = Assembler(options.profile.serialize_string, sort_keys).assemble(
        sort_keys.apply(batch.events, batch),
        iter(batch.canonical_literals()),
        batch.needs_no_escapes,
    )
    return siblings.values
