"""git's conflict markers."""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

from jcs_check.storage.source import Source

DEFAULT_SIZE = 7

Version = TypeVar("Version")


class MarkerStyle(NamedTuple):
    """How long the markers are, and whether the base is shown, as with git's style `diff3`."""

    size: int = DEFAULT_SIZE
    shows_base: bool = False

    def sections(
        self, base: Version, ours: Version, theirs: Version
    ) -> list[tuple[bytes, Version]]:
        """Return the versions to show in a conflict, in order, each with the marker above it."""
        sections = [(b"<" * self.size + b" ours", ours), (b"=" * self.size, theirs)]
        if self.shows_base:
            sections.insert(1, (b"|" * self.size + b" base", base))
        return sections

    @property
    def closing(self) -> bytes:
        """The marker that ends a conflict."""
        return b">" * self.size + b" theirs"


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
