"""Writes out the result of a merge, with git's markers around its conflicts or without."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from operator import attrgetter
from typing import TypeAlias

from jcs_check.compare.value_store import ValueStore
from jcs_check.merge.markers import MarkerStyle
from jcs_check.merge.placeholders import placeholders_for
from jcs_check.merge.result_parts import (
    Conflict,
    Entries,
    MergedContainer,
    Part,
    has_conflict,
)
from jcs_check.profiles.layout import Indenter, Layout, Spacer, lay_out

# Text, in which an inner container is yielded as one item. `_flattened` goes through that, so that
# no recursion is needed.
_Pieces: TypeAlias = "Iterator[bytes | _Pieces]"
# Says what is written in place of a conflict.
_Resolve = Callable[[Conflict], Entries]

_CLOSING = {"{": b"}", "[": b"]"}


def compact_text(store: ValueStore, roots: list[Part]) -> Iterator[bytes]:
    """Yield the result without whitespace, a root a line. A conflict becomes a placeholder."""
    writer = _ResultWriter(store, None, b"\n", resolve=partial(placeholders_for, store))
    for root in roots:
        yield from writer.root_lines(root)


def text_of(store: ValueStore, element: MergedContainer) -> Iterator[bytes]:
    """Yield the canonical bytes of an element that was merged with no conflict."""
    writer = _ResultWriter(store, None, b"", resolve=partial(placeholders_for, store))
    return writer.root_lines(element)


def text_with_markers(
    store: ValueStore, roots: list[Part], layout: Layout, style: MarkerStyle, *, is_spaced: bool
) -> Iterator[bytes]:
    """Yield the result with markers around its conflicts.

    Without an indent it is JSON Lines, where the markers surround whole records, and `is_spaced`
    says whether those have the spaces of their form.
    """
    indent, newline, _ = layout

    def lines_of(root: Part, resolve: _Resolve | None = None) -> Iterator[bytes]:
        text = _ResultWriter(store, indent, newline, style=style, resolve=resolve).root_lines(root)
        return lay_out(text, Spacer()) if is_spaced and indent is None else text

    for root in roots:
        has_inner_conflict = isinstance(root, MergedContainer) and has_conflict(root)
        if not isinstance(root, Conflict) and (indent is not None or not has_inner_conflict):
            yield from lines_of(root)
            continue
        for marker, version in style.sections("base", "ours", "theirs"):
            yield marker + newline
            yield from lines_of(root, attrgetter(version))
        yield style.closing + newline


class _ResultWriter:
    """Writes parts as text. A conflict gets markers in `style`, unless `resolve` settles it."""

    def __init__(
        self,
        store: ValueStore,
        indent: bytes | None,
        newline: bytes,
        *,
        style: MarkerStyle | None = None,
        resolve: _Resolve | None = None,
    ) -> None:
        self._store = store
        self._indent = indent
        self._newline = newline
        self._style = style or MarkerStyle()
        self._resolve = resolve

    def root_lines(self, root: Part) -> Iterator[bytes]:
        """Yield the root value, or the records, of one part. Each ends with a line end."""
        for part in self._resolved([root]):
            if isinstance(part, MergedContainer):
                yield from _flattened(self._container(part, 0))
                yield self._newline
            elif isinstance(part, Entries):
                for value in part.values:
                    yield from self._entries(Entries([], [value]), 0)
                    yield self._newline

    def _resolved(self, parts: list[Part]) -> list[Part]:
        """Return the parts with their conflicts settled, if this writer settles them."""
        if self._resolve is None:
            return _with_an_anchor(parts)
        settled = (self._resolve(part) if isinstance(part, Conflict) else part for part in parts)
        return [part for part in settled if not isinstance(part, Entries) or part.values]

    def _container(self, container: MergedContainer, depth: int) -> _Pieces:
        """Yield a container, with its name if it is a member."""
        if container.key is not None:
            colon = b":" if self._indent is None else b": "
            yield self._store.serialized_name(container.key) + colon
        yield container.kind.encode()
        parts = self._resolved(container.parts)
        # Whichever side is kept, the commas must fit. So up to the anchor, which is the last part
        # that both sides have, a comma follows its member, and after the anchor it leads.
        anchor = max((i for i, part in enumerate(parts) if _is_on_both_sides(part)), default=0)
        for index, part in enumerate(parts):
            before = self._line_start(depth + 1) + (b", " if index > anchor else b"")
            after = b"," if index < anchor else b""
            if isinstance(part, MergedContainer):
                yield from (before, self._container(part, depth + 1), after)
            elif isinstance(part, Entries):
                yield from (before, self._entries(part, depth + 1), after)
            else:
                for marker, entries in self._style.sections(part.base, part.ours, part.theirs):
                    yield self._newline + marker
                    if entries.values:
                        yield from (before, self._entries(entries, depth + 1), after)
                yield self._newline + self._style.closing
        if parts:
            yield self._line_start(depth)
        yield _CLOSING[container.kind]

    def _entries(self, entries: Entries, depth: int) -> Iterator[bytes]:
        """Return the text of members or elements, laid out for this depth."""
        chunks = self._store.joined_chunks(entries.keys, entries.values)
        if self._indent is None:
            return chunks
        return lay_out(chunks, Indenter(self._indent, self._newline, depth=depth))

    def _line_start(self, depth: int) -> bytes:
        """Return a line end and the indentation for this depth, or nothing in compact text."""
        return b"" if self._indent is None else self._newline + self._indent * depth


def _is_on_both_sides(part: Part) -> bool:
    """Return whether a part leaves something in the file whichever side is kept."""
    return not isinstance(part, Conflict) or bool(part.ours.values and part.theirs.values)


def _with_an_anchor(parts: list[Part]) -> list[Part]:
    """Return the parts, joined into one conflict if none is on both sides to hang commas on."""
    if not parts or any(map(_is_on_both_sides, parts)):
        return parts
    joined = Conflict()
    for part in parts:
        assert isinstance(part, Conflict)
        joined.extend(part)
    return [joined]


def _flattened(pieces: _Pieces) -> Iterator[bytes]:
    """Yield the bytes of the pieces, and of all the pieces nested in them."""
    waiting = [pieces]
    while waiting:
        piece = next(waiting[-1], None)
        if piece is None:
            waiting.pop()
        elif isinstance(piece, bytes):
            yield piece
        else:
            waiting.append(piece)
