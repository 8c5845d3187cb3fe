"""Reviews the numbers of a segment."""

from __future__ import annotations

from collections.abc import Container
from functools import lru_cache
from operator import ne

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.options import Options
from jcs_check.profiles.numbers import NumberFormat, Verdict
from jcs_check.tokenizer.segments import LITERAL_BYTES, Segment
from jcs_check.tokenizer.tally import Tally

# Bulk work starts this far into a document, for segments with this many fractions. For less,
# importing its library costs more than it saves.
BULK_OFFSET = 64 << 10
BULK_FRACTIONS = 200


@lru_cache(maxsize=512)
def _validate(numbers: NumberFormat, literal: str, allow_rounding: bool) -> Verdict:
    if len(literal) > rules.MAX_NUMBER_LENGTH:
        return literal, {rules.LIMIT: rules.NUMBER_TOO_LONG}
    return numbers.validate(literal, allow_rounding)


class NumberValidator:
    """The verdicts on one segment's numbers. Raises StopReading for one that is past the limit."""

    def __init__(self, segment: Segment, options: Options) -> None:
        self._segment = segment
        self._literals: list[str] = []
        self._spellings = (
            self._literals
        )  # the same list, unless some literal is spelled differently
        self._faults: dict[str, dict[str, str]] = {}  # by rule, a message for each literal
        if segment.has_only_short_integers:
            return

        self._literals = literals = segment.literals()
        profile = options.profile
        self._spellings, doubtful = profile.numbers.find_suspects(
            literals,
            all_short=not (segment.has_exponent or segment.has_long_integer),
            in_bulk=segment.offset >= BULK_OFFSET and segment.compact.count(b".") >= BULK_FRACTIONS,
        )
        respelled = {}
        for literal in set(doubtful):
            spelling, faults = _validate(profile.numbers, literal, options.allow_rounding)
            if spelling != literal:
                respelled[literal] = spelling
            for rule, message in faults.items():
                applies = rule not in rules.WARNINGS or rule in profile.warnings
                if applies and rule not in options.ignored:
                    self._faults.setdefault(rule, {})[literal] = message
        if respelled:
            self._spellings = list(map(respelled.get, literals, self._spellings))
        if too_long := self._faults.get(rules.LIMIT):
            for token in segment.tokens():
                if problem := too_long.get(token[0].decode("latin-1")):
                    raise rules.StopReading(rules.LIMIT, problem, segment.offset + token.start())

    def canonical_literals(self) -> list[str]:
        """The canonical text of each number and literal, in order."""
        return self._spellings or self._segment.literals()

    @property
    def changes_any(self) -> bool:
        return self._spellings is not self._literals

    def report(self, tally: Tally, repaired: Container[int]) -> None:
        literals, faults = self._literals, self._faults
        misspelled = 0
        if tally.wants_fixable and self.changes_any:
            misspelled = sum(map(ne, literals, self._spellings))
        if not misspelled and not faults:
            return
        at_stake = [*faults, rules.NUMBER_FORMAT] if misspelled else faults
        if repaired or not all(map(tally.is_full, at_stake)):
            self._mark(tally, repaired)
            return
        tally.count(rules.NUMBER_FORMAT, misspelled)
        for rule, guilty in faults.items():
            tally.count(rule, sum(map(guilty.__contains__, literals)))

    def _mark(self, tally: Tally, repaired: Container[int]) -> None:
        segment = self._segment
        tokens = (token for token in segment.tokens() if token[0][0] in LITERAL_BYTES)
        for token, literal, spelling in zip(tokens, self._literals, self._spellings, strict=True):
            offset = segment.offset + token.start()
            if spelling != literal and offset not in repaired:
                message = f"{shorten(literal)} should be written {shorten(spelling)}"
                tally.add(rules.NUMBER_FORMAT, offset, message)
            for rule, messages in self._faults.items():
                if literal in messages:
                    tally.add(rule, offset, messages[literal])
