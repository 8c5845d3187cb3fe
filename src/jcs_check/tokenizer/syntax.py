"""Finds where ijson gave up and says why. Its own errors have no offset and name no cause."""

import re
import unicodedata
from typing import NamedTuple

from jcs_check.findings import rules
from jcs_check.findings.quoting import quote, shorten, show_bytes
from jcs_check.findings.remedies import remedy
from jcs_check.findings.rules import Cause
from jcs_check.tokenizer import guard
from jcs_check.tokenizer.encoding import DecodedText, compression_message
from jcs_check.tokenizer.parser import KEY, Event
from jcs_check.tokenizer.repair import repair_literal
from jcs_check.tokenizer.segments import LITERAL_BYTES, Segment

_VALID_LITERAL = guard.NUMBER + rb"|true|false|null"
_LITERAL = rb"[\w+.-]*"
_BAD_ESCAPE = rb"\\(?![/bfnrt]|u[\da-fA-F]{4})"
_WINDOW = rules.MAX_NUMBER_LENGTH + 100
_ENDS_EARLY = "the document is not closed: a closing bracket is missing or the file is cut short"
# In a folder, --lines would read other files, and beside other files it would misread those.
_SEVERAL_VALUES = "several values in one file" + remedy(
    "; if it is JSON Lines, name this file alone and pass {}",
    "lines",
    True,
    otherwise=", as in JSON Lines",
)
_OR_REPAIR = remedy(", or pass {}", "repair", True)
_MESSAGES = {
    Cause.COMMENT: "JSON has no comments; remove this one",
    Cause.CONFLICT_MARKER: "merge conflict marker; resolve the conflict",
    Cause.SEVERAL_VALUES: _SEVERAL_VALUES,
}
_PATH = "this looks like a path, not JSON; git may have checked out a symbolic link as plain text"
_PATH_PATTERN = (
    rb"(?!//)(?=.*[a-zA-Z])"  # no comment, and no number
    rb"(?=.*/|.*\.[a-zA-Z]{2}\w*\s*$)"  # it has a folder, or ends in a suffix
    rb"""[^\0-\x1f"'{}\[\]:,<>#*]+\r?\n?"""  # one line, without the punctuation of JSON
)

# Causes that the text alone gives away, wherever in the document it stands.
_CAUSES = [
    (rb"#", "JSON has no comments that start with #; remove this one"),
    (rb"version https://git-lfs", "this is a Git LFS pointer, not the file; run git lfs pull"),
    (rb"```", "this is a Markdown code fence; keep only the JSON inside it"),
    (rb"['`]", "strings and keys take double quotes, not single quotes or backquotes"),
    (rb"\xe2\x80[\x98-\x9f]|\xc2[\xab\xbb]", 'curly quote; use the straight double quote (")'),
    (rb"(?i)[+-]?(?:nan|inf|infinity)\b", "JSON has no NaN or Infinity; use null or a string"),
    (rb"(?:None|undefined|nil)\b", "JSON's word for no value is null"),
    (rb"\xef\xbb\xbf", "a byte-order mark inside the text; were two files joined?"),
    (rb"<[!?a-zA-Z]", "this looks like HTML or XML, not JSON"),
]

_SEQUENCE = (
    "this is an RFC 7464 sequence, with a record separator (U+001E) before each value; "
    "remove those, and store the values as JSON Lines"
)


class TokenContext(NamedTuple):
    """Tells what came before a token."""

    previous: bytes  # the last byte that is not whitespace; none at the start of the file
    previous_offset: int
    after_key: bool
    depth: int

    @property
    def wants_value(self) -> bool:
        """Whether a value or a key is due. That is so at the start of the file too."""
        return self.previous in b"[{,:"


def find_error(
    text: DecodedText,
    segment: Segment,
    events: list[Event],
    context: TokenContext,
    byte_strings: bool,
) -> tuple[int, rules.StopReading]:
    """Return the offset of the token that the parser refused, and the error for it.

    That token is the first with no event. ijson reads `01` as two numbers, so a literal with an
    event can still be the culprit. Commas and colons never have one, so their context decides.
    """
    kinds = iter(events)
    for token in segment.tokens():
        found, offset = token[0], segment.offset + token.start()
        after_key = context.after_key
        if found == b",":
            fits = context.depth > 0 and not context.wants_value and not after_key
        elif found == b":":
            fits = after_key and context.previous == b'"'
        else:
            event = next(kinds, None)
            is_malformed = found[0] in LITERAL_BYTES and not re.fullmatch(_VALID_LITERAL, found)
            fits = event is not None and not is_malformed
            after_key = event is not None and event[0] is KEY
        if not fits:
            if found[:1] == b'"' and context.wants_value:
                return offset, string_error(found, offset, offset, byte_strings)
            if context.depth == 0 and re.fullmatch(_PATH_PATTERN, text.window(0, _WINDOW)):
                return offset, rules.StopReading(rules.SYNTAX, _PATH, offset)
            return offset, _token_error(text.window(offset, _WINDOW), offset, context)
        depth = context.depth + (found in (b"[", b"{")) - (found in (b"]", b"}"))
        context = TokenContext(found[-1:], offset, after_key, depth)
    raise AssertionError("the parser refused a segment that has no faulty token")


