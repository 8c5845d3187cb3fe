"""Where a path lies: below a folder, or in a repository."""

from __future__ import annotations

import os
from collections.abc import Iterator

STDIN = "-"


def upwards(folder: str) -> Iterator[str]:
    """An absolute folder, then each one above it."""
    below = ""
    while folder != below:
        yield folder
        folder, below = os.path.dirname(folder), folder


def is_repository(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, ".git"))


def repository_of(folder: str) -> str | None:
    return next(filter(is_repository, upwards(os.path.realpath(folder))), None)


def with_real_folder(path: str) -> str:
    """The absolute path, with every link followed but the file's own."""
    folder, name = os.path.split(path)
    return os.path.normpath(os.path.join(os.path.realpath(folder), name))


def below(folder: str, path: str) -> str | None:
    """The way from a folder to a path inside it, with forward slashes. Both are absolute."""
    prefix = os.path.join(folder, "")
    if not os.path.normcase(path).startswith(os.path.normcase(prefix)):
        return None
    return path[len(prefix) :].replace(os.sep, "/")
