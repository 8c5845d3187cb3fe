"""Spells values that are whole within one batch. They need no frames and no spool."""

from __future__ import annotations

from jcs_check.options import Options
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.ordering import Ordering
from jcs_check.tokenizer.parser import Event
from jcs_check.writer.assemble import Assembler


def spell_values(
    events: list[Event], words: list[str], batch: Batch, options: Options
) -> list[str]:
    """The canonical text of each. Raises DuplicateKey."""
    ordering = Ordering(options, options.select or ())
    assembler = Assembler(options.profile.spell_string, ordering)
    (stretch,) = assembler.assemble(
        ordering.apply(events, batch), iter(words), batch.needs_no_escapes
    )
    return stretch.values
