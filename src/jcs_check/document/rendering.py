"""The canonical bytes of a document, to print, store or hash."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Protocol, Self

from jcs_check.document.report import Report
from jcs_check.profiles.layout import Indenter, Layout, lay_out
from jcs_check.storage import source
from jcs_check.writer.selection import Omissions


class Hash(Protocol):
    def update(self, data: bytes, /) -> None: ...

    def hexdigest(self) -> str: ...

    def copy(self) -> Self: ...


class Rendering:
    """It has no bytes if its report says that the document was refused."""

    def __init__(
        self,
        report: Report,
        compact: Iterable[bytes],
        layout: Layout,
        omissions: Omissions,
    ) -> None:
        self.report = report
        self.layout = layout
        self.omissions = omissions
        self._compact = compact

    def compact(self) -> Iterator[bytes]:
        """The bytes that are hashed and signed."""
        assert not self.report.refused
        return _even_chunks(self._compact)

    def laid_out(self) -> Iterator[bytes]:
        """The bytes that are stored."""
        indent, newline, ending = self.layout
        yield from lay_out(self.compact(), Indenter(indent, newline)) if indent else self.compact()
        yield ending

    def printed(self) -> Iterator[bytes]:
        return self.laid_out()

    def digest(self, algorithm: str) -> str:
        state = new_hash(algorithm)
        for chunk in self.compact():
            state.update(chunk)
        return state.hexdigest()

    def digests(self, algorithm: str) -> Iterator[tuple[int, str]]:
        """The line and the hash of each record."""
        yield 1, self.digest(algorithm)

    def amended(self, report: Report, layout: Layout) -> Rendering:
        other = copy.copy(self)
        other.report, other.layout = report, layout
        return other


def new_hash(algorithm: str) -> Hash:
    """Raises ValueError for an unknown algorithm."""
    import hashlib  # heavy: it loads OpenSSL

    with suppress(TypeError, ValueError):
        if (state := hashlib.new(algorithm)).digest_size:  # SHAKE has no size of its own
            return state
    names = sorted(name for name in hashlib.algorithms_guaranteed if "shake" not in name)
    raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(names)}")


def _even_chunks(records: Iterable[bytes]) -> Iterator[bytes]:
    """Records are often a lone comma, and now and then megabytes."""
    held, size = bytearray(), 2 * source.CHUNK_SIZE
    for record in records:
        held += record
        while len(held) >= size:
            yield bytes(held[:size])
            del held[:size]
    yield bytes(held)
