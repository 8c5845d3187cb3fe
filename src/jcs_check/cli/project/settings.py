"""Merges the command line over the configuration, for the run and for each file."""

from __future__ import annotations

import os

from jcs_check.cli.process import UsageError
from jcs_check.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from jcs_check.cli.project.config import Config
    from jcs_check.cli.project.globs import Globs

FORMATS = ("text", "json", "github")
COLORS = ("auto", "always", "never")
LAYOUT_KEYS = frozenset({"indent", "final_newline"})
PART_KEYS = frozenset({"select", "omit"})
DOCUMENT_KEYS = frozenset(Options.__init__.__kwdefaults__ or ())
RUN_DEFAULTS: dict[str, Any] = {
    "format": "text",
    "color": "auto",
    "quiet": False,
    "jobs": 0,
    "algorithm": "sha256",
    "field": "signature",
}

_OWN_FILE, _PYPROJECT = ".jcs-check.toml", "pyproject.toml"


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
            from jcs_check.cli.project import globs

            self.exclude = globs.Globs(os.getcwd(), given["exclude"])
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
    if "config" in given:
        from jcs_check.cli.project.config import load_named

        return load_named(given["config"])
    folder, below = os.getcwd(), ""
    while folder != below:
        own, shared = os.path.join(folder, _OWN_FILE), os.path.join(folder, _PYPROJECT)
        if os.path.lexists(own):
            from jcs_check.cli.project.config import load_named

            return load_named(own)
        if _mentions_us(shared):
            from jcs_check.cli.project.config import load_pyproject

            if config := load_pyproject(shared):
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
