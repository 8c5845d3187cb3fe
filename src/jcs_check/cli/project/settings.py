"""Merges the command line over the configuration, for the run and for each file."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from jcs_check.cli import paths
from jcs_check.cli.known_files import (
    LINES_SUFFIXES,
    Dialect,
    broken_by_a_fix,
    dialect_of,
    is_named_as_lines,
)
from jcs_check.cli.output.reporters import REPORTERS, TextReporter
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError, on_windows
from jcs_check.cli.project.config import Config, Table, validated_array_option
from jcs_check.cli.project.config_files import OWN_FILE, ConfigFinder, load_named
from jcs_check.cli.project.setting_names import ARRAY_KEYS, DOCUMENT_KEYS, PART_KEYS, RUN_DEFAULTS
from jcs_check.findings.remedies import ANY_COMMAND, as_flag
from jcs_check.options import (
    NO_INDENT,
    NO_INDENT_FOR_LINES,
    ErrorsInIgnore,
    Options,
    Purpose,
    make_options,
)

if TYPE_CHECKING:
    from jcs_check.cli.project.user_globs import UserGlobs


class Settings:
    """The settings of one run: attributes for the run as a whole, and methods for each file.

    `given` has the command line's options, which win over any configuration. `ignored` names the
    configuration keys that do not apply to this command. `held` has the content of configuration
    files that are not on disk, by their real paths. With `is_lint` every file gets the options of a
    lint, and with `obeys_lint_only` each file that is lint-only does.
    """

    def __init__(
        self,
        given: dict[str, Any],
        ignored: frozenset[str] = frozenset(),
        held: dict[str, bytes] | None = None,
        *,
        purpose: Purpose = Purpose.KEEP,
        is_lint: bool = False,
        obeys_lint_only: bool = False,
    ) -> None:
        if given.get("no_config") and "config" in given:
            raise UsageError("--config and --no-config contradict each other")
        self._given = given
        self.is_lint = is_lint
        self._ignored = ignored
        self._purpose = purpose
        self._obeys_lint_only = obeys_lint_only
        # A run may have thousands of files, so the disk is asked once about each. One that has a
        # size of its own is neither a link nor a folder.
        self.real_folder = cache(paths.real_folder_if_linked)
        self.own_size = cache(partial(paths.size_of, follows_link=False))
        self.config_in = cache(self._config_in)
        # Remarks on the configurations read so far, for standard error.
        self.notes: list[str] = []
        self._finder = None
        home = None
        if "config" in given:
            home = load_named(given["config"], self.notes)
        elif not given.get("no_config"):
            self._finder = ConfigFinder(self.notes, held or {})
            home = self._finder.nearest_to(os.curdir)
        # The working directory's configuration, or the one that was named.
        self.home = home or Config(None, {})
        chosen = self.home.values | given
        run = RUN_DEFAULTS | chosen
        self.reporter = REPORTERS[run["format"]]
        self.color: str = run["color"]
        self.quiet: bool = run["quiet"]
        self.verbose: bool = run["verbose"]
        self.jobs: int = run["jobs"]
        self.algorithm: str = run["algorithm"]
        self.field: str = run["field"]
        self.named_field: str | None = chosen.get("field")  # None unless the user chose one
        # Also becomes true when `for_file` meets a file for which it is configured.
        self.max_findings_is_given = "max_findings" in chosen
        if self.jobs < 0:
            raise UsageError("jobs cannot be negative")
        # Which files are read in a folder, unless `include` says otherwise.
        self.suffixes = LINES_SUFFIXES if given.get("lines") else (".json",)
        self.respects_gitignore: bool = run["respect_gitignore"]
        excludes = (_given_globs(given, key) for key in ("exclude", "extend_exclude"))
        self.given_excludes = [globs for globs in excludes if globs]
        self.given_include = _given_globs(given, "include")
        self._options: dict[object, Options] = {}
        # Now, so that a bad option is refused even if there is no file.
        self._options_from(given, ErrorsInIgnore.DROP if self.is_lint else ErrorsInIgnore.REFUSE)
        try:
            for key in ARRAY_KEYS:
                validated_array_option(key, given.get(key, []))
        except ValueError as error:
            raise UsageError(str(error)) from None

    def for_file(self, path: str) -> tuple[str, Options]:
        """Return the name to show for a file, and its options.

        Raises OSError if the command line's options cannot apply to this file.
        """
        name = self.name_of(path)
        config = self._config_for(name)
        overrides = config.overrides_for(name)
        home_overrides = overrides if config is self.home else self.home.overrides_for(name)
        # Files that agree in all of this share one `Options`, which is slow to make.
        is_linted = self.is_lint or (self._obeys_lint_only and self.is_lint_only(name, overrides))
        dialect = dialect_of(name) if is_linted else None
        cache_key = config, overrides, home_overrides, is_named_as_lines(name), dialect
        if cache_key not in self._options:
            nearest = config.values_with(overrides)
            home = self.home.values_with(home_overrides)
            self._options[cache_key] = self._merge_options(name, dialect, nearest, home)
        return name, self._options[cache_key]

    @property
    def may_fold(self) -> bool:
        """Whether findings may be only counted: in text, unless the user chose the detail."""
        is_detail_chosen = self.verbose or self.quiet or self.max_findings_is_given
        return self.reporter is TextReporter and not is_detail_chosen

    def is_link(self, path: str) -> bool:
        """Return whether a path is a symbolic link."""
        return not self.own_size(path) and os.path.islink(path)

    def is_lint_only(self, name: str, overrides: tuple[int, ...] | None = None) -> bool:
        """Return whether a file is lint-only by this name, or by the one that a link leads to.

        `overrides` are those that match the name, if the caller has them already.
        """
        config = self._config_for(name)
        values = config.values_for(name) if overrides is None else config.values_with(overrides)
        if values.get("lint_only"):
            return True
        # On Windows, a short name such as PACKAG~1.JSO acts as a link.
        may_be_short = "~" in name and on_windows()
        if not (self.real_folder(paths.folder_of(name)) or may_be_short or self.is_link(name)):
            return False
        real = os.path.realpath(name)
        return bool(self._config_for(real).values_for(real).get("lint_only"))

    def reason_a_fix_breaks(self, path: str) -> tuple[str, str] | None:
        """Return the glob and the reason if a file's name says that a fix would break it."""
        if not broken_by_a_fix(path):
            return None
        values = self._config_for(path).values_for(path) | self._given
        moves_keys = values.get("sort_keys", True) or bool(values.get("key_order"))
        return broken_by_a_fix(path, moves_keys=moves_keys)

    def reason_to_spare(self, path: str) -> tuple[str, str] | None:
        """Return `reason_a_fix_breaks`, unless the user has asked for that file to be fixed.

        A name is only a guess: `door-lock.json` may be a manifest. So it counts for nothing where
        an override sets `lint-only`.
        """
        broken = self.reason_a_fix_breaks(path)
        is_decided = broken and self._config_for(path).is_overridden(path, "lint_only")
        return None if is_decided else broken

    def _merge_options(
        self, name: str, dialect: Dialect | None, nearest: Table, home: Table
    ) -> Options:
        """Return a file's options, from its nearest configuration and the working directory's.

        Only a file that is linted has a `dialect`.
        """
        values: Table = {"lines": is_named_as_lines(name)}
        values |= _without(nearest, PART_KEYS)
        values |= {key: home[key] for key in PART_KEYS if key in home}
        values = _without(values, self._ignored)
        values |= self._given
        self.max_findings_is_given |= "max_findings" in values
        if values.get("lines"):
            if self._given.get("indent") not in (None, 0, NO_INDENT):
                raise OSError(errno.EINVAL, NO_INDENT_FOR_LINES, name)
            values.pop("indent", None)  # a configured one is meant for the other files
        if dialect is None:
            return self._options_from(values, ErrorsInIgnore.PASS_OVER)
        by_name = {"jsonc": dialect is not Dialect.JSON}
        options = self._options_from(by_name | values, ErrorsInIgnore.DROP)
        if dialect is Dialect.COMMENTS and "jsonc" not in values:
            options = options._replace(reads_trailing_commas=False)
        if dialect is Dialect.TYPESCRIPT:
            options = options._replace(may_be_empty=options.reads_comments)
        if self.is_lint:
            return options
        # Without --lint, the command line cannot ignore an error.
        return options._replace(caller=options.caller.without(["ignore"]))

    def _options_from(self, values: Table, errors_in_ignore: ErrorsInIgnore) -> Options:
        """Return the `Options` among these values. A bad one raises UsageError."""
        keywords = {key: values[key] for key in values.keys() & DOCUMENT_KEYS}
        caller = self._given.get("caller", ANY_COMMAND)
        try:
            return make_options(caller, errors_in_ignore, self._purpose, **keywords)
        except (TypeError, ValueError) as error:
            raise UsageError(str(error)) from None

    def array_option(self, key: str, path: str) -> list[str]:
        """Return a file's `unordered` or `identity`."""
        if key in self._given:
            return list(self._given[key])
        name = self.name_of(path)
        return list(self._config_for(name).values_for(name).get(key, []))

    def configured_parts(self, path: str) -> list[str]:
        """Return which of "select" and "omit" a file gets from the configuration `home`."""
        values = _without(self.home.values_for(self.name_of(path)), self._ignored)
        # An empty `select` is the whole document, and an empty `omit` leaves nothing out.
        return [key for key in ("select", "omit") if values.get(key) and key not in self._given]

    def configured_keys(self, path: str) -> set[str]:
        """Return the keywords of the options that a file gets from its configuration."""
        name = self.name_of(path)
        return self._config_for(name).values_for(name).keys() - self._given.keys()

    def file_to_set_indent_in(self, path: str) -> str | None:
        """Return the configuration file in which `indent` would reach a file, or None."""
        is_decided = "indent" in self._given or "indent" in self.configured_keys(path)
        return None if is_decided else self.file_to_configure_in(path)

    def file_to_configure_in(self, path: str) -> str | None:
        """Return the configuration that a file has or could be given, or None if none is read."""
        if self._given.get("no_config"):
            return None
        return self.config_path_for(path) or OWN_FILE

    def config_path_for(self, path: str) -> str | None:
        """Return the path of the configuration that a file takes its options from, or None."""
        return self._config_for(self.name_of(path)).path

    def excludes_of(self, config: Config) -> list[UserGlobs]:
        """Return a configuration's excludes. --exclude replaces all but its `extend-exclude`."""
        exclude = None if "exclude" in self._given else config.exclude
        return [globs for globs in (exclude, config.extend_exclude) if globs]

    def configs_on_way_to(self, folder: str) -> Iterable[Config]:
        """Return the configurations from the working directory down to a folder, and its own."""
        return self._finder.on_way_to(folder) if self._finder else ()

    def include_for(self, path: str) -> UserGlobs | None:
        """Return the `include` globs for a file found in a folder, if there are any."""
        return self.given_include or self._config_for(path).include

    def name_of(self, path: str) -> str:
        """Return the path itself, or for standard input the name from --stdin-filename."""
        return self._given.get("stdin_filename", STDIN) if path == STDIN else path

    def _config_in(self, folder: str) -> Config:
        """Return the configuration nearest to a folder, or else the working directory's."""
        nearest = self._finder.nearest_to(folder) if self._finder else None
        return nearest or self.home

    def _config_for(self, name: str) -> Config:
        """Return the configuration that a file takes its options from."""
        return self.config_in(paths.folder_of(name))


def _given_globs(given: Table, key: str) -> UserGlobs | None:
    """Return the globs of an option such as --exclude, if given. A bad one raises UsageError."""
    if key not in given:
        return None
    from jcs_check.cli.project import user_globs  # many runs have no glob

    flag = as_flag(key)
    try:
        return user_globs.UserGlobs(
            os.curdir, given[key], flag, on_command_line=True, follows_links=key != "include"
        )
    except ValueError as error:
        raise UsageError(f"{flag}: {error}") from None


def _without(values: dict[str, Any], keys: frozenset[str]) -> dict[str, Any]:
    """Return a copy of `values` without these keys."""
    return {key: value for key, value in values.items() if key not in keys}
