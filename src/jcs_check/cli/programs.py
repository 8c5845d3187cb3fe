"""Finds programs by their full paths: git, and the commands of this very installation."""

from __future__ import annotations

import os
import sys

from jcs_check.cli.process import on_windows


def find_program(name: str, folders: list[str]) -> str | None:
    """Return the path of a program in the first of these folders that has it, or None."""
    for folder in folders:
        path = os.path.join(folder, f"{name}.exe" if on_windows() else name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    return None


def own_folders() -> list[str]:
    """Return the folders that may hold this installation's commands, the likeliest first.

    The PATH is not asked: it may hold a command only for now, or hold another one of that name.
    """
    import sysconfig  # heavy

    folders = [sysconfig.get_path("scripts")]
    if os.path.basename(sys.argv[0]).lower().startswith("jcs-"):
        folders.insert(0, os.path.dirname(os.path.realpath(sys.argv[0])))
    return folders
