"""Merges the command line over the configuration, for the run and for each file."""

from __future__ import annotations

import errno
import os
from typing import Any

from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError
from jcs_check.cli.project.config import Config, Table
from jcs_check.cli.project.config_files import ConfigFinder, load_named
from jcs_check.cli.project.globs import Globs, from_setting
from jcs_check.cli.project.setting_names import DOCUMENT_KEYS, PART_KEYS, RUN_DEFAULTS
from jcs_check.options import NO_INDENT_FOR_LINES, Options

_LINES_SUFFIXES = (".jsonl", ".ndjson")


class Settings:
    """The settings of one run: attributes for the run as a whole, and methods for each file.

    `given` has the command line's options, which win over any configuration. `ignored` names the
    configuration keys that do not apply to this command.
    """

    def __init__(self, given: dict[str, Any], ignored: frozenset[str] = frozenset()) -> None:
        if given.get("no_config") and "config" in given:
            raise UsageError("--config and --no-config contradict each other")
        self._given = given
        self._ignored = ignored
        self._finder = None if given.get("no_config") or "config" in given else ConfigFinder()
        # The working directory's configuration, or the one that was named.
        if self._finder:
            self._home = self._finder.nearest_to(os.curdir) or Config(os.curdir, {})
        else:
            self._home = load_named(given["config"]) if "config" in given else Config(os.curdir, {})
        run = {**RUN_DEFAULTS, **self._home.values, **given}
        self.format: str = run["format"]
        self.color: str = run["color"]
        self.quiet: bool = run["quiet"]
        self.jobs: int = run["jobs"]
        self.algorithm: str = run["algorithm"]
        self.field: str = run["field"]
        if self.jobs < 0:
            raise UsageError("jobs cannot be negative")
        # Which files are read in a folder, unless `include` says otherwise.
        self.suffixes = _LINES_SUFFIXES if given.get("lines") else (".json",)
        self._exclude = from_setting(os.curdir, given["exclude"]) if "exclude" in given else None
        self._include = from_setting(os.curdir, given["include"]) if "include" in given else None
        self._options: dict[object, Options] = {}
        _options_from(given)  # so that a bad one is refused even if there is no file

    def for_file(self, path: str) -> tuple[str, Options]:
        """Return the name to show for a file, and its options.

        Raises OSError if the command line's options cannot apply to this file.
        """
        name = self._name_of(path)
        config = self._config_for(name)
        overrides = config.overrides_for(name)
        home_overrides = overrides if config is self._home else self._home.overrides_for(name)
        # Files that agree in all of this share one `Options`, which is slow to make.
        cache_key = config, overrides, home_overrides, is_named_as_lines(name)
        if cache_key not in self._options:
            nearest = config.values_with(overrides)
            home = self._home.values_with(home_overrides)
            self._options[cache_key] = self._merge_options(name, nearest, home)
        return name, self._options[cache_key]

    def _merge_options(self, name: str, nearest: Table, home: Table) -> Options:
        """Return a file's options, from its nearest configuration and the working directory's."""
        values: Table = {"lines": is_named_as_lines(name)}
        values |= _without(nearest, PART_KEYS)
        values |= {key: home[key] for key in PART_KEYS if key in home}
        values = _without(values, self._ignored)
        values |= self._given
        if values.get("lines"):
            if self._given.get("indent"):
                raise OSError(errno.EINVAL, NO_INDENT_FOR_LINES, name)
            values.pop("indent", None)  # a configured one is meant for the other files
        return _options_from(values)

    def excludes(self, path: str, top: str = "", *, is_folder: bool = False) -> bool:
        """Return whether `exclude` leaves out this path.

        `top` is the folder that was named on the command line, if the path was found in one.
        """
        name = self._name_of(path)
        if name == STDIN:
            return False
        if self._exclude:
            globs = self._exclude.reaching(name, top or os.path.dirname(name))
            return globs.leaves_out(name, is_folder=is_folder)
        # In this order, so that the configuration of an excluded folder is never read.
        if self._home.excludes(name, is_folder):
            return True
        config = self._config_for(name)
        return config is not self._home and config.excludes(name, is_folder)

    def include_for(self, path: str, top: str) -> Globs | None:
        """Return the `include` globs for a file found in the folder `top`, or None if none apply."""
        include = self._include or self._config_for(path).include
        return include and include.reaching(path, top)

    def _name_of(self, path: str) -> str:
        """Return the path itself, or for standard input the name from --stdin-filename."""
        return self._given.get("stdin_filename", STDIN) if path == STDIN else path

    def _config_for(self, name: str) -> Config:
        """Return the configuration nearest to a file, or else the working directory's."""
        nearest = self._finder.nearest_to(os.path.dirname(name)) if self._finder else None
        return nearest or self._home


def is_named_as_lines(name: str) -> bool:
    """Return whether a file's name says that it holds JSON Lines."""
    return name.lower().endswith(_LINES_SUFFIXES)


def _without(values: dict[str, Any], keys: frozenset[str]) -> dict[str, Any]:
    """Return a copy of `values` without these keys."""
    return {key: value for key, value in values.items() if key not in keys}


def _options_from(values: dict[str, Any]) -> Options:
    """Return the `Options` among these values. A bad one raises UsageError."""
    try:
        return Options(**{key: values[key] for key in values.keys() & DOCUMENT_KEYS})
    except (TypeError, ValueError) as error:
        raise UsageError(str(error)) from None
