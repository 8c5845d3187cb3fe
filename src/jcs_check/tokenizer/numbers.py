"""Reviews the numbers of a segment."""

from __future__ import annotations

from collections.abc import Container
from functools import lru_cache

from jcs_check import rules
from jcs_check.options import Options
from jcs_check.profiles.numbers import Numbers, Verdict
from jcs_check.quoting import shorten
from jcs_check.tally import Tally
from jcs_check.tokenizer.parser import WORD_KINDS
from jcs_check.tokenizer.segments import Segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from jcs_check.tokenizer.parser import Event

# How far into a document bulk work starts. Before that, importing its library costs more.
BULK_OFFSET = 128 << 10

_ONLY_WORDS = bytes.maketrans(b'[]{},:"', b" " * 7)


@lru_cache(maxsize=512)
def _judge(numbers: Numbers, word: str, allow_rounding: bool) -> Verdict:
    if len(word) > rules.MAX_NUMBER_LENGTH:
        return word, rules.LIMIT, rules.NUMBER_TOO_LONG
    return numbers.judge(word, allow_rounding)


def _words_of(segment: Segment) -> list[str]:
    return segment.skeleton.translate(_ONLY_WORDS).decode().split()


class NumberReview:
    """The verdicts on one segment's numbers. Raises Stop for one that is past the limit."""

    def __init__(self, segment: Segment, events: list[Event], options: Options) -> None:
        self._segment = segment
        self._words: list[str] = []
        self._respelled: dict[str, str] = {}
        self._faults: dict[str, tuple[str, str]] = {}
        skeleton = segment.skeleton
        if not (
            b"." in skeleton
            or segment.has_exponent
            or segment.has_long_integer
            or (b"-" in skeleton and b"-0" in skeleton)
        ):
            return

        def values() -> list[object]:
            return [value for kind, value in events if kind in WORD_KINDS]

        self._words = _words_of(segment)
        profile = options.profile
        bulk = values if segment.offset >= BULK_OFFSET else None
        for word in dict.fromkeys(profile.numbers.doubtful(self._words, bulk)):
            spelling, rule, message = _judge(profile.numbers, word, options.allow_rounding)
            if spelling != word:
                self._respelled[word] = spelling
            if rule and (rule not in rules.WARNINGS or rule in profile.warnings):
                self._faults[word] = rule, message
        if any(rule == rules.LIMIT for rule, _ in self._faults.values()):
            for token in segment.tokens():
                rule, message = self._faults.get(token[0].decode("latin-1"), ("", ""))
                if rule == rules.LIMIT:
                    raise rules.Stop(rule, message, segment.offset + token.start())

    def spellings(self) -> list[str]:
        """The canonical text of each number and literal, in order."""
        words = self._words or _words_of(self._segment)
        return list(map(self._respelled.get, words, words)) if self._respelled else words

    def report(self, tally: Tally, repaired: Container[int]) -> None:
        respelled = self._respelled if tally.wants_fixable else {}
        if not respelled and not self._faults:
            return
        by_rule: dict[str, set[str]] = {rules.NUMBER_FORMAT: set(respelled)} if respelled else {}
        for word, (rule, _) in self._faults.items():
            by_rule.setdefault(rule, set()).add(word)
        if not repaired and all(map(tally.is_full, by_rule)):
            for rule, words in by_rule.items():
                tally.count(rule, sum(map(words.__contains__, self._words)))
            return
        for token in self._segment.tokens():
            word, site = token[0].decode("latin-1"), self._segment.offset + token.start()
            if word in respelled and site not in repaired:
                message = f"{shorten(word)} should be written {shorten(respelled[word])}"
                tally.add(rules.NUMBER_FORMAT, site, message)
            if word in self._faults:
                rule, message = self._faults[word]
                tally.add(rule, site, message)
