"""Defines how each profile writes numbers, and which numbers it refuses.

A format works on a number's text, since a parsed value no longer tells how it was written. It has
two steps: `find_suspects` deals with many literals at once and sets aside the doubtful ones, and
`validate` gives the verdict on one of those. A literal is a JSON number, `true`, `false` or `null`.
In every format, an integer of up to 15 digits other than -0 is canonical.
"""

from __future__ import annotations

import re
from itertools import compress, repeat
from operator import is_

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.findings.remedies import remedy

# The canonical text, and a message for each rule that the value itself breaks.
Verdict = tuple[str, dict[str, str]]
# A text for each literal, which is canonical but for the suspects; and those suspects.
Suspects = tuple[list[str], list[str]]

_OR_ALLOW_ROUNDING = remedy(", or pass {}", "allow_rounding", True)
_MAX_SAFE_INTEGER = 2**53 - 1
_SHORT_INTEGER = r"-?[1-9]\d{0,14}"
_ANY_INTEGER = rf"-?[1-9]\d{{0,{rules.MAX_NUMBER_LENGTH - 2}}}"
_PLAIN_FRACTION = r"-?(?!0\.0{6})\d{1,15}\.\d*[1-9]"
# Every decimal of up to 15 digits is the shortest notation of its double.
_SHORT_FRACTION = rf"(?=-?[\d.]{{3,16}},){_PLAIN_FRACTION}"


def _literals_not_matching(canonical: str, literals: list[str]) -> list[str]:
    """Return the numbers that the pattern `canonical` does not match in full.

    One search of `,1,2.50,true,` finds `2.50`. No literal holds a comma, so none can be misread.
    """
    pattern = rf",(?!(?:{canonical}|0|true|false|null),)([^,]+)"
    return re.findall(pattern, f",{','.join(literals)},", re.ASCII)


def _decompose(literal: str) -> tuple[str, str, int]:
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

    canonical = _SHORT_INTEGER  # a pattern for literals that need no verdict

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        """Return a text for each literal, and the suspects, which `validate` has to look at.

        `all_short` says that no literal has an exponent or 16 digits before its point, and
        `in_bulk` that there is enough input to be worth an import.
        """
        return literals, _literals_not_matching(self.canonical, literals)

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        """Return a number's canonical text and its faults. A refused one keeps its text."""
        raise NotImplementedError

    def serialize_float(self, number: float) -> str:
        """Return a float's canonical text if that is quick to tell, or else ""."""
        return ""


class Doubles(NumberFormat):
    """Reads numbers as IEEE 754 doubles, and writes them as ECMAScript does."""

    canonical = f"{_SHORT_INTEGER}|{_SHORT_FRACTION}"

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        if not in_bulk:
            return super().find_suspects(literals, all_short=all_short, in_bulk=False)
        # orjson does repr(float(literal)) ten times as fast. A literal that comes back the same
        # has the shortest digits, and is canonical unless ECMAScript would move its point.
        import orjson  # heavy

        written = f"[{','.join(literals)}]".encode()
        try:
            shortest = orjson.dumps(orjson.loads(written))
        except ValueError:  # one is too large for a double
            return super().find_suspects(literals, all_short=all_short, in_bulk=False)
        suspects = []
        if shortest != written:
            pairs = zip(literals, shortest[1:-1].decode().split(","), strict=True)
            suspects = [literal for literal, rewritten in pairs if literal != rewritten]
        if not all_short or b".0," in written or written.endswith(b".0]") or b".000000" in written:
            suspects += _literals_not_matching(f"{_SHORT_INTEGER}|{_PLAIN_FRACTION}", literals)
        return literals, suspects

    def serialize_float(self, number: float) -> str:
        literal = repr(number)
        return literal if "." in literal and "e" not in literal and literal[-1] != "0" else ""

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        double = float(literal)
        shortest = repr(double)
        if shortest == literal and "e" not in literal and not literal.endswith(".0"):
            return literal, {}
        if shortest.endswith("inf"):
            message = f"{shorten(literal)} is too large for a double; store it as a string"
            return literal, {rules.NUMBER_RANGE: message}
        written, rounded = _decompose(literal), _decompose(shortest)
        canonical = _serialize_ecmascript(*rounded)
        faults = {}
        if written != rounded and not allow_rounding and not _prints_double(literal, double):
            if not _is_17_digit_fraction(literal, double):
                message = f"{shorten(literal)} would become {canonical}; store it as a string"
                return literal, {rules.NUMBER_PRECISION: message + _OR_ALLOW_ROUNDING}
            faults[rules.NUMBER_ROUNDING] = (
                f"{shorten(literal)} rounds to {canonical}; use a string if its last digits matter"
            )
        if abs(double) > _MAX_SAFE_INTEGER and "e" not in canonical:
            faults[rules.UNSAFE_INTEGER] = (
                f"{canonical} is beyond 2^53 - 1, where readers may round integers; "
                "a string is safer"
            )
        return canonical, faults


