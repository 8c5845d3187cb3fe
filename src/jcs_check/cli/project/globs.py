"""Gitignore-style patterns that count from one folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from contextlib import suppress

from jcs_check.cli.process import UsageError


class Globs:
    def __init__(self, folder: str, patterns: Iterable[str]) -> None:
        from pathspec import GitIgnoreSpec  # heavy, and many runs have no glob

        self._folder = os.path.abspath(folder)
        try:
            self._spec = GitIgnoreSpec.from_lines(patterns)
        except (ValueError, re.error) as error:
            raise UsageError(f"bad glob: {error}") from None

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """True if a pattern matches, False if a negated one does, None if there is neither."""
        path = os.path.abspath(path)
        inside = _below(self._folder, path)
        if inside is None:  # one of the two may have been reached through a link
            folder, name = os.path.split(path)
            real_path = os.path.join(os.path.realpath(folder), name)
            inside = _below(os.path.realpath(self._folder), real_path)
        return None if inside is None else self._spec.check_file(inside + "/" * is_folder).include

    def match(self, path: str, *, is_folder: bool = False) -> bool:
        return bool(self.verdict(path, is_folder=is_folder))


def _below(folder: str, path: str) -> str | None:
    prefix = os.path.join(folder, "")
    return (
        path[len(prefix) :] if os.path.normcase(path).startswith(os.path.normcase(prefix)) else None
    )


def from_gitignore(folder: str) -> Globs:
    with open(os.path.join(folder, ".gitignore"), "rb") as file:
        lines = os.fsdecode(file.read().removeprefix(b"\xef\xbb\xbf")).splitlines()
    valid = []
    for line in lines:
        with suppress(UsageError):  # git passes over a pattern that it cannot read
            Globs(folder, [line])
            valid.append(line)
    return Globs(folder, valid)
