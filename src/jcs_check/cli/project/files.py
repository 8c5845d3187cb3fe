"""Turns the paths on a command line into the files to work on."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from jcs_check.cli.paths import STDIN
from jcs_check.cli.project.gitignore import Ignores, ignores_above
from jcs_check.cli.project.globs import Globs


def find_files(
    paths: list[str], exclude: Globs | None, *, skips_named: bool, uses_gitignore: bool = True
) -> Iterator[str | OSError]:
    """The files in order, with an error in the place of each folder that cannot be listed."""
    for path in paths:
        if path == STDIN:
            yield path
        elif os.path.isdir(path):
            yield from _walk(path, exclude, uses_gitignore)
        elif not (skips_named and exclude and exclude.leaves_out(path)):
            yield path


def _walk(top: str, exclude: Globs | None, uses_gitignore: bool) -> Iterator[str | OSError]:
    inherited = ignores_above(top) if uses_gitignore else Ignores([])
    # What is left to visit, last first: a path, whether it is a folder, and the rules over it.
    waiting = [(top, True, inherited)]
    while waiting:
        path, is_folder, ignores = waiting.pop()
        if not is_folder:
            yield path
            continue
        try:
            ignores = ignores.within(path) if uses_gitignore else ignores
            entries = _entries(path)
        except OSError as error:
            yield error
            continue
        # With its slash, a folder sorts as the paths inside it do.
        for name, is_folder in sorted(entries, key=lambda e: e[0] + "/" * e[1], reverse=True):
            child = name if path == os.curdir else os.path.join(path, name)
            ignored = ignores.has(child, is_folder=is_folder)
            if not ignored and not (exclude and exclude.leaves_out(child, is_folder=is_folder)):
                waiting.append((child, is_folder, ignores))


def _entries(folder: str) -> list[tuple[str, bool]]:
    """The JSON files and folders directly inside, each with whether it is a folder."""
    found = []
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                if entry.name != ".git":
                    found.append((entry.name, True))
            elif entry.name.lower().endswith(".json") and entry.is_file(follow_symlinks=False):
                found.append((entry.name, False))
    return found


def without_repeats(files: Iterable[str | OSError]) -> Iterator[str | OSError]:
    """Each file once, by whatever paths it is reached."""
    seen = set()
    for file in files:
        identity = file if isinstance(file, OSError) else os.path.realpath(file)
        if identity not in seen:
            seen.add(identity)
            yield file