def _serialize_ecmascript(sign: str, digits: str, point: int) -> str:
    """Return a decomposed number as ECMAScript writes it: in full from 1e-6 to below 1e21."""
    if not digits:
        return "0"
    if len(digits) <= point <= 21:
        return sign + digits.ljust(point, "0")
    if 0 < point <= 21:
        return f"{sign}{digits[:point]}.{digits[point:]}"
    if -6 < point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return f"{sign}{digits[0]}{'.' if digits[1:] else ''}{digits[1:]}e{point - 1:+d}"


def _prints_double(literal: str, double: float) -> bool:
    """Return whether a literal is its double printed correctly, so its extra digits mean nothing.

    `0.10000000000000001` is 0.1 printed to 17 digits. An integer never counts: it may be an id.
    """
    if not double or _is_integer_literal(literal):
        return False
    _, digits, _ = written = _decompose(literal)
    return _decompose(f"{double:.{len(digits) - 1}e}") == written


def _is_17_digit_fraction(literal: str, double: float) -> bool:
    """Return whether a literal has exactly 17 significant digits and is not a whole number.

    Some programs print a double so, as RFC 8785's example has it. An amount can look alike.
    """
    _, digits, point = _decompose(literal)
    return bool(double) and len(digits) == 17 and point < 17


def _is_integer_literal(literal: str) -> bool:
    """Return whether a number is written with neither a point nor an exponent."""
    return literal.lstrip("-").isdigit()


class DoublesAndIntegers(Doubles):
    """Keeps exactly what is written as an integer, and reads the rest as doubles."""

    canonical = f"{_ANY_INTEGER}|{_SHORT_FRACTION}"

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        if _is_integer_literal(literal) and literal != "-0":
            return literal, {}
        return super().validate(literal, allow_rounding)


class Exact(NumberFormat):
    """The base of the formats that never round. They write any whole number in full."""

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        sign, digits, point = _decompose(literal)
        if len(digits) > point:
            return self.fraction(literal, sign, digits, point)
        return self.integer(literal, sign, digits, point)

    def fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        """Return the verdict on a decomposed number that is not whole."""
        raise NotImplementedError

    def integer(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        """Return the verdict on a decomposed number that is whole."""
        if len(sign) + point > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(literal)
        return sign + digits.ljust(point, "0") or "0", {}


class Integers(Exact):
    """Allows integers of any size, and no fractions."""

    canonical = _ANY_INTEGER

    def fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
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

    canonical = _SHORT_INTEGER

    def integer(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        if point > 16 or int(digits.ljust(point, "0") or 0) > _MAX_SAFE_INTEGER:
            message = f"{shorten(literal)} is beyond 2^53 - 1, this profile's range; use a string"
            return literal, {rules.NUMBER_RANGE: message}
        return super().integer(literal, sign, digits, point)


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


class Decimals(Exact):
    """Keeps numbers at any precision, and writes a fraction with an exponent, as `1.01E1`."""

    # With a positive exponent the number may be whole. These counts of digits rule that out.
    canonical = (
        r"-?[1-9]\.(?:[0-9]{10,99}(?<!0)E[0-9]|[0-9]{1,99}(?<!0)E(?:0|-[1-9]\d{0,9})|0E-[1-9]\d{0,9}|"
        + "|".join(rf"\d{{{exponent},9}}[1-9]E{exponent}" for exponent in range(1, 7))
        + f")|{_ANY_INTEGER}"
    )

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        if not all_short:
            return super().find_suspects(literals, all_short=False, in_bulk=in_bulk)
        # Most numbers from elsewhere only need the point moved to behind their first digit.
        moved = _MovedPoints()
        pieces = map(str.partition, literals, repeat("."))
        texts = [
            f"{ends[0]}{fraction}{ends[1]}"
            if fraction and fraction[-1] != "0" and (ends := moved[whole]) and len(fraction) < 100
            else literal
            for literal, (whole, _, fraction) in zip(literals, pieces, strict=True)
        ]
        unmoved = list(compress(literals, map(is_, literals, texts)))
        return texts, _literals_not_matching(self.canonical, unmoved)

    def fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        canonical = f"{sign}{digits[0]}.{digits[1:] or 0}E{point - 1}"
        if len(canonical) > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(literal)
        return canonical, {}
