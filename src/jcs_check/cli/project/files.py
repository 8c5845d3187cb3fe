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
    """`paths` has the files in order, with an error for each folder that cannot be listed."""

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
        if not self.paths:
            more = f"; {self.describe_passed_over()}" if self.passed_over else ""
            raise UsageError(complaint + more)

    def drop_repeats(self) -> None:
        """Keep each file once, by whatever paths it is reached."""
        first_paths: dict[object, str | OSError] = {}
        for path in self.paths:
            first_paths.setdefault(os.path.realpath(path) if isinstance(path, str) else path, path)
        self.paths = list(first_paths.values())

    def describe_passed_over(self) -> str:
        count, suffixes = self.passed_over.total(), sorted(self.passed_over)
        return (
            f"passed over {plural(count, 'file')} that may be JSON too ({', '.join(suffixes)}); "
            "--include says what a folder yields"
        )

    def _walk(self, top: str) -> None:
        # What is left to visit, last first: a path, whether it is a folder, and the rules over it.
        waiting = [(top, True, ignores_above(top) if self._uses_gitignore else IgnoreRules([]))]
        while waiting:
            path, is_folder, ignores = waiting.pop()
            if not is_folder:
                self._take(path, top, ignores)
                continue
            try:
                ignores = ignores.within(path) if self._uses_gitignore else ignores
                entries = _entries(path)
            except OSError as error:
                self.paths.append(error)
                continue
            for name, is_folder in reversed(entries):
                child = name if path == os.curdir and name != STDIN else os.path.join(path, name)
                if not (is_folder and self._leaves_out(child, top, ignores, is_folder=True)):
                    waiting.append((child, is_folder, ignores))

    def _take(self, path: str, top: str, ignores: IgnoreRules) -> None:
        include = self._settings.include_for(path, top)
        lowercase = path.lower()
        is_wanted = (
            include.chooses(path) if include else lowercase.endswith(self._settings.suffixes)
        )
        is_notable = not include and lowercase.endswith(_LOOK_LIKE_JSON)
        if (is_wanted or is_notable) and not self._leaves_out(path, top, ignores, is_folder=False):
            if is_wanted:
                self.paths.append(path)
            else:
                self.passed_over[lowercase[lowercase.rindex(".") :]] += 1

    def _leaves_out(self, path: str, top: str, ignores: IgnoreRules, *, is_folder: bool) -> bool:
        if ignores.has(path, is_folder=is_folder):
            return True
        return self._settings.excludes(path, top, is_folder=is_folder)


def _entries(folder: str) -> list[tuple[str, bool]]:
    """The regular files and folders directly inside, each with whether it is a folder."""
    found = []
    with os.scandir(folder) as entries:
        for entry in entries:
            is_folder = entry.is_dir(follow_symlinks=False)
            if entry.name != ".git" and (is_folder or entry.is_file(follow_symlinks=False)):
                found.append((entry.name, is_folder))
    # With its slash, a folder sorts as the paths inside it do.
    return sorted(found, key=lambda entry: entry[0] + "/" * entry[1])
