"""Merges the command line over the configuration, for the run and for each file."""

from __future__ import annotations

import errno
import os
from typing import Any

from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError
from jcs_check.cli.project.config import Config
from jcs_check.cli.project.config_files import ConfigFinder, load_named
from jcs_check.cli.project.globs import Globs, from_setting
from jcs_check.cli.project.setting_names import DOCUMENT_KEYS, PART_KEYS, RUN_DEFAULTS
from jcs_check.options import NO_INDENT_FOR_LINES, Options

_LINES_SUFFIXES = (".jsonl", ".ndjson")


class Settings:
    """`ignored` names the configuration keys that do not apply to this command."""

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
        # Of the files that a folder yields, unless `include` says otherwise.
        self.suffixes = _LINES_SUFFIXES if given.get("lines") else (".json",)
        self._exclude = from_setting(os.curdir, given["exclude"]) if "exclude" in given else None
        self._include = from_setting(os.curdir, given["include"]) if "include" in given else None
        self._options: dict[object, Options] = {}
        _options_from(given)  # so that a bad one is refused even if there is no file

    def for_file(self, path: str) -> tuple[str, Options]:
        """What to call a file, and its options. Raises OSError if they cannot apply to it."""
        name = self._name_of(path)
        config = self._config_for(name)
        own = config.overrides_for(name)
        at_home = own if config is self._home else self._home.overrides_for(name)
        key = config, own, at_home, is_named_as_lines(name)
        if key not in self._options:
            values = {"lines": is_named_as_lines(name)} | _without(
                config.values_with(own), PART_KEYS
            )
            values |= _without(self._home.values_with(at_home), DOCUMENT_KEYS - PART_KEYS)
            values = _without(values, self._ignored) | self._given
            if values.get("lines"):
                if self._given.get("indent"):
                    raise OSError(errno.EINVAL, NO_INDENT_FOR_LINES, name)
                values.pop("indent", None)
            self._options[key] = _options_from(values)
        return name, self._options[key]

    def excludes(self, path: str, top: str = "", *, is_folder: bool = False) -> bool:
        """`top` is the folder that was named, if the path was found in one."""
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
        include = self._include or self._config_for(path).include
        return include and include.reaching(path, top)

    def _name_of(self, path: str) -> str:
        return self._given.get("stdin_filename", STDIN) if path == STDIN else path

    def _config_for(self, name: str) -> Config:
        return (self._finder and self._finder.nearest_to(os.path.dirname(name))) or self._home


def is_named_as_lines(name: str) -> bool:
    return name.lower().endswith(_LINES_SUFFIXES)


def _without(values: dict[str, Any], keys: frozenset[str]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in keys}


def _options_from(values: dict[str, Any]) -> Options:
    try:
        return Options(**{key: values[key] for key in values.keys() & DOCUMENT_KEYS})
    except (TypeError, ValueError) as error:
        raise UsageError(str(error)) from None
