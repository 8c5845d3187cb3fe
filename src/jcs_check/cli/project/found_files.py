"""Holds the result of `files.find_files`: the files to work on, and what was left out."""

from __future__ import annotations

import os
from collections import Counter
from typing import NamedTuple

from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError
from jcs_check.findings.quoting import plural

IS_A_LINK = "it is a link, which is followed only when named"
IS_LINT_ONLY = "it is lint-only in the configuration"
_MOST_LINKS_NAMED = 20


class LeftOut(NamedTuple):
    """A file or folder that is not worked on, and why. A folder's path ends in a separator."""

    path: str
    reason: str


class FoundFiles:
    """The files that a command line stands for, and what to say of those that are not read.

    A file that is left out in silence would pass for checked, so each kind is kept for a message.
    """

    def __init__(self) -> None:
        # In order, with an OSError in place of a folder that cannot be listed.
        self.paths: list[str | OSError] = []
        self.left_out: list[LeftOut] = []  # for --verbose, and complete only then
        self.named_and_left_out: list[LeftOut] = []  # of which the user must hear in any case
        self.other_suffixes = Counter[str]()  # files that look like JSON, such as .jsonl, by suffix
        self.links: list[str] = []  # skipped links that may lead to JSON files
        self.include_notes: list[str] = []  # on includes that chose no file
        self.notes: list[str] = []  # those, and others on unused excludes and empty folders

    def require_some(self, complaint: str) -> None:
        """Raise UsageError with this complaint if no file was found."""
        if not self.paths:
            reasons = [f"{path}: {reason}" for path, reason in self.named_and_left_out]
            reasons += [f"{path}: {why}" for path, why in self.left_out if why is IS_LINT_ONLY][:1]
            other_suffixes = [self.describe_other_suffixes()] if self.other_suffixes else []
            raise UsageError(
                "; ".join(
                    [
                        complaint,
                        *reasons,
                        *self.include_notes,
                        *other_suffixes,
                        *self.describe_links(),
                    ]
                )
            )

    def leave_out(self, others: list[str], reason: str) -> None:
        """Leave out every path that leads to one of these files, and have the user told why."""
        unwanted = set(filter(None, map(_file_id, others)))
        for path in self.paths.copy():
            if isinstance(path, str) and path != STDIN and _file_id(path) in unwanted:
                self.paths.remove(path)
                self.left_out.append(LeftOut(path, reason))
                self.named_and_left_out.append(LeftOut(path, reason))

    def drop_repeats(self) -> None:
        """Keep only the first path to each file, when several lead to the same one."""
        first_paths: dict[object, str | OSError] = {}
        for path in self.paths:
            identity = os.path.realpath(path) if isinstance(path, str) else path
            first_paths.setdefault(identity, path)
        self.paths = list(first_paths.values())

    def describe_other_suffixes(self) -> str:
        """Return a note on the files that look like JSON but were not taken from their folders."""
        count, suffixes = self.other_suffixes.total(), sorted(self.other_suffixes)
        return (
            f"skipped {plural(count, 'file')} that may be JSON too ({', '.join(suffixes)}); "
            "--include names the files to read in a folder, in place of the usual ones"
        )

    def describe_links(self) -> list[str]:
        """Return a note for each link in a folder that may stand for files to work on."""
        notes = [f"skipped {path}: {IS_A_LINK}" for path in self.links[:_MOST_LINKS_NAMED]]
        if more := self.links[_MOST_LINKS_NAMED:]:
            notes.append(f"skipped {plural(len(more), 'more link')}")
        return notes


def _file_id(path: str) -> tuple[int, int] | None:
    """Return what all paths and links to one file share, or None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino
