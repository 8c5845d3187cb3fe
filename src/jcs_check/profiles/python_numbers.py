"""Defines the numbers of Python's `json`: exact integers, and floats as `repr` writes them."""

from __future__ import annotations

import math
from itertools import filterfalse

from jcs_check.profiles.doubles import (
    SHORT,
    DoublesAndIntegers,
    is_integer_literal,
    rewrite_harmless,
)
from jcs_check.profiles.numbers import (
    ANY_INTEGER,
    QuickVerdicts,
    Verdict,
    literals_matching,
)

# From 0.0001 to below 1e16, `repr` writes no exponent. It keeps the zero of `1.0`.
_PLAIN_FRACTION = r"-?(?!0\.0000)\d{1,15}+\.(?:\d++(?<!0)|0)"
_TINY = ("0.0000", "-0.0000")
# Up to 15 digits, which a double always gives back: `1.50`, `4.2e-07`, `1E5`.
_FEW_DIGITS = r"-?(?=[\d.]{1,16}+[eE,])\d{1,15}+(?:\.\d++)?(?:[eE][+-]?\d\d?)?"


class PythonNumbers(DoublesAndIntegers):
    """Keeps an integer an integer and a float a float, as `json.loads` and `json.dumps` do."""

    fraction_pattern = _PLAIN_FRACTION
    canonical_pattern = f"{ANY_INTEGER}|{SHORT}{_PLAIN_FRACTION}"

    def may_change_notation(self, joined: str) -> bool:
        return ".0000" in joined

    def validate_quickly(
        self, suspects: list[str], *, allow_rounding: bool, in_bulk: bool
    ) -> QuickVerdicts:
        """Settle the floats that have few digits, and in bulk all that only change notation."""
        floats = list(filterfalse(is_integer_literal, suspects))
        verdicts = QuickVerdicts()
        if floats and in_bulk:
            verdicts.canonical = rewrite_harmless(floats, _from_msgspec)
        else:
            short = literals_matching(_FEW_DIGITS, floats)
            verdicts.canonical = {literal: repr(float(literal)) for literal in short}
        return verdicts

    def serialize_double(self, shortest: str) -> str:
        return shortest

    def serialize_float(self, number: float) -> str:
        return repr(number) if math.isfinite(number) else ""

    def validate(self, literal: str, allow_rounding: bool) -> Verdict:
        return super().validate("0" if literal == "-0" else literal, allow_rounding)


def _from_msgspec(shortest: list[str]) -> list[str]:
    """Return msgspec's floats as `repr` writes them. They differ only if tiny or huge."""
    return [
        repr(float(text)) if "e" in text or text.startswith(_TINY) else text for text in shortest
    ]
