"""Validates the strings and keys of a segment: their escapes, and the characters they hold.

It searches the segment's masked text, in which every quote starts or ends a string and every
backslash starts an escape. So one search serves all the strings at once.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from unicodedata import is_normalized

from jcs_check.findings import rules
from jcs_check.findings.quoting import show_bytes
from jcs_check.profiles import Profile
from jcs_check.tokenizer import guard
from jcs_check.tokenizer.parser import KEY, STRING, Event
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import Tally

_AFTER_BACKSLASH = rb"(?:u[dD][89abAB]..\\u[dD][c-fC-F]..|u....|.)"
_ESCAPE = rb"\\" + _AFTER_BACKSLASH
# The same, less the lowercase escapes of characters past ASCII: alone, or as a pair.
_LOWERCASE_NON_ASCII = rb"u(?!00[0-7]|d[89ab])[\da-f]{4}|ud[89ab][\da-f]{2}\\ud[c-f][\da-f]{2}"
_OTHER_ESCAPE = rb"\\(?!%b)%b" % (_LOWERCASE_NON_ASCII, _AFTER_BACKSLASH)
_RAW_NON_ASCII = rb"[\xc2-\xf4][\x80-\xbf]+"
_SHORT_ESCAPES = dict(zip(b"/bfnrt", "/\b\f\n\r\t", strict=True))
_RAW_NONCHARACTER = (
    rb"\xef\xb7[\x90-\xaf]|\xef\xbf[\xbe\xbf]|[\xf0-\xf4][\x8f\x9f\xaf\xbf]\xbf[\xbe\xbf]"
)
_ESCAPED_NONCHARACTER = rb"\\u(?i:fd[de].|fff[ef]|d[89ab][37bf]f\\udff[ef])"
_ESCAPED_CONTROL = r"\\[bfnrt]"
_LINE_BREAKS = ("\\n", "\\r", "\n", "\r")
_NOT_JSON = "[\0-\x1f\udc80-\udcff]"
_NOT_JSON_MESSAGE = (
    "the canonical bytes of this string hold a raw control character or are not UTF-8: "
    "JSON parsers will refuse them, and git may change their line ends unless the file is "
    "marked -text in .gitattributes"
)
_NOT_NFC_MESSAGE = "this string is not in Normalization Form C; it is kept as it is"
# Enough of one piece of a long string for the next to compose with.
_OVERLAP = 64


class StringValidator:
    """Validates whole strings, or the pieces of the one long string that starts at `long_start`."""

    def __init__(self, tally: Tally, long_start: int | None = None) -> None:
        self._profile = tally.options.profile
        self._tally = tally
        self._long_start = long_start
        self._long_rules: set[str] = set()
        self._long_tail = ""

    def validate(self, segment: Segment, events: list[Event], disguised: bool) -> None:
        """Add the findings to the tally. Only a `disguised` segment can hold a lone surrogate."""
        profile = self._profile
        if self._tally.wants_fixable:
            self._validate_escapes(segment, disguised)
        if disguised and not profile.keeps_lone_surrogates:
            for match in re.finditer(guard.LONE_SURROGATE, segment.masked):
                message = f"{match[0].decode()} is half of a surrogate pair, and so no character"
                self._add(rules.LONE_SURROGATE, segment, match.start(), message)
        if rules.NONCHARACTER in profile.warnings:
            self._validate_noncharacters(segment)
        warns_of_values = rules.NOT_JSON in profile.warnings or rules.NOT_NFC in profile.warnings
        if warns_of_values and not self._settle_values_from_text(segment, disguised):
            self._validate_values(segment, events)

    def _add(self, rule: str, segment: Segment, index: int, message: str) -> None:
        """Add a finding about the string that holds the segment's byte at `index`."""
        start = self._long_start
        if start is None:
            start = segment.offset + segment.masked.rindex(b'"', 0, index + 1)
        self._tally.add(rule, start, message, segment.offset + index - start)

    def _is_first(self, rule: str) -> bool:
        """Return whether this is the string's first finding of the rule, and note it.

        A long string comes in pieces, but gets one finding for each rule.
        """
        if self._long_start is None:
            return True
        first = rule not in self._long_rules
        self._long_rules.add(rule)
        return first

    def _validate_escapes(self, segment: Segment, disguised: bool) -> None:
        """Report the first character in each string that is not written as the profile would.

        The right escapes are blanked first, so every one that is left is wrong or a lone surrogate.
        """
        masked, profile = segment.masked, self._profile
        if rules.STRING_ESCAPE in self._long_rules:
            return
        escape_pattern = _OTHER_ESCAPE if profile.escapes_non_ascii else _ESCAPE
        distinct = set(re.findall(escape_pattern, masked))
        right = distinct & _canonical_escapes(profile)
        # Alternatives that start differently make a slow search, so leave out the absent ones.
        wrongly_raw = [re.escape(char) for char in profile.also_escaped if char in masked]
        if profile.escapes_non_ascii and not masked.isascii():
            wrongly_raw.append(_RAW_NON_ASCII)
        if right == distinct and not wrongly_raw:
            return
        pattern = re.compile(b"|".join([escape_pattern, *wrongly_raw]))
        for escape in right:
            masked = masked.replace(escape, b"~" * len(escape))
        if not disguised and self._only_counts(rules.STRING_ESCAPE):
            # One match for each string, from its first fault to its end.
            each_string = b'(?:%b)[^"]*' % pattern.pattern
            self._tally.count(rules.STRING_ESCAPE, len(re.findall(each_string, masked)))
            return
        position = 0
        while match := pattern.search(masked, position):
            position = match.end()
            if message := _complaint(profile, match[0]):
                if self._is_first(rules.STRING_ESCAPE):
                    self._add(rules.STRING_ESCAPE, segment, match.start(), message)
                position = masked.index(b'"', position)

    def _validate_noncharacters(self, segment: Segment) -> None:
        """Report each Unicode noncharacter, whether it is raw or escaped."""
        masked, patterns = segment.masked, []
        if segment.has_coded_escape:
            patterns.append(_ESCAPED_NONCHARACTER)
        if b"\xbf" in masked or (b"\xb7" in masked and b"\xef" in masked):  # one byte is fastest
            patterns.append(_RAW_NONCHARACTER)
        for match in re.finditer(b"|".join(patterns), masked) if patterns else ():
            message = f"U+{ord(_character(match[0])):04X} is a noncharacter, which I-JSON forbids"
            self._add(rules.NONCHARACTER, segment, match.start(), message)

    def _settle_values_from_text(self, segment: Segment, disguised: bool) -> bool:
        r"""Try to do the work of `_validate_values` with no loop, and return whether that worked.

        It does if there is nothing to list. With no `\u` escape, the strings as written show all
        their characters. Any part of a text in NFC is in NFC, and what a short escape stands for
        combines with nothing.
        """
        if self._long_start is not None or b"\\u" in segment.masked:
            return False
        strings = b'"'.join(segment.parts[1::2]).decode("utf-8", "surrogateescape")
        if not is_normalized("NFC", strings):
            return False
        if rules.NOT_JSON not in self._profile.warnings:
            return True
        if self._tally.wants(rules.NOT_JSON):
            # Only a disguised segment has raw faults. A match runs to the end of its string.
            fault = f"{_ESCAPED_CONTROL}|{_NOT_JSON}" if disguised else _ESCAPED_CONTROL
            count = len(re.findall(f'(?:{fault})[^"]*', strings))
            if count and not self._only_counts(rules.NOT_JSON):
                return False
            self._tally.count(rules.NOT_JSON, count)
        self._tally.has_raw_line_break |= any(map(strings.__contains__, _LINE_BREAKS))
        return True

    def _validate_values(self, segment: Segment, events: list[Event]) -> None:
        """Report each string that is not in NFC, or whose canonical bytes are not JSON.

        All are first tested as one text, joined by quotes, which combine with no character.
        """
        tally, warnings = self._tally, self._profile.warnings
        values = [value for kind, value in events if kind is KEY or kind is STRING]
        if self._long_start is not None:
            values = [self._long_tail + values[0]]
            self._long_tail = values[0][-_OVERLAP:]
        tests: list[tuple[str, Callable[[str], object], str]] = [
            (rules.NOT_JSON, re.compile(_NOT_JSON).search, _NOT_JSON_MESSAGE),
            (rules.NOT_NFC, lambda text: not is_normalized("NFC", text), _NOT_NFC_MESSAGE),
        ]
        everything = '"'.join(values)
        if rules.NOT_JSON in warnings and ("\n" in everything or "\r" in everything):
            tally.has_raw_line_break = True
        for rule, is_faulty, message in tests:
            if rule not in warnings or not tally.wants(rule) or not is_faulty(everything):
                continue
            if self._only_counts(rule):
                tally.count(rule, sum(map(bool, map(is_faulty, values))))
                continue
            for start, value in zip(self._starts(segment), values, strict=True):
                if is_faulty(value) and self._is_first(rule):
                    tally.add(rule, start, message)

    def _only_counts(self, rule: str) -> bool:
        """Return whether this rule's findings need no place, and so can be counted in bulk."""
        is_listed = self._tally.wants(rule) and not self._tally.is_full(rule)
        return self._long_start is None and not is_listed

    def _starts(self, segment: Segment) -> Iterator[int]:
        """Yield the offset of each string's opening quote."""
        if self._long_start is not None:
            return iter([self._long_start])
        return (segment.offset + match.start() for match in re.finditer(b'"[^"]*"', segment.masked))


