"""Reads the files that git holds and that are not on disk: in a sparse checkout, or a bare one."""

from __future__ import annotations

import errno
import os

from jcs_check.cli.git.run_git import complaint_of, git

_LEFT_OUT_OF_THE_CHECKOUT = b"S "  # how `git ls-files -t` marks such a file
# A folder's own .git/config may name a program there, which reading the index would start.
_NO_MONITOR = ("-c", "core.fsmonitor=")


class NotInHead(Exception):
    """A bare repository has such files only on other branches, so it is unknown which apply."""


def held_files(names: list[str]) -> dict[str, bytes]:
    """Return the content of those of these files that only git has. Raises OSError or NotInHead.

    The names start at the repository's root, which git makes a driver's working directory. In a
    bare repository they are read from HEAD. Outside a repository, or without git, there are none.
    """
    try:
        is_bare = git("rev-parse", "--is-bare-repository").stdout.strip() == b"true"
    except OSError:
        return {}
    if not is_bare:
        listed = git(*_NO_MONITOR, "--literal-pathspecs", "ls-files", "-tz", "--", *names).stdout
        sparse = [
            each for each in listed.split(b"\0") if each.startswith(_LEFT_OUT_OF_THE_CHECKOUT)
        ]
        found = [os.fsdecode(each.removeprefix(_LEFT_OUT_OF_THE_CHECKOUT)) for each in sparse]
        return {name: _output_of(*_NO_MONITOR, "cat-file", "blob", f":./{name}") for name in found}
    found = _in_tree("HEAD", names)
    if not found:
        branches = _output_of("for-each-ref", "--format=%(objectname)", "refs/heads").split()
        if _exists_in_any([os.fsdecode(branch) for branch in branches], names):
            raise NotInHead
    return {name: _output_of("cat-file", "blob", f"HEAD:{name}") for name in found}


def _in_tree(commit: str, names: list[str]) -> list[str]:
    """Return those of these files that a commit has. An unborn HEAD has none."""
    listed = git("--literal-pathspecs", "ls-tree", "-z", "--name-only", commit, "--", *names).stdout
    return [os.fsdecode(name) for name in listed.split(b"\0") if name]


def _exists_in_any(commits: list[str], names: list[str]) -> bool:
    """Return whether any of these commits has any of these files."""
    asked = "".join(f"{commit}:{name}\n" for commit in commits for name in names)
    answers = git("cat-file", "--batch-check=%(objecttype)", stdin=os.fsencode(asked)).stdout
    return b"blob" in answers.splitlines()


def _output_of(*arguments: str) -> bytes:
    """Return what a git command prints. Raises OSError if it fails."""
    result = git(*arguments)
    if result.returncode:
        raise OSError(errno.EIO, complaint_of(result) or "git failed")
    return result.stdout
