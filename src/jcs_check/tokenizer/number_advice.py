"""Says what to do about a faulty number, which depends on what the document is read for."""

from __future__ import annotations

from jcs_check.findings import rules
from jcs_check.findings.remedies import remedy
from jcs_check.options import Options, Purpose
from jcs_check.profiles import PROFILES
from jcs_check.profiles.numbers import decompose


def way_out(literal: str, rule: str, options: Options) -> str:
    """Return the advice to add to the message for a number that breaks a rule."""
    advice = _for_lost_digits(literal, options) if rule == rules.NUMBER_PRECISION else ""
    if not options.is_for_lint or rule in rules.WARNINGS:
        return advice
    # The option replaces a configured list, so it must repeat what is ignored already.
    ignored = sorted({*options.ignored, rule})
    listed = ", ".join(f'"{each}"' for each in ignored)
    in_configuration = f", or set ignore = [{listed}] in an override for this file"
    return advice + remedy(", or pass {}", "ignore", ",".join(ignored), otherwise=in_configuration)


def _for_lost_digits(literal: str, options: Options) -> str:
    """Return the advice for a number that would be rounded."""
    verdicts = {name: each.numbers.validate(literal, False) for name, each in PROFILES.items()}
    exact = [name for name, verdict in verdicts.items() if verdict == (literal, {})]
    if options.purpose is Purpose.VERIFY:  # where a string would break the very hash
        advice = f"; if the writer's form keeps it, name that with {{}}: one of {', '.join(exact)}"
        return remedy(advice, "profile") if exact else ""
    _, digits, point = decompose(literal)
    may_be_an_id = len(digits) <= point
    if not may_be_an_id or options.purpose is Purpose.PRINT:
        return "; store it as a string" + remedy(", or pass {}", "allow_rounding", True)
    if options.purpose is Purpose.COMPARE and exact:
        return remedy("; to compare every digit, pass {}", "profile", exact[0])
    return "; store it as a string"
