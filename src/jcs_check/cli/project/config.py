"""The contents of one configuration file, validated."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from jcs_check.cli import paths
from jcs_check.cli.output.reporters import REPORTERS
from jcs_check.cli.project.setting_names import (
    ARRAY_KEYS,
    COLORS,
    DOCUMENT_KEYS,
    FILE_KEYS,
    RUN_DEFAULTS,
)
from jcs_check.findings.pointer import parse_pointer
from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import ANY_COMMAND
from jcs_check.findings.suggestions import did_you_mean
from jcs_check.options import (
    EVERY_ARRAY,
    ErrorsInIgnore,
    as_strings,
    make_options,
    parse_names_at_pointer,
)

if TYPE_CHECKING:
    from jcs_check.cli.project.user_globs import UserGlobs

Table = dict[str, Any]

# The keys as a file has them, with dashes.
_FILE_KEYS = frozenset(keyword.replace("_", "-") for keyword in FILE_KEYS)
_RUN_KEYS = frozenset(keyword.replace("_", "-") for keyword in RUN_DEFAULTS)
_GLOB_KEYS = ("exclude", "extend-exclude", "include")
TOP_LEVEL_KEYS = _FILE_KEYS.union(_RUN_KEYS, _GLOB_KEYS, ["overrides"])
_OVERRIDE_KEYS = _FILE_KEYS | {"files"}
_COMMAND_LINE_ONLY = (
    *("diff", "patch", "fix", "print", "digest"),
    *("config", "no-config", "expect", "each", "stdin-filename", "directory", "completion"),
    *("key", "key-id", "scheme", "threshold", "hash-at", "link-at", "prepend-link"),
)
_CHOICES = {"format": tuple(REPORTERS), "color": COLORS}


class Config:
    """One configuration: its options, its `exclude` and `include`, and its [[overrides]].

    `table` comes from the file at `path`, and its globs are relative to that file's folder. An
    empty one needs no path. A bad table raises TypeError or ValueError.
    """

    def __init__(self, path: str | None, table: Table) -> None:
        self.path = path and paths.for_display(path)
        self.notes: list[str] = []  # on globs that seem mistyped
        self._folder = os.path.dirname(path or "")
        self.values = _validated(table, TOP_LEVEL_KEYS)
        self.exclude, self.extend_exclude, self.include = (
            self._globs(table, key) if key in table else None for key in _GLOB_KEYS
        )
        overrides = table.get("overrides", [])
        if not isinstance(overrides, list) or not all(isinstance(one, dict) for one in overrides):
            raise TypeError("overrides takes tables, written [[overrides]]")
        self._override_values = [_validated(override, _OVERRIDE_KEYS) for override in overrides]
        self._override_files = [self._globs(override, "files") for override in overrides]

    def overrides_for(self, path: str) -> tuple[int, ...]:
        """Return the indexes of the [[overrides]] whose `files` match the path."""
        return tuple(i for i, files in enumerate(self._override_files) if files.chooses(path))

    def is_overridden(self, path: str, keyword: str) -> bool:
        """Return whether an override sets an option for a file."""
        return any(keyword in self._override_values[index] for index in self.overrides_for(path))

    def values_with(self, overrides: tuple[int, ...]) -> Table:
        """Return the top-level options, updated by each of these overrides in turn."""
        values = dict(self.values)
        for index in overrides:
            values |= self._override_values[index]
        return values

    def values_for(self, path: str) -> Table:
        """Return the options that this configuration gives a file."""
        return self.values_with(self.overrides_for(path))

    def _globs(self, table: Table, key: str) -> UserGlobs:
        """Return the string or list of strings at `key` as globs."""
        from jcs_check.cli.project import glob_interpretations, user_globs  # many runs have no glob

        try:
            texts = list(as_strings(key, table.get(key)))
        except TypeError:
            raise TypeError(f'expected a list of globs, as in {key} = ["*.json"]') from None
        globs = user_globs.UserGlobs(
            self._folder, texts, str(self.path), follows_links=key.endswith("exclude")
        )
        for text in filter(glob_interpretations.is_likely_mistyped, texts):
            advice = "folders take forward slashes, and each [ needs a ]"
            self.notes.append(f'{self.path}: "{text}" in {key} seems mistyped; {advice}')
        return globs


def validated_array_option(key: str, value: object) -> list[str]:
    """Return the value of `unordered` or `identity` as a list, once each entry has been checked."""
    entries = list(as_strings(key, value))
    for entry in entries:
        if key == "identity":
            _check_identity(entry)
        elif entry != EVERY_ARRAY:
            _check_unordered(entry)
    return entries


def _check_identity(entry: str) -> None:
    """Raise ValueError unless an entry is POINTER=NAME,NAME."""
    if entry.startswith("/") and "=" not in entry:  # or it would pass for the name of a member
        raise ValueError(f"identity takes POINTER=NAME[,NAME], not {entry!r}")
    parse_names_at_pointer("identity", entry)


def _check_unordered(entry: str) -> None:
    """Raise ValueError unless an entry is a pointer."""
    try:
        parse_pointer(entry)
    except ValueError as error:
        hint = did_you_mean(entry.lower(), [EVERY_ARRAY])
        message = f'unordered takes "{EVERY_ARRAY}" or a pointer, and {error}{hint}'
        raise ValueError(message) from None


def _validated(table: Table, allowed: frozenset[str]) -> Table:
    """Check a table's keys and options. Return the options, with `max-depth` as `max_depth`."""
    values: Table = {}
    for key, value in table.items():
        keyword = key.replace("-", "_")
        if key not in allowed:
            raise ValueError(_unknown_key_message(key, allowed))
        if key in ARRAY_KEYS:
            values[key] = validated_array_option(key, value)
        elif key in _RUN_KEYS:
            _check_plain_value(key, value, RUN_DEFAULTS[keyword])
            values[keyword] = value
        elif key == "lint-only":
            _check_plain_value(key, value, False)
            values[keyword] = value
        elif keyword in DOCUMENT_KEYS:
            # Made only to validate the value. One at a time, since `lines` overrules `indent`.
            make_options(ANY_COMMAND, ErrorsInIgnore.PASS_OVER, **{keyword: value})
            values[keyword] = value
    return values


def _check_plain_value(key: str, value: Any, default: Any) -> None:
    """Raise TypeError or ValueError for a bad value of a key that `Options` does not have."""
    if type(value) is not type(default):
        kind = "true or false" if type(default) is bool else f"a value like {default!r}"
        raise TypeError(f"{key} takes {kind}, not {value!r}")
    if key in _CHOICES and value not in _CHOICES[key]:
        hint = did_you_mean(value.lower(), _CHOICES[key])
        raise ValueError(f"{key} is one of {', '.join(_CHOICES[key])}, not {value!r}{hint}")


def _unknown_key_message(key: str, allowed: frozenset[str]) -> str:
    """Return the message for a key that is misspelt, or is not allowed where it stands."""
    if key in ("lint", "mode"):
        return f"{quote(key)} is no key; for files that are only to be linted, set lint-only = true"
    if key in _COMMAND_LINE_ONLY:
        return f"{quote(key)} can only be given on the command line"
    if key in TOP_LEVEL_KEYS:
        return f"{quote(key)} holds for the whole run; put it above the [[overrides]]"
    if key == "files":
        return '"files" belongs in [[overrides]]; at the top level, did you mean include?'
    return f"unknown key {quote(key)}{did_you_mean(key.lower(), sorted(allowed))}"
