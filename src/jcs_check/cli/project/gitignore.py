"""Tells which files and folders git would ignore by its .gitignore files."""

from __future__ import annotations

import os
from itertools import pairwise

from jcs_check.cli import paths
from jcs_check.cli.project.globs import Globs, from_gitignore


class IgnoreRules:
    """The .gitignore files that apply in one folder. A nearer file overrules a farther one."""

    def __init__(self, nearest_first: list[Globs]) -> None:
        self._files = nearest_first

    def has(self, path: str, *, is_folder: bool) -> bool:
        """Return whether an entry of the folder is ignored.

        Folders above it are not asked about, since a walk never enters one that is ignored.
        """
        for globs in self._files:
            verdict = globs.verdict(path, is_folder=is_folder)
            if verdict is not None:
                return verdict
        return False

    def within(self, folder: str) -> IgnoreRules:
        """Return the rules for a subfolder: its own .gitignore, then these.

        A repository inside another goes by its own files alone.
        """
        own = from_gitignore(folder)
        inherited = [] if paths.is_repository(folder) else self._files
        return IgnoreRules([own, *inherited] if own else inherited)

    def sparing(self, folder: str) -> IgnoreRules:
        """Return these rules without the patterns that ignore `folder` or a folder above it."""
        return IgnoreRules([globs.sparing(folder) for globs in self._files])


def ignores_above(top: str) -> IgnoreRules:
    """Return the rules that the folder `top` inherits from the folders above it.

    They start at the repository's root or, outside a repository, at the working directory.
    """
    top = os.path.realpath(top)
    folders = list(paths.upwards(top))
    root = paths.repository_of(top) or os.path.realpath(os.curdir)
    way_down = folders[folders.index(root) :: -1] if root in folders else []
    ignores = IgnoreRules([])
    for folder, inner in pairwise(way_down):
        ignores = ignores.within(folder)
        if ignores.has(inner, is_folder=True):  # naming an ignored folder asks for what is in it
            ignores = ignores.sparing(inner)
    return ignores
