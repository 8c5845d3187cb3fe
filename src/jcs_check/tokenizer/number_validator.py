"""Validates the numbers of a segment, and works out their canonical text.

A literal is a number, `true`, `false` or `null`. The profile deals with most literals in bulk, and
only the suspects that it leaves are validated one by one.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from functools import lru_cache
from itertools import filterfalse
from operator import ne

from jcs_check import shortcuts
from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.options import Options
from jcs_check.profiles.doubles import is_integer_literal
from jcs_check.profiles.numbers import NumberFormat, QuickVerdicts, Verdict
from jcs_check.tokenizer.number_advice import way_out
from jcs_check.tokenizer.segments import LITERAL_BYTES, Segment
from jcs_check.tokenizer.tally import Tally

# Bulk work starts this far into a document, for segments with this many fractions. For less,
# importing its library costs more than it saves.
BULK_OFFSET = 64 << 10
BULK_FRACTIONS = 200
_FRACTIONS_PER_SUSPECT = 4  # a suspect costs more to validate alone, so it counts as several
# For fewer suspects, compiling the patterns of the quick verdicts costs more than they save.
_FEWEST_FOR_QUICK_VERDICTS = 16


def _is_worth_bulk(segment: Segment, count: int) -> bool:
    """Return whether bulk work pays off for a segment with so many fractions."""
    return segment.offset >= BULK_OFFSET and count >= BULK_FRACTIONS


@lru_cache(maxsize=512)
def _validate(numbers: NumberFormat, literal: str, allow_rounding: bool) -> Verdict:
    """Return the profile's verdict on one literal, unless that is past the limit on length."""
    if len(literal) > rules.MAX_NUMBER_LENGTH:
        return literal, {rules.LIMIT: rules.NUMBER_TOO_LONG}
    return numbers.validate(literal, allow_rounding)


def _is_limit_of_a_type(literal: str) -> bool:
    """Return whether a number is plain digits, and its size a power of two or one less."""
    if not is_integer_literal(literal):
        return False
    size = abs(int(literal))
    return size.bit_count() == 1 or (size + 1).bit_count() == 1


class NumberValidator:
    """Holds the canonical text and the faults of one segment's numbers.

    Making one raises StopReading if a number is past the limit on length.
    """

    def __init__(self, segment: Segment, options: Options) -> None:
        self._segment = segment
        self._options = options
        self._literals: list[str] = []
        # It stays the very same list unless the canonical text of some literal differs.
        self._canonical = self._literals
        self._faults: dict[str, set[str]] = {}  # by rule, the literals that break it
        if not shortcuts.PLAIN_TOKENS.serves(options):
            self._literals += segment.written_literals()
            numbers = set(self._literals) - {"true", "false", "null"}
            self._take_verdicts(self._one_by_one(numbers, QuickVerdicts()))
            return
        if segment.has_only_short_integers:
            return
        self._literals = segment.written_literals()
        self._canonical, suspects = options.profile.numbers.find_suspects(
            self._literals,
            all_short=not (segment.has_exponent or segment.has_long_integer),
            in_bulk=_is_worth_bulk(segment, segment.bare_skeleton.count(b".")),
        )
        if suspects:
            self._take_verdicts(self._validate_suspects(list(set(suspects))))

    def _validate_suspects(self, suspects: list[str]) -> QuickVerdicts:
        """Return the verdicts on distinct literals: quickly where that can be, else one by one."""
        numbers, allow_rounding = self._options.profile.numbers, self._options.allow_rounding
        verdicts = QuickVerdicts()
        in_bulk = _is_worth_bulk(self._segment, len(suspects) * _FRACTIONS_PER_SUSPECT)
        if in_bulk or len(suspects) >= _FEWEST_FOR_QUICK_VERDICTS:
            verdicts = numbers.validate_quickly(
                suspects, allow_rounding=allow_rounding, in_bulk=in_bulk
            )
        return self._one_by_one(suspects, verdicts)

    def _one_by_one(self, literals: Iterable[str], verdicts: QuickVerdicts) -> QuickVerdicts:
        """Add the verdict on each of the numbers that has none yet, and return them all."""
        numbers, allow_rounding = self._options.profile.numbers, self._options.allow_rounding
        for literal in literals:
            if literal not in verdicts.canonical:
                verdicts.canonical[literal], faults = _validate(numbers, literal, allow_rounding)
                for rule in faults:
                    verdicts.faults.setdefault(rule, set()).add(literal)
        return verdicts

    def _take_verdicts(self, verdicts: QuickVerdicts) -> None:
        """Keep the canonical texts and the faults that count. Raises StopReading for a limit."""
        texts, options = verdicts.canonical, self._options
        if any(map(ne, texts, texts.values())):
            self._canonical = list(map(texts.get, self._literals, self._canonical))
        for rule, literals in verdicts.faults.items():
            if rule == rules.NUMBER_PRECISION and options.is_for_lint and not options.strict:
                literals = set(filterfalse(_is_limit_of_a_type, literals))  # those are no ids
            if literals and options.reports(rule):
                self._faults[rule] = literals
        if too_long := verdicts.faults.get(rules.LIMIT):
            for token in self._segment.tokens():
                if (literal := token[0].decode("latin-1")) in too_long:
                    offset = self._segment.offset + token.start()
                    raise rules.StopReading(
                        rules.LIMIT, self._messages(literal)[rules.LIMIT], offset
                    )

    def _messages(self, literal: str) -> dict[str, str]:
        """Return the message for each rule that a number breaks."""
        _, messages = _validate(
            self._options.profile.numbers, literal, self._options.allow_rounding
        )
        return messages

    def canonical_literals(self) -> list[str]:
        """Return the canonical text of each literal, in order."""
        return self._canonical or self._segment.written_literals()

    @property
    def changes_any(self) -> bool:
        """Whether the canonical text of some number may differ from what is written."""
        return self._canonical is not self._literals

    def report(self, tally: Tally, repaired: Container[int]) -> None:
        """Add the findings to the tally, or only count them once it lists no more.

        `repaired` has the offsets of tokens that `--repair` has reported already.
        """
        if not self._faults and not self.changes_any:
            return
        literals = self._literals
        listed = {rule: faulty for rule, faulty in self._faults.items() if not tally.is_full(rule)}
        for rule, faulty in self._faults.items():
            if rule not in listed:
                tally.count(rule, sum(map(faulty.__contains__, literals)))
        changed = 0
        if tally.wants_fixable and self.changes_any:
            changed = sum(map(ne, literals, self._canonical))
        if listed or (changed and (repaired or not tally.is_full(rules.NUMBER_FORMAT))):
            self._mark(tally, listed, repaired)
        else:
            tally.count(rules.NUMBER_FORMAT, changed)

    def _mark(self, tally: Tally, faults: dict[str, set[str]], repaired: Container[int]) -> None:
        """Add these faults, and each change of notation, in a loop over the tokens."""
        segment = self._segment
        tokens = (token for token in segment.tokens() if token[0][0] in LITERAL_BYTES)
        for token, literal, canonical in zip(tokens, self._literals, self._canonical, strict=True):
            offset = segment.offset + token.start()
            if canonical != literal and offset not in repaired:
                message = f"{shorten(literal)} should be written {shorten(canonical)}"
                tally.add(rules.NUMBER_FORMAT, offset, message)
            for rule, faulty in faults.items():
                if literal in faulty:
                    message = self._messages(literal)[rule] + way_out(literal, rule, self._options)
                    tally.add(rule, offset, message)
