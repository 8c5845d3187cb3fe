"""Small helpers that tell where a path lies: below a folder, or in a git repository."""

from __future__ import annotations

import os
from collections.abc import Iterator

STDIN = "-"


def upwards(folder: str) -> Iterator[str]:
    """Yield an absolute folder, then each folder above it, up to the root."""
    previous = ""
    while folder != previous:  # the root is its own parent
        yield folder
        previous = folder
        folder = os.path.dirname(folder)


def is_repository(folder: str) -> bool:
    """Return whether a folder is the root of a git working tree."""
    return os.path.exists(os.path.join(folder, ".git"))


def repository_of(folder: str) -> str | None:
    """Return the root of the git working tree that holds a folder, or None."""
    return next(filter(is_repository, upwards(os.path.realpath(folder))), None)


def with_real_folder(path: str) -> str:
    """Return the absolute path, with every symbolic link followed but the file's own."""
    folder, name = os.path.split(path)
    return os.path.normpath(os.path.join(os.path.realpath(folder), name))


def below(folder: str, path: str) -> str | None:
    """Return `path` relative to `folder`, with forward slashes, or None if it is not inside.

    Both must be absolute.
    """
    prefix = os.path.join(folder, "")
    if not os.path.normcase(path).startswith(os.path.normcase(prefix)):
        return None
    return path[len(prefix) :].replace(os.sep, "/")
