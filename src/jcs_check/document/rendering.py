"""Holds the canonical bytes of a document, ready to be printed, stored or hashed."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Protocol, Self

from jcs_check.document.report import Report
from jcs_check.findings.suggestions import did_you_mean
from jcs_check.profiles.layout import Indenter, Layout, Spacer, lay_out
from jcs_check.storage import source
from jcs_check.writer.selection import PointerResults


class Hash(Protocol):
    """A hash in progress, as hashlib makes it."""

    def update(self, data: bytes, /) -> None: ...

    def digest(self) -> bytes: ...

    def hexdigest(self) -> str: ...

    def copy(self) -> Self: ...


class Rendering:
    """The result of writing a document: its canonical bytes, its layout and its report.

    There are no bytes if `report.refused` is true. `pointer_results` tells what the options'
    pointers found. `needs_spaces` says that the form has spaces, which `chunks` still lack.
    """

    def __init__(
        self,
        report: Report,
        chunks: Iterable[bytes],
        layout: Layout,
        pointer_results: PointerResults,
        *,
        needs_spaces: bool = False,
    ) -> None:
        self.report = report
        self.layout = layout
        self.pointer_results = pointer_results
        self._chunks = chunks
        self._needs_spaces = needs_spaces

    def canonical(self) -> Iterator[bytes]:
        """Yield the canonical bytes without any layout. These are what is hashed and signed."""
        assert not self.report.refused
        chunks = _even_chunks(self._chunks)
        return lay_out(chunks, Spacer()) if self._needs_spaces else chunks

    def laid_out(self) -> Iterator[bytes]:
        """Yield the bytes that a fix stores: with the layout's indentation and final newline."""
        assert not self.report.refused
        indent, newline, ending = self.layout
        if indent is None:
            yield from self.canonical()
        else:
            yield from lay_out(_even_chunks(self._chunks), Indenter(indent, newline))
        yield ending

    def printed(self) -> Iterator[bytes]:
        """Yield the bytes that `--print` writes. In JSON Lines, every record then ends in LF."""
        return self.laid_out()

    def digest(self, algorithm: str) -> str:
        """Return the hash of the canonical bytes, in hex."""
        return hash_of(algorithm, self.canonical()).hexdigest()

    def digests(self, algorithm: str) -> Iterator[tuple[int, str]]:
        """Yield the line number and the hash of each record. Here there is one."""
        yield 1, self.digest(algorithm)

    def amended(self, report: Report, layout: Layout) -> Rendering:
        """Return a rendering of the same bytes with another report and layout."""
        other = copy.copy(self)
        other.report, other.layout = report, layout
        return other


def new_hash(algorithm: str) -> Hash:
    """Return an empty hash of that algorithm. Raise ValueError for an unknown one."""
    import hashlib  # heavy: it loads OpenSSL

    with suppress(TypeError, ValueError):
        if (state := hashlib.new(algorithm)).digest_size:  # SHAKE has no size of its own
            return state
    names = sorted(name for name in hashlib.algorithms_guaranteed if "shake" not in name)
    advice = did_you_mean(str(algorithm).lower(), names) or f"; choose from {', '.join(names)}"
    raise ValueError(f"unknown algorithm {algorithm!r}{advice}")


def hash_of(algorithm: str, chunks: Iterable[bytes]) -> Hash:
    """Return the hash of some bytes."""
    state = new_hash(algorithm)
    for chunk in chunks:
        state.update(chunk)
    return state


def _even_chunks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the same bytes in chunks of one size, but for the last.

    The writer's pieces are often a lone comma, and now and then megabytes.
    """
    held, size = bytearray(), 2 * source.CHUNK_SIZE
    for piece in pieces:
        start = size - len(held)
        held += piece[:start]
        while len(held) == size:
            yield bytes(held)
            held[:] = piece[start : start + size]
            start += size
    yield bytes(held)
