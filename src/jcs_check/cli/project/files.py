"""Turns the paths on a command line into the files to work on."""

from __future__ import annotations

import os
import stat
from collections import Counter
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError, on_windows
from jcs_check.cli.project.settings import Settings
from jcs_check.findings.quoting import plural

if TYPE_CHECKING:
    from jcs_check.cli.project.gitignore import GitignoreReader, IgnoreRules
    from jcs_check.cli.project.user_globs import UserGlobs

# Files that look like JSON, so that a folder must not pass over them in silence.
_LOOK_LIKE_JSON = (
    *(".json", ".jsonl", ".ndjson", ".jsonc", ".jsonld", ".geojson", ".topojson", ".ipynb"),
    *(".webmanifest", ".har", ".avsc", ".gltf", ".sarif", ".jwk", ".jwks"),
)
# This bit of a Windows reparse tag marks a junction or other link, but not a OneDrive folder.
_NAME_SURROGATE = 0x20000000


class LeftOut(NamedTuple):
    """A file or folder that is not worked on, and why. A folder's path ends in a separator."""

    path: str
    reason: str


class _Kind(Enum):
    """What an entry of a folder is."""

    FILE = auto()
    FOLDER = auto()
    LINK = auto()


class FoundFiles:
    """The files that a command line names, with each folder replaced by the files in it.

    `paths` has them in order, with an OSError in place of a folder that cannot be listed.
    With `skips_named`, `exclude` also applies to files that were named and not found in a folder.
    """

    def __init__(
        self,
        paths: list[str],
        settings: Settings,
        *,
        skips_named: bool,
        uses_gitignore: bool = True,
    ) -> None:
        self.paths: list[str | OSError] = []
        self.passed_over = Counter[str]()  # by suffix
        self.left_out: list[LeftOut] = []  # complete only under --verbose
        self._settings = settings
        self._uses_gitignore = uses_gitignore
        self._taken: list[tuple[str, str]] = []  # each file from a walk, and the walk's top
        self._excluded: list[tuple[str, str, bool]] = []  # path, top, is_folder
        self._includes: list[UserGlobs] = []  # those that a walk met
        has_walked = False
        for path in paths:
            if path != STDIN and os.path.isdir(path):
                self._walk(path)
                has_walked = True
            elif not (skips_named and self._leaves_out(path, "", None, is_folder=False)):
                self.paths.append(path)
        # For standard error. A hook names a few files, so there a glob often has nothing to do.
        self.include_notes = list(self._notes_on_idle_includes()) if has_walked else []
        self.notes = [*self.include_notes, *self._notes_on_idle_excludes()] if has_walked else []

    def require_some(self, complaint: str) -> None:
        """Raise UsageError with this complaint if no file was found."""
        if not self.paths:
            passed_over = [self.describe_passed_over()] if self.passed_over else []
            raise UsageError("; ".join([complaint, *self.include_notes, *passed_over]))

    def drop_repeats(self) -> None:
        """Keep only the first path to each file, when several lead to the same one."""
        first_paths: dict[object, str | OSError] = {}
        for path in self.paths:
            identity = os.path.realpath(path) if isinstance(path, str) else path
            first_paths.setdefault(identity, path)
        self.paths = list(first_paths.values())

    def describe_passed_over(self) -> str:
        """Return a note on the files that look like JSON but were not taken from their folders."""
        count, suffixes = self.passed_over.total(), sorted(self.passed_over)
        return (
            f"skipped {plural(count, 'file')} that may be JSON too ({', '.join(suffixes)}); "
            "--include names the files to read in a folder, in place of the usual ones"
        )

    @cached_property
    def _gitignores(self) -> GitignoreReader:
        """The reader of .gitignore files, which all walks share."""
        from jcs_check.cli.project import gitignore  # a hook names files, and walks no folder

        return gitignore.GitignoreReader()

    def _walk(self, top: str) -> None:
        """Add the wanted files below the folder `top`, in sorted order."""
        rules = self._gitignores.rules_above(top) if self._uses_gitignore else None
        # What is left to visit, last first: a path, what it is, and the rules over it.
        waiting = [(top, _Kind.FOLDER, rules)]
        while waiting:
            path, kind, rules = waiting.pop()
            if kind is _Kind.FILE:
                self._visit_file(path, top, rules)
            elif kind is _Kind.LINK:
                self._visit_link(path)
            elif path == top or not self._leaves_out(path, top, rules, is_folder=True):
                try:
                    rules = rules and rules.within(path, self._gitignores.read(path))
                    entries = _entries(path)
                except OSError as error:
                    self.paths.append(error)
                    continue
                waiting += [(_child(path, name), kind, rules) for name, kind in reversed(entries)]

    def _visit_file(self, path: str, top: str, rules: IgnoreRules | None) -> None:
        """Add a file that the walk met if it is wanted, or count it if it only looks like JSON."""
        include = self._settings.include_for(path)
        if include and include not in self._includes:
            self._includes.append(include)
        lowercase = path.lower()
        if include and not include.reaching(path, top).chooses(path):
            if self._settings.verbose and lowercase.endswith(_LOOK_LIKE_JSON):
                self.left_out.append(LeftOut(path, "no include glob matches it"))
            return
        if not include and not lowercase.endswith(_LOOK_LIKE_JSON):
            return
        if self._leaves_out(path, top, rules, is_folder=False):
            return
        if include or lowercase.endswith(self._settings.suffixes):
            self.paths.append(path)
            self._taken.append((path, top))
        else:
            suffix = lowercase[lowercase.rindex(".") :]
            self.passed_over[suffix] += 1
            usual = " or ".join(f"*{each}" for each in self._settings.suffixes)
            self.left_out.append(LeftOut(path, f"only {usual} is read, unless you pass --include"))

    def _visit_link(self, path: str) -> None:
        """Record a link that the walk does not follow, if JSON files may lie behind it."""
        if self._settings.verbose and (
            path.lower().endswith(_LOOK_LIKE_JSON) or os.path.isdir(path)
        ):
            self.left_out.append(LeftOut(path, "it is a link, which is followed only when named"))

    def _leaves_out(
        self, path: str, top: str, rules: IgnoreRules | None, *, is_folder: bool
    ) -> bool:
        """Return whether a .gitignore or `exclude` matches a path, and if so record why.

        `top` is the folder whose walk met the path, or "" for a file that was named.
        """
        glob = rules.ignoring(path, is_folder=is_folder) if rules else None
        glob = glob or self._settings.excluding(path, top, is_folder=is_folder)
        if glob:
            name = self._settings.name_of(path)
            shown = os.path.join(name, "") if is_folder else name
            self.left_out.append(LeftOut(shown, f"it matches {glob.describe()}"))
            self._excluded.append((name, top, is_folder))
        return glob is not None

    def _notes_on_idle_includes(self) -> Iterator[str]:
        """Yield a note for each --include that chose no file, or configured one if none did."""
        if given := self._settings.given_include:
            yield from (
                f"--include {text} chose no file" for text in _idle(given, self._chose_some)
            )
        elif not self.paths:
            for include in self._includes:
                for text, _ in include.each():
                    yield f'include "{text}" in {include.origin} chose no file'

    def _notes_on_idle_excludes(self) -> Iterator[str]:
        """Yield a note for each --exclude that left nothing out."""
        if given := self._settings.given_exclude:
            for text in _idle(given, self._left_some_out):
                yield f"--exclude {text} left nothing out"

    def _chose_some(self, globs: UserGlobs) -> bool:
        """Return whether these globs choose any of the files that a walk took."""
        return any(globs.reaching(path, top).chooses(path) for path, top in self._taken)

    def _left_some_out(self, globs: UserGlobs) -> bool:
        """Return whether these globs match anything that was left out, by them or by others."""
        return any(
            self._settings.excluding_by(globs, path, top, is_folder=is_folder)
            for path, top, is_folder in self._excluded
        )


