"""Gitignore-style patterns that count from one folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from contextlib import suppress

from pathspec import GitIgnoreSpec

from jcs_check.cli.process import UsageError


class Globs:
    def __init__(self, folder: str, patterns: Iterable[str]) -> None:
        self._prefix = os.path.join(os.path.realpath(folder), "")
        try:
            self._spec = GitIgnoreSpec.from_lines(patterns)
        except (ValueError, re.error) as error:
            raise UsageError(f"bad glob: {error}") from None

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """True if a pattern matches, False if a negated one does, None if there is neither."""
        # The folder may be reached through a link. The file keeps the name that it was given.
        folder, name = os.path.split(os.path.abspath(path))
        path = os.path.join(os.path.realpath(folder), name)
        if not os.path.normcase(path).startswith(os.path.normcase(self._prefix)):
            return None
        return self._spec.check_file(path[len(self._prefix) :] + "/" * is_folder).include

    def match(self, path: str, *, is_folder: bool = False) -> bool:
        return bool(self.verdict(path, is_folder=is_folder))


def from_gitignore(folder: str) -> Globs:
    with open(os.path.join(folder, ".gitignore"), "rb") as file:
        lines = os.fsdecode(file.read().removeprefix(b"\xef\xbb\xbf")).splitlines()
    valid = []
    for line in lines:
        with suppress(ValueError, re.error):  # git passes over a pattern that it cannot read
            GitIgnoreSpec.from_lines([line])
            valid.append(line)
    return Globs(folder, valid)
