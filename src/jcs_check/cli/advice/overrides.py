"""Words an [[overrides]] table that gives some files a setting, for the user to paste."""

from __future__ import annotations

import json
import os
import posixpath
import re
from collections.abc import Iterable, Iterator

from jcs_check.cli import paths
from jcs_check.findings.quoting import printable

_MOST_GLOBS = 10


def table_lines(config: str, globs: Iterable[str], keys: Iterable[str]) -> Iterator[str]:
    """Yield a table for this configuration file, which turns the keys on for the globs."""
    is_shared = os.path.basename(config) == "pyproject.toml"
    yield "    [[tool.jcs-check.overrides]]" if is_shared else "    [[overrides]]"
    yield printable(f"    files = {json.dumps(sorted(globs)[:_MOST_GLOBS], ensure_ascii=False)}")
    for key in keys:
        yield f"    {key} = true"


def globs_for(files: list[str], config: str) -> list[str]:
    """Return few globs that match those of the files which lie below a configuration's folder.

    Files below one top folder get the deepest folder that holds them all. One alone, or in the
    configuration's own folder, is named itself.
    """
    by_top_name: dict[str, list[str]] = {}
    for file in files:
        folder = paths.subfolder(os.path.dirname(config) or os.curdir, paths.folder_of(file))
        if folder is not None:
            path = folder + os.path.basename(file)
            by_top_name.setdefault(path.partition("/")[0], []).append(path)
    globs = []
    for group in by_top_name.values():
        shared = posixpath.commonpath(group)
        literal = re.sub(r"[\\\[*?{]", r"\\\g<0>", shared)
        globs.append(f"/{literal}" if shared == group[0] else f"/{literal}/")
    return globs
