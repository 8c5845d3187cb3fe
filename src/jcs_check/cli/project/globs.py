"""Matches paths against a list of gitignore-style patterns, of which the last to match decides."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from jcs_check.cli import paths
from jcs_check.cli.project.wildcards import GlobPattern

# Turns a path into the bytes to match. It also lowers the letters where case does not count.
PathEncoder = Callable[[str], bytes]

_NO_MATCH = -1


class Glob(NamedTuple):
    """One pattern, the folder that it is relative to, and how and where the user wrote it."""

    pattern: GlobPattern
    folder: str
    text: str
    origin: str  # an option, or a file and perhaps a line

    def describe(self) -> str:
        """Return the words for a message, as in `"build/" in .gitignore:3`."""
        return f'"{self.text}" in {self.origin}'


class Globs:
    """An ordered list of globs."""

    def __init__(self, globs: Iterable[Glob], encode: PathEncoder) -> None:
        self._globs = list(globs)
        self._encode = encode
        by_folder: dict[str, list[tuple[int, GlobPattern]]] = {}
        for index, glob in enumerate(self._globs):
            by_folder.setdefault(glob.folder, []).append((index, glob.pattern))
        self._matchers = [
            _FolderMatcher(folder, patterns, encode) for folder, patterns in by_folder.items()
        ]

    def last_match(self, path: str, *, is_folder: bool) -> Glob | None:
        """Return the last glob that matches this very path, whatever holds for those above it."""
        indexes = self._last_matches(path, is_folder)
        return self._globs[indexes[0]] if indexes and indexes[0] != _NO_MATCH else None

    def excluding(self, path: str, *, is_folder: bool = False) -> Glob | None:
        """Return the glob that leaves out the path or a folder above it, or None.

        As in git, `!` brings nothing back from a folder that is left out.
        """
        for index in self._last_matches(path, is_folder):
            if index != _NO_MATCH and not self._globs[index].pattern.is_negated:
                return self._globs[index]
        return None

    def chooses(self, path: str) -> bool:
        """Return whether a file matches. If no glob names it, the nearest folder named decides."""
        for index in self._last_matches(path, is_folder=False):
            if index != _NO_MATCH:
                return not self._globs[index].pattern.is_negated
        return False

    def sparing(self, folder: str) -> Globs:
        """Return these globs without those that leave out this folder or one above it."""
        kept = (
            glob
            for glob in self._globs
            if not Globs([glob], self._encode).excluding(folder, is_folder=True)
        )
        return Globs(kept, self._encode)

    def _last_matches(self, path: str, is_folder: bool) -> list[int]:
        """Return the index of the last glob to match the path, then each folder above it."""
        if len(self._matchers) == 1:
            return self._matchers[0].last_matches(path, is_folder)
        found = [matcher.last_matches(path, is_folder) for matcher in self._matchers]
        return [max(indexes) for indexes in zip_longest(*found, fillvalue=_NO_MATCH)]


class _FolderMatcher:
    """Matches the patterns that are relative to one folder. Each comes with its index."""

    def __init__(
        self, folder: str, patterns: list[tuple[int, GlobPattern]], encode: PathEncoder
    ) -> None:
        self._folder = os.path.abspath(folder)
        self._last_first = patterns[::-1]
        self._encode = encode
        self._match_folder_cached = lru_cache(maxsize=1024)(self._match_folder)

    def last_matches(self, path: str, is_folder: bool) -> list[int]:
        """Return the index of the last match for the path, then for each folder above it.

        The list is empty for a path outside this matcher's folder.
        """
        folder, name = os.path.split(path)
        known = self._match_folder_cached(folder)
        if not known:
            return []
        relative, above = known
        return [self._last_match(relative + self._encode(name) + b"/", is_folder), *above]

    def _match_folder(self, folder: str) -> tuple[bytes, list[int]] | None:
        """Return a folder's relative path and the matches for it and above. None if outside."""
        relative = paths.subfolder(self._folder, folder)
        if relative is None:
            return None
        encoded = self._encode(relative)
        ends = [slash.end() for slash in re.finditer(b"/", encoded)]
        return encoded, [self._last_match(encoded[:end], is_folder=True) for end in reversed(ends)]

    def _last_match(self, relative: bytes, is_folder: bool) -> int:
        """Return the index of the last pattern to match a relative path that ends in a slash."""
        for index, (regex, _, is_for_folders) in self._last_first:
            if (is_folder or not is_for_folders) and regex.fullmatch(relative):
                return index
        return _NO_MATCH
