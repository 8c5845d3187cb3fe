"""git's conflict markers."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from jcs_check.storage.source import Source

DEFAULT_SIZE = 7
DEFAULT_LABELS = ("base", "ours", "theirs")

Version = TypeVar("Version")


class MarkerStyle(NamedTuple):
    """How long the markers are, whether the base is shown as under `diff3`, and their words."""

    size: int = DEFAULT_SIZE
    shows_base: bool = False
    labels: Sequence[str] = DEFAULT_LABELS

    def sections(
        self, base: Version, ours: Version, theirs: Version
    ) -> list[tuple[bytes, Version]]:
        """Return the versions to show in a conflict, in order, each with the marker above it."""
        sections = [(self._marker(b"<", self.labels[1]), ours), (b"=" * self.size, theirs)]
        if self.shows_base:
            sections.insert(1, (self._marker(b"|", self.labels[0]), base))
        return sections

    @property
    def closing(self) -> bytes:
        """The marker that ends a conflict."""
        return self._marker(b">", self.labels[2])

    def _marker(self, sign: bytes, label: str) -> bytes:
        """Return one marker line, without its line end."""
        return sign * self.size + b" " + os.fsencode(label)


def both_sides_whole(
    base: Source, ours: Source, theirs: Source, style: MarkerStyle
) -> Iterator[bytes]:
    """Yield one conflict that holds the texts as they are."""
    for marker, version in style.sections(base, ours, theirs):
        chunk = marker + b"\n"
        yield chunk
        for chunk in version.chunks():
            yield chunk
        if not chunk.endswith(b"\n"):
            yield b"\n"
    yield style.closing + b"\n"
