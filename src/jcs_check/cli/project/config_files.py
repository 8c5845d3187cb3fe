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
        if folder not in self._known:
            config, passed = None, [folder]
            for above in paths.upwards(os.path.realpath(folder)):
                passed.append(above)
                config = self._known[above] if above in self._known else _load_in(above)
                if config or above in self._known:
                    break
            self._known |= dict.fromkeys(passed, config)
        return self._known[folder]


def _load_in(folder: str) -> Config | None:
    own, shared = os.path.join(folder, _OWN_FILE), os.path.join(folder, _PYPROJECT)
    if os.path.lexists(own):
        return load_named(own)
    table = _our_table(shared, _read(shared)) if _mentions_us(shared) else None
    return None if table is None else _config(shared, table)


def load_named(path: str) -> Config:
    """A file with the options at its top, or in a `[tool.jcs-check]` table."""
    document = _read(path)
    table = _our_table(path, document)
    if table is None and os.path.basename(path) == _PYPROJECT:
        raise UsageError(f"{path}: there is no [tool.jcs-check] table")
    return _config(path, document if table is None else table)


def _config(path: str, table: Table) -> Config:
    try:
        return Config(os.path.dirname(path), table)
    except (TypeError, ValueError, UsageError) as error:
        raise UsageError(f"{path}: {error}") from None


def _mentions_us(pyproject: str) -> bool:
    """Most do not, and are then neither worth a TOML parser's import nor ours to judge."""
    try:
        with open(pyproject, "rb") as file:
            return b"jcs-check" in file.read()
    except OSError:
        return False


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
