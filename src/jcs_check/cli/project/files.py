"""Turns the paths on a command line into the files to work on. `find_files` is the way in.

A named folder is walked in sorted order. Each file, folder and link that is met is a candidate, and
`_why_left_out` has all the rules for one. For `jcs-check . b.txt`, with `exclude = ["vendor/"]`:

    a.json       taken
    log.jsonl    left out, and counted in a note, since it looks like JSON
    notes.md     left out in silence
    vendor/      left out, and not entered
    b.txt        taken whatever its name, since it was named

After a walk, each glob of the command line that did nothing gets a note, since it may be mistyped.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from jcs_check.cli import paths
from jcs_check.cli.paths import STDIN
from jcs_check.cli.project.excludes import Excludes
from jcs_check.cli.project.folder_entries import Kind, entries_of
from jcs_check.cli.project.found_files import IS_A_LINK, IS_LINT_ONLY, FoundFiles, LeftOut
from jcs_check.cli.project.settings import Settings

if TYPE_CHECKING:
    from jcs_check.cli.project.gitignore import GitignoreReader, IgnoreRules
    from jcs_check.cli.project.user_globs import UserGlobs

# Files that look like JSON, so that a folder must not pass over them in silence.
_LOOK_LIKE_JSON = (
    *(".json", ".jsonl", ".ndjson", ".jsonc", ".jsonld", ".geojson", ".topojson", ".ipynb"),
    *(".webmanifest", ".har", ".avsc", ".gltf", ".sarif", ".jwk", ".jwks"),
)
_IS_NOT_INCLUDED = "no include glob matches it"
_IS_NO_JSON = "its name is not that of a JSON file"


class _Candidate(NamedTuple):
    """A file, folder or link that was named on the command line, or found in a folder that was."""

    path: str
    kind: Kind
    named_folder: str = ""  # the one that is or holds the path; none for a named file
    gitignore: IgnoreRules | None = None  # the rules of the folder that it was found in

    @property
    def was_found(self) -> bool:
        """Whether a walk found it, as opposed to the user naming it."""
        return self.named_folder not in ("", self.path)


def find_files(
    named: list[str], settings: Settings, *, skips_named: bool, skips_lint_only: bool = False
) -> FoundFiles:
    """Return the files for these paths, with each folder replaced by the files in it.

    With `skips_named`, `exclude` also applies to files that were named, as hooks name them. With
    `skips_lint_only`, a file that is lint-only counts as excluded.
    """
    finder, has_walked = _Finder(settings, skips_lint_only=skips_lint_only), False
    for path in named:
        # A path with a size is a file, which is known already and spares a look at the disk.
        if path != STDIN and not settings.own_size(path) and os.path.isdir(path):
            finder.walk(path)
            has_walked = True
        elif not skips_named or finder.takes_named_file(path):
            finder.found.paths.append(path)
    if has_walked:  # a hook names a few files, so there a glob often has nothing to do
        finder.add_notes()
    return finder.found


class _Finder:
    """Decides on each candidate, and fills in `found`."""

    def __init__(self, settings: Settings, *, skips_lint_only: bool) -> None:
        self.found = FoundFiles()
        self._settings = settings
        self._skips_lint_only = skips_lint_only
        self._excludes = Excludes(settings)
        suffixes = " or ".join("*" + each for each in settings.suffixes)
        self._other_suffix = f"only {suffixes} is read, unless you pass --include"
        # For the notes.
        self._taken: list[_Candidate] = []
        self._not_taken: list[_Candidate] = []  # except links, and files not JSON or not included
        self._includes_met: dict[UserGlobs, None] = {}
        self._empty_folders: list[str] = []  # those that were named, and gave no file

    def _why_left_out(self, candidate: _Candidate) -> str | None:
        """Return the reason not to read a file or enter a folder, or None if there is none."""
        path, kind, named_folder, gitignore = candidate
        is_found_file = kind is Kind.FILE and candidate.was_found
        include = self._include_for(path) if is_found_file else None
        if kind is Kind.LINK:
            return IS_A_LINK
        if include and not include.for_including(path, named_folder).chooses(path):
            return _IS_NOT_INCLUDED
        if is_found_file and not include and not _looks_like_json(path):
            return _IS_NO_JSON
        if gitignore and (glob := gitignore.ignoring(path, is_folder=kind is Kind.FOLDER)):
            return f"it matches {glob.describe()}"
        if glob := self._excludes.match(path, named_folder, is_folder=kind is Kind.FOLDER):
            return f"it matches {glob.describe()}"
        if self._skips_lint_only and kind is Kind.FILE and self._settings.is_lint_only(path):
            return IS_LINT_ONLY
        # Last, so that only those files are counted by suffix which nothing else leaves out.
        if is_found_file and not include and not path.lower().endswith(self._settings.suffixes):
            return self._other_suffix
        return None

    def _may_stand_for_files(self, link: _Candidate) -> bool:
        """Return whether a link leads to a folder, or has the name of a file that would be read."""
        kind = Kind.FOLDER if os.path.isdir(link.path) else Kind.FILE
        return self._why_left_out(link._replace(kind=kind)) in (None, self._other_suffix)

    def takes_named_file(self, path: str) -> bool:
        """Return whether to read a file that was named, or standard input under its name."""
        name = self._settings.name_of(path)
        if name == STDIN or self._takes(_Candidate(name, Kind.FILE)):
            return True
        # Hooks name excluded files all the time. So warn only of a path that no hook would give:
        # one through a link, or outside the working directory.
        here, real_path = os.path.realpath(os.curdir), os.path.realpath(path)
        is_direct = os.path.normcase(real_path) == os.path.normcase(
            os.path.normpath(os.path.join(here, path))
        )
        if path != STDIN and not (is_direct and paths.below(here, real_path) is not None):
            self.found.named_and_left_out.append(self.found.left_out[-1])
        return False

    def walk(self, top: str) -> None:
        """Add the wanted files below the named folder `top`, in sorted order."""
        named_folder = paths.ending_in_its_name(top)
        if not self._takes(_Candidate(named_folder, Kind.FOLDER, named_folder)):
            self.found.left_out[-1] = self.found.left_out[-1]._replace(path=os.path.join(top, ""))
            self.found.named_and_left_out.append(self.found.left_out[-1])
            return
        rules = self._gitignores.rules_above(top) if self._settings.respects_gitignore else None
        count_before = len(self.found.paths)
        waiting = self._candidates_in(top, named_folder, rules)
        while waiting:
            candidate = waiting.pop()
            if not self._takes(candidate):
                continue
            if candidate.kind is Kind.FOLDER:
                waiting += self._candidates_in(candidate.path, named_folder, candidate.gitignore)
            else:
                self.found.paths.append(candidate.path)
                self._taken.append(candidate)
        if len(self.found.paths) == count_before:
            self._empty_folders.append(top)

    def _candidates_in(
        self, folder: str, named_folder: str, rules: IgnoreRules | None
    ) -> list[_Candidate]:
        """Return a folder's entries, last first. `rules` are those of the folder above it."""
        try:
            rules = rules and rules.within(folder, self._gitignores.read(folder))
            entries = entries_of(folder)
        except OSError as error:
            self.found.paths.append(error)
            return []
        return [_Candidate(path, kind, named_folder, rules) for path, kind in reversed(entries)]

    def _takes(self, candidate: _Candidate) -> bool:
        """Return whether to read a file or enter a folder. If not, record why."""
        path, reason = candidate.path, self._why_left_out(candidate)
        if reason is None:
            return True
        if reason == IS_A_LINK and self._may_stand_for_files(candidate):
            self.found.links.append(path)
        if reason in (IS_A_LINK, _IS_NOT_INCLUDED, _IS_NO_JSON):  # most of a project's files
            if self._settings.verbose and (_looks_like_json(path) or os.path.isdir(path)):
                self.found.left_out.append(LeftOut(path, reason))
            return False
        if reason == self._other_suffix:
            self.found.other_suffixes[path[path.rindex(".") :].lower()] += 1
        shown = os.path.join(path, "") if candidate.kind is Kind.FOLDER else path
        self.found.left_out.append(LeftOut(shown, reason))
        self._not_taken.append(candidate)
        return False

    @cached_property
    def _gitignores(self) -> GitignoreReader:
        """The reader of .gitignore files, which all walks share."""
        from jcs_check.cli.project import gitignore  # a hook names files, and walks no folder

        return gitignore.GitignoreReader()

    def _include_for(self, path: str) -> UserGlobs | None:
        """Return the `include` globs for a file found in a folder, if there are any."""
        include = self._settings.include_for(path)
        if include:
            self._includes_met[include] = None
        return include

    def add_notes(self) -> None:
        """Add the notes on globs that did nothing, and on folders that gave no file."""
        found = self.found
        found.include_notes = list(self._notes_on_unused_includes())
        found.notes = [*found.include_notes, *self._notes_on_unused_excludes()]
        if found.paths:  # or else the run says that it found nothing at all
            found.notes += [f"{folder} has no file to work on" for folder in self._empty_folders]

    def _notes_on_unused_includes(self) -> Iterator[str]:
        """Yield a note for each --include that chose no file, or configured one if none did."""
        if given := self._settings.given_include:
            yield from given.notes_on_unused(self._chose_some, "chose no file")
        elif not self.found.paths:
            for include in self._includes_met:
                for text, _ in include.each():
                    yield f'include "{text}" in {include.origin} chose no file'

    def _notes_on_unused_excludes(self) -> Iterator[str]:
        """Yield a note for each --exclude or --extend-exclude that left nothing out."""
        for given in self._settings.given_excludes:
            yield from given.notes_on_unused(self._left_some_out, "left nothing out")

    def _chose_some(self, globs: UserGlobs) -> bool:
        """Return whether these globs choose any of the files that a walk took."""
        return any(globs.for_including(path, top).chooses(path) for path, _, top, _ in self._taken)

    def _left_some_out(self, globs: UserGlobs) -> bool:
        """Return whether these globs match anything that was left out, by them or by others."""
        return any(
            self._excludes.is_matched_by(globs, path, top, is_folder=kind is Kind.FOLDER)
            for path, kind, top, _ in self._not_taken
        )


def _looks_like_json(path: str) -> bool:
    """Return whether a file's name ends as those of JSON and of its relatives do."""
    return path.lower().endswith(_LOOK_LIKE_JSON)
