"""Holds jcs-check to the standard library's parser and to its own invariants, on any bytes."""

import json
import re

from support import outcome, tuned

from jcs_check.findings import rules


def _refuse(constant):
    raise ValueError(constant)


class Number(str):
    """A number as it was written."""


def parse(text):
    """Parse JSON with numbers kept as text, and members in a list, so that duplicates show."""
    hooks = {"parse_int": Number, "parse_float": Number, "object_pairs_hook": _members}
    return json.loads(text, parse_constant=_refuse, **hooks)


def _members(pairs):
    return ("object", sorted(pairs, key=lambda pair: pair[0]))


def _exact(number):
    """Return a number's sign, digits and exponent. `Decimal` cannot hold every exponent."""
    sign, whole, fraction, exponent = re.fullmatch(r"(-?)(\d+)\.?(\d*)[eE]?(.*)", number).groups()
    digits = (whole + fraction).lstrip("0")
    point = len(digits) - len(fraction) + int(exponent or 0)
    return (sign, digits.rstrip("0"), point) if digits else ("", "", 0)


def _is_kept(written, fixed):
    """Return whether a fix kept the number, or only shortened a double as docs/rules.md allows."""
    _, digits, point = exact = _exact(written)
    if exact == _exact(fixed):
        return True
    double = float(written)
    if written.lstrip("-").isdigit() or not double or _exact(repr(double)) != _exact(fixed):
        return False
    return exact == _exact(f"{double:.{len(digits) - 1}e}") or point < len(digits) == 17


def same_value(written, fixed):
    """Return whether two results of `parse` are the same value."""
    if type(written) is not type(fixed):
        return False
    if isinstance(written, list | tuple):
        return len(written) == len(fixed) and all(map(same_value, written, fixed))
    return _is_kept(written, fixed) if isinstance(written, Number) else written == fixed


def holds_invariants(data, chunk_size, profile, *, repair, indent):
    """Assert every invariant on one input, and return True."""
    options = {"profile": profile, "repair": repair, "indent": indent, "max_depth": 100}
    findings, fixed = outcome(data, **options)
    with tuned(chunk_size, budget=chunk_size * 100, bulk=True):
        assert outcome(data, **options) == (findings, fixed), "the chunk size matters"

    errors = [finding for finding in findings if finding.severity == "error"]
    assert (not errors) == (fixed == data), "the check and the writer disagree"
    assert all(finding.fixable for finding in errors) == (fixed is not None)
    if fixed is not None:
        again, refixed = outcome(fixed, **options)
        assert refixed == fixed, "a fix is not idempotent"
        assert all(finding.severity == "warning" for finding in again)

    found = {finding.rule for finding in findings}
    if profile == "olpc" or found & {rules.LIMIT, rules.ENCODING}:
        return True  # these read more than JSON, or stop before the end
    try:
        value = parse(data.decode())
    except (ValueError, RecursionError):
        assert found & {rules.SYNTAX, rules.NEAR_JSON}, "text that is not JSON was accepted"
    else:
        assert not found & {rules.SYNTAX, rules.NEAR_JSON}, "JSON was refused"
        assert fixed is None or same_value(value, parse(fixed.decode())), "a fix changed the value"
    return True
