"""Gitignore-style patterns that count from one folder."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from jcs_check.cli import paths
from jcs_check.cli.process import UsageError
from jcs_check.cli.project import wildcards


class Globs:
    def __init__(self, folder: str, patterns: Iterable[wildcards.Pattern | None]) -> None:
        self._folder = os.path.abspath(folder)
        self._patterns = [pattern for pattern in patterns if pattern]

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """What the last pattern that matches this very path says, or None if none does."""
        return next(self._verdicts_upwards(path, is_folder), None)

    def leaves_out(self, path: str, *, is_folder: bool = False) -> bool:
        """As git ignores: nothing comes back from a folder that is left out."""
        return any(self._verdicts_upwards(path, is_folder))

    def chooses(self, path: str) -> bool:
        """A folder stands for the files in it, unless a pattern further down says otherwise."""
        verdicts = self._verdicts_upwards(path, is_folder=False)
        return next((verdict for verdict in verdicts if verdict is not None), False)

    def reaching(self, path: str, top: str) -> Globs:
        """These globs, counted from `top` if the path lies outside their own folder."""
        return self if self._way_to(path) else Globs(top, self._patterns)

    def sparing(self, folder: str) -> Globs:
        """Without the patterns that would leave out this folder or one above it."""
        kept = (
            pattern
            for pattern in self._patterns
            if not Globs(self._folder, [pattern]).leaves_out(folder, is_folder=True)
        )
        return Globs(self._folder, kept)

    def _way_to(self, path: str) -> str | None:
        inside = paths.below(self._folder, os.path.abspath(path))
        # One of the two may have been reached through a link.
        return inside or paths.below(os.path.realpath(self._folder), paths.with_real_folder(path))

    def _verdicts_upwards(self, path: str, is_folder: bool) -> Iterator[bool | None]:
        name = os.fsencode(self._way_to(path) or "")
        while name:
            yield self._last_match(name + b"/", is_folder)
            name, is_folder = name.rpartition(b"/")[0], True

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
