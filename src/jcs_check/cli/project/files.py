"""Turns the paths on a command line into the files to work on."""

from __future__ import annotations

import os
from collections import Counter

from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError
from jcs_check.cli.project.gitignore import IgnoreRules, ignores_above
from jcs_check.cli.project.settings import Settings
from jcs_check.findings.quoting import plural

# Files that look like JSON, so that a folder must not pass over them in silence.
_LOOK_LIKE_JSON = (
    *(".json", ".jsonl", ".ndjson", ".jsonld", ".geojson", ".topojson", ".ipynb"),
    *(".webmanifest", ".har", ".avsc", ".gltf", ".sarif", ".jwk", ".jwks"),
)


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
        self._settings = settings
        self._uses_gitignore = uses_gitignore
        for path in paths:
            if path != STDIN and os.path.isdir(path):
                self._walk(path)
            elif not (skips_named and settings.excludes(path)):
                self.paths.append(path)

    def require_some(self, complaint: str) -> None:
        """Raise UsageError with this complaint if no file was found."""
        if not self.paths:
            more = f"; {self.describe_passed_over()}" if self.passed_over else ""
            raise UsageError(complaint + more)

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
            f"passed over {plural(count, 'file')} that may be JSON too ({', '.join(suffixes)}); "
            "--include says what a folder yields"
        )

    def _walk(self, top: str) -> None:
        """Add the wanted files below the folder `top`, in sorted order."""
        # What is left to visit, last first: a path, whether it is a folder, and the rules over it.
        waiting = [(top, True, ignores_above(top) if self._uses_gitignore else IgnoreRules([]))]
        while waiting:
            path, is_folder, ignores = waiting.pop()
            if not is_folder:
                self._visit_file(path, top, ignores)
                continue
            try:
                ignores = ignores.within(path) if self._uses_gitignore else ignores
                entries = _entries(path)
            except OSError as error:
                self.paths.append(error)
                continue
            for name, is_folder in reversed(entries):
                # No "./" in front, but for a file called "-", which would mean standard input.
                child = name if path == os.curdir and name != STDIN else os.path.join(path, name)
                if not (is_folder and self._leaves_out(child, top, ignores, is_folder=True)):
                    waiting.append((child, is_folder, ignores))

    def _visit_file(self, path: str, top: str, ignores: IgnoreRules) -> None:
        """Add a file that the walk met if it is wanted, or count it if it only looks like JSON."""
        include = self._settings.include_for(path, top)
        lowercase = path.lower()
        is_candidate = include.chooses(path) if include else lowercase.endswith(_LOOK_LIKE_JSON)
        if not is_candidate or self._leaves_out(path, top, ignores, is_folder=False):
            return
        if include or lowercase.endswith(self._settings.suffixes):
            self.paths.append(path)
        else:
            suffix = lowercase[lowercase.rindex(".") :]
            self.passed_over[suffix] += 1

    def _leaves_out(self, path: str, top: str, ignores: IgnoreRules, *, is_folder: bool) -> bool:
        """Return whether a .gitignore or `exclude` matches a file or folder that the walk met."""
        if ignores.has(path, is_folder=is_folder):
            return True
        return self._settings.excludes(path, top, is_folder=is_folder)


def _entries(folder: str) -> list[tuple[str, bool]]:
    """Return the names of a folder's regular files and folders, sorted, and which are folders."""
    found = []
    with os.scandir(folder) as entries:
        for entry in entries:
            is_folder = entry.is_dir(follow_symlinks=False)
            if entry.name != ".git" and (is_folder or entry.is_file(follow_symlinks=False)):
                found.append((entry.name, is_folder))
    # With its slash, a folder sorts as the paths inside it do.
    return sorted(found, key=lambda entry: entry[0] + "/" if entry[1] else entry[0])
