"""Puts whitespace between tokens: indentation for people, or the spaces that a form has.

The whitespace before a token depends only on that token, the one before it and the depth. So the
writer stays compact, and one `Indenter` or `Spacer` serves the output, the check and the diff. Each
works on a bare skeleton: JSON text with no whitespace and each string cut down to one quote, as
`{":[1,"]}`.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, repeat
from typing import NamedTuple

WHITESPACE = b" \t\r\n"

# As signed bytes, an opening bracket is 1 and a closing one is -1.
BRACKET_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
NOT_BRACKETS = bytes(range(256)).translate(None, b"[{]}")

_PIECE_SIZE = 1 << 19  # deep nesting multiplies the text, so it is handed on in pieces
# A skeleton has no control characters, so some can stand in for other things.
_EMPTY_ARRAY, _EMPTY_OBJECT = b"\1", b"\2"
_NEW_DEPTH = "\0"
_GAPS = {  # each \0 is _NEW_DEPTH
    b":": b": ",
    b",": b",\n",
    b"[": b"[\0\n",
    b"{": b"{\0\n",
    b"]": b"\0\n]",
    b"}": b"\0\n}",
    _EMPTY_ARRAY: b"[]",
    _EMPTY_OBJECT: b"{}",
}


class Layout(NamedTuple):
    """Describes the whitespace of one file."""

    indent: bytes | None  # of one level; None if all is on one line
    newline: bytes
    ending: bytes  # what follows the value


class Spacer:
    """Adds a space after each comma and colon of a bare skeleton that is fed in pieces."""

    replaces = b""  # it is given compact text, where a line feed ends a record
    longest_gap = 1

    def __init__(self) -> None:
        self._gap = b""  # it belongs to the next piece

    def feed(self, skeleton: bytes) -> Iterator[bytes]:
        """Yield the next part of the skeleton, with its spaces."""
        if skeleton:
            text = self._gap + add_spaces(skeleton)
            self._gap = b" " if text.endswith(b" ") else b""
            yield text.removesuffix(b" ")


def add_spaces(skeleton: bytes) -> bytes:
    """Return a bare skeleton with a space after each comma and colon."""
    return skeleton.replace(b",", b", ").replace(b":", b": ")


@cache
def separators(is_spaced: bool) -> tuple[str, str]:
    """Return the comma and the colon of a form, for whoever writes values and has no skeleton."""
    comma, colon = (add_spaces(token) if is_spaced else token for token in (b",", b":"))
    return comma.decode(), colon.decode()


class Indenter:
    """Adds line breaks and indentation to a bare skeleton, as `JSON.stringify` does.

    It can start in the middle of a document, given the depth and the last byte before. Levels past
    `deepest` are indented no further.
    """

    replaces = WHITESPACE

    def __init__(
        self,
        indent: bytes,
        newline: bytes = b"\n",
        *,
        deepest: int | None = None,
        depth: int = 0,
        previous: bytes = b" ",
    ) -> None:
        self.newline = newline
        self.depth = depth
        self._indent = indent
        self._deepest = deepest
        self._previous = previous

    @property
    def longest_gap(self) -> int:
        """The most whitespace that may come before the next token."""
        return len(b"\r\n") + self.depth * len(self._indent)

    def feed(self, skeleton: bytes) -> Iterator[bytes]:
        """Yield the next part of the skeleton, laid out, in pieces of a bounded size.

        There is no loop over brackets. `[1,[2]]` first becomes `[|/1,/[|/2|/]|/]`, with `/` for a
        bare line break and `|` where the depth changes. It is split at each `|`, and each part,
        being all at one depth, gets its indentation in one `replace`.
        """
        text = skeleton.replace(b"[]", _EMPTY_ARRAY) if b"[" in skeleton else skeleton
        text = text.replace(b"{}", _EMPTY_OBJECT) if b"{" in text else text
        steps = memoryview(text.translate(BRACKET_STEPS, NOT_BRACKETS)).cast("b")
        depths = list(accumulate(steps, initial=self.depth))
        levels = set(depths)
        most_added = (len(steps) + text.count(b",")) * len(self._line_start(max(levels)))
        if most_added > _PIECE_SIZE and len(skeleton) > 1:
            size = max(1, len(skeleton) * _PIECE_SIZE // (2 * most_added))
            for start in range(0, len(skeleton), size):
                yield from self.feed(skeleton[start : start + size])
        elif skeleton:
            # On short texts, `str.replace` is twice as fast as `bytes.replace`.
            parts = self._with_gaps(text).decode().split(_NEW_DEPTH)
            starts = {depth: self._line_start(depth).decode() for depth in levels}
            self.depth, self._previous = depths[-1], skeleton[-1:]
            indented = map(str.replace, parts, repeat("\n"), map(starts.__getitem__, depths))
            yield "".join(indented).encode()

    def _with_gaps(self, text: bytes) -> bytes:
        """Return the text with spaces, bare line breaks and a mark at each change of depth.

        The gap after the last token is left out, since it depends on the next one.
        """
        starts_by_closing, previous = text[0] in b"]}", self._previous
        for token, with_gap in _GAPS.items():
            text = text.replace(token, with_gap)
        text = text.rstrip(b" \n")
        if starts_by_closing:
            is_empty_container = previous in b"[{"
            return text.replace(b"\n", b"", 1) if is_empty_container else text
        if previous in b"[{,":
            return b"\n" + text
        return b" " + text if previous == b":" else text

    def _line_start(self, depth: int) -> bytes:
        """Return the line end and the indentation that start a line at this depth."""
        return self.newline + self._indent * min(depth, self._deepest or depth)


def with_spaces(compact: bytes) -> bytes:
    """Return compact values, one or a line each, with a space after each comma and colon."""
    return b"".join(lay_out([compact], Spacer()))


def lay_out(chunks: Iterable[bytes], indenter: Indenter | Spacer) -> Iterator[bytes]:
    """Yield a document laid out. An `Indenter` replaces whatever whitespace it had.

    The document must be valid. Its chunks may end anywhere, even inside an escape.
    """
    in_string, held = False, b""
    for chunk in chunks:
        text = held + chunk
        # Mask \\ and \" so that each quote left starts or ends a string: "a\"b" becomes "a\2b".
        # That can be undone, since \1 and \2 are no escapes of JSON.
        is_masked = b"\\" in text and (b'\\"' in text or text.endswith(b"\\"))
        if is_masked:
            text = text.replace(b"\\\\", b"\\1").replace(b'\\"', b"\\2")
        held = b"\\" if text.endswith(b"\\") else b""  # half an escape waits for the next chunk
        text = text.removesuffix(held)
        if in_string:
            body, closing_quote, text = text.partition(b'"')
            yield _unmask(body, is_masked) + closing_quote
            if not closing_quote:
                continue
        parts = text.split(b'"')
        in_string = len(parts) % 2 == 0
        for piece in _lay_out_parts(parts, indenter, ends_in_string=in_string):
            yield _unmask(piece, is_masked)


def _lay_out_parts(
    parts: list[bytes], indenter: Indenter | Spacer, *, ends_in_string: bool
) -> Iterator[bytes]:
    """Yield a text laid out, given as its parts between quotes. It starts outside a string.

    The skeleton is laid out alone, and then serves as a template for the strings: `{": "}` becomes
    `{"%b": "%b"}`. That is safe because valid JSON has no percent sign outside its strings.
    """
    bodies = tuple(parts[1::2])
    skeleton = b'"'.join(parts[::2])
    if ends_in_string:
        skeleton += b'"'
    start = 0
    for piece in indenter.feed(skeleton.translate(None, indenter.replaces)):
        template = piece.replace(b'"', b'"%b"')
        strings_in_piece = (len(template) - len(piece)) // len(b'%b"')  # faster than counting
        end = start + strings_in_piece
        if ends_in_string and end == len(bodies):
            template = template.removesuffix(b'"')
        yield template % bodies[start:end]
        start = end


def _unmask(text: bytes, is_masked: bool) -> bytes:
    """Return the text with the escapes that `lay_out` masked put back."""
    return text.replace(b"\\2", b'\\"').replace(b"\\1", b"\\\\") if is_masked else text
