"""The one road: takes each batch of a text through every check. Every pass reads through here.

    text -> parser -> limits -> numbers, strings, whitespace -> keys -> the pass

A pass makes a `Checks`, and gets validated batches from it: those of a `stream`, or the one batch
of a `whole` short text or a `group` of records. The findings are then in `tally`.

The key check costs a fifth of a write, and the writer must sort the keys anyway. So a pass may name
the shortcut under which it notices faulty keys itself. This module then skips the key check, unless
an option is on, or a rule applies, that the shortcut does not list.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.shortcuts import Shortcut
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.parser import ElementsParser, EventParser
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.stream import Tokenizer, whole_batch
from jcs_check.tokenizer.tally import Tally

if TYPE_CHECKING:
    from jcs_check.tokenizer.record_groups import RecordGroup


class Checks:
    """All the checks on one text. They add their findings to the tally, under its options."""

    def __init__(self, tally: Tally, keys_by: Shortcut | None = None) -> None:
        self.tally = tally
        is_served = keys_by is not None and keys_by.serves(tally.options)
        # A writer only notices that there is a finding. To list fixable ones takes the check.
        self.skips_keys = is_served and not tally.wants_fixable
        self._keys = None if self.skips_keys else KeyChecker(tally)

    def stream(self, text: DecodedText, *, keeps_text: bool = False) -> Iterator[Batch]:
        """Yield a text's batches. A long string's text is dropped, unless it `keeps_text`."""
        tokenizer = Tokenizer(text, self.tally, keeps_text=keeps_text)
        self.whitespace = tokenizer.whitespace  # for the writer: it learns the text's line ends
        for batch in tokenizer:
            self._check_events(batch)
            yield batch
        if self._keys:
            self._keys.finish()

    def whole(self, segment: Segment, parser: EventParser) -> Batch | None:
        """Return a short text as one batch, or None if only a stream can say what is wrong."""
        batch = whole_batch(segment, parser, self.tally)
        if batch:
            self._check_events(batch)
        return batch

    def group(self, group: RecordGroup) -> Batch | None:
        """Return a group's records as one batch, or None if they must be read one by one."""
        segment = group.joined(self.tally)
        batch = self.whole(segment, ElementsParser()) if segment else None
        # `olpc` writes \n in a string raw, and the record would then be taken for two lines.
        return None if self.tally.has_raw_line_break else batch

    def check_skipped_keys(self, batch: Batch) -> None:
        """Check the keys of the one batch after all, since the writer may have met a fault."""
        if self.skips_keys:
            KeyChecker(self.tally).feed(batch)

    def _check_events(self, batch: Batch) -> None:
        """Run the checks that follow the events from batch to batch. A new one goes here.

        It must report while it is fed, since nothing calls it at the end of the text.
        """
        if self._keys:
            self._keys.feed(batch)
