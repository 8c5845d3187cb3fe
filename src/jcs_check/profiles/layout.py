"""Whitespace for people, laid out as `JSON.stringify(value, null, indent)` does.

The gap before a token depends only on that token, the one before it and the depth. So the
writer stays compact, and one `Indenter` serves the output, the check and the diff.
"""

from collections.abc import Iterable, Iterator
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
_GAPS = {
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
    """The whitespace of one file."""

    indent: bytes
    newline: bytes
    ending: bytes  # what follows the value


class Indenter:
    """It can start in the middle of a document, given the depth and the last byte before."""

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

    def feed(self, skeleton: bytes) -> Iterator[bytes]:
        """Lay out text that has no whitespace and nothing inside its strings.

        There is no loop over brackets. Every gap becomes a bare line break, the text is split
        wherever the depth changes, and each part gets its own indentation in one `replace`.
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
        """The gap after the last token waits for the next one."""
        starts_by_closing, previous = text[0] in b"]}", self._previous
        for token, with_gap in _GAPS.items():
            text = text.replace(token, with_gap)
        text = text.rstrip(b" \n")
        if starts_by_closing:
            return text.replace(b"\n", b"", 1) if previous in b"[{" else text
        return (b"\n" if previous in b"[{," else b" " if previous == b":" else b"") + text

    def _line_start(self, depth: int) -> bytes:
        return self.newline + self._indent * min(depth, self._deepest or depth)


def lay_out(chunks: Iterable[bytes], indenter: Indenter) -> Iterator[bytes]:
    """Lay out a document that is known to be valid, whatever whitespace it had."""
    in_string, held = False, b""
    for chunk in chunks:
        text = held + chunk
        # Valid text has no \1 or \2, so they can stand in for the escapes that hide a string's end.
        is_masked = b"\\" in text and (b'\\"' in text or text.endswith(b"\\"))
        if is_masked:
            text = text.replace(b"\\\\", b"\\1").replace(b'\\"', b"\\2")
        text, held = (text[:-1], b"\\") if text.endswith(b"\\") else (text, b"")
        parts = text.split(b'"')
        if in_string:
            yield _unmask(parts.pop(0), is_masked) + b'"' * bool(parts)
        in_string = len(parts) % 2 == 0
        for piece in _laid_out(parts, indenter) if parts else ():
            yield _unmask(piece, is_masked)


def _laid_out(parts: list[bytes], indenter: Indenter) -> Iterator[bytes]:
    """For a text split at its quotes. It starts outside a string, and may end inside one."""
    is_open = len(parts) % 2 == 0
    skeleton, bodies = b'"'.join(parts[::2]) + b'"' * is_open, tuple(parts[1::2])
    used = 0
    for piece in indenter.feed(skeleton.translate(None, WHITESPACE)):
        template = piece.replace(b'"', b'"%b"')
        start, used = used, used + (len(template) - len(piece)) // len(b'%b"')
        template = template[:-1] if is_open and used == len(bodies) else template
        yield template % bodies[start:used]


def _unmask(text: bytes, is_masked: bool) -> bytes:
    return text.replace(b"\\2", b'\\"').replace(b"\\1", b"\\\\") if is_masked else text
