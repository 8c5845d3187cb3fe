"""The text of a merge's result, clean or with git's conflict markers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from jcs_check.compare.value_store import ValueStore
from jcs_check.merge.three_way import Conflict, Container, Run
from jcs_check.profiles.layout import Indenter, lay_out
from jcs_check.storage import source

OURS_MARKER, MIDDLE_MARKER, THEIRS_MARKER = b"<<<<<<< ours", b"=======", b">>>>>>> theirs"

# An inner container is yielded whole, for `_flattened` to go through. That spares recursion.
_Pieces: TypeAlias = "Iterator[bytes | _Pieces]"


class MergedText:
    """Without an indent it is compact, which does for a result that has no conflict."""

    def __init__(self, store: ValueStore, indent: bytes, newline: bytes) -> None:
        self._store = store
        self._indent = indent
        self._newline = newline

    def of(self, result: Container) -> Iterator[bytes]:
        """Each root value, or record, ends its line."""
        for part in result.parts:
            if isinstance(part, Container):
                yield from _flattened(self._container(part, 0))
                yield self._newline
            elif isinstance(part, Run):
                yield from self._roots(part)
            else:
                for marker, side in ((OURS_MARKER, part.ours), (MIDDLE_MARKER, part.theirs)):
                    yield marker + self._newline
                    yield from self._roots(side)
                yield THEIRS_MARKER + self._newline

    def _roots(self, run: Run) -> Iterator[bytes]:
        for value in run.values:
            yield from self._run(Run([], [value]), 0)
            yield self._newline

    def _container(self, container: Container, depth: int) -> _Pieces:
        if container.key is not None:
            yield self._store.serialized_name(container.key) + (b": " if self._indent else b":")
        yield container.kind.encode()
        parts, line = _with_an_anchor(container.parts), self._line_start(depth + 1)
        # Whichever side is kept, the commas must fit. So up to the last part that is there on
        # both sides they follow their member, and after it they lead.
        anchor = max((at for at, part in enumerate(parts) if _is_on_both_sides(part)), default=0)
        for at, part in enumerate(parts):
            lead, trail = line + b", " * (at > anchor), b"," * (at < anchor)
            if isinstance(part, Conflict):
                for marker, side in ((OURS_MARKER, part.ours), (MIDDLE_MARKER, part.theirs)):
                    yield self._newline + marker
                    if side.values:
                        yield from (lead, self._run(side, depth + 1), trail)
                yield self._newline + THEIRS_MARKER
            elif isinstance(part, Run):
                yield from (lead, self._run(part, depth + 1), trail)
            else:
                yield from (lead, self._container(part, depth + 1), trail)
        yield (self._line_start(depth) if parts else b"") + (
            b"}" if container.kind == "{" else b"]"
        )

    def _run(self, run: Run, depth: int) -> Iterator[bytes]:
        chunks = self._compact(run)
        if not self._indent:
            return chunks
        return lay_out(chunks, Indenter(self._indent, self._newline, depth=depth))

    def _compact(self, run: Run) -> Iterator[bytes]:
        held = bytearray()
        for index, value in enumerate(run.values):
            held += b"," * bool(index)
            held += self._store.serialized_name(run.keys[index]) + b":" if run.keys else b""
            for chunk in self._store.chunks(value):
                held += chunk
                if len(held) > source.CHUNK_SIZE:
                    yield bytes(held)
                    held.clear()
        yield bytes(held)

    def _line_start(self, depth: int) -> bytes:
        return self._newline + self._indent * depth if self._indent else b""


def _is_on_both_sides(part: Run | Conflict | Container) -> bool:
    return not isinstance(part, Conflict) or bool(part.ours.values and part.theirs.values)


def _with_an_anchor(parts: list[Run | Conflict | Container]) -> list[Run | Conflict | Container]:
    """If no part is sure to be there, no comma is either. They then become one conflict."""
    conflicts = [
        part for part in parts if isinstance(part, Conflict) and not _is_on_both_sides(part)
    ]
    if not parts or len(conflicts) < len(parts):
        return parts
    ours, theirs = Run(), Run()
    for conflict in conflicts:
        for joined, run in ((ours, conflict.ours), (theirs, conflict.theirs)):
            joined.keys += run.keys
            joined.values += run.values
    return [Conflict(ours, theirs)]


def _flattened(pieces: _Pieces) -> Iterator[bytes]:
    waiting = [pieces]
    while waiting:
        piece = next(waiting[-1], None)
        if piece is None:
            waiting.pop()
        elif isinstance(piece, bytes):
            yield piece
        else:
            waiting.append(piece)


def both_sides_whole(ours: source.Source, theirs: source.Source) -> Iterator[bytes]:
    """One conflict, for texts that cannot be merged."""
    for marker, side in ((OURS_MARKER, ours), (MIDDLE_MARKER, theirs)):
        last = marker + b"\n"
        yield last
        for last in side.chunks():
            yield last
        yield b"" if last.endswith(b"\n") else b"\n"
    yield THEIRS_MARKER + b"\n"