def _character(written: bytes) -> str:
    """Return the character that an escape, a pair of escapes or some raw UTF-8 stands for."""
    if written[:1] != b"\\":
        return written.decode()
    if len(written) == 2:
        return _SHORT_ESCAPES[written[1]]
    return bytes.fromhex(written.replace(b"\\u", b"").decode()).decode("utf-16-be", "surrogatepass")


@cache
def _canonical_escapes(profile: Profile) -> frozenset[bytes]:
    """Return how the profile writes the characters that it may escape, but for lone surrogates."""
    characters = [*map(chr, range(32)), *map(bytes.decode, profile.also_escaped)]
    return frozenset(profile.serialize_string(char)[1:-1].encode() for char in characters)


@lru_cache(maxsize=4096)
def _complaint(profile: Profile, written: bytes) -> str:
    """Return what is wrong with this way to write one character, or "" if it is canonical."""
    char = _character(written)
    if "\ud800" <= char <= "\udfff" and not profile.keeps_lone_surrogates:
        return ""  # it has a rule of its own
    canonical = profile.serialize_string(char)[1:-1]
    if canonical.encode() == written:
        return ""
    shown = show_bytes(written) if written.isascii() else f"U+{ord(char):04X}"
    if not canonical.isprintable() or canonical == " ":
        return f"{shown} should be the character U+{ord(char):04X} itself, not an escape"
    return f"{shown} should be written {canonical}"
