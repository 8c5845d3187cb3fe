"""Number spellers. They work on a number's text, since a parsed value has lost its spelling.

Each has two steps: `find_suspects` deals with many literals at once and sets aside the doubtful
ones, and `validate` gives the verdict on one of those. A literal is a JSON number, `true`, `false`
or `null`. In every form, an integer of up to 15 digits other than -0 is canonical.
"""

from __future__ import annotations

import re
from itertools import compress, repeat
from operator import is_

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten

# The canonical spelling, and a message for each rule that the value itself breaks.
Verdict = tuple[str, dict[str, str]]
# A spelling for each literal, and the literals for which it may be wrong or not the whole story.
Suspects = tuple[list[str], list[str]]

_MAX_SAFE_INTEGER = 2**53 - 1
_SHORT_INTEGER = r"-?[1-9]\d{0,14}"
_ANY_INTEGER = rf"-?[1-9]\d{{0,{rules.MAX_NUMBER_LENGTH - 2}}}"
_PLAIN_FRACTION = r"-?(?!0\.0{6})\d{1,15}\.\d*[1-9]"
# Every decimal of up to 15 digits is the shortest spelling of its double.
_SHORT_FRACTION = rf"(?=-?[\d.]{{3,16}},){_PLAIN_FRACTION}"


def _literals_not_matching(canonical: str, literals: list[str]) -> list[str]:
    pattern = rf",(?!(?:{canonical}|0|true|false|null),)([^,]+)"
    return re.findall(pattern, f",{','.join(literals)},", re.ASCII)


def _decompose(literal: str) -> tuple[str, str, int]:
    """Sign, significant digits and point, for the value 0.DIGITS * 10**point. Zero has none."""
    mantissa, _, exponent = literal.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("-").partition(".")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return "", "", 0
    point = len(digits) - len(fraction) + int(exponent or 0)
    return "-" if literal[0] == "-" else "", digits.rstrip("0"), point


class NumberFormat:
    canonical = _SHORT_INTEGER  # a pattern for literals that need no verdict

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        """`all_short`: no literal has an exponent or 16 digits before its point.

        `in_bulk`: there is enough input to be worth an import.
        """
        return literals, _literals_not_matching(self.canonical, literals)

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        raise NotImplementedError

    def serialize_float(self, number: float) -> str:
        """Its canonical spelling if that is plain to see, or else nothing."""
        return ""


class Doubles(NumberFormat):
    """IEEE 754 doubles, spelled as ECMAScript does."""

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
        doubtful = []
        if shortest != written:
            pairs = zip(literals, shortest[1:-1].decode().split(","), strict=True)
            doubtful = [literal for literal, respelled in pairs if literal != respelled]
        if not all_short or b".0," in written or written.endswith(b".0]") or b".000000" in written:
            doubtful += _literals_not_matching(f"{_SHORT_INTEGER}|{_PLAIN_FRACTION}", literals)
        return literals, doubtful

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
        spelling = _serialize_ecmascript(*rounded)
        faults = {}
        if written != rounded and not allow_rounding and not _prints_double(literal, double):
            if not _is_17_digit_fraction(literal, double):
                message = (
                    f"{shorten(literal)} would become {spelling}; "
                    "store it as a string, or pass --allow-rounding"
                )
                return literal, {rules.NUMBER_PRECISION: message}
            faults[rules.NUMBER_ROUNDING] = (
                f"{shorten(literal)} rounds to {spelling}; use a string if its last digits matter"
            )
        if abs(double) > _MAX_SAFE_INTEGER and "e" not in spelling:
            faults[rules.UNSAFE_INTEGER] = (
                f"{spelling} is beyond 2^53 - 1, where readers may round integers; "
                "a string is safer"
            )
        return spelling, faults


def _serialize_ecmascript(sign: str, digits: str, point: int) -> str:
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
    """Whether it is its double printed correctly, so that the extra digits mean nothing."""
    if not double or _is_integer_literal(literal):
        return False
    _, digits, _ = written = _decompose(literal)
    return _decompose(f"{double:.{len(digits) - 1}e}") == written


def _is_17_digit_fraction(literal: str, double: float) -> bool:
    """Some programs print a double so, as RFC 8785's example has it. An amount can look alike."""
    _, digits, point = _decompose(literal)
    return bool(double) and len(digits) == 17 and point < 17


def _is_integer_literal(literal: str) -> bool:
    return literal.lstrip("-").isdigit()


class DoublesAndIntegers(Doubles):
    """What is written as an integer is kept exactly; the rest are doubles."""

    canonical = f"{_ANY_INTEGER}|{_SHORT_FRACTION}"

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        if _is_integer_literal(literal) and literal != "-0":
            return literal, {}
        return super().validate(literal, allow_rounding)


class Exact(NumberFormat):
    """Numbers that are never rounded. A whole one is written in full, however it was written."""

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        sign, digits, point = _decompose(literal)
        if len(digits) > point:
            return self.fraction(literal, sign, digits, point)
        return self.integer(literal, sign, digits, point)

    def fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        raise NotImplementedError

    def integer(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        if len(sign) + point > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(literal)
        return sign + digits.ljust(point, "0") or "0", {}


class Integers(Exact):
    """Integers of any size, and no fractions."""

    canonical = _ANY_INTEGER

    def fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        message = (
            f"{shorten(literal)} is a fraction and this profile has only integers; use a string"
        )
        return literal, {rules.NON_INTEGER: message}


def _too_long_in_full(literal: str) -> Verdict:
    message = (
        f"{shorten(literal)} would be longer than {rules.MAX_NUMBER_LENGTH:,} characters "
        "in this profile; store it as a string"
    )
    return literal, {rules.LIMIT: message}


class SafeIntegers(Integers):
    """Integers that a double holds without doubt."""

    canonical = _SHORT_INTEGER

    def integer(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        if point > 16 or int(digits.ljust(point, "0") or 0) > _MAX_SAFE_INTEGER:
            message = f"{shorten(literal)} is beyond 2^53 - 1, this profile's range; use a string"
            return literal, {rules.NUMBER_RANGE: message}
        return super().integer(literal, sign, digits, point)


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

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        if not all_short:
            return super().find_suspects(literals, all_short=False, in_bulk=in_bulk)
        # Most numbers from elsewhere only need the point moved to behind their first digit.
        moved = _MovedPoints()
        pieces = map(str.partition, literals, repeat("."))
        spellings = [
            f"{ends[0]}{fraction}{ends[1]}"
            if fraction and fraction[-1] != "0" and (ends := moved[whole]) and len(fraction) < 100
            else literal
            for literal, (whole, _, fraction) in zip(literals, pieces, strict=True)
        ]
        unmoved = list(compress(literals, map(is_, literals, spellings)))
        return spellings, _literals_not_matching(self.canonical, unmoved)

    def fraction(self, literal: str, sign: str, digits: str, point: int) -> Verdict:
        spelling = f"{sign}{digits[0]}.{digits[1:] or 0}E{point - 1}"
        if len(spelling) > rules.MAX_NUMBER_LENGTH:
            return _too_long_in_full(literal)
        return spelling, {}
