"""Gitignore-style patterns that count from one folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from functools import lru_cache

from jcs_check.cli import paths
from jcs_check.cli.process import UsageError
from jcs_check.cli.project import wildcards


class Globs:
    def __init__(self, folder: str, patterns: Iterable[wildcards.GlobPattern | None]) -> None:
        self._folder = os.path.abspath(folder)
        self._patterns = [pattern for pattern in patterns if pattern]
        self._about = lru_cache(maxsize=1024)(self._look_at)

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """What the last pattern that matches this very path says, or None if none does."""
        return self._verdicts(path, is_folder)[0]

    def leaves_out(self, path: str, *, is_folder: bool = False) -> bool:
        """As git ignores: nothing comes back from a folder that is left out."""
        return any(self._verdicts(path, is_folder))

    def chooses(self, path: str) -> bool:
        """A folder stands for the files in it, unless a pattern further down says otherwise."""
        for verdict in self._verdicts(path, is_folder=False):
            if verdict is not None:
                return verdict
        return False

    def reaching(self, path: str, top: str) -> Globs:
        """These globs, counted from `top` if the path lies outside their own folder."""
        return self if self._about(os.path.dirname(path)) else Globs(top, self._patterns)

    def sparing(self, folder: str) -> Globs:
        """Without the patterns that would leave out this folder or one above it."""
        kept = (
            pattern
            for pattern in self._patterns
            if not Globs(self._folder, [pattern]).leaves_out(folder, is_folder=True)
        )
        return Globs(self._folder, kept)

    def _verdicts(self, path: str, is_folder: bool) -> list[bool | None]:
        """On the path itself, then on each folder above it."""
        folder, name = os.path.split(path)
        if not (known := self._about(folder)):
            return [None]
        way, above = known
        return [self._last_match(way + os.fsencode(name) + b"/", is_folder), *above]

    def _look_at(self, folder: str) -> tuple[bytes, list[bool | None]] | None:
        """The way to a folder, and the verdicts on it and those above. None if it is outside."""
        way = paths.below(self._folder, os.path.join(os.path.abspath(folder), ""))
        if way is None:  # one of the two may have been reached through a link
            way = paths.below(
                os.path.realpath(self._folder), os.path.join(os.path.realpath(folder), "")
            )
        if way is None:
            return None
        name = os.fsencode(way)
        ends = [slash.end() for slash in re.finditer(b"/", name)]
        return name, [self._last_match(name[:end], is_folder=True) for end in reversed(ends)]

    def _last_match(self, name: bytes, is_folder: bool) -> bool | None:
        for regex, is_negated, is_for_folders in reversed(self._patterns):
            if (is_folder or not is_for_folders) and regex.fullmatch(name):
                return not is_negated
        return None


def from_setting(folder: str, globs: list[str]) -> Globs:
    for glob in globs:
        if glob == "!" or glob.replace("\\\\", "").endswith("\\"):
            raise UsageError(f"bad glob: {glob} is cut short; folders take forward slashes")
    return Globs(folder, map(wildcards.parse, map(os.fsencode, globs)))


def from_gitignore(folder: str) -> Globs | None:
    path = os.path.join(folder, ".gitignore")
    if not os.path.isfile(path) or os.path.islink(path):  # git follows no link here
        return None
    with open(path, "rb") as file:
        lines = file.read().removeprefix(b"\xef\xbb\xbf").split(b"\n")
    return Globs(folder, (wildcards.parse(line.removesuffix(b"\r")) for line in lines))
