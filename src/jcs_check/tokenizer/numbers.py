"""Reviews the numbers of a segment."""

from __future__ import annotations

from collections.abc import Container
from functools import lru_cache
from operator import ne

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.options import Options
from jcs_check.profiles.numbers import Numbers, Verdict
from jcs_check.tokenizer.segments import WORD_BYTES, Segment
from jcs_check.tokenizer.tally import Tally

# Bulk work starts this far into a document, for segments with this many fractions. For less,
# importing its library costs more than it saves.
BULK_OFFSET = 64 << 10
BULK_FRACTIONS = 200


@lru_cache(maxsize=512)
def _judge(numbers: Numbers, word: str, allow_rounding: bool) -> Verdict:
    if len(word) > rules.MAX_NUMBER_LENGTH:
        return word, {rules.LIMIT: rules.NUMBER_TOO_LONG}
    return numbers.judge(word, allow_rounding)


class NumberReview:
    """The verdicts on one segment's numbers. Raises Stop for one that is past the limit."""

    def __init__(self, segment: Segment, options: Options) -> None:
        self._segment = segment
        self._words: list[str] = []
        self._spellings = self._words  # the same list, unless some word is spelled differently
        self._faults: dict[str, dict[str, str]] = {}  # by rule, a message for each word
        if segment.has_only_short_integers:
            return

        self._words = words = segment.words()
        profile = options.profile
        self._spellings, doubtful = profile.numbers.sift(
            words,
            all_short=not (segment.has_exponent or segment.has_long_integer),
            in_bulk=segment.offset >= BULK_OFFSET and segment.compact.count(b".") >= BULK_FRACTIONS,
        )
        respelled = {}
        for word in set(doubtful):
            spelling, faults = _judge(profile.numbers, word, options.allow_rounding)
            if spelling != word:
                respelled[word] = spelling
            for rule, message in faults.items():
                applies = rule not in rules.WARNINGS or rule in profile.warnings
                if applies and rule not in options.ignored:
                    self._faults.setdefault(rule, {})[word] = message
        if respelled:
            self._spellings = list(map(respelled.get, words, self._spellings))
        if too_long := self._faults.get(rules.LIMIT):
            for token in segment.tokens():
                if problem := too_long.get(token[0].decode("latin-1")):
                    raise rules.Stop(rules.LIMIT, problem, segment.offset + token.start())

    def spellings(self) -> list[str]:
        """The canonical text of each number and literal, in order."""
        return self._spellings or self._segment.words()

    @property
    def respells(self) -> bool:
        return self._spellings is not self._words

    def report(self, tally: Tally, repaired: Container[int]) -> None:
        words, faults = self._words, self._faults
        misspelled = 0
        if tally.wants_fixable and self.respells:
            misspelled = sum(map(ne, words, self._spellings))
        if not misspelled and not faults:
            return
        at_stake = [*faults, rules.NUMBER_FORMAT] if misspelled else faults
        if repaired or not all(map(tally.is_full, at_stake)):
            self._mark(tally, repaired)
            return
        tally.count(rules.NUMBER_FORMAT, misspelled)
        for rule, guilty in faults.items():
            tally.count(rule, sum(map(guilty.__contains__, words)))

    def _mark(self, tally: Tally, repaired: Container[int]) -> None:
        segment = self._segment
        tokens = (token for token in segment.tokens() if token[0][0] in WORD_BYTES)
        for token, word, spelling in zip(tokens, self._words, self._spellings, strict=True):
            offset = segment.offset + token.start()
            if spelling != word and offset not in repaired:
                message = f"{shorten(word)} should be written {shorten(spelling)}"
                tally.add(rules.NUMBER_FORMAT, offset, message)
            for rule, messages in self._faults.items():
                if word in messages:
                    tally.add(rule, offset, messages[word])
