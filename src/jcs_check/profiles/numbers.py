"""Number spellers. They work on a number's text, since a parsed value has lost its spelling.

Each has two steps: `sift` deals with many words at once and sets aside the doubtful ones, and
`judge` gives the verdict on one of those. A word is a JSON number, `true`, `false` or `null`.
In every form, an integer of up to 15 digits other than -0 is canonical.
"""

from __future__ import annotations

import re
from itertools import compress, repeat
from operator import is_

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten

# The canonical spelling, and a message for each rule that the value itself breaks.
Verdict = tuple[str, dict[str, str]]
# A spelling for each word, and the words for which it may be wrong or not the whole story.
Sifted = tuple[list[str], list[str]]

_MAX_SAFE_INTEGER = 2**53 - 1
_SHORT_INTEGER = r"-?[1-9]\d{0,14}"
_ANY_INTEGER = rf"-?[1-9]\d{{0,{rules.MAX_NUMBER_LENGTH - 2}}}"
_PLAIN_FRACTION = r"-?(?!0\.0{6})\d{1,15}\.\d*[1-9]"
# Every decimal of up to 15 digits is the shortest spelling of its double.
_SHORT_FRACTION = rf"(?=-?[\d.]{{3,16}},){_PLAIN_FRACTION}"


def _words_not_matching(canonical: str, words: list[str]) -> list[str]:
    pattern = rf",(?!(?:{canonical}|0|true|false|null),)([^,]+)"
    return re.findall(pattern, f",{','.join(words)},", re.ASCII)


def _decompose(word: str) -> tuple[str, str, int]:
    """Sign, significant digits and point, for the value 0.DIGITS * 10**point. Zero has none."""
    mantissa, _, exponent = word.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("-").partition(".")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return "", "", 0
    point = len(digits) - len(fraction) + int(exponent or 0)
    return "-" if word[0] == "-" else "", digits.rstrip("0"), point


class Numbers:
    canonical = _SHORT_INTEGER  # a pattern for words that need no verdict

    def sift(self, words: list[str], *, all_short: bool, in_bulk: bool) -> Sifted:
        """`all_short`: no word has an exponent or 16 digits before its point.

        `in_bulk`: there is enough input to be worth an import.
        """
        return words, _words_not_matching(self.canonical, words)

    def judge(self, word: str, allow_rounding: bool) -> Verdict:
        raise NotImplementedError

    def spell_float(self, number: float) -> str:
        """Its canonical spelling if that is plain to see, or else nothing."""
        return ""


class Doubles(Numbers):
    """IEEE 754 doubles, spelled as ECMAScript does."""

    canonical = f"{_SHORT_INTEGER}|{_SHORT_FRACTION}"

    def sift(self, words: list[str], *, all_short: bool, in_bulk: bool) -> Sifted:
        if not in_bulk:
            return super().sift(words, all_short=all_short, in_bulk=False)
        # orjson does repr(float(word)) ten times as fast. A word that comes back the same has the
        # shortest digits, and is canonical unless ECMAScript would place its point differently.
        import orjson  # heavy

        written = f"[{','.join(words)}]".encode()
        try:
            shortest = orjson.dumps(orjson.loads(written))
        except ValueError:  # one is too large for a double
            return super().sift(words, all_short=all_short, in_bulk=False)
        doubtful = []
        if shortest != written:
            pairs = zip(words, shortest[1:-1].decode().split(","), strict=True)
            doubtful = [word for word, respelled in pairs if word != respelled]
        if not all_short or b".0," in written or written.endswith(b".0]") or b".000000" in written:
            doubtful += _words_not_matching(f"{_SHORT_INTEGER}|{_PLAIN_FRACTION}", words)
        return words, doubtful

    def spell_float(self, number: float) -> str:
        word = repr(number)
        return word if "." in word and "e" not in word and word[-1] != "0" else ""

    def judge(self, word: str, allow_rounding: bool) -> Verdict:
        double = float(word)
        shortest = repr(double)
        if shortest == word and "e" not in word and not word.endswith(".0"):
            return word, {}
        if shortest.endswith("inf"):
            message = f"{shorten(word)} is too large for a double; store it as a string"
            return word, {rules.NUMBER_RANGE: message}
        written, rounded = _decompose(word), _decompose(shortest)
        spelling = _spell_ecmascript(*rounded)
        faults = {}
        if written != rounded and not allow_rounding and not _prints_double(word, double):
            if not _is_17_digit_fraction(word, double):
                message = (
                    f"{shorten(word)} would become {spelling}; "
                    "store it as a string, or pass --allow-rounding"
                )
                return word, {rules.NUMBER_PRECISION: message}
            faults[rules.NUMBER_ROUNDING] = (
                f"{shorten(word)} rounds to {spelling}; use a string if its last digits matter"
            )
        if abs(double) > _MAX_SAFE_INTEGER and "e" not in spelling:
            faults[rules.UNSAFE_INTEGER] = (
                f"{spelling} is beyond 2^53 - 1, where readers may round integers; "
                "a string is safer"
            )
        return spelling, faults


