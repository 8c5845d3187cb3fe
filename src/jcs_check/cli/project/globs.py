"""Matches paths against a list of gitignore-style patterns.

A "verdict" is what the last matching pattern says of one path: True for a plain pattern, False
for one that starts with `!`, and None if no pattern matches.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from functools import lru_cache

from jcs_check.cli import paths
from jcs_check.cli.process import UsageError
from jcs_check.cli.project import wildcards


class Globs:
    """A list of patterns, and the folder that they are relative to."""

    def __init__(self, folder: str, patterns: Iterable[wildcards.GlobPattern | None]) -> None:
        self._folder = os.path.abspath(folder)
        self._patterns = [pattern for pattern in patterns if pattern]
        self._folder_verdicts = lru_cache(maxsize=1024)(self._match_folder)

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """Return the verdict on this very path, whatever holds for the folders above it."""
        return self._verdicts(path, is_folder)[0]

    def leaves_out(self, path: str, *, is_folder: bool = False) -> bool:
        """Return whether the path or a folder above it matches.

        As in git, `!` brings nothing back from a folder that is left out.
        """
        return any(self._verdicts(path, is_folder))

    def chooses(self, path: str) -> bool:
        """Return whether a file matches. Failing a verdict on it, the nearest folder's counts."""
        for verdict in self._verdicts(path, is_folder=False):
            if verdict is not None:
                return verdict
        return False

    def reaching(self, path: str, top: str) -> Globs:
        """Return these globs, made relative to `top` if the path lies outside their own folder."""
        return self if self._folder_verdicts(os.path.dirname(path)) else Globs(top, self._patterns)

    def sparing(self, folder: str) -> Globs:
        """Return these globs without the patterns that leave out this folder or one above it."""
        kept = (
            pattern
            for pattern in self._patterns
            if not Globs(self._folder, [pattern]).leaves_out(folder, is_folder=True)
        )
        return Globs(self._folder, kept)

    def _verdicts(self, path: str, is_folder: bool) -> list[bool | None]:
        """Return the verdict on the path, then on each folder above it, nearest first."""
        folder, name = os.path.split(path)
        if not (known := self._folder_verdicts(folder)):
            return [None]
        relative, above = known
        return [self._last_match(relative + os.fsencode(name) + b"/", is_folder), *above]

    def _match_folder(self, folder: str) -> tuple[bytes, list[bool | None]] | None:
        """Return a folder's relative path and the verdicts on it and above. None if outside."""
        relative = paths.below(self._folder, os.path.join(os.path.abspath(folder), ""))
        if relative is None:  # one of the two may have been reached through a link
            relative = paths.below(
                os.path.realpath(self._folder), os.path.join(os.path.realpath(folder), "")
            )
        if relative is None:
            return None
        name = os.fsencode(relative)
        ends = [slash.end() for slash in re.finditer(b"/", name)]
        return name, [self._last_match(name[:end], is_folder=True) for end in reversed(ends)]

    def _last_match(self, name: bytes, is_folder: bool) -> bool | None:
        """Return the verdict on a relative path that ends in a slash."""
        for regex, is_negated, is_for_folders in reversed(self._patterns):
            if (is_folder or not is_for_folders) and regex.fullmatch(name):
                return not is_negated
        return None


def from_setting(folder: str, globs: list[str]) -> Globs:
    """Return the globs of an option or a configuration key. A bad one raises UsageError."""
    for glob in globs:
        if glob == "!" or glob.replace("\\\\", "").endswith("\\"):
            raise UsageError(f"bad glob: {glob} is cut short; folders take forward slashes")
    return Globs(folder, map(wildcards.parse, map(os.fsencode, globs)))


def from_gitignore(folder: str) -> Globs | None:
    """Return the patterns of the folder's .gitignore, or None if it has none."""
    path = os.path.join(folder, ".gitignore")
    if not os.path.isfile(path) or os.path.islink(path):  # git follows no link here
        return None
    with open(path, "rb") as file:
        lines = file.read().removeprefix(b"\xef\xbb\xbf").split(b"\n")
    return Globs(folder, (wildcards.parse(line.removesuffix(b"\r")) for line in lines))
