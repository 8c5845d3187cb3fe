"""What a file's name says about it: that it is JSON Lines, takes comments, or breaks in a fix."""

from __future__ import annotations

import os
from collections.abc import Iterable
from enum import IntEnum, auto

LINES_SUFFIXES = (".jsonl", ".ndjson")

# By the program that reads them. docs/rules.md lists the same names.
WITH_COMMENTS_AND_TRAILING_COMMAS = {
    "any": "*.jsonc",
    "TypeScript": "tsconfig*.json jsconfig*.json *.tsconfig.json tsconfig/*.json "
    "typescript-config/*.json typescript.json typedoc.json",
    "editors": ".vscode/*.json .cursor/*.json .zed/*.json .codesandbox/*.json *.code-workspace "
    "*.code-snippets *language-configuration.json *color-theme.json *icon-theme.json",
    "dev containers": "devcontainer.json .devcontainer.json devcontainer-feature.json "
    "devcontainer-template.json",
    ".NET": "appsettings*.json launchSettings.json local.settings.json stylecop.json "
    "bundleconfig.json .template.config/*.json",
    "build tools": ".babelrc .babelrc.json babel.config.json .swcrc angular.json nx.json "
    "project.json turbo.json deno.json jsr.json wrangler.json rush.json rush/*.json "
    "rush-*.json heft.json rig.json api-extractor*.json api-documenter.json",
    "linters": ".markdownlint.json .oxlintrc.json .oxfmtrc.json .hintrc .hintrc.json cspell*.json "
    ".cspell.json dprint.json .dprint.json knip.json .knip.json pyrightconfig.json renovate.json",
}
WITH_COMMENTS_ONLY = (
    ".eslintrc.json .eslintrc .jshintrc .jscsrc .ember-cli tslint.json jest.config.json "
    ".mocharc.json global.json tsdoc*.json"
)

_REWRITTEN_BY_ITS_TOOL = "any program that writes it will undo the fix"
# Each is also a glob that matches such files.
_BROKEN_BY_SORTING = {
    "package.json": "the order of its keys matters, as in exports",
    "jest.config.json": "the order of its keys matters, as in moduleNameMapper",
}
_BROKEN_BY_ANY_FIX = {
    "npm-shrinkwrap.json": _REWRITTEN_BY_ITS_TOOL,
    "*-lock.json": _REWRITTEN_BY_ITS_TOOL,
    "*.lock.json": _REWRITTEN_BY_ITS_TOOL,
    "*.lock": _REWRITTEN_BY_ITS_TOOL,
    "*.ipynb": _REWRITTEN_BY_ITS_TOOL,
}


class Dialect(IntEnum):  # which hashes faster than a plain Enum, and is in a cache key
    """What the program that reads a file takes beyond JSON."""

    JSON = auto()
    COMMENTS = auto()
    COMMENTS_AND_TRAILING_COMMAS = auto()
    TYPESCRIPT = auto()  # both of those, and a file with no value


class _Names:
    """A set of names in any case. Each is whole, `*END`, `START*.json` or `FOLDER/*.json`.

    Compiling globs would slow down the start of every lint, and these are simple enough.
    """

    def __init__(self, lists: Iterable[str]) -> None:
        names = " ".join(lists).lower().split()
        self._whole = {name for name in names if "*" not in name}
        self._folders = {name.removesuffix("/*.json") for name in names if "/" in name}
        with_star = [name.split("*") for name in names if "*" in name and "/" not in name]
        self._ends = tuple(end for start, end in with_star if not start)
        self._starts = tuple(start for start, end in with_star if start and end == ".json")

    def has(self, folder: str, name: str) -> bool:
        """Return whether the set has a file, given its lowercase name and that of its folder."""
        if name in self._whole or name.endswith(self._ends):
            return True
        return name.endswith(".json") and (folder in self._folders or name.startswith(self._starts))


_WITH_BOTH = _Names(WITH_COMMENTS_AND_TRAILING_COMMAS.values())
_OF_TYPESCRIPT = _Names([WITH_COMMENTS_AND_TRAILING_COMMAS["TypeScript"]])
_WITH_COMMENTS = _Names([WITH_COMMENTS_ONLY])


def is_named_as_lines(path: str) -> bool:
    """Return whether a file's name says that it holds JSON Lines."""
    return path.lower().endswith(LINES_SUFFIXES)


def dialect_of(path: str) -> Dialect:
    """Return what the program that reads a file of this name is known to take."""
    parent, name = os.path.split(path.lower())
    folder = os.path.basename(parent)
    if folder in ("", os.curdir, os.pardir):
        folder = os.path.basename(os.path.abspath(parent)).lower()
    if _WITH_COMMENTS.has(folder, name):
        return Dialect.COMMENTS
    if not _WITH_BOTH.has(folder, name):
        return Dialect.JSON
    if _OF_TYPESCRIPT.has(folder, name):
        return Dialect.TYPESCRIPT
    return Dialect.COMMENTS_AND_TRAILING_COMMAS


def broken_by_a_fix(path: str, *, moves_keys: bool = True) -> tuple[str, str] | None:
    """Return a glob for a file that a fix is known to break, and why it does; or else None."""
    reasons = _BROKEN_BY_SORTING | _BROKEN_BY_ANY_FIX if moves_keys else _BROKEN_BY_ANY_FIX
    target = os.path.realpath(path) if os.path.islink(path) else path
    for name in (os.path.basename(path), os.path.basename(target)):
        for glob, reason in reasons.items():
            if name.endswith(glob[1:]) if glob.startswith("*") else name == glob:
                return glob, reason
    return None
