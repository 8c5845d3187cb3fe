"""Defines what a number format is, and the formats that never round. `doubles` has the others.

A format works on a number's text, since a parsed value no longer tells how it was written. It has
three steps, each slower than the one before and for fewer numbers:

    find_suspects      passes the literals that are plainly canonical, and sets the rest aside
    validate_quickly   settles the everyday kinds of suspect, such as `123.0`, many at once
    validate           gives the verdict on any one number, with messages

A literal is a JSON number, `true`, `false` or `null`. In every format, an integer of up to 15
digits other than -0 is canonical.
"""

from __future__ import annotations

import re
from functools import cache
from itertools import compress, repeat
from operator import is_

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten

# The canonical text, and a message for each rule that the value itself breaks.
Verdict = tuple[str, dict[str, str]]
# A text for each literal, which is canonical but for the suspects; and those suspects.
Suspects = tuple[list[str], list[str]]

MAX_SAFE_INTEGER = 2**53 - 1
# Any integer below 9e15, which is nearly all the safe ones.
SAFE_INTEGER = r"-?(?:[1-8]\d{0,15}+|9\d{0,14}+)"
ANY_INTEGER = rf"-?[1-9]\d{{0,{rules.MAX_NUMBER_LENGTH - 2}}}+"
# A fraction that ends in a zero. Trimmed, it is within the range of every format.
_PADDED = r"-?\d{1,15}+\.\d{1,30}+(?<=0)"


class QuickVerdicts:
    """Holds the verdicts on many numbers, without the messages for their faults."""

    def __init__(self) -> None:
        self.canonical: dict[str, str] = {}  # by literal; a refused one keeps its text
        self.faults: dict[str, set[str]] = {}  # by rule, the literals that break it


def literals_matching(pattern: str, literals: list[str]) -> list[str]:
    """Return the literals that the pattern matches in full, with one search of them all."""
    return re.findall(rf",({pattern})(?=,)", f",{','.join(literals)},", re.ASCII)


def literals_not_matching(canonical: str, literals: list[str]) -> list[str]:
    """Return the numbers that the pattern `canonical` does not match in full.

    One search of `,1,2.50,true,` finds `2.50`. No literal holds a comma, so none can be misread.
    """
    return _search_for_others(canonical).findall(f",{','.join(literals)},")


@cache
def _search_for_others(canonical: str) -> re.Pattern[str]:
    """Return the compiled pattern for `literals_not_matching`."""
    return re.compile(rf",(?!(?:{canonical}|0|true|false|null),)([^,]++)", re.ASCII)


def decompose(literal: str) -> tuple[str, str, int]:
    """Return the sign, significant digits and point of a number: it is 0.DIGITS * 10**point.

    `-12.50` gives ("-", "125", 2), and any zero ("", "", 0). So equal values give equal results.
    """
    mantissa, _, exponent = literal.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("-").partition(".")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return "", "", 0
    point = len(digits) - len(fraction) + int(exponent or 0)
    return "-" if literal[0] == "-" else "", digits.rstrip("0"), point


class NumberFormat:
    """The base of the ways to write numbers."""

    canonical_pattern = SAFE_INTEGER  # a pattern for literals that need no verdict
    keeps_every_digit = False  # rather than reading a number as a double

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        """Return a text for each literal, and the suspects, whose text may not be canonical.

        `all_short` says that no literal has an exponent or 16 digits before its point, and
        `in_bulk` that there is enough input to be worth an import.
        """
        return literals, literals_not_matching(self.canonical_pattern, literals)

    def validate_quickly(
        self, suspects: list[str], *, allow_rounding: bool, in_bulk: bool
    ) -> QuickVerdicts:
        """Return what `validate` would say, for those suspects of which that is quick to tell.

        Here those are the ones that only lose zeros, as `123.0` and `1.50`. That never changes a
        value, so if what is left is plainly canonical, the number has no fault.
        """
        padded = literals_matching(_PADDED, suspects)
        trimmed = [literal.rstrip("0").removesuffix(".") for literal in padded]
        unsure = set(literals_not_matching(self.canonical_pattern, trimmed))
        verdicts = QuickVerdicts()
        verdicts.canonical = {
            literal: text
            for literal, text in zip(padded, trimmed, strict=True)
            if text not in unsure
        }
        return verdicts

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        """Return a number's canonical text and its faults. A refused one keeps its text."""
        raise NotImplementedError

    def serialize_float(self, number: float) -> str:
        """Return a float's canonical text if that is quick to tell, or else ""."""
        return ""


