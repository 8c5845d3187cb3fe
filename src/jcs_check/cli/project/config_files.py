"""Finds configuration files and reads them."""

from __future__ import annotations

import os

from jcs_check.cli import paths
from jcs_check.cli.process import UsageError
from jcs_check.cli.project.config import Config, Table

_OWN_FILE, _PYPROJECT = ".jcs-check.toml", "pyproject.toml"


class ConfigFinder:
    """Finds the configuration nearest to a folder. Each folder is looked into once."""

    def __init__(self) -> None:
        self._known: dict[str, Config | None] = {}  # by a folder's real path, and as it was named

    def nearest_to(self, folder: str) -> Config | None:
        """Return the configuration in this folder or the nearest one above it, or None."""
        if folder in self._known:
            return self._known[folder]
        config = None
        visited = [folder]
        for above in paths.upwards(os.path.realpath(folder)):
            if above in self._known:
                config = self._known[above]
                break
            visited.append(above)
            if config := _load_in(above):
                break
        self._known |= dict.fromkeys(visited, config)
        return config


def _load_in(folder: str) -> Config | None:
    """Return the configuration that stands in this very folder, or None."""
    own, shared = os.path.join(folder, _OWN_FILE), os.path.join(folder, _PYPROJECT)
    if os.path.lexists(own):
        return load_named(own)
    table = _our_table(shared, _read(shared)) if _mentions_us(shared) else None
    return None if table is None else _config(shared, table)


def load_named(path: str) -> Config:
    """Load a file that has the options at its top level, or in a `[tool.jcs-check]` table."""
    document = _read(path)
    table = _our_table(path, document)
    if table is None and os.path.basename(path) == _PYPROJECT:
        raise UsageError(f"{path}: there is no [tool.jcs-check] table")
    return _config(path, document if table is None else table)


def _config(path: str, table: Table) -> Config:
    """Validate the table of the file at `path`. A bad one raises UsageError, naming the file."""
    try:
        return Config(os.path.dirname(path), table)
    except (TypeError, ValueError, UsageError) as error:
        raise UsageError(f"{path}: {error}") from None


def _mentions_us(pyproject: str) -> bool:
    """Return whether a pyproject.toml exists and holds our name anywhere.

    Most do not. Those are not parsed, which saves an import and leaves their errors to others.
    """
    try:
        with open(pyproject, "rb") as file:
            return b"jcs-check" in file.read()
    except OSError:
        return False


def _read(path: str) -> Table:
    """Parse a TOML file. Any failure raises UsageError, naming the file."""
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
    """Return the `[tool.jcs-check]` table of a parsed TOML file, or None."""
    tools = document.get("tool")
    table = tools.get("jcs-check") if isinstance(tools, dict) else None
    if table is not None and not isinstance(table, dict):
        raise UsageError(f"{path}: tool.jcs-check must be a table")
    return table
