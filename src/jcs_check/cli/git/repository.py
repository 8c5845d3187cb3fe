"""Asks git about the repository that the working directory lies in."""

import os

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
