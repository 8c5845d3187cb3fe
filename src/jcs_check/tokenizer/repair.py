"""Turns near-JSON into JSON, for `--repair`. The text keeps its length, so offsets still hold."""

from __future__ import annotations

import re

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.tokenizer.segments import Segment

# All that can be repaired matches this: a trailing comma, a capital letter that is not the E of
# an exponent, a plus sign or a leading zero. Other segments are spared the loop over tokens.
_SUSPECT = rb",[ \t\r\n]*[]}]|[A-DF-Z]|[su]E|(?<![\w.+-])(?:\+|-?0\d)"
_LOOSE_NUMBER = rb"(?:\+|(-))?(?>(?:0(?=\d))*)(\d++(?:\.\d++)?(?:[eE][+-]?\d++)?)"
_LITERALS = (b"true", b"false", b"null")


def repair_literal(literal: bytes) -> bytes:
    """Return the JSON for a near-JSON literal, as `0.5` for `+00.5`, and any other unchanged."""
    if literal.lower() in _LITERALS:
        return literal.lower()
    number = len(literal) <= rules.MAX_NUMBER_LENGTH and re.fullmatch(_LOOSE_NUMBER, literal)
    return (number[1] or b"") + number[2] if number else literal


def repair_segment(segment: Segment, previous: bytes) -> tuple[Segment, Segment, dict[int, str]]:
    """Repair a segment's literals and trailing commas.

    Return the segment to parse, the segment in which to validate whitespace, and a message for the
    offset of each repair. `previous` is the last byte before the segment that is not whitespace.
    """
    if not re.search(_SUSPECT, segment.skeleton):
        return segment, segment, {}
    repaired, for_layout, repairs = bytearray(segment.raw), bytearray(segment.raw), {}
    comma = None
    for token in segment.tokens():
        start, text = token.start(), token[0]
        if comma is not None and text in (b"]", b"}"):
            # To the layout the comma is part of the value before it, and no whitespace.
            repaired[comma] = ord(" ")
            for_layout[comma] = ord("_")
            repairs[segment.offset + comma] = "trailing comma"
        elif (literal := repair_literal(text)) != text:
            repaired[start : token.end()] = literal.ljust(len(text))
            message = f"{shorten(text.decode())} is read as {shorten(literal.decode())}"
            repairs[segment.offset + start] = message
        follows_value = previous not in b"[{,:"
        comma = start if text == b"," and follows_value else None
        previous = text[-1:]
    offset = segment.offset
    return Segment(offset, bytes(repaired)), Segment(offset, bytes(for_layout)), repairs
