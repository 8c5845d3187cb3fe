"""Finds, reads and validates a configuration file."""

from __future__ import annotations

import os
from typing import Any

from jcs_check.cli.process import UsageError
from jcs_check.cli.project.globs import Globs, from_setting
from jcs_check.cli.project.schema import COLORS, DOCUMENT_KEYS, FORMATS, RUN_DEFAULTS
from jcs_check.findings.quoting import quote
from jcs_check.options import Options

Table = dict[str, Any]

_OWN_FILE, _PYPROJECT = ".jcs-check.toml", "pyproject.toml"
_CHOICES = {"format": FORMATS, "color": COLORS}
_COMMAND_LINE_ONLY = ("diff", "patch", "fix", "print", "digest", "config", "no-config", "key")


class Config:
    def __init__(self, path: str, table: Table) -> None:
        self._folder = os.path.dirname(os.path.abspath(path))
        try:
            self.exclude = self._globs(table, "exclude") if "exclude" in table else None
            tables = table.pop("overrides", [])
            if not isinstance(tables, list) or not all(isinstance(one, dict) for one in tables):
                raise TypeError("overrides takes tables, written [[overrides]]")
            self.values = _validated(table, DOCUMENT_KEYS | RUN_DEFAULTS.keys())
            self._overrides = [
                (self._globs(override, "files"), _validated(override, DOCUMENT_KEYS))
                for override in tables
            ]
        except (TypeError, ValueError, UsageError) as error:
            raise UsageError(f"{path}: {error}") from None

    def _globs(self, table: Table, key: str) -> Globs:
        patterns = table.pop(key, None)
        patterns = [patterns] if isinstance(patterns, str) else patterns
        if not isinstance(patterns, list) or not all(isinstance(one, str) for one in patterns):
            raise TypeError(f'expected a list of globs, as in {key} = ["*.json"]')
        return from_setting(self._folder, patterns)

    def overrides_for(self, path: str) -> tuple[int, ...]:
        return tuple(
            index for index, (files, _) in enumerate(self._overrides) if files.chooses(path)
        )

    def values_with(self, overrides: tuple[int, ...]) -> Table:
        values = dict(self.values)
        for index in overrides:
            values |= self._overrides[index][1]
        return values


def _validated(table: Table, allowed: frozenset[str]) -> Table:
    """The table with keys spelled as the Python API's keywords."""
    known = {keyword.replace("_", "-"): keyword for keyword in allowed}
    for key, value in table.items():
        if key not in known:
            raise ValueError(_unknown_key(key, sorted(known)))
        if key in RUN_DEFAULTS and type(value) is not type(RUN_DEFAULTS[key]):
            raise TypeError(f"{key} takes a value like {RUN_DEFAULTS[key]!r}, not {value!r}")
        if key in _CHOICES and value not in _CHOICES[key]:
            raise ValueError(f"{key} is one of {', '.join(_CHOICES[key])}, not {value!r}")
    values = {known[key]: value for key, value in table.items()}
    Options(**{key: values[key] for key in values.keys() & DOCUMENT_KEYS})
    return values


def _unknown_key(key: str, known: list[str]) -> str:
    from difflib import get_close_matches  # heavy, and only for this message

    if key in _COMMAND_LINE_ONLY:
        return f"{quote(key)} can only be given on the command line"
    if key in RUN_DEFAULTS or key == "exclude":
        return f"{quote(key)} holds for the whole run; put it above the [[overrides]]"
    close = get_close_matches(key, [*known, "exclude", "overrides"], n=1)
    return f"unknown key {quote(key)}" + (f"; did you mean {quote(close[0])}?" if close else "")


def _read(path: str) -> Table:
    import tomllib  # heavy, and many projects have no configuration

    try:
        with open(path, "rb") as file:
            return tomllib.loads(file.read().decode("utf-8-sig"))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise UsageError(f"{path}: a TOML file must be saved as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path}: not valid TOML: {error}") from None
    except (RecursionError, ValueError):
        raise UsageError(f"{path}: a value is too deep or too long to read") from None


def _our_table(path: str, document: Table) -> Table | None:
    tools = document.get("tool")
    table = tools.get("jcs-check") if isinstance(tools, dict) else None
    if table is not None and not isinstance(table, dict):
        raise UsageError(f"{path}: tool.jcs-check must be a table")
    return table


def _load_pyproject(path: str) -> Config | None:
    table = _our_table(path, _read(path))
    return None if table is None else Config(path, table)


def load_named(path: str) -> Config:
    """A file with the options at its top, or in a `[tool.jcs-check]` table."""
    document = _read(path)
    table = _our_table(path, document)
    if table is None and os.path.basename(path) == "pyproject.toml":
        raise UsageError(f"{path}: there is no [tool.jcs-check] table")
    return Config(path, document if table is None else table)


def find_nearest(folder: str) -> Config | None:
    below = ""
    while folder != below:
        own, shared = os.path.join(folder, _OWN_FILE), os.path.join(folder, _PYPROJECT)
        if os.path.lexists(own):
            return load_named(own)
        if _mentions_us(shared) and (config := _load_pyproject(shared)):
            return config
        folder, below = os.path.dirname(folder), folder
    return None


def _mentions_us(pyproject: str) -> bool:
    """Most do not, and are then neither worth a TOML parser's import nor ours to judge."""
    try:
        with open(pyproject, "rb") as file:
            return b"jcs-check" in file.read()
    except OSError:
        return False
