"""Reads near-JSON. Every repair keeps the text's length, so offsets still hold."""

from __future__ import annotations

import re

from jcs_check.findings import rules
from jcs_check.findings.quoting import shorten
from jcs_check.tokenizer.segments import Segment

_SUSPECT = rb",[ \t\r\n]*[]}]|[A-DF-Z]|[su]E|(?<![\w.+-])(?:\+|-?0\d)"
_LOOSE_NUMBER = rb"(?:\+|(-))?(?:0(?=\d))*+(\d++(?:\.\d++)?(?:[eE][+-]?\d++)?)"
_LITERALS = (b"true", b"false", b"null")


def repair_literal(literal: bytes) -> bytes:
    """The JSON that a near-JSON literal stands for. Any other literal comes back as it is."""
    if literal.lower() in _LITERALS:
        return literal.lower()
    number = len(literal) <= rules.MAX_NUMBER_LENGTH and re.fullmatch(_LOOSE_NUMBER, literal)
    return (number[1] or b"") + number[2] if number else literal


def repair_segment(segment: Segment, previous: bytes) -> tuple[Segment, Segment, dict[int, str]]:
    """The segment for the parser, the one whose whitespace to judge, and a message by offset.

    `previous` is the last byte before the segment that is not whitespace.
    """
    if not re.search(_SUSPECT, segment.skeleton):
        return segment, segment, {}
    mended, spaced, repairs = bytearray(segment.raw), bytearray(segment.raw), {}
    comma = None
    for token in segment.tokens():
        start, text = token.start(), token[0]
        if comma is not None and text in (b"]", b"}"):
            # To the layout the comma is part of the value before it, and no whitespace.
            mended[comma], spaced[comma] = b" _"
            repairs[segment.offset + comma] = "trailing comma"
        elif (literal := repair_literal(text)) != text:
            mended[start : token.end()] = literal.ljust(len(text))
            message = f"{shorten(text.decode())} is read as {shorten(literal.decode())}"
            repairs[segment.offset + start] = message
        comma = start if text == b"," and previous not in b"[{,:" else None
        previous = text[-1:]
    return Segment(segment.offset, bytes(mended)), Segment(segment.offset, bytes(spaced)), repairs
