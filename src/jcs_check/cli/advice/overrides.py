"""Words an [[overrides]] table that gives some files a setting, for the user to paste."""

from __future__ import annotations

import json
import os
import posixpath
import re
from collections.abc import Callable, Iterable, Iterator

from jcs_check.cli import paths
from jcs_check.findings.quoting import printable

STRICT_NAME = "package.json"  # it lies in all sorts of folders, and npm takes no comment in it
_MOST_GLOBS = 10
_FEW_FILES = 3


def is_shared(config: str) -> bool:
    """Return whether other tools use this configuration file too, so our keys need a prefix."""
    return os.path.basename(config) == "pyproject.toml"


def table_lines(config: str, globs: Iterable[str], keys: Iterable[str]) -> Iterator[str]:
    """Yield a table for this configuration file, which turns the keys on for the globs."""
    yield "    [[tool.jcs-check.overrides]]" if is_shared(config) else "    [[overrides]]"
    ordered = sorted(globs)
    shown = ordered[:_MOST_GLOBS]
    if any(glob.endswith("/") for glob in shown):
        shown.append(f"!{STRICT_NAME}")
    rest = f"  # and {len(ordered) - _MOST_GLOBS:,} more" if len(ordered) > _MOST_GLOBS else ""
    yield printable(f"    files = {json.dumps(shown, ensure_ascii=False)}{rest}")
    for key in keys:
        yield f"    {key} = true"


def globs_for(files: list[str], config: str, *, by_folder: bool) -> list[str]:
    """Return globs that match those of the files which lie below a configuration's folder.

    With `by_folder`, and more than a few files, those that share a folder get its name. If that
    makes too many globs, those below one top folder get the deepest folder that holds them all.
    """
    names = []
    for file in files:
        folder = paths.subfolder(os.path.dirname(config) or os.curdir, paths.folder_of(file))
        if folder is not None:
            names.append(folder + os.path.basename(file))
    # A folder's glob also takes in files that nobody has looked at, so a short list is safer.
    if not by_folder or len(names) <= _FEW_FILES:
        return _one_glob_a_group(names, lambda name: name)
    globs = _one_glob_a_group(names, lambda name: posixpath.dirname(name) or name)
    if len(globs) <= _MOST_GLOBS:
        return globs
    return _one_glob_a_group(names, lambda name: name.partition("/")[0])


def _one_glob_a_group(names: list[str], group_of: Callable[[str], str]) -> list[str]:
    """Return for each group its only file, or the deepest folder that holds all its files."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(group_of(name), []).append(name)
    globs = []
    for group in groups.values():
        shared = posixpath.commonpath(group)
        literal = re.sub(r"[\\\[*?{]", r"\\\g<0>", shared)
        globs.append(f"/{literal}" if shared == group[0] else f"/{literal}/")
    return globs
