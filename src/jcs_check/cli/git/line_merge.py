"""Merges three files by lines with `git merge-file`, as git does when there is no driver."""

from __future__ import annotations

import errno
import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress

from jcs_check.cli.git.run_git import complaint_of, git
from jcs_check.storage.source import Source

_MOST_CONFLICTS = 127  # `git merge-file` exits with their number, or with more on an error
_BAD_USAGE = 129


def merge_lines(
    sources: Sequence[Source], marker_size: int, labels: Sequence[str]
) -> tuple[bytes, bool]:
    """Return the merge of base, ours and theirs, and whether it is clean. Raises OSError.

    `labels` are the words for the three on the markers.
    """
    with ExitStack() as copies:
        base, ours, theirs = (_path_for_git(source, copies) for source in sources)
        base_label, our_label, their_label = labels
        arguments = ["--stdout", f"--marker-size={marker_size}"]
        arguments += ["-L", our_label, "-L", base_label, "-L", their_label]
        arguments += ["--", ours, base, theirs]
        # This is how `git merge` lines up lines, but `git merge-file` takes it only from 2.44 on.
        result = git("merge-file", "--diff-algorithm=histogram", *arguments)
        if result.returncode == _BAD_USAGE:
            result = git("merge-file", *arguments)
    if not 0 <= result.returncode <= _MOST_CONFLICTS or (result.returncode and not result.stdout):
        raise OSError(errno.EINVAL, complaint_of(result) or "git merge-file failed")
    return result.stdout, result.returncode == 0


def conflicts_show_base() -> bool:
    """Return whether git's `merge.conflictStyle` asks for the base in a conflict."""
    with suppress(OSError):
        return git("config", "merge.conflictStyle").stdout.strip() in (b"diff3", b"zdiff3")
    return False


def _path_for_git(source: Source, copies: ExitStack) -> str:
    """Return the path of a source, or of a temporary copy: git would read a pipe as empty."""
    if os.path.isfile(source.name) and not source.name.startswith("/dev/"):
        return source.name
    path = os.path.join(copies.enter_context(tempfile.TemporaryDirectory()), "version")
    with open(path, "wb") as file:
        file.writelines(source.chunks())
    return path