def _spell_ecmascript(sign: str, digits: str, point: int) -> str:
    if not digits:
        return "0"
    if len(digits) <= point <= 21:
        return sign + digits.ljust(point, "0")
    if 0 < point <= 21:
        return f"{sign}{digits[:point]}.{digits[point:]}"
    if -6 < point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return f"{sign}{digits[0]}{'.' if digits[1:] else ''}{digits[1:]}e{point - 1:+d}"


def _prints_double(word: str, double: float) -> bool:
    """Whether it is its double printed correctly, so that the extra digits mean nothing."""
    if not double or _is_integer_literal(word):
        return False
    _, digits, _ = written = _decompose(word)
    return _decompose(f"{double:.{len(digits) - 1}e}") == written


def _is_17_digit_fraction(word: str, double: float) -> bool:
    """Some programs print a double so, as RFC 8785's example has it. An amount can look alike."""
    _, digits, point = _decompose(word)
    return bool(double) and len(digits) == 17 and point < 17


def _is_integer_literal(word: str) -> bool:
    return word.lstrip("-").isdigit()


class DoublesAndIntegers(Doubles):
    """What is written as an integer is kept exactly; the rest are doubles."""

    canonical = f"{_ANY_INTEGER}|{_SHORT_FRACTION}"

    def judge(self, word: str, allow_rounding: bool) -> Verdict:
        if _is_integer_literal(word) and word != "-0":
            return word, {}
        return super().judge(word, allow_rounding)


class Exact(Numbers):
    """Numbers that are never rounded. A whole one is written in full, however it was written."""

    def judge(self, word: str, allow_rounding: bool) -> Verdict:
        sign, digits, point = _decompose(word)
        if len(digits) > point:
            return self.fraction(word, sign, digits, point)
        return self.integer(word, sign, digits, point)

    def fraction(self, word: str, sign: str, digits: str, point: int) -> Verdict:
        raise NotImplementedError

    def integer(self, word: str, sign: str, digits: str, point: int) -> Verdict:
        if len(sign) + point > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(word)
        return sign + digits.ljust(point, "0") or "0", {}


class Integers(Exact):
    """Integers of any size, and no fractions."""

    canonical = _ANY_INTEGER

    def fraction(self, word: str, sign: str, digits: str, point: int) -> Verdict:
        message = f"{shorten(word)} is a fraction and this profile has only integers; use a string"
        return word, {rules.NON_INTEGER: message}


def _too_long_in_full(word: str) -> Verdict:
    message = (
        f"{shorten(word)} would be longer than {rules.MAX_NUMBER_LENGTH:,} characters "
        "in this profile; store it as a string"
    )
    return word, {rules.LIMIT: message}


class SafeIntegers(Integers):
    """Integers that a double holds without doubt."""

    canonical = _SHORT_INTEGER

    def integer(self, word: str, sign: str, digits: str, point: int) -> Verdict:
        if point > 16 or int(digits.ljust(point, "0") or 0) > _MAX_SAFE_INTEGER:
            message = f"{shorten(word)} is beyond 2^53 - 1, this profile's range; use a string"
            return word, {rules.NUMBER_RANGE: message}
        return super().integer(word, sign, digits, point)


class _MovedPoints(dict[str, tuple[str, str] | None]):
    """For the digits before a point, what goes before and after the digits behind it."""

    def __missing__(self, whole: str) -> tuple[str, str] | None:
        lead = 2 if whole[0] == "-" else 1
        ends = f"{whole[:lead]}.{whole[lead:]}", f"E{len(whole) - lead}"
        self[whole] = None if whole[lead - 1] == "0" else ends
        return self[whole]


class Decimals(Exact):
    """Any precision. A fraction is written in exponent form."""

    # With a positive exponent the number may be whole. These counts of digits rule that out.
    canonical = (
        r"-?[1-9]\.(?:[0-9]{10,99}(?<!0)E[0-9]|[0-9]{1,99}(?<!0)E(?:0|-[1-9]\d{0,9})|0E-[1-9]\d{0,9}|"
        + "|".join(rf"\d{{{exponent},9}}[1-9]E{exponent}" for exponent in range(1, 7))
        + f")|{_ANY_INTEGER}"
    )

    def sift(self, words: list[str], *, all_short: bool, in_bulk: bool) -> Sifted:
        if not all_short:
            return super().sift(words, all_short=False, in_bulk=in_bulk)
        # Most numbers from elsewhere only need the point moved to behind their first digit.
        moved = _MovedPoints()
        pieces = map(str.partition, words, repeat("."))
        spellings = [
            f"{ends[0]}{fraction}{ends[1]}"
            if fraction and fraction[-1] != "0" and (ends := moved[whole]) and len(fraction) < 100
            else word
            for word, (whole, _, fraction) in zip(words, pieces, strict=True)
        ]
        unmoved = list(compress(words, map(is_, words, spellings)))
        return spellings, _words_not_matching(self.canonical, unmoved)

    def fraction(self, word: str, sign: str, digits: str, point: int) -> Verdict:
        spelling = f"{sign}{digits[0]}.{digits[1:] or 0}E{point - 1}"
        if len(spelling) > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(word)
        return spelling, {}
