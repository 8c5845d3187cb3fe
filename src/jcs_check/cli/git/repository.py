"""Asks git about the repository that a folder lies in."""

import os
import re

from jcs_check.cli import paths
from jcs_check.cli.git.run_git import git


def folder_prefix() -> str:
    """Return the working directory relative to the repository's root, as in "docs/api/".

    It is empty at the root and outside a repository. Without git, the root is found by its `.git`.
    """
    try:
        return os.fsdecode(git("rev-parse", "--show-prefix").stdout.removesuffix(b"\n"))
    except OSError:
        here = os.path.realpath(os.curdir)
        inside = paths.below(paths.repository_of(here) or here, here)
        return f"{inside}/" if inside else ""


def ignores_case(folder: str) -> bool:
    """Return git's `core.ignoreCase` for a folder: whether .gitignore matches in any case."""
    try:
        answer = git("-C", folder, "config", "--bool", "core.ignoreCase")
        if answer.returncode == 0:
            return answer.stdout.strip() == b"true"
    except OSError:
        pass
    # There may be no git, or it may decline to read a repository of another user.
    root = paths.repository_of(folder)
    return root is not None and _config_ignores_case(os.path.join(root, ".git", "config"))


def _config_ignores_case(path: str) -> bool:
    """Return whether a git configuration file has the line that `git init` writes for it."""
    try:
        with open(path, "rb") as file:
            return bool(re.search(rb"(?im)^[ \t]*ignorecase *= *true\s*$", file.read()))
    except OSError:
        return False
