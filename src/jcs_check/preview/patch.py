"""A unified diff that `git apply` turns into the fixed file.

It has one hunk, from the first line that changes to the last. Lines can be of any length, so it
is worked out from offsets and written in chunks.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator

from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.storage import source
from jcs_check.storage.common_prefix import shared_start

Read = Callable[[int, int], bytes]

_CONTEXT = 3
_SAFE_IN_NAME = frozenset(range(0x20, 0x7F)) - frozenset(b'"\\#')


def patch_chunks(document: Document, rendering: Rendering, path: str) -> Iterator[bytes]:
    """For a document that a fix would change. `path` counts from the repository's root."""
    spool = document.spool
    base = len(spool)
    for chunk in rendering.laid_out():
        spool.append(chunk)
    new_size = len(spool) - base
    old = _Side(document.source.read, document.source.size())
    new = _Side(lambda offset, size: spool.read(base + offset, size), new_size)

    head = shared_start(old.forwards(0, old.size), new.forwards(0, new.size))
    head_end = old.line_start(head, 0)
    tail = shared_start(old.backwards(old.size, head_end), new.backwards(new.size, head_end))
    # The tail starts after a line end that both sides have.
    old_end = old.line_end(old.size - tail, 1)
    new_end = new.size - (old.size - old_end)
    start, end = old.line_start(head_end, _CONTEXT), old.line_end(old_end, _CONTEXT)

    first = old.count_lines(0, start) + 1
    old_lines = old.count_lines(start, end)
    new_lines = new.count_lines(start, new_end + end - old_end)
    # Without git's own header, `git apply` guesses which folder the names count from.
    before, after = _name("a", path), _name("b", path)
    yield b"diff --git %b %b\n" % (before.rstrip(b"\t"), after.rstrip(b"\t"))
    yield b"--- %b\n+++ %b\n" % (before, after)
    yield b"@@ -%d,%d +%d,%d @@\n" % (first, old_lines, first, new_lines)
    yield from old.lines(b" ", start, head_end)
    yield from old.lines(b"-", head_end, old_end)
    yield from new.lines(b"+", head_end, new_end)
    yield from old.lines(b" ", old_end, end)


class _Side:
    def __init__(self, read: Read, size: int) -> None:
        self._read = read
        self.size = size

    def forwards(self, start: int, end: int) -> Iterator[bytes]:
        for offset in range(start, end, source.CHUNK_SIZE):
            yield self._read(offset, min(source.CHUNK_SIZE, end - offset))

    def backwards(self, end: int, start: int) -> Iterator[bytes]:
        """The bytes from `end` down to `start`, reversed."""
        for offset in range(end, start, -source.CHUNK_SIZE):
            size = min(source.CHUNK_SIZE, offset - start)
            yield self._read(offset - size, size)[::-1]

    def line_start(self, offset: int, lines_up: int) -> int:
        distance = _past_line_ends(self.backwards(offset, 0), lines_up + 1)
        return 0 if distance is None else offset - distance + 1

    def line_end(self, offset: int, lines: int) -> int:
        distance = _past_line_ends(self.forwards(offset, self.size), lines)
        return self.size if distance is None else offset + distance

    def count_lines(self, start: int, end: int) -> int:
        unfinished = start < end and self._read(end - 1, 1) != b"\n"
        return sum(chunk.count(b"\n") for chunk in self.forwards(start, end)) + unfinished

    def lines(self, sign: bytes, start: int, end: int) -> Iterator[bytes]:
        last = b"\n"
        for chunk in self.forwards(start, end):
            lead, last = sign if last == b"\n" else b"", chunk[-1:]
            yield lead + chunk[:-1].replace(b"\n", b"\n" + sign) + last
        if last != b"\n":
            yield b"\n\\ No newline at end of file\n"


def _past_line_ends(chunks: Iterator[bytes], number: int) -> int | None:
    """How many bytes it takes to pass that many line ends."""
    passed = 0
    for chunk in chunks:
        *lines, rest = chunk.split(b"\n", number)
        number -= len(lines)
        if not number:
            return passed + len(chunk) - len(rest)
        passed += len(chunk)
    return None


def _name(prefix: str, path: str) -> bytes:
    """Quoted as git does."""
    name = os.fsencode(f"{prefix}/{path}")
    if not _SAFE_IN_NAME.issuperset(name):
        escaped = (bytes([byte]) if byte in _SAFE_IN_NAME else b"\\%03o" % byte for byte in name)
        return b'"%b"' % b"".join(escaped)
    return name + b"\t" if b" " in name else name
