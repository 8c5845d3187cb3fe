"""Small helpers that tell where a path lies: below a folder, or in a git repository."""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Iterator
from functools import cache

STDIN = "-"
folder_of = cache(os.path.dirname)  # which is slow, and is asked several times of each file


def size_of(path: str, *, follows_link: bool = True) -> int:
    """Return a regular file's size in bytes, or 0 for anything else or if there is nothing."""
    try:
        status = os.stat(path, follow_symlinks=follows_link)
    except (OSError, ValueError):
        return 0
    return status.st_size if stat.S_ISREG(status.st_mode) else 0


def upwards(folder: str) -> Iterator[str]:
    """Yield an absolute folder, then each folder above it, up to the root."""
    previous = ""
    while folder != previous:  # the root is its own parent
        yield folder
        previous = folder
        folder = os.path.dirname(folder)


def without_device_prefix(path: str) -> str:
    r"""Return the usual form of a Windows path such as `\\?\C:\a` or `\\?\UNC\host\share`."""
    if not path.startswith("\\\\"):
        return path
    path = re.sub(r"(?i)^\\\\[?.]\\UNC\\", r"\\\\", path)
    return re.sub(r"^\\\\[?.]\\(?=\w:)", "", path)


def shared_with_working_directory(folder: str) -> str:
    """Return the nearest folder that holds both this one and the working directory.

    For a folder on another drive, that is the drive's root.
    """
    working_folders = set(upwards(os.path.realpath(os.curdir)))
    way_up = list(upwards(without_device_prefix(os.path.abspath(folder))))
    shared = (above for above in way_up if os.path.realpath(above) in working_folders)
    return next(shared, way_up[-1])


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


def real_folder_if_linked(folder: str) -> str | None:
    """Return a folder's real path if a link leads to it or to a folder above it, or else None."""
    real = os.path.realpath(folder)
    return None if real == os.path.abspath(folder) else real


def ending_in_its_name(folder: str) -> str:
    """Return a path to a folder whose last part is its name: not `.`, `..` or a slash."""
    parent, name = os.path.split(folder)
    if not name:
        parent, name = os.path.split(parent)
    if name in ("", os.curdir, os.pardir):
        return os.path.realpath(folder)
    return os.path.join(parent, name)


def below(folder: str, path: str) -> str | None:
    """Return `path` relative to `folder`, with forward slashes, or None if it is not inside.

    Both must be absolute.
    """
    prefix = os.path.join(without_device_prefix(folder), "")
    path = without_device_prefix(path)
    if not os.path.normcase(path).startswith(os.path.normcase(prefix)):
        return None
    return path[len(prefix) :].replace(os.sep, "/")


def subfolder(outer: str, folder: str) -> str | None:
    """Return `folder` relative to `outer`, as in "docs/api/", or None if it is not inside.

    It is empty if they are the same. Either of them may be named through a symbolic link.
    """
    for resolve in (os.path.abspath, os.path.realpath):
        relative = below(resolve(outer), os.path.join(resolve(folder), ""))
        if relative is not None:
            return relative
    return None


def for_display(path: str) -> str:
    """Return a path relative to the working directory if it is inside, or else absolute."""
    absolute = os.path.abspath(path)
    return below(os.path.realpath(os.curdir), absolute) or absolute
