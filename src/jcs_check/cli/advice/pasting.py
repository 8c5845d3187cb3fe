"""Writes commands for the user to paste. A function gives None if no way to type one is safe."""

from __future__ import annotations

import os

from jcs_check.cli.paths import STDIN
from jcs_check.cli.programs import find_program, own_folders
from jcs_check.findings.quoting import for_shell


def jcs_check(options: list[str], *, from_anywhere: bool) -> str | None:
    """Return a command up to its paths, which count from the working directory.

    With `from_anywhere`, it needs nothing on the PATH, and works in any folder. It has no `cd`,
    which shells do not agree on, and has forward slashes, which they all take on Windows.
    """
    words = ["jcs-check", *options]
    if from_anywhere:
        words[0] = (find_program("jcs-check", own_folders()) or words[0]).replace(os.sep, "/")
        words += ["--directory", os.getcwd().replace(os.sep, "/")]
    quoted = list(map(for_shell, words))
    return None if None in quoted else " ".join(filter(None, quoted))


def path(name: str) -> str | None:
    """Return a path as one types it, so that it cannot pass for an option."""
    looks_like_option = name.startswith("-") and name != STDIN
    return for_shell(("./" + name if looks_like_option else name).replace(os.sep, "/"))
