"""Finds the `exclude` or `extend-exclude` glob that leaves out a path."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from jcs_check.cli import paths
from jcs_check.cli.process import on_windows
from jcs_check.cli.project.settings import Settings

if TYPE_CHECKING:
    from jcs_check.cli.project.globs import Glob, Globs
    from jcs_check.cli.project.user_globs import UserGlobs


class Excludes:
    """All the excludes of a run: the command line's, and those of the configurations.

    In each method, `named_folder` is the folder on the command line that is or holds the path. It
    is "" for a file that was named by itself, which need not exist.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        # A run may have thousands of files, and few folders or configurations.
        self._excludes_of = cache(settings.excludes_of)
        self._folders_without_globs: set[str] = set()

    def match(self, path: str, named_folder: str = "", *, is_folder: bool = False) -> Glob | None:
        """Return the glob that leaves out a path, a folder above it or its link's target."""
        for name, top in self._names_of(path, named_folder):
            # A named folder is left out by the configurations that apply to what is in it.
            folder = name if name == top else paths.folder_of(name)
            if folder in self._folders_without_globs:
                continue
            globs = None
            for globs in self._globs_over(name, folder, top):
                if glob := globs.excluding(name, is_folder=is_folder):
                    return glob
            if globs is None:
                self._folders_without_globs.add(folder)
        return None

    def is_matched_by(
        self, globs: UserGlobs, path: str, named_folder: str, *, is_folder: bool
    ) -> bool:
        """Return whether some globs from the command line would leave out a path by themselves."""
        return any(
            globs.for_excluding(name, top).excluding(name, is_folder=is_folder)
            for name, top in self._names_of(path, named_folder)
        )

    def _globs_over(self, path: str, folder: str, named_folder: str) -> Iterator[Globs]:
        """Yield each list of globs that may leave out a path in this folder."""
        settings, home = self._settings, self._settings.home
        for globs in settings.given_excludes:
            yield globs.for_excluding(path, named_folder)
        yield from self._excludes_of(home)
        # From the outside in, so that the configuration of an excluded folder is never read.
        for config in settings.configs_on_way_to(folder):
            if config is not home:
                yield from self._excludes_of(config)
        # The working directory's configuration also serves paths elsewhere that have none.
        for globs in self._excludes_of(home):
            if globs.covers(paths.folder_of(path)) or settings.config_in(folder) is not home:
                continue
            holds_working_directory = paths.subfolder(path, os.curdir) is not None
            if not holds_working_directory:
                yield globs.for_excluding(path, named_folder)

    def _names_of(self, path: str, named_folder: str) -> Iterator[tuple[str, str]]:
        """Yield a path and its named folder as they were given, and then through any link."""
        yield path, named_folder
        # A walk yields no links. On Windows, a short name such as PACKAG~1.JSO acts as one.
        was_named = named_folder in ("", path)
        if was_named and (on_windows() or self._settings.is_link(path)):
            real = os.path.realpath(path)
            yield real, named_folder and real
        elif real_folder := self._settings.real_folder(paths.folder_of(path)):
            top = named_folder and (self._settings.real_folder(named_folder) or named_folder)
            yield os.path.join(real_folder, os.path.basename(path)), top
