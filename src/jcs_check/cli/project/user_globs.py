"""The globs of one `exclude`, `include` or `files`, and the folder that they are matched from.

As in a .gitignore, a glob is matched against a path that is relative to some folder. Normally that
is the globs' own folder: their configuration's, or for an option the working directory. But a user
may name a path outside it, and still expects `--exclude gen` to work. So the globs are then rebased
onto another folder. Run in /work, with --exclude:

    named on the command line   file                    matched as          by
    .                           ./api/gen/a.json        api/gen/a.json      every glob
    ../other                    ../other/gen/a.json     gen/a.json          every glob
                                                        other/gen/a.json    unanchored ones too
    ../vendor/b/a.json          the same                a.json              every glob
                                                        vendor/b/a.json     unanchored ones too

An anchored glob has a slash before its end, as `/gen` has, and starts at one folder. An unanchored
one, such as `vendor`, may match at any depth. Only excludes get the second, wider match.

`for_including` and `for_excluding` choose the folders for a path, and return globs that match from
there. `glob_readings` turns a text into patterns, and the base class `Globs` does the matching.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import lru_cache

from jcs_check.cli import paths, process
from jcs_check.cli.project import glob_readings, wildcards
from jcs_check.cli.project.braces import expand_braces
from jcs_check.cli.project.glob_readings import Reading
from jcs_check.cli.project.globs import Glob, Globs

_MOST_ALTERNATIVES = 20  # that are tried one by one, for the sake of a note


class UserGlobs(Globs):
    """The globs of one option or key, matched from their own folder. A bad one raises ValueError.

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
        self._rebased = lru_cache(maxsize=16)(self._rebase)
        super().__init__(self._compile(self._own_folder), self._encode_path)

    def for_including(self, path: str, named_folder: str) -> Globs:
        """Return these globs as they apply to a file that was found in the named folder."""
        return self if self.covers(paths.folder_of(path)) else self._rebased(named_folder, "")

    def for_excluding(self, path: str, named_folder: str) -> Globs:
        """Return these globs as they apply to a path. `named_folder` is "" for a named file."""
        folder = paths.folder_of(path)
        if self.covers(folder):
            return self
        # Unanchored globs see the names below `wider_top`. Those of the folders that hold the
        # working directory stay hidden, or `--exclude work` would leave out all of ../other.
        wider_top = paths.shared_with_working_directory(path if path == named_folder else folder)
        above_named = os.path.dirname(os.path.abspath(named_folder))
        if named_folder and paths.subfolder(wider_top, above_named):
            wider_top = above_named  # of a named folder, they see only its own name
        if not self._on_command_line:  # a configuration's `/gen` is always its own gen
            return self._rebased(self._own_folder, wider_top)
        return self._rebased(named_folder or folder, wider_top)

    def notes_on_idle(
        self, did_something: Callable[[UserGlobs], bool], complaint: str
    ) -> Iterator[str]:
        """Yield a note for each glob that did nothing, or each such part of `{a,b}`.

        It may be mistyped. `did_something` is asked about one glob at a time.
        """
        for text, alone in self.each():
            if not did_something(alone):
                yield f"{self.origin} {text} {complaint}"
                continue
            for alternative, its_globs in alone._each_alternative():
                if not did_something(its_globs):
                    yield f'{self.origin} {text}: "{alternative}" {complaint}'

    def each(self) -> Iterator[tuple[str, UserGlobs]]:
        """Yield each glob that does not start with `!`: its text, and a list of it alone."""
        for text in self._texts:
            if not text.startswith("!"):
                yield text, self._with_texts([text])

    def _each_alternative(self) -> Iterator[tuple[str, UserGlobs]]:
        """Yield as `each` does, but `a` and `b` in place of `{a,b}`."""
        expanded = [glob for text in self._texts for glob in expand_braces(text)]
        # `expand_braces` also gives the text with literal braces, which nobody expects to match.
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

    def _rebase(self, top: str, wider_top: str) -> Globs:
        """Return these globs as matched from `top`, and if unanchored from `wider_top` too."""
        return Globs(self._compile(os.path.abspath(top), wider_top), self._encode_path)

    def _compile(self, top: str, wider_top: str = "") -> Iterator[Glob]:
        """Yield the patterns for `_rebase`. One glob may give several, as `{a,b}` or `./a` do."""
        for text in self._texts:
            negation = "!" if text.startswith("!") else ""
            for glob in glob_readings.plain_globs(text, on_command_line=self._on_command_line):
                readings = list(glob_readings.readings_of(glob, self._own_folder, top))
                if self._follows_links:
                    readings += glob_readings.readings_through_links(glob, top)
                if wider_top and not glob_readings.is_anchored(glob):
                    readings.append(Reading(wider_top, glob))
                for folder, pattern in readings:
                    line = self._encode_path(negation + pattern)
                    if compiled := wildcards.parse(line, ignores_case=self._ignores_case):
                        yield Glob(compiled, folder, text, self.origin)

    def _encode_path(self, path: str) -> bytes:
        """Return a path or a glob as the bytes to match."""
        return os.fsencode(path.lower() if self._ignores_case else path)
