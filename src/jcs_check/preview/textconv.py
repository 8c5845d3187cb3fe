"""Lays out a file for `git diff`: every token as it is written, one member a line.

Two files whose bytes differ must never give one text, or git would show no change where every hash
has changed. So a closing line tells all that the layout hides, as in

    # stored as: indent 2, CRLF, final newline

It stays the same when only a value changes. No line of laid-out JSON starts with #.
"""

from __future__ import annotations

import hashlib
import re
import sys
from collections.abc import Iterator

from jcs_check.document.json_document import Document
from jcs_check.document.open_document import open_document
from jcs_check.findings import rules
from jcs_check.options import MAX_INDENT, make_options
from jcs_check.preview.diff.original_text import DEEPEST_INDENT
from jcs_check.profiles.layout import Indenter, lay_out
from jcs_check.storage.source import Source
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.segmenter import Segmenter

_HEAD_SIZE = 64  # enough for the first line of an indented file, and the indent of its second
_FIRST_INDENT = rb"[\[{]\r?\n(\t| {1,%d})" % MAX_INDENT
_LITERAL = rb"[\w+.-]+"


def text_for_git(source: Source, *, lines: bool) -> Iterator[bytes]:
    """Yield a file laid out, duplicates and numbers of any kind included, or else a copy of it."""
    options = make_options(lines=lines, max_string_bytes=sys.maxsize, final_newline="allow")
    with open_document(source, options) as document:
        try:
            hidden = _what_layout_hides(document)
        except (OSError, MemoryError):  # no room for temporary files, say
            hidden = None
        if hidden is None:
            yield from _copy(source)
            return
        for record in document.records():
            yield from lay_out(record.text.chunks(), Indenter(b"  ", deepest=DEEPEST_INDENT))
            yield b"\n"
        if hidden:
            yield f"# stored as: {', '.join(hidden)}\n".encode()


def _copy(source: Source) -> Iterator[bytes]:
    """Yield a file as it is, and a closing line that says so."""
    chunk = b"\n"
    for chunk in source.chunks():
        yield chunk
    if chunk.endswith(b"\n"):
        yield b"# shown as stored\n"
    else:
        yield b"\n# shown as stored, no final newline\n"


def _what_layout_hides(document: Document) -> list[str] | None:
    """Return words for a file's whitespace and encoding, or None if it cannot be laid out."""
    text = document.text
    first_indent = re.match(_FIRST_INDENT, text.window(0, _HEAD_SIZE))
    indent = first_indent[1] if first_indent and not document.options.lines else None
    found = document.under(document.options._replace(indent=indent)).check().counts
    # Another encoding than plain UTF-8 is one finding. A further one is about unreadable bytes.
    is_unreadable = found.get(rules.ENCODING, 0) > bool(text.complaint)
    if is_unreadable or rules.SYNTAX in found or rules.LIMIT in found:
        return None
    words = [] if text.is_utf8 else [text.label]
    if text.bom_size:
        words.append("byte-order mark")
    if rules.WHITESPACE in found:
        words.append(f"whitespace {_whitespace_digest(text)}")
    elif indent:
        words.append("indent tab" if indent == b"\t" else f"indent {len(indent)}")
    return words + _line_ends(text)


def _line_ends(text: DecodedText) -> list[str]:
    """Return words for a valid text's line ends. In such a text, no string holds a raw one."""
    has_return, last = False, b""
    for chunk in text.chunks():
        has_return |= b"\r" in chunk
        last = chunk[-1:] or last
    words = ["CRLF"] if has_return else []
    return [*words, "final newline"] if last == b"\n" else words


def _whitespace_digest(text: DecodedText) -> str:
    """Return a digest of where a valid text has which whitespace, and not of its values.

    It is taken over the text with each string and literal cut down to a quote: `{"a" : [1, 2]}`
    counts as `{" : [", "]}`. Those and the tokens, which the layout shows, make up all of the text.
    """
    state = hashlib.sha256()
    segmenter = Segmenter(text.chunks(), hold_commas=False)
    while True:
        for segment in segmenter.segments():
            state.update(re.sub(_LITERAL, b'"', segment.skeleton))
        if not segmenter.at_long_string:
            break
        for _ in segmenter.pieces():
            pass
        state.update(b'"')
    state.update(segmenter.rest)
    return state.hexdigest()[:32]
