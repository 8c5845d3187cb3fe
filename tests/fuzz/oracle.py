"""Holds jcs-check to the standard library's parser and to its own invariants, on any bytes."""

import json

from support import outcome, tuned

from jcs_check.findings import rules


def _refuse(constant):
    raise ValueError(constant)


def _parse(text):
    """Numbers as doubles, and members in a list, so that duplicates show."""
    return json.loads(text, parse_int=float, parse_constant=_refuse, object_pairs_hook=_members)


def _members(pairs):
    return ("object", sorted(pairs, key=lambda pair: pair[0]))


def judge(data, chunk_size, profile, *, repair, indent):
    """True, or an AssertionError."""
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
        value = _parse(data.decode())
    except (ValueError, RecursionError):
        assert found & {rules.SYNTAX, rules.NEAR_JSON}, "text that is not JSON was accepted"
    else:
        assert not found & {rules.SYNTAX, rules.NEAR_JSON}, "JSON was refused"
        assert fixed is None or _parse(fixed.decode()) == value, "a fix changed the value"
    return True
