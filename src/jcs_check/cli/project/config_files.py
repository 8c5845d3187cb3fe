"""Finds configuration files and reads them."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

from jcs_check.cli import paths
from jcs_check.cli.process import UsageError, naming
from jcs_check.cli.project.config import TOP_LEVEL_KEYS, Config, Table
from jcs_check.storage.source import CHUNK_SIZE

FILE_NAMES = OWN_FILE, _PYPROJECT = ".jcs-check.toml", "pyproject.toml"
_NEARLY_OUR_NAME = "jcs[-_]?check"
_LARGEST_FILE = 4 << 20  # it is parsed in memory


class ConfigFinder:
    """Finds the configurations in and above folders. Each folder is looked into once.

    Remarks on what it reads are added to `notes`. `held` has files that are not on disk.
    """

    def __init__(self, notes: list[str], held: dict[str, bytes]) -> None:
        self._notes = notes
        self._held = held
        self._working_folders = set(paths.upwards(os.path.realpath(os.curdir)))
        self._real_folder = cache(os.path.realpath)  # slow, and folders share their parents
        self._configs: dict[str, Config | None] = {}  # by the real path of their own folder
        self._ways: dict[str, list[Config]] = {}  # by a folder's path as it was named

    def nearest_to(self, folder: str) -> Config | None:
        """Return the configuration in this folder or the nearest one above it, or None."""
        configs = map(self._config_in, paths.upwards(self._real_folder(folder)))
        return next(filter(None, configs), None)

    def on_way_to(self, folder: str) -> Iterable[Config]:
        """Return each configuration from the working directory down to a folder, then its nearest.

        For a folder elsewhere, the way starts at the folder that holds both. A file is read only
        when its turn comes.
        """
        return self._ways[folder] if folder in self._ways else self._follow_way_to(folder)

    def _follow_way_to(self, folder: str) -> Iterator[Config]:
        """Yield the configurations on the way to a folder, and remember them once all are read."""
        way = []
        for config in filter(None, map(self._config_in, self._folders_down_to(folder))):
            way.append(config)
            yield config
        nearest = self.nearest_to(folder)
        if nearest and nearest not in way:
            way.append(nearest)
            yield nearest
        self._ways[folder] = way

    def _folders_down_to(self, folder: str) -> list[str]:
        """Return the real paths of the folders on the way to this one, outermost first."""
        way = []
        for above in paths.upwards(paths.without_device_prefix(os.path.abspath(folder))):
            way.append(self._real_folder(above))
            if way[-1] in self._working_folders:
                break
        return way[::-1]

    def _config_in(self, real_folder: str) -> Config | None:
        """Return the configuration that stands in this very folder, reading it the first time."""
        if real_folder not in self._configs:
            self._configs[real_folder] = _load_in(real_folder, self._notes, self._held)
        return self._configs[real_folder]


def _load_in(folder: str, notes: list[str], held: dict[str, bytes]) -> Config | None:
    """Load the configuration that stands in this very folder, if there is one."""
    own, shared = os.path.join(folder, OWN_FILE), os.path.join(folder, _PYPROJECT)
    if own in held or os.path.lexists(own):
        with naming(own):
            content = held[own] if own in held else _read_found(own)
        return load_named(own, notes, content)
    document = _parse_if_it_names_us(shared, held.get(shared))
    notes += _notes_on_unread(shared, document)
    table = _our_table(shared, document)
    return None if table is None else _config(shared, table, notes)


def load_named(path: str, notes: list[str], content: bytes | None = None) -> Config:
    """Load a file that has the options at its top level, or in a `[tool.jcs-check]` table."""
    with naming(path):
        document = _parse(path, _read(path) if content is None else content)
    table = _our_table(path, document)
    if table is None and (os.path.basename(path) == _PYPROJECT or "tool" in document):
        misspelt = "".join(f", and [{name}] is not read" for name in _misspelt_tables(document))
        raise UsageError(f"{path}: there is no [tool.jcs-check] table{misspelt}")
    notes += _notes_on_unread(path, document)
    return _config(path, document if table is None else table, notes)


def _config(path: str, table: Table, notes: list[str]) -> Config:
    """Validate the table of the file at `path`. A bad one raises UsageError, naming the file."""
    try:
        config = Config(path, table)
    except (TypeError, ValueError) as error:
        raise UsageError(f"{path}: {error}") from None
    notes += config.notes
    return config


def _notes_on_unread(path: str, document: Table) -> Iterator[str]:
    """Yield a note for each part of a TOML file that seems meant for us, but is not read."""
    for name in _misspelt_tables(document):
        yield f"{paths.for_display(path)}: [{name}] is not read; write [tool.jcs-check]"
    if _our_table(path, document) is not None:
        for key in sorted(document.keys() & TOP_LEVEL_KEYS):
            right = "[[tool.jcs-check.overrides]]" if key == "overrides" else "[tool.jcs-check]"
            yield f"{paths.for_display(path)}: a top-level {key} is not read; put it in {right}"


def _misspelt_tables(document: Table) -> list[str]:
    """Return the names of the tables that are nearly ours, such as `tool.jcs_check`."""
    names = list(document)
    for parent in ("tool", "tools"):
        if isinstance(document.get(parent), dict):
            names += [f"{parent}.{name}" for name in document[parent]]
    near = rf"(tools?\.)?{_NEARLY_OUR_NAME}"
    return [name for name in names if name != "tool.jcs-check" and re.fullmatch(near, name.lower())]


def _parse_if_it_names_us(pyproject: str, content: bytes | None) -> Table:
    """Parse a pyproject.toml if it exists and holds our name anywhere, or else return {}.

    Most do not. Not parsing those saves an import, and leaves their errors to other tools.
    """
    try:
        text = _read_found(pyproject) if content is None else content
    except OSError:
        return {}
    if b"jcs-check" in text:
        return _parse(pyproject, text)
    if re.search(_NEARLY_OUR_NAME.encode(), text.lower()):
        with suppress(UsageError):  # it is read only for the sake of a note
            return _parse(pyproject, text)
    return {}


def _read_found(path: str) -> bytes:
    """Return the content of a file that came with a folder. Raise OSError for a pipe or a device.

    A pipe might never be written to. One that the user names with --config is another matter.
    """
    if os.path.exists(path) and not os.path.isfile(path) and os.path.realpath(path) != os.devnull:
        raise OSError(errno.EINVAL, "not a regular file, so it is not read as a configuration")
    return _read(path)


def _read(path: str) -> bytes:
    """Return a file's content. Raise UsageError if that is more than any configuration needs."""
    content = bytearray()
    with open(path, "rb") as file:
        while chunk := file.read(CHUNK_SIZE):
            content += chunk
            if len(content) > _LARGEST_FILE:
                limit = f"{_LARGEST_FILE >> 20} MiB"
                raise UsageError(f"{path}: too large for a configuration, which ends at {limit}")
    return bytes(content)


def _parse(path: str, content: bytes) -> Table:
    """Parse a TOML file. Any failure raises UsageError, naming the file."""
    import tomllib  # heavy, and many projects have no configuration

    try:
        return tomllib.loads(content.decode("utf-8-sig"))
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
