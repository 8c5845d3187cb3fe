"""Tells which files a run has rewritten without saying so yet, for when it is cut short.

Results come in order, so a worker may be far ahead of what has been shown, and it is stopped with
no last word. But a rewrite puts a new file under the old name, which the disk shows. So does an
editor that saves by renaming, and the disk cannot tell the two apart.
"""

from __future__ import annotations

import os
from collections.abc import Iterable

from jcs_check.cli.paths import STDIN


class PendingFiles:
    """The files that a run may rewrite, and whose outcome has not been shown."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._inodes = {path: _inode_of(path) for path in paths if path != STDIN}

    def remove(self, path: str) -> None:
        """Take note that a file's outcome has been shown."""
        self._inodes.pop(path, None)

    def rewritten(self) -> list[str]:
        """Return those that have been replaced since the run began."""
        before = self._inodes
        return [path for path in before if _inode_of(path) not in (before[path], None)]


def _inode_of(path: str) -> int | None:
    """Return the number of the file at a path, or None if there is none."""
    try:
        return os.stat(path).st_ino
    except OSError:
        return None
