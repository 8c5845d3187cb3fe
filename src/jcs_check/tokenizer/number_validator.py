"""Validates the numbers of a segment, and works out their canonical text.

A literal is a number, `true`, `false` or `null`. The profile deals with most literals in bulk, and
only the suspects that it leaves are validated one by one.
"""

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
    """Return the profile's verdict on one literal, unless that is past the limit on length."""
    if len(literal) > rules.MAX_NUMBER_LENGTH:
        return literal, {rules.LIMIT: rules.NUMBER_TOO_LONG}
    return numbers.validate(literal, allow_rounding)


class NumberValidator:
    """Holds the canonical text and the faults of one segment's numbers.

    Making one raises StopReading if a number is past the limit on length.
    """

    def __init__(self, segment: Segment, options: Options) -> None:
        self._segment = segment
        self._literals: list[str] = []
        # It stays the very same list unless the canonical text of some literal differs.
        self._canonical = self._literals
        self._faults: dict[str, dict[str, str]] = {}  # by rule, a message for each literal
        if segment.has_only_short_integers:
            return

        self._literals = literals = segment.literals()
        profile = options.profile
        self._canonical, suspects = profile.numbers.find_suspects(
            literals,
            all_short=not (segment.has_exponent or segment.has_long_integer),
            in_bulk=segment.offset >= BULK_OFFSET and segment.compact.count(b".") >= BULK_FRACTIONS,
        )
        changed = {}
        for literal in set(suspects):
            canonical, faults = _validate(profile.numbers, literal, options.allow_rounding)
            if canonical != literal:
                changed[literal] = canonical
            for rule, message in faults.items():
                applies = rule not in rules.WARNINGS or rule in profile.warnings
                if applies and rule not in options.ignored:
                    self._faults.setdefault(rule, {})[literal] = message
        if changed:
            self._canonical = list(map(changed.get, literals, self._canonical))
        if too_long := self._faults.get(rules.LIMIT):
            for token in segment.tokens():
                if problem := too_long.get(token[0].decode("latin-1")):
                    raise rules.StopReading(rules.LIMIT, problem, segment.offset + token.start())

    def canonical_literals(self) -> list[str]:
        """Return the canonical text of each literal, in order."""
        return self._canonical or self._segment.literals()

    @property
    def changes_any(self) -> bool:
        """Whether the canonical text of some number may differ from what is written."""
        return self._canonical is not self._literals

    def report(self, tally: Tally, repaired: Container[int]) -> None:
        """Add the findings to the tally, or only count them once it lists no more.

        `repaired` has the offsets of tokens that `--repair` has reported already.
        """
        literals, faults = self._literals, self._faults
        noncanonical = 0
        if tally.wants_fixable and self.changes_any:
            noncanonical = sum(map(ne, literals, self._canonical))
        if not noncanonical and not faults:
            return
        broken_rules = [*faults, rules.NUMBER_FORMAT] if noncanonical else faults
        if repaired or not all(map(tally.is_full, broken_rules)):
            self._mark(tally, repaired)
            return
        tally.count(rules.NUMBER_FORMAT, noncanonical)
        for rule, messages in faults.items():
            tally.count(rule, sum(map(messages.__contains__, literals)))

    def _mark(self, tally: Tally, repaired: Container[int]) -> None:
        """Add each finding with its offset, which takes a loop over the tokens."""
        segment = self._segment
        tokens = (token for token in segment.tokens() if token[0][0] in LITERAL_BYTES)
        for token, literal, canonical in zip(tokens, self._literals, self._canonical, strict=True):
            offset = segment.offset + token.start()
            if canonical != literal and offset not in repaired:
                message = f"{shorten(literal)} should be written {shorten(canonical)}"
                tally.add(rules.NUMBER_FORMAT, offset, message)
            for rule, messages in self._faults.items():
                if literal in messages:
                    tally.add(rule, offset, messages[literal])
