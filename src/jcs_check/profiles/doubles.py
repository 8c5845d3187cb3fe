"""Defines the number formats that read a number as an IEEE 754 double, as RFC 8785 does.

A literal is the text of a JSON number, `true`, `false` or `null`. `validate` is the definition.
All else here only gets to the same verdict faster, and leaves to `validate` what it is not sure of.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import compress, filterfalse, repeat
from operator import eq, ne
from types import ModuleType

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.profiles.numbers import (
    ANY_INTEGER,
    MAX_SAFE_INTEGER,
    SAFE_INTEGER,
    NumberFormat,
    QuickVerdicts,
    Suspects,
    Verdict,
    decompose,
    literals_matching,
    literals_not_matching,
)

# These are written as ECMAScript would, if their digits are the shortest for their double.
_PLAIN_FRACTION = r"-?(?!0\.0{6})\d{1,15}+\.\d++(?<!0)"
_WITH_EXPONENT = r"-?[1-9](?:\.\d++(?<!0))?e(?:-[7-9]|-[1-9]\d+|\+2[1-9]|\+[3-9]\d|\+[1-9]\d\d)"
# Every decimal of up to 15 digits is the shortest notation of its double.
SHORT = r"(?=-?[\d.]{3,16}+,)"
# Past 2^53, and short of 1e21, from where ECMAScript writes an exponent.
_WIDE_INTEGER = r"-?[1-9]\d{16,19}"


class Doubles(NumberFormat):
    """Reads numbers as IEEE 754 doubles, and writes them as ECMAScript does."""

    integer_pattern = SAFE_INTEGER  # a pattern for the integers that need no verdict
    fraction_pattern = _PLAIN_FRACTION  # and for the fractions whose notation is right
    canonical_pattern = f"{integer_pattern}|{SHORT}{fraction_pattern}"

    def find_suspects(self, literals: list[str], *, all_short: bool, in_bulk: bool) -> Suspects:
        """Return the literals, and the suspects among them.

        In bulk, long fractions can pass too. One that msgspec writes back the same has the shortest
        digits, so it is canonical unless the format has another notation for it.
        """
        if not in_bulk:
            return literals, literals_not_matching(self.canonical_pattern, literals)
        written, suspects = ",".join(literals), []
        if not all_short or self.may_change_notation(written):
            in_right_notation = f"{self.integer_pattern}|{self.fraction_pattern}"
            suspects = literals_not_matching(in_right_notation, literals)
            if "".join(suspects).count(".") == written.count("."):  # no fraction is left to test
                return literals, suspects
        shortest = _shortest_notations(written)
        if not shortest:
            return literals, literals_not_matching(self.canonical_pattern, literals)
        if shortest != written:
            suspects += compress(literals, map(ne, literals, shortest.split(",")))
        return literals, suspects

    def validate_quickly(
        self, suspects: list[str], *, allow_rounding: bool, in_bulk: bool
    ) -> QuickVerdicts:
        """Also settle wide integers, and in bulk the numbers that only change their notation."""
        verdicts = super().validate_quickly(
            suspects, allow_rounding=allow_rounding, in_bulk=in_bulk
        )
        rest = [literal for literal in suspects if literal not in verdicts.canonical]
        if wide := literals_matching(_WIDE_INTEGER, rest):
            _validate_wide_integers(wide, allow_rounding, verdicts)
            rest = [literal for literal in rest if literal not in verdicts.canonical]
        if rest and in_bulk:
            verdicts.canonical |= rewrite_harmless(rest, _from_msgspec)
        return verdicts

    def may_change_notation(self, joined: str) -> bool:
        """Return whether some plain fraction may be one that is written otherwise, as 1.0 is."""
        return bool(re.search(r"\.0(?:,|00000|\Z)", joined))

    def serialize_double(self, shortest: str) -> str:
        """Return the canonical text of a double, given its `repr`."""
        return _serialize_ecmascript(*decompose(shortest))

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
        canonical = self.serialize_double(shortest)
        faults = {}
        is_rounded = decompose(literal) != decompose(shortest)
        if is_rounded and not allow_rounding and not _prints_double(literal, double):
            if not _is_17_digit_fraction(literal, double):
                # The way out depends on the mode, so the validator adds that.
                message = f"{shorten(literal)} would become {canonical}"
                return literal, {rules.NUMBER_PRECISION: message}
            faults[rules.NUMBER_ROUNDING] = (
                f"{shorten(literal)} rounds to {canonical}; use a string if its last digits matter"
            )
        if abs(double) > MAX_SAFE_INTEGER and "e" not in canonical:
            faults[rules.UNSAFE_INTEGER] = (
                f"{canonical} is beyond 2^53 - 1, where readers may round integers; "
                "a string is safer"
            )
        return canonical, faults


def _validate_wide_integers(
    literals: list[str], allow_rounding: bool, verdicts: QuickVerdicts
) -> None:
    """Add the verdicts on integers of 17 to 20 digits, such as times in nanoseconds.

    Each is written as its double's shortest digits, filled up with zeros: `1.25e+16` gives
    12500000000000000. It is refused if that differs, and unsafe in any other case.
    """
    refused, unsafe = set(), set()
    for literal in literals:
        mantissa, _, exponent = repr(float(literal)).partition("e")
        length = int(exponent) + (2 if literal[0] == "-" else 1)
        canonical = mantissa.replace(".", "").ljust(length, "0")
        if allow_rounding or canonical == literal:
            verdicts.canonical[literal] = canonical
            unsafe.add(literal)
        else:
            verdicts.canonical[literal] = literal
            refused.add(literal)
    verdicts.faults |= {rules.NUMBER_PRECISION: refused, rules.UNSAFE_INTEGER: unsafe}


def _shortest_notations(joined: str) -> str:
    """Return literals with commas between them as msgspec writes them, or "" if it cannot.

    It does `repr(float(literal))` eight times as fast, but keeps an integer as it is and has its
    own ways with exponents. Given "", the callers validate each number by itself.
    """
    msgspec = _import_msgspec()
    if msgspec is None:
        return ""
    try:
        text: bytes = msgspec.json.encode(msgspec.json.decode(f"[{joined}]"))
    except (msgspec.DecodeError, ValueError):
        return ""
    return text[1:-1].decode()


@cache
def _import_msgspec() -> ModuleType | None:
    """Return msgspec, or None on a system that it has no wheel for."""
    try:
        import msgspec  # heavy
    except ImportError:
        return None
    return msgspec


def rewrite_harmless(
    numbers: list[str], respell: Callable[[list[str]], list[str]]
) -> dict[str, str]:
    """Return the canonical text of those numbers that surely have no fault, as `4.2e-07`.

    msgspec gives the shortest digits of each double. `respell` puts them in the format's notation,
    or gives "" if it is not sure. They count only if the number has those very digits, or is that
    double printed with `%.17g`.
    """
    written = ",".join(numbers)
    shortest = _shortest_notations(written)
    if not shortest:
        return {}
    texts = respell(shortest.split(","))
    same_digits = map(eq, _significant_digits(written), _significant_digits(shortest))
    return {
        number: text
        for number, text, is_same in zip(numbers, texts, same_digits, strict=True)
        if text
        and len(number) <= rules.MAX_NUMBER_LENGTH
        and (is_same or f"{float(number):.17g}" == number)
    }


def _from_msgspec(shortest: list[str]) -> list[str]:
    """Return msgspec's numbers in ECMAScript's notation, or "" for any that may have a fault."""
    signed = re.sub(r"e(?=\d)", "e+", ",".join(shortest))  # it writes 1e21
    texts = [
        _millionths_in_full(text) if text.endswith("e-6") else text.removesuffix(".0")
        for text in signed.split(",")
    ]
    unsure = set(literals_not_matching(f"{_WITH_EXPONENT}|{SAFE_INTEGER}|{_PLAIN_FRACTION}", texts))
    return ["" if text in unsure else text for text in texts] if unsure else texts


def _millionths_in_full(text: str) -> str:
    """Return `-1.5e-6` as `-0.0000015`: the one exponent that msgspec writes and ECMAScript not."""
    sign = "-" if text[0] == "-" else ""
    return f"{sign}0.00000{text[len(sign) : -len('e-6')].replace('.', '')}"


def _significant_digits(joined: str) -> Iterator[str]:
    """Yield the digits of numbers with commas between them: `-0.0250,1E3` gives 25 and 1."""
    mantissas = re.sub("e[^,]*+", "", joined.lower())
    digits = mantissas.replace(".", "").replace("-", "")
    return map(str.strip, digits.split(","), repeat("0"))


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
    if not double or is_integer_literal(literal):
        return False
    _, digits, _ = written = decompose(literal)
    return decompose(f"{double:.{len(digits) - 1}e}") == written


def _is_17_digit_fraction(literal: str, double: float) -> bool:
    """Return whether a literal has exactly 17 significant digits and is not a whole number.

    Some programs print a double so, as RFC 8785's example has it. An amount can look alike.
    """
    _, digits, point = decompose(literal)
    return bool(double) and len(digits) == 17 and point < 17


def is_integer_literal(literal: str) -> bool:
    """Return whether a number is written with neither a point nor an exponent."""
    return literal.lstrip("-").isdigit()


class DoublesAndIntegers(Doubles):
    """Keeps exactly what is written as an integer, and reads the rest as doubles."""

    integer_pattern = ANY_INTEGER
    canonical_pattern = f"{integer_pattern}|{SHORT}{_PLAIN_FRACTION}"

    def validate_quickly(
        self, suspects: list[str], *, allow_rounding: bool, in_bulk: bool
    ) -> QuickVerdicts:
        """Keep the integers away from the shortcuts, which would read them as doubles."""
        doubles = list(filterfalse(is_integer_literal, suspects))
        return super().validate_quickly(doubles, allow_rounding=allow_rounding, in_bulk=in_bulk)

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        if is_integer_literal(literal) and literal != "-0":
            return literal, {}
        return super().validate(literal, allow_rounding)
