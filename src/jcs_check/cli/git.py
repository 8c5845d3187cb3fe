"""Runs git, where only git can answer."""

from __future__ import annotations

import os
import subprocess

from jcs_check.cli import paths


def git(*arguments: str) -> subprocess.CompletedProcess[bytes]:
    """Raises OSError if there is no git."""
    return subprocess.run(["git", *arguments], stdin=subprocess.DEVNULL, capture_output=True)


def folder_prefix() -> str:
    """The way from the repository's root to here, with its last slash. Empty outside one."""
    try:
        return os.fsdecode(git("rev-parse", "--show-prefix").stdout.removesuffix(b"\n"))
    except OSError:
        here = os.path.realpath(os.curdir)
        inside = paths.below(paths.repository_of(here) or here, here)
        return f"{inside}/" if inside else ""
