"""The pass that checks a document, and what any pass has found."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from jcs_check.checker.object_keys import Checker
from jcs_check.options import Options
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.encoding import Text
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import Tally

if TYPE_CHECKING:
    from jcs_check.checker.locate import Located


class Refusal(NamedTuple):
    """An unfixable error about the document as a whole."""

    rule: str
    message: str
    pointer: str = ""
    offset: int = 0


class Report:
    """Counts are at hand. Iterating locates the findings that are listed, in a second pass."""

    def __init__(
        self,
        text: Text,
        options: Options,
        tally: Tally,
        spool: Spool,
        refusal: Refusal | None = None,
    ) -> None:
        self._text, self._options, self._tally, self._spool = text, options, tally, spool
        self._refusal = refusal

    def with_refusal(self, refusal: Refusal) -> "Report":
        return Report(self._text, self._options, self._tally, self._spool, refusal)

    @property
    def is_empty(self) -> bool:
        return not (self._tally.counts or self._tally.stop or self._refusal)

    @property
    def has_errors(self) -> bool:
        return self._tally.has_errors or self._refusal is not None

    @property
    def refused(self) -> bool:
        return self._tally.refused or self._refusal is not None

    def has(self, rule: str) -> bool:
        return rule in self._tally.counts or bool(self._refusal and self._refusal.rule == rule)

    def is_error(self, rule: str) -> bool:
        return self._tally.is_error(rule)

    def unlisted(self) -> dict[str, int]:
        """How many findings of each rule are past the limit."""
        limit = self._options.max_findings
        return {rule: n - limit for rule, n in sorted(self._tally.counts.items()) if 0 < limit < n}

    def __iter__(self) -> Iterator["Located"]:
        if self.is_empty:
            return
        from jcs_check.checker import locate  # a stage that a clean run does not need

        yield from locate.locate(self._text, self._options, self._tally, self._spool)
        if self._refusal:
            yield locate.at_start(self._text.source.name, *self._refusal)


def check(text: Text, options: Options, spool: Spool, *, wants_fixable: bool) -> Report:
    tally = Tally(options, spool, wants_fixable=wants_fixable)
    checker = Checker(options, tally, spool)
    for batch in Tokenizer(text, options, tally):
        checker.feed(batch)
    checker.finish()
    return Report(text, options, tally, spool)
