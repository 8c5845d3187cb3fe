"""Enforces the limits that end the reading: on nesting, and on the size of a string."""

from __future__ import annotations

from itertools import accumulate

from jcs_check.findings import rules
from jcs_check.findings.remedies import remedy
from jcs_check.options import Options
from jcs_check.profiles.layout import BRACKET_STEPS, NOT_BRACKETS
from jcs_check.tokenizer.parser import KEY, STRING, Event
from jcs_check.tokenizer.segments import Segment

_RAISE_IT = "; {} raises the limit"
_OPEN, _CLOSE = (bracket.translate(BRACKET_STEPS) for bracket in (b"[", b"]"))


def enforce(segment: Segment, events: list[Event], depth: int | None, options: Options) -> int:
    """Raise StopReading where a segment passes a limit. Given its first depth, return its last.

    A segment that is a whole text has None for a depth.
    """
    is_surely_shallow = depth is None and len(events) <= options.max_depth
    final_depth = 0 if is_surely_shallow else _depth_after(segment, depth or 0, options.max_depth)
    if len(segment.raw) > options.max_string_bytes:
        _check_strings(segment, events, options.max_string_bytes, options.profile.byte_strings)
    return final_depth


def _depth_after(segment: Segment, depth: int, limit: int) -> int:
    """Return the depth at the segment's end, given that at its start.

    Raises StopReading at the first bracket that nests deeper than the limit.
    """
    steps = segment.bare_skeleton.translate(BRACKET_STEPS, NOT_BRACKETS)
    opens = steps.count(_OPEN)
    final_depth = depth + 2 * opens - len(steps)
    # The peak is at most the count of opening brackets. Dropping every innermost pair, as from
    # `[[][]]` to `[]`, lowers the peak by one at most, and is far faster than a running sum.
    outer = steps
    for dropped in range(4):
        if depth + dropped + outer.count(_OPEN) <= limit:
            return final_depth
        outer = outer.replace(_OPEN + _CLOSE, b"")
    if max(accumulate(memoryview(steps).cast("b"), initial=depth)) <= limit:
        return final_depth
    for token in segment.tokens():
        depth += (token[0] in (b"[", b"{")) - (token[0] in (b"]", b"}"))
        if depth > limit:
            break
    message = f"nesting is deeper than {limit:,} levels" + remedy(_RAISE_IT, "max_depth")
    raise rules.StopReading(rules.LIMIT, message, segment.offset + token.start())


def _check_strings(segment: Segment, events: list[Event], limit: int, byte_strings: bool) -> None:
    """Raise StopReading at the first string or key that is longer than the limit."""
    for token, (kind, value) in zip(segment.value_tokens(), events, strict=True):
        if (kind is KEY or kind is STRING) and string_size(value, byte_strings) > limit:
            raise string_too_long(segment.offset + token.start(), limit)


def string_size(value: str, byte_strings: bool) -> int:
    """Return a string's size in bytes without escapes, which no fix can change."""
    if value.isascii():
        return len(value)
    return len(value.encode("utf-8", "surrogateescape" if byte_strings else "surrogatepass"))


def string_too_long(offset: int, limit: int) -> rules.StopReading:
    """Return the error for the string at `offset`, which is past the limit."""
    message = f"this string is longer than {limit:,} bytes" + remedy(_RAISE_IT, "max_string_bytes")
    return rules.StopReading(rules.LIMIT, message, offset)