class Exact(NumberFormat):
    """The base of the formats that never round. They write any whole number in full."""

    keeps_every_digit = True

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        sign, digits, point = decompose(literal)
        if len(digits) > point:
            return self.validate_fraction(literal, sign, digits, point)
        return self.validate_integer(literal, sign, digits, point)

    def validate_fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        """Return the verdict on a decomposed number that is not whole."""
        raise NotImplementedError

    def validate_integer(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        """Return the verdict on a decomposed number that is whole."""
        if len(sign) + point > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(literal)
        return sign + digits.ljust(point, "0") or "0", {}


class Integers(Exact):
    """Allows integers of any size, and no fractions."""

    canonical_pattern = ANY_INTEGER

    def validate_fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        message = (
            f"{shorten(literal)} is a fraction and this profile has only integers; use a string"
        )
        return literal, {rules.NON_INTEGER: message}


def _too_long_in_full(literal: str) -> Verdict:
    """Return the verdict on a number whose canonical text would be past the limit on length."""
    message = (
        f"{shorten(literal)} would be longer than {rules.MAX_NUMBER_LENGTH:,} characters "
        "in this profile; store it as a string"
    )
    return literal, {rules.LIMIT: message}


class SafeIntegers(Integers):
    """Allows only the integers within ±(2^53 - 1), which a double holds without doubt."""

    canonical_pattern = SAFE_INTEGER

    def validate_integer(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        if point > 16 or int(digits.ljust(point, "0") or 0) > MAX_SAFE_INTEGER:
            message = f"{shorten(literal)} is beyond 2^53 - 1, this profile's range; use a string"
            return literal, {rules.NUMBER_RANGE: message}
        return super().validate_integer(literal, sign, digits, point)


class _MovedPoints(dict[str, tuple[str, str] | None]):
    """Maps the digits before a point to the texts that go around the digits behind it.

    For `-65.25` it maps `-65` to `-6.5` and `E1`, which make `-6.525E1`. It maps a zero to None,
    since there the exponent depends on the fraction.
    """

    def __missing__(self, whole: str) -> tuple[str, str] | None:
        lead = 2 if whole[0] == "-" else 1
        ends = f"{whole[:lead]}.{whole[lead:]}", f"E{len(whole) - lead}"
        self[whole] = None if whole[lead - 1] == "0" else ends
        return self[whole]


# What may follow the point of a canonical fraction. With a positive exponent the number could be
# whole, so it must have more digits than the exponent says.
_CANONICAL_TAILS = [
    r"[0-9]{10,99}(?<!0)E[0-9]",  # 1.2345678901E9
    r"[0-9]{1,99}(?<!0)E(?:0|-[1-9]\d{0,9})",  # 1.5E0 and 1.5E-3
    r"0E-[1-9]\d{0,9}",  # 1.0E-3
    *(rf"\d{{{exponent},9}}[1-9]E{exponent}" for exponent in range(1, 7)),  # 1.25E1
]


class Decimals(Exact):
    """Keeps numbers at any precision, and writes a fraction with an exponent, as `1.01E1`."""

    canonical_pattern = rf"-?[1-9]\.(?:{'|'.join(_CANONICAL_TAILS)})|{ANY_INTEGER}"

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        if not all_short:
            return super().find_suspects(literals, all_short=False, in_bulk=in_bulk)
        # Most numbers from elsewhere only need the point moved to behind their first digit.
        moved = _MovedPoints()
        pieces = map(str.partition, literals, repeat("."))
        # The rest stay as they are: those with no fraction, a last zero, or very many digits.
        texts = [
            f"{ends[0]}{fraction}{ends[1]}"
            if fraction and fraction[-1] != "0" and (ends := moved[whole]) and len(fraction) < 100
            else literal
            for literal, (whole, _, fraction) in zip(literals, pieces, strict=True)
        ]
        unmoved = list(compress(literals, map(is_, literals, texts)))
        return texts, literals_not_matching(self.canonical_pattern, unmoved)

    def validate_fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        canonical = f"{sign}{digits[0]}.{digits[1:] or 0}E{point - 1}"
        if len(canonical) > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(literal)
        return canonical, {}
