"""The globs of one `exclude`, `include` or `files`, and the folder that they are matched from.

As in a .gitignore, a glob is matched against a path that is relative to some folder. Normally that
is the globs' own folder: their configuration's, or for an option the working directory. But a user
may name a path outside it, and still expects `--exclude gen` to work. So the globs are then rebased
onto another folder.

An anchored glob, such as `/gen` or `api/gen`, starts at that folder. An unanchored one, such as
`vendor`, may match at any depth, and as an exclude it gets a second, wider match. In /work:

    named                file                  any glob sees     an unanchored exclude also sees
    .                    ./api/gen/a.json      api/gen/a.json
    ../other             ../other/gen/a.json   gen/a.json        other/gen/a.json
    ../vendor/b          ../vendor/b/a.json    a.json            b/a.json
    ../vendor/b/a.json   the same              a.json            vendor/b/a.json

A configuration's anchored excludes are never rebased: its `/gen` is always its own gen.

`for_including` and `for_excluding` choose the folders for a path, and return globs that match from
there. `glob_interpretations` turns a text into patterns, and the base class does the matching.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import lru_cache

from jcs_check.cli import paths, process
from jcs_check.cli.project import glob_interpretations, wildcards
from jcs_check.cli.project.braces import expand_braces
from jcs_check.cli.project.glob_interpretations import Interpretation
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
        # The wider match starts at the common ancestor with the working directory. Any higher, and
        # `--exclude work` would leave out all of /work/other when it is run in /work/project.
        wider_top = paths.shared_with_working_directory(path if path == named_folder else folder)
        above_named = os.path.dirname(os.path.abspath(named_folder))
        if named_folder and paths.subfolder(wider_top, above_named):
            wider_top = above_named  # and never above a named folder's parent
        if not self._on_command_line:
            return self._rebased(self._own_folder, wider_top)
        return self._rebased(named_folder or folder, wider_top)

    def notes_on_unused(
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
        """Return a copy with other glob texts."""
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
            for glob in glob_interpretations.plain_globs(
                text, on_command_line=self._on_command_line
            ):
                meanings = list(
                    glob_interpretations.interpretations_of(glob, self._own_folder, top)
                )
                if self._follows_links:
                    meanings += glob_interpretations.interpretations_through_links(glob, top)
                if wider_top and not glob_interpretations.is_anchored(glob):
                    meanings.append(Interpretation(wider_top, glob))
                for folder, pattern in meanings:
                    line = self._encode_path(negation + pattern)
                    if compiled := wildcards.parse(line, ignores_case=self._ignores_case):
                        yield Glob(compiled, folder, text, self.origin)

    def _encode_path(self, path: str) -> bytes:
        """Return a path or a glob as the bytes to match."""
        return os.fsencode(path.lower() if self._ignores_case else path)
