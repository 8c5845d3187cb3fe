"""Makes the unified diff with which `git apply` turns a file into its fixed version.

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
from jcs_check.storage.spill import Spool

_CONTEXT_LINES = 3
# git would accept a #, but `##[` in a name starts a command in a CI log.
_SAFE_IN_NAME = frozenset(range(0x20, 0x7F)) - frozenset(b'"\\#')


def patch_chunks(document: Document, rendering: Rendering, path: str) -> Iterator[bytes]:
    """Yield the patch for a document that a fix would change.

    `path` is the file's name as counted from the repository's root.
    """
    old = _FileVersion(document.source.read, document.source.size())
    new = _stored(rendering.laid_out(), document.spool)

    # The changed lines start at the same offset in both versions.
    same_at_start = shared_start(old.forwards(0, old.size), new.forwards(0, new.size))
    change_start = old.line_start(same_at_start, lines_up=0)
    same_at_end = shared_start(
        old.backwards(old.size, change_start), new.backwards(new.size, change_start)
    )
    # They end at the first line end in the shared ending, where a line starts in both versions.
    old_change_end = old.after_line_ends(old.size - same_at_end, count=1)
    new_change_end = old_change_end + new.size - old.size

    hunk_start = old.line_start(change_start, lines_up=_CONTEXT_LINES)
    old_hunk_end = old.after_line_ends(old_change_end, count=_CONTEXT_LINES)
    new_hunk_end = old_hunk_end + new.size - old.size
    first_line = old.count_lines(0, hunk_start) + 1
    old_count = old.count_lines(hunk_start, old_hunk_end)
    new_count = new.count_lines(hunk_start, new_hunk_end)

    yield _file_header(path)
    yield b"@@ -%d,%d +%d,%d @@\n" % (first_line, old_count, first_line, new_count)
    yield from old.signed_lines(b" ", hunk_start, change_start)
    yield from old.signed_lines(b"-", change_start, old_change_end)
    yield from new.signed_lines(b"+", change_start, new_change_end)
    yield from old.signed_lines(b" ", old_change_end, old_hunk_end)


class _FileVersion:
    """The bytes of the file before or after the fix. `read` takes an offset and a size."""

    def __init__(self, read: Callable[[int, int], bytes], size: int) -> None:
        self._read = read
        self.size = size

    def forwards(self, start: int, end: int) -> Iterator[bytes]:
        """Yield the bytes from `start` up to `end`, in chunks."""
        for offset in range(start, end, source.CHUNK_SIZE):
            yield self._read(offset, min(source.CHUNK_SIZE, end - offset))

    def backwards(self, end: int, start: int) -> Iterator[bytes]:
        """Yield the bytes from `end` down to `start`, in chunks, the last byte first."""
        for offset in range(end, start, -source.CHUNK_SIZE):
            size = min(source.CHUNK_SIZE, offset - start)
            yield self._read(offset - size, size)[::-1]

    def line_start(self, offset: int, lines_up: int) -> int:
        """Return where the line starts that is `lines_up` above the one with `offset`, or 0."""
        distance = _bytes_through_line_ends(self.backwards(offset, 0), lines_up + 1)
        return 0 if distance is None else offset - distance + 1

    def after_line_ends(self, offset: int, count: int) -> int:
        """Return the offset just past `count` line ends from `offset` on, or else the size."""
        distance = _bytes_through_line_ends(self.forwards(offset, self.size), count)
        return self.size if distance is None else offset + distance

    def count_lines(self, start: int, end: int) -> int:
        """Return the number of lines between two offsets. The last needs no line end."""
        line_ends = sum(chunk.count(b"\n") for chunk in self.forwards(start, end))
        lacks_line_end = start < end and self._read(end - 1, 1) != b"\n"
        return line_ends + 1 if lacks_line_end else line_ends

    def signed_lines(self, sign: bytes, start: int, end: int) -> Iterator[bytes]:
        """Yield the lines between two offsets as a patch has them, each with `sign` in front."""
        last_byte = b"\n"
        for chunk in self.forwards(start, end):
            if last_byte == b"\n":
                yield sign
            # A line end that closes the chunk gets no sign yet, since it may be the last.
            last_byte = chunk[-1:]
            yield chunk[:-1].replace(b"\n", b"\n" + sign) + last_byte
        if last_byte != b"\n":
            yield b"\n\\ No newline at end of file\n"


def _stored(chunks: Iterator[bytes], spool: Spool) -> _FileVersion:
    """Put the chunks in the spool, and return them as a version that can be read anywhere."""
    start = len(spool)
    for chunk in chunks:
        spool.append(chunk)
    return _FileVersion(lambda offset, size: spool.read(start + offset, size), len(spool) - start)


def _bytes_through_line_ends(chunks: Iterator[bytes], count: int) -> int | None:
    """Return how many bytes it takes to pass `count` line ends, or None if there are fewer."""
    passed = 0
    for chunk in chunks:
        *lines, rest = chunk.split(b"\n", count)
        count -= len(lines)
        if not count:
            return passed + len(chunk) - len(rest)
        passed += len(chunk)
    return None


def _file_header(path: str) -> bytes:
    """Return the lines that name the file.

    Without the `diff --git` line, `git apply` would guess which folder the name counts from.
    """
    old_name, new_name = _quoted_for_git(f"a/{path}"), _quoted_for_git(f"b/{path}")
    # As in git's own patches, a tab shows where an unquoted name with spaces ends.
    end = b"\t\n" if b" " in old_name and not old_name.startswith(b'"') else b"\n"
    first_line = b"diff --git %b %b\n" % (old_name, new_name)
    return first_line + b"--- " + old_name + end + b"+++ " + new_name + end


def _quoted_for_git(path: str) -> bytes:
    """Return a path as git reads it: in quotes, with octal escapes, if it has unusual bytes."""
    name = os.fsencode(path)
    if _SAFE_IN_NAME.issuperset(name):
        return name
    escaped = (bytes([byte]) if byte in _SAFE_IN_NAME else b"\\%03o" % byte for byte in name)
    return b'"%b"' % b"".join(escaped)
