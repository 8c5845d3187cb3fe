"""The globs of one `exclude`, `include` or `files`, and how much of a path they see.

Globs have a folder of their own: their configuration's, or the working directory. Of a path inside
it they see all that lies below it. For a path outside it, the folder that was named on the command
line takes its place. `for_excluding` says what more an exclude sees.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import lru_cache

from jcs_check.cli import paths, process
from jcs_check.cli.project import glob_readings, wildcards
from jcs_check.cli.project.braces import expand_braces
from jcs_check.cli.project.glob_readings import Reading
from jcs_check.cli.project.globs import Glob, Globs

_MOST_ALTERNATIVES = 20  # that are tried one by one, for the sake of a note


class UserGlobs(Globs):
    """The globs of one option or key, as seen from their own folder. A bad one raises ValueError.

    `origin` is the option, such as `--exclude`, or the configuration file. With `follows_links`,
    `link/a.json` also matches that file under its real path.
    """

    def __init__(
        self,
        own_folder: str,
        texts: list[str],
        origin: str,
        *,
        on_command_line: bool = False,
        follows_links: bool = False,
    ) -> None:
        self.origin = origin
        self._own_folder = os.path.abspath(own_folder)
        self._texts = texts
        self._on_command_line = on_command_line
        self._follows_links = follows_links
        self._ignores_case = process.on_windows()
        # Files share their folders, and these are slow.
        self.covers = lru_cache(maxsize=256)(self._covers)
        self._moved = lru_cache(maxsize=16)(self._moved_to)
        super().__init__(self._read(self._own_folder), self._encode_path)

    def for_including(self, path: str, named_folder: str) -> Globs:
        """Return these globs as they apply to a file that was found in the named folder."""
        return self if self.covers(paths.folder_of(path)) else self._moved(named_folder, "")

    def for_excluding(self, path: str, named_folder: str) -> Globs:
        """Return these globs as they apply to a path. A file named by itself has no named folder.

        Outside their own folder, a glob that is not anchored also sees the named folder's name. For
        a named file it sees each folder on the way: `vendor` matches ../vendor/deep/a.json. It is
        not shown the name of a folder that holds the working directory too.
        """
        folder = paths.folder_of(path)
        if self.covers(folder):
            return self
        start = paths.shared_with_working_directory(path if path == named_folder else folder)
        above_named = os.path.dirname(os.path.abspath(named_folder))
        if named_folder and paths.subfolder(start, above_named):
            start = above_named
        if not self._on_command_line:  # a configuration's `/gen` is always its own gen
            return self._moved(self._own_folder, start)
        return self._moved(named_folder or folder, start)

    def each(self) -> Iterator[tuple[str, UserGlobs]]:
        """Yield each glob that does not start with `!`: its text, and a list of it alone."""
        for text in self._texts:
            if not text.startswith("!"):
                yield text, self._with_texts([text])

    def each_alternative(self) -> Iterator[tuple[str, UserGlobs]]:
        """Yield as `each` does, but `a` and `b` in place of `{a,b}`."""
        expanded = [glob for text in self._texts for glob in expand_braces(text)]
        # Without those in which a group stands for its own text.
        alternatives = sorted({glob for glob in expanded if glob.strip("!") and r"\{" not in glob})
        return self._with_texts(alternatives[:_MOST_ALTERNATIVES]).each()

    def _with_texts(self, texts: list[str]) -> UserGlobs:
        """Return other globs that are read as these are."""
        return UserGlobs(
            self._own_folder,
            texts,
            self.origin,
            on_command_line=self._on_command_line,
            follows_links=self._follows_links,
        )

    def _covers(self, folder: str) -> bool:
        """Return whether a folder is these globs' own, or lies inside that."""
        return paths.subfolder(self._own_folder, folder) is not None

    def _moved_to(self, top: str, start: str) -> Globs:
        """Return these globs with `top` in place of their own folder. See `_read` for `start`."""
        return Globs(self._read(os.path.abspath(top), start), self._encode_path)

    def _read(self, top: str, start: str = "") -> Iterator[Glob]:
        """Yield every reading of every glob: from `top` and, if it is not anchored, `start` too."""
        for text in self._texts:
            negation = "!" if text.startswith("!") else ""
            for glob in glob_readings.plain_globs(text, on_command_line=self._on_command_line):
                readings = list(glob_readings.readings_of(glob, self._own_folder, top))
                if self._follows_links:
                    readings += glob_readings.readings_through_links(glob, top)
                if start and not glob_readings.is_anchored(glob):
                    readings.append(Reading(start, glob))
                for folder, pattern in readings:
                    line = self._encode_path(negation + pattern)
                    if compiled := wildcards.parse(line, ignores_case=self._ignores_case):
                        yield Glob(compiled, folder, text, self.origin)

    def _encode_path(self, path: str) -> bytes:
        """Return a path or a glob as the bytes to match."""
        return os.fsencode(path.lower() if self._ignores_case else path)
