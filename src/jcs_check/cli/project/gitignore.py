"""Tells which files and folders git would ignore by its .gitignore files."""

from __future__ import annotations

import os
from itertools import pairwise

from jcs_check.cli import paths
from jcs_check.cli.project import wildcards
from jcs_check.cli.project.globs import Glob, Globs


class IgnoreRules:
    """The .gitignore files that apply in one folder. A nearer file overrules a farther one."""

    def __init__(self, nearest_first: list[Globs]) -> None:
        self._files = nearest_first

    def ignoring(self, path: str, *, is_folder: bool) -> Glob | None:
        """Return the pattern that ignores an entry of the folder, or None.

        Folders above it are not asked about, since a walk never enters one that is ignored.
        """
        for globs in self._files:
            if glob := globs.last_match(path, is_folder=is_folder):
                return None if glob.pattern.is_negated else glob
        return None

    def within(self, folder: str, own: Globs | None) -> IgnoreRules:
        """Return the rules for a subfolder: its own .gitignore, then these.

        A repository inside another goes by its own files alone.
        """
        inherited = [] if paths.is_repository(folder) else self._files
        return IgnoreRules([own, *inherited] if own else inherited)

    def sparing(self, folder: str) -> IgnoreRules:
        """Return these rules without the patterns that ignore `folder` or a folder above it."""
        return IgnoreRules([globs.sparing(folder) for globs in self._files])


class GitignoreReader:
    """Reads the .gitignore files of a run, matching in any case where git is set to."""

    def __init__(self) -> None:
        self._ignores_case: dict[str | None, bool] = {}  # by repository

    def rules_above(self, top: str) -> IgnoreRules:
        """Return the rules that the folder `top` inherits from the folders above it.

        They start at the repository's root or, outside a repository, at the working directory.
        """
        top = os.path.realpath(top)
        folders = list(paths.upwards(top))
        root = paths.repository_of(top) or os.path.realpath(os.curdir)
        way_down = folders[folders.index(root) :: -1] if root in folders else []
        rules = IgnoreRules([])
        for folder, inner in pairwise(way_down):
            rules = rules.within(folder, self.read(folder))
            if rules.ignoring(inner, is_folder=True):  # naming it asks for what is in it
                rules = rules.sparing(inner)
        return rules

    def read(self, folder: str) -> Globs | None:
        """Return the patterns of the folder's .gitignore, or None if it has none."""
        path = os.path.join(folder, ".gitignore")
        if not os.path.isfile(path) or os.path.islink(path):  # git follows no link here
            return None
        with open(path, "rb") as file:
            lines = file.read().removeprefix(b"\xef\xbb\xbf").split(b"\n")
        ignores_case = self._ignores_case_in(folder)
        shown_path = paths.for_display(path)
        globs = []
        for number, line in enumerate(lines, 1):
            line = line.removesuffix(b"\r")
            if pattern := wildcards.parse(line, ignores_case=ignores_case):
                text = line.decode("utf-8", "backslashreplace")
                globs.append(Glob(pattern, folder, text, f"{shown_path}:{number}"))
        return Globs(globs, _lower_ascii if ignores_case else os.fsencode)

    def _ignores_case_in(self, folder: str) -> bool:
        """Return git's `core.ignoreCase` for a folder, asking once for each repository."""
        from jcs_check.cli.git import repository  # heavy, and only a .gitignore needs it

        root = paths.repository_of(folder)
        if root not in self._ignores_case:
            self._ignores_case[root] = repository.ignores_case(os.path.realpath(folder))
        return self._ignores_case[root]


def _lower_ascii(path: str) -> bytes:
    """Return a path's bytes with A to Z lowered, which are the only letters that git lowers."""
    return os.fsencode(path).lower()
