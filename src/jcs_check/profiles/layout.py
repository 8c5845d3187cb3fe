"""Whitespace for people, laid out as `JSON.stringify(value, null, indent)` does.

The gap before a token depends only on that token, the one before it and the depth. So the
writer stays compact, and one `Indenter` serves the output, the check and the diff.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

WHITESPACE = b" \t\r\n"

_BRACKET = re.compile(rb"([][{}])")
_PIECE_SIZE = 1 << 18  # deep nesting multiplies the text, so it is handed on in pieces


class Layout(NamedTuple):
    """The whitespace of one file."""

    indent: bytes
    newline: bytes
    ending: bytes  # what follows the value


class Indenter:
    def __init__(self, indent: bytes, newline: bytes = b"\n", deepest: int | None = None) -> None:
        self.newline = newline
        self.depth = 0
        self._unit = indent
        self._deepest = deepest
        self._previous = b" "

    def feed(self, skeleton: bytes) -> Iterator[bytes]:
        """Lay out text that has no whitespace and nothing inside its strings."""
        pieces: list[bytes] = []
        size, previous, line = 0, self._previous, self._line()
        for run in filter(None, _BRACKET.split(skeleton)):
            if run in b"]}":
                self.depth -= 1
                line = self._line()
                pieces.append(run if previous in b"[{" else line + run)
                previous = run
                size += len(line)
                continue
            step = _PIECE_SIZE // len(line) + 1
            for start in range(0, len(run), step):
                text = run[start : start + step]
                gap = line if previous in b"[{," else b" " if previous == b":" else b""
                previous = text[-1:]
                piece = gap + text[:-1].replace(b":", b": ").replace(b",", b"," + line) + previous
                pieces.append(piece)
                size += len(piece)
                if size > _PIECE_SIZE:
                    yield b"".join(pieces)
                    pieces, size = [], 0
            if run in b"[{":
                self.depth += 1
                line = self._line()
        self._previous = previous
        yield b"".join(pieces)

    def _line(self) -> bytes:
        return self.newline + self._unit * min(self.depth, self._deepest or self.depth)


def lay_out(
    chunks: Iterable[bytes], indenter: Indenter, newline_in_string: bytes = b"\n"
) -> Iterator[bytes]:
    """Lay out a document that is known to be valid, whatever whitespace it had."""
    in_string, held = False, b""
    for chunk in chunks:
        # Valid text has no \1 or \2, so they can stand in for the escapes that hide a string's end.
        text = (held + chunk).replace(b"\\\\", b"\\1").replace(b'\\"', b"\\2")
        text, held = (text[:-1], b"\\") if text.endswith(b"\\") else (text, b"")
        parts = text.split(b'"')
        inside, outside = (parts[::2], parts[1::2]) if in_string else (parts[1::2], parts[::2])
        if newline_in_string != b"\n" and b"\n" in text:
            inside = [body.replace(b"\n", newline_in_string) for body in inside]
        was_in_string, in_string = in_string, in_string ^ (len(parts) % 2 == 0)
        strings = [b'"' + body + b'"' for body in inside]
        if in_string:
            strings[-1] = strings[-1][:-1]
            outside.append(b"")
        if was_in_string:
            yield _unmask(strings.pop(0)[1:])
        used = 0
        for piece in indenter.feed(b'"'.join(outside).translate(None, WHITESPACE)):
            count = piece.count(b'"')
            yield _unmask(piece.replace(b'"', b"%b") % tuple(strings[used : used + count]))
            used += count


def _unmask(text: bytes) -> bytes:
    return text.replace(b"\\2", b'\\"').replace(b"\\1", b"\\\\")
