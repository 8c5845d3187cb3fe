"""The contents of one configuration file, validated."""

from __future__ import annotations

from typing import Any

from jcs_check.cli.project.globs import Globs, from_setting
from jcs_check.cli.project.setting_names import COLORS, DOCUMENT_KEYS, FORMATS, RUN_DEFAULTS
from jcs_check.findings.quoting import quote
from jcs_check.options import Options

Table = dict[str, Any]

_CHOICES = {"format": FORMATS, "color": COLORS}
_COMMAND_LINE_ONLY = (
    *("lint", "diff", "patch", "fix", "print", "digest"),
    *("config", "no-config", "key", "expect", "each", "stdin-filename"),
)


class Config:
    """One configuration: its options, its `exclude` and `include`, and its [[overrides]].

    Its globs are relative to `folder`. A bad table raises TypeError, ValueError or UsageError.
    """

    def __init__(self, folder: str, table: Table) -> None:
        self._folder = folder
        self._exclude = self._pop_globs(table, "exclude") if "exclude" in table else None
        self.include = self._pop_globs(table, "include") if "include" in table else None
        tables = table.pop("overrides", [])
        if not isinstance(tables, list) or not all(isinstance(one, dict) for one in tables):
            raise TypeError("overrides takes tables, written [[overrides]]")
        self.values = _validated(table, DOCUMENT_KEYS | RUN_DEFAULTS.keys())
        self._overrides = [
            (self._pop_globs(override, "files"), _validated(override, DOCUMENT_KEYS))
            for override in tables
        ]

    def excludes(self, path: str, is_folder: bool) -> bool:
        """Return whether `exclude` matches the path or a folder above it."""
        return bool(self._exclude and self._exclude.leaves_out(path, is_folder=is_folder))

    def _pop_globs(self, table: Table, key: str) -> Globs:
        """Remove `key` from the table, and return its string or list of strings as globs."""
        patterns = table.pop(key, None)
        patterns = [patterns] if isinstance(patterns, str) else patterns
        if not isinstance(patterns, list) or not all(isinstance(one, str) for one in patterns):
            raise TypeError(f'expected a list of globs, as in {key} = ["*.json"]')
        return from_setting(self._folder, patterns)

    def overrides_for(self, path: str) -> tuple[int, ...]:
        """Return the indexes of the [[overrides]] whose `files` match the path."""
        return tuple(
            index for index, (files, _) in enumerate(self._overrides) if files.chooses(path)
        )

    def values_with(self, overrides: tuple[int, ...]) -> Table:
        """Return the top-level options, updated by each of these overrides in turn."""
        values = dict(self.values)
        for index in overrides:
            values |= self._overrides[index][1]
        return values


def _validated(table: Table, allowed: frozenset[str]) -> Table:
    """Check a table's keys and values, and return it with `max-depth` renamed `max_depth`, etc."""
    known = {keyword.replace("_", "-"): keyword for keyword in allowed}
    for key, value in table.items():
        if key not in known:
            raise ValueError(_unknown_key_message(key, sorted(known)))
        if key in RUN_DEFAULTS and type(value) is not type(RUN_DEFAULTS[key]):
            raise TypeError(f"{key} takes a value like {RUN_DEFAULTS[key]!r}, not {value!r}")
        if key in _CHOICES and value not in _CHOICES[key]:
            raise ValueError(f"{key} is one of {', '.join(_CHOICES[key])}, not {value!r}")
    values = {known[key]: value for key, value in table.items()}
    for keyword in DOCUMENT_KEYS.intersection(values):  # one by one: `lines` overrules `indent`
        Options(**{keyword: values[keyword]})
    return values


def _unknown_key_message(key: str, known: list[str]) -> str:
    """Return the message for a key that is misspelt, or is not allowed where it stands."""
    from difflib import get_close_matches  # heavy, and only for this message

    if key in _COMMAND_LINE_ONLY:
        return f"{quote(key)} can only be given on the command line"
    if key in RUN_DEFAULTS or key in ("exclude", "include"):
        return f"{quote(key)} holds for the whole run; put it above the [[overrides]]"
    close = get_close_matches(key, [*known, "exclude", "include", "overrides"], n=1)
    return f"unknown key {quote(key)}" + (f"; did you mean {quote(close[0])}?" if close else "")