def string_error(masked: bytes, offset: int, start: int, byte_strings: bool) -> rules.StopReading:
    """Return the error for the string at `start`, given its faulty part, which is at `offset`."""
    fault = next(re.finditer(_BAD_ESCAPE + (b"" if byte_strings else rb"|[\0-\x1f]"), masked))
    if fault[0] in b"\r\n":
        message = "line break inside a string; close the string, or write the break as \\n"
    elif fault[0] != b"\\":
        message = f"raw control character inside a string; write it as \\u{fault[0][0]:04x}"
    elif masked.startswith(b"u", fault.end()):
        message = "\\u takes four hex digits; write a backslash itself as \\\\"
    else:
        message = "JSON has no such escape; write a backslash itself as \\\\"
    return rules.StopReading(rules.SYNTAX, message, start, offset + fault.start() - start)


def early_end(offset: int, previous: bytes, *, reads_comments: bool) -> rules.StopReading:
    """Return the error for a text that ends before its value does, or has none."""
    but_for = " but for any comments" if reads_comments else ""
    message = _ENDS_EARLY if previous else f"the file is empty{but_for}: it holds no JSON value"
    cause = Cause.OPEN_BRACKET if previous else None
    return rules.StopReading(rules.SYNTAX, message, offset, on_value=False, cause=cause)


def _token_error(window: bytes, offset: int, context: TokenContext) -> rules.StopReading:
    """Return the error for a refused token. `window` is the text from that token on."""
    first = window[:1]
    if first in b"]}" and context.previous == b",":
        message = "trailing comma; remove it" + _OR_REPAIR
        return rules.StopReading(rules.SYNTAX, message, context.previous_offset, on_value=False)
    if context.wants_value and re.match(rb"[\d+.eE-]{%d}" % (rules.MAX_NUMBER_LENGTH + 1), window):
        return rules.StopReading(rules.LIMIT, rules.NUMBER_TOO_LONG, offset)
    on_value = context.wants_value and first not in b",:]}"
    cause = _cause_of(window, context)
    message = _MESSAGES[cause] if cause else _explain(window, context)
    return rules.StopReading(rules.SYNTAX, message, offset, on_value=on_value, cause=cause)


def _cause_of(window: bytes, context: TokenContext) -> Cause | None:
    """Return why the token at the window's start was refused, if a later stage needs to know."""
    if window.startswith((b"//", b"/*")):
        return Cause.COMMENT
    if re.match(rb"<{7}|={7}|>{7}|\|{7}", window):
        return Cause.CONFLICT_MARKER
    is_after_the_end = context.depth == 0 and not context.wants_value
    return Cause.SEVERAL_VALUES if is_after_the_end and _starts_value(window) else None


def _starts_value(window: bytes) -> bool:
    """Return whether a text starts with a string, a container or a valid literal."""
    return bool(re.match(rb'["[{]|(?:%b)(?![\w+.-])' % _VALID_LITERAL, window))


def _explain(window: bytes, context: TokenContext) -> str:
    """Return the message that best explains why the token at the window's start was refused."""
    if context.depth == 0:  # where a file of another format could start
        if compressed := compression_message(window):
            return compressed
        if window.startswith(b"\x1e"):
            return _SEQUENCE
    for pattern, message in _CAUSES:
        if re.match(pattern, window):
            return message
    literal = next(re.finditer(_LITERAL, window))[0]
    starts_value = _starts_value(window)
    found = _describe(literal or window)
    if not context.wants_value:
        if context.depth == 0:
            return f"{found} after the end of the document"
        if context.after_key:
            return f"expected a colon after the key, found {found}"
        if window[:1] in b"]}":
            return f"{found} does not match the bracket that is open; is a bracket missing?"
        hint = "; is a comma missing?" if starts_value else ""
        return f"expected a comma or a closing bracket, found {found}{hint}"
    is_bare_key = bool(literal) and window[len(literal) :].lstrip().startswith(b":")
    if context.previous == b"{" or (context.previous == b"," and (starts_value or is_bare_key)):
        hint = "; is a closing bracket missing?" if window[:1] in b"[{" else ""
        return f"expected a key in double quotes, found {found}{hint}"
    if literal:
        return _literal_cause(literal, at_end=literal == window)
    return f"expected a value, found {found}"


def _literal_cause(literal: bytes, *, at_end: bool) -> str:
    """Return the message for a malformed literal. `at_end` says that the file ends with it."""
    found, repaired = _describe(literal), repair_literal(literal)
    if repaired != literal:
        return f"{found} is not JSON; write {shorten(repaired.decode())}{_OR_REPAIR}"
    endings = (b"0", b"rue", b"ue", b"e", b"alse", b"lse", b"se", b"ull", b"ll", b"l")
    if at_end and any(re.fullmatch(_VALID_LITERAL, literal + ending) for ending in endings):
        return f"{found} is not a whole JSON value; the text may be cut short"
    if literal[0] in b"0123456789+-.":
        return f"{found} is not a JSON number"
    return f"{found} is not a JSON value; a string takes double quotes"


def _describe(text: bytes) -> str:
    """Return how a message names a literal, or else the first character of a text."""
    if text[:1] == b'"':
        return "a string"
    if text[:1] in LITERAL_BYTES:
        return quote(text.decode())
    char = text[:4].decode("utf-8", "surrogateescape")[0]
    if char.isascii() and char.isprintable():
        return f"'{char}'"
    if "\udc80" <= char <= "\udcff":
        return f"the byte {show_bytes(text[:1])}"
    return f"U+{ord(char):04X} {unicodedata.name(char, '')}".rstrip()