def _idle(globs: UserGlobs, did_something: Callable[[UserGlobs], bool]) -> Iterator[str]:
    """Yield each glob that did nothing, or each such alternative, as in `{a, b}: " b"`."""
    for text, alone in globs.each():
        if not did_something(alone):
            yield text
            continue
        for alternative, its_globs in alone.each_alternative():
            if not did_something(its_globs):
                yield f'{text}: "{alternative}"'


def _child(folder: str, name: str) -> str:
    """Return the path of a folder's entry. Only a file called "-" gets "./" in front."""
    return name if folder == os.curdir and name != STDIN else os.path.join(folder, name)


def _entries(folder: str) -> list[tuple[str, _Kind]]:
    """Return the name and kind of each regular file, folder and link in a folder, sorted."""
    with os.scandir(folder) as entries:
        kinds = [(entry.name, _kind_of(entry)) for entry in entries if entry.name != ".git"]
    found = [(name, kind) for name, kind in kinds if kind]
    # With its slash, a folder sorts as the paths inside it do.
    return sorted(found, key=lambda entry: entry[0] + "/" if entry[1] is _Kind.FOLDER else entry[0])


def _kind_of(entry: os.DirEntry[str]) -> _Kind | None:
    """Return what a folder's entry is, or None for a pipe, a device or the like."""
    if entry.is_file(follow_symlinks=False):
        return _Kind.FILE
    if entry.is_dir(follow_symlinks=False):
        return _Kind.LINK if on_windows() and _is_junction(entry) else _Kind.FOLDER
    return _Kind.LINK if entry.is_symlink() else None


def _is_junction(entry: os.DirEntry[str]) -> bool:
    """Return whether a folder on Windows only stands for another, which Python calls no link."""
    status = entry.stat(follow_symlinks=False)
    if not getattr(status, "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_REPARSE_POINT:
        return False
    tag = getattr(status, "st_reparse_tag", 0)
    return not tag or bool(tag & _NAME_SURROGATE)  # Wine gives a link no tag
