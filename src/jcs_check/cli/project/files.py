"""Turns the paths on a command line into the files to work on."""

from __future__ import annotations

import os
from collections.abc import Iterator

from jcs_check.cli.project.globs import Globs, from_gitignore

STDIN = "-"


def find_files(
    paths: list[str], exclude: Globs | None, *, skips_named: bool, uses_gitignore: bool = True
) -> Iterator[str | OSError]:
    """The files in order, with an error in the place of each folder that cannot be listed."""
    for path in paths:
        if path == STDIN:
            yield path
        elif os.path.isdir(path):
            yield from _walk(path, exclude, uses_gitignore)
        elif not (skips_named and exclude and exclude.match(path)):
            yield path


def _walk(top: str, exclude: Globs | None, uses_gitignore: bool) -> Iterator[str | OSError]:
    inherited = _gitignores_above(top) if uses_gitignore else []
    # What is left to visit, last first: a path, whether it is a folder, and the rules over it.
    waiting = [(top, True, inherited)]
    while waiting:
        path, is_folder, ignores = waiting.pop()
        if not is_folder:
            yield path
            continue
        try:
            ignores = [*_gitignore_in(path), *ignores] if uses_gitignore else []
            entries = _entries(path)
        except OSError as error:
            yield error
            continue
        # With its slash, a folder sorts as the paths inside it do.
        for name, is_folder in sorted(entries, key=lambda e: e[0] + "/" * e[1], reverse=True):
            child = name if path == os.curdir else os.path.join(path, name)
            verdicts = (globs.verdict(child, is_folder=is_folder) for globs in ignores)
            ignored = next((verdict for verdict in verdicts if verdict is not None), False)
            if not ignored and not (exclude and exclude.match(child, is_folder=is_folder)):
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


def _gitignore_in(folder: str) -> list[Globs]:
    if not os.path.isfile(os.path.join(folder, ".gitignore")):
        return []
    return [from_gitignore(folder)]


def _gitignores_above(top: str) -> list[Globs]:
    """Nearest first, up to the repository's root or, outside one, the working directory."""
    folders = [os.path.realpath(top)]
    while not os.path.exists(os.path.join(folders[-1], ".git")):
        parent = os.path.dirname(folders[-1])
        if parent == folders[-1]:
            here = os.path.realpath(os.curdir)
            del folders[folders.index(here) + 1 if here in folders else 1 :]
            break
        folders.append(parent)
    found = [globs for folder in folders[1:] for globs in _gitignore_in(folder)]
    # Naming an ignored folder asks for what is in it.
    return [globs for globs in found if not globs.match(folders[0], is_folder=True)]
