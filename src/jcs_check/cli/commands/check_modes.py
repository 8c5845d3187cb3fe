"""The modes of `jcs-check`. Each is a class that says what it does, and a line in `MODES`.

A mode imports the code of its work only when it is chosen, since a run needs just one.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from jcs_check.cli.output import summary
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError
from jcs_check.cli.project.found_files import FoundFiles
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.runner import modes
from jcs_check.cli.runner.modes import Mode, Work


class Check(Mode):
    """The plain check, and the base of the others. See `Mode` for what more a mode can set."""

    help = ""
    own_options: tuple[str, ...] = ()  # which the modes that do not list them refuse
    lints = False  # every file, and not only those that are lint-only
    gives_bytes = False  # of any file that is named, whatever its layout and `lint-only` say
    proposes_a_fix = True

    def work(self, given: dict[str, Any], settings: Settings, files: FoundFiles) -> Work:
        """Return what is done with each file."""
        return modes.check


class Lint(Check):
    """`--lint`, which passes any formatting."""

    help = "report only warnings and the errors that --fix cannot correct"
    phrases, lints, proposes_a_fix, advises_on_settings = summary.LINTED, True, False, True


class Diff(Check):
    """`--diff`, for people."""

    help = "report findings, then show what --fix would change"
    folds = False

    def work(self, given: dict[str, Any], settings: Settings, files: FoundFiles) -> Work:
        from jcs_check.cli.runner import previews

        return partial(modes.unless_lint_only, previews.diff)


class Patch(Check):
    """`--patch`, for git."""

    help = "print those changes as a patch for git apply"
    prints_data, sends_files, proposes_a_fix = True, False, False

    def work(self, given: dict[str, Any], settings: Settings, files: FoundFiles) -> Work:
        from jcs_check.cli.git.repository import folder_prefix
        from jcs_check.cli.runner import previews

        files.drop_repeats()
        return partial(modes.unless_lint_only, partial(previews.patch, folder_prefix()))


class Fix(Check):
    """`--fix`, the one mode that changes files."""

    help = "make files canonical in place; with -, print the fixed text"
    phrases, rewrites, proposes_a_fix, advises_on_settings = summary.FIXED, True, False, True

    def work(self, given: dict[str, Any], settings: Settings, files: FoundFiles) -> Work:
        from jcs_check.cli.runner import writing

        work = partial(modes.unless_lint_only, writing.fix, is_filter=True)
        if STDIN not in given["paths"] or STDIN in files.paths:
            return work
        files.paths.append(STDIN)  # an editor must get its text back, though it is excluded
        return partial(writing.unless_stdin, work)


class Print(Check):
    """`--print`, which gives the bytes that are hashed and signed."""

    help = "print the canonical bytes"
    own_options: tuple[str, ...] = ("select", "omit")
    phrases, gives_bytes, prints_data = summary.EMITTED, True, True
    sends_files = proposes_a_fix = False

    def work(self, given: dict[str, Any], settings: Settings, files: FoundFiles) -> Work:
        from jcs_check.cli.runner import writing

        return writing.print_canonical


class Digest(Print):
    """`--digest`, which hashes those bytes."""

    help = "print the hash of the canonical bytes, as sha256sum does"
    own_options = (*Print.own_options, "algorithm", "each", "expect")

    def work(self, given: dict[str, Any], settings: Settings, files: FoundFiles) -> Work:
        from jcs_check.cli.runner.digests import DigestWork

        expected, *more = given.get("expect", [None])
        if "expect" in given and "each" in given:
            raise UsageError("--expect takes one hash, so it does not go with --each")
        if "expect" in given and (more or len(files.paths) != 1):
            raise UsageError("--expect takes one hash and one document")
        self.sends_files = "each" not in given  # one hash a file is short enough
        return DigestWork(settings.algorithm, expected, each="each" in given, settings=settings)


# By their flags.
MODES = {"lint": Lint, "diff": Diff, "patch": Patch, "fix": Fix, "print": Print, "digest": Digest}
