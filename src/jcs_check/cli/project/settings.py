"""Merges the command line over the configuration, for the run and for each file."""

from __future__ import annotations

import os
from typing import Any

from jcs_check.cli.process import UsageError
from jcs_check.cli.project.config import Config, find_nearest, load_named
from jcs_check.cli.project.globs import Globs, from_setting
from jcs_check.cli.project.schema import DOCUMENT_KEYS, RUN_DEFAULTS
from jcs_check.options import Options


class Settings:
    """`ignored` names the configuration keys that do not apply to this command."""

    def __init__(self, given: dict[str, Any], ignored: frozenset[str] = frozenset()) -> None:
        self._given = given
        self._ignored = ignored
        self._config = _find_config(given)
        self._options: dict[tuple[int, ...], Options] = {}
        run = {**RUN_DEFAULTS, **(self._config.values if self._config else {}), **given}
        self.format: str = run["format"]
        self.color: str = run["color"]
        self.quiet: bool = run["quiet"]
        self.jobs: int = run["jobs"]
        self.algorithm: str = run["algorithm"]
        self.field: str = run["field"]
        if self.jobs < 0:
            raise UsageError("jobs cannot be negative")
        self.exclude: Globs | None = self._config.exclude if self._config else None
        if "exclude" in given:
            self.exclude = from_setting(os.getcwd(), given["exclude"])
        self._merge(())  # so that a bad option stops the run before any file is touched

    def options_for(self, path: str) -> Options:
        overrides = self._config.overrides_for(path) if self._config else ()
        return self._options.get(overrides) or self._merge(overrides)

    def _merge(self, overrides: tuple[int, ...]) -> Options:
        values = self._config.values_with(overrides) if self._config else {}
        values = {key: values[key] for key in values.keys() - self._ignored} | self._given
        try:
            options = Options(**{key: values[key] for key in values.keys() & DOCUMENT_KEYS})
        except (TypeError, ValueError) as error:
            raise UsageError(str(error)) from None
        self._options[overrides] = options
        return options


def _find_config(given: dict[str, Any]) -> Config | None:
    if given.get("no_config"):
        if "config" in given:
            raise UsageError("--config and --no-config contradict each other")
        return None
    return load_named(given["config"]) if "config" in given else find_nearest(os.getcwd())
