"""Lists what is in a folder, in sorted order, and tells files and folders from links."""

from __future__ import annotations

import os
import stat
from enum import Enum, auto

from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import on_windows

# This bit of a Windows reparse tag marks a junction or other link, but not a OneDrive folder.
_NAME_SURROGATE = 0x20000000


class Kind(Enum):
    """What an entry of a folder is."""

    FILE = auto()
    FOLDER = auto()
    LINK = auto()


def entries_of(folder: str) -> list[tuple[str, Kind]]:
    """Return the path and kind of each regular file, folder and link in a folder, but `.git`."""
    with os.scandir(folder) as entries:
        kinds = [(entry.name, _kind_of(entry)) for entry in entries if entry.name != ".git"]
    found = [(name, kind) for name, kind in kinds if kind]
    # With its slash, a folder sorts as the paths inside it do.
    found.sort(key=lambda entry: entry[0] + "/" if entry[1] is Kind.FOLDER else entry[0])
    prefix = os.path.join(folder, "")  # joined once, since that is slow
    if folder == os.curdir:  # only a file called "-" gets "./" in front
        return [(prefix + name if name == STDIN else name, kind) for name, kind in found]
    return [(prefix + name, kind) for name, kind in found]


def _kind_of(entry: os.DirEntry[str]) -> Kind | None:
    """Return what a folder's entry is, or None for a pipe, a device or the like."""
    if entry.is_file(follow_symlinks=False):
        return Kind.FILE
    if entry.is_dir(follow_symlinks=False):
        return Kind.LINK if on_windows() and _is_junction(entry) else Kind.FOLDER
    return Kind.LINK if entry.is_symlink() else None


def _is_junction(entry: os.DirEntry[str]) -> bool:
    """Return whether a folder on Windows only stands for another, which Python calls no link."""
    status = entry.stat(follow_symlinks=False)
    if not getattr(status, "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_REPARSE_POINT:
        return False
    tag = getattr(status, "st_reparse_tag", 0)
    return not tag or bool(tag & _NAME_SURROGATE)  # Wine gives a link no tag
