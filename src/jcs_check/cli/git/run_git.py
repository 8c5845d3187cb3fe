"""Runs git, where only git can answer."""

from __future__ import annotations

import subprocess


def git(*arguments: str) -> subprocess.CompletedProcess[bytes]:
    """Raises OSError if there is no git."""
    return subprocess.run(["git", *arguments], stdin=subprocess.DEVNULL, capture_output=True)
