"""Starts the git that the user has installed, and never one that came with a repository."""

from __future__ import annotations

import errno
import os
import subprocess

from jcs_check.cli.process import on_windows
from jcs_check.cli.programs import find_program


def git(*arguments: str, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    """Run git, and return its status and output. Raises OSError if there is none."""
    # Windows and `shutil.which` would look in the working folder first, as would a PATH with ".".
    folders = [folder.strip('"') if on_windows() else folder for folder in os.get_exec_path()]
    program = find_program("git", [folder for folder in folders if os.path.isabs(folder)])
    if program is None:
        raise OSError(errno.ENOENT, "there is no git on the PATH")
    return subprocess.run([program, *arguments], input=stdin, capture_output=True)


def complaint_of(result: subprocess.CompletedProcess[bytes]) -> str:
    """Return what git wrote about a failure, on one line."""
    return " ".join(os.fsdecode(result.stderr).split())
