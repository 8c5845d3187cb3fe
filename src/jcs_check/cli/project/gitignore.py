"""What git ignores by the .gitignore files over a folder."""

from __future__ import annotations

import os
from itertools import pairwise

from jcs_check.cli import paths
from jcs_check.cli.project.globs import Globs, from_gitignore


class IgnoreRules:
    def __init__(self, nearest_first: list[Globs]) -> None:
        self._files = nearest_first

    def has(self, path: str, *, is_folder: bool) -> bool:
        """For an entry of the folder. Whoever walks does not enter one that is ignored."""
        verdicts = (globs.verdict(path, is_folder=is_folder) for globs in self._files)
        return next((verdict for verdict in verdicts if verdict is not None), False)

    def within(self, folder: str) -> IgnoreRules:
        """A repository inside another goes by its own files alone."""
        own = from_gitignore(folder)
        inherited = [] if paths.is_repository(folder) else self._files
        return IgnoreRules([own, *inherited] if own else inherited)

    def sparing(self, folder: str) -> IgnoreRules:
        return IgnoreRules([globs.sparing(folder) for globs in self._files])


def ignores_above(top: str) -> IgnoreRules:
    """From the repository's root or, outside one, from the working directory."""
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
