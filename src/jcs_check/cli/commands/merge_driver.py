"""Merges three files into OURS: by value if it can, and otherwise by lines, as git would.

git takes any failure for a conflict, and people `git add` a file that has no markers. So whatever
goes wrong, their changes must end up in the file, or standard error must say that they have not.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from jcs_check.cli import paths
from jcs_check.cli.commands import merge_notes
from jcs_check.cli.git.held_files import NotInHead, held_files
from jcs_check.cli.git.line_merge import conflicts_show_base, merge_lines
from jcs_check.cli.known_files import is_named_as_lines
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.progress import StageBar
from jcs_check.cli.process import FAILED, FOUND_ERRORS, OK, UsageError, naming
from jcs_check.cli.project.config_files import FILE_NAMES
from jcs_check.cli.project.excludes import Excludes
from jcs_check.cli.project.setting_names import ARRAY_KEYS, PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import reason_of
from jcs_check.compare.array_rules import ArrayRules
from jcs_check.document.open_document import open_document
from jcs_check.findings.quoting import printable
from jcs_check.merge import markers
from jcs_check.merge.merge_sources import MergeSources, NotMergeable, ValueMerge
from jcs_check.merge.new_errors import new_errors
from jcs_check.options import make_options
from jcs_check.storage.replace import RewriteTarget
from jcs_check.storage.source import ChangedWhileRead, Source, open_path

MERGED, CONFLICT = OK, FOUND_ERRORS
_UNFILLED_LABELS = ("%S", "%X", "%Y")  # as a git older than 2.44 passes them
_SAMPLE = 8000  # bytes; git calls a file binary if so many of them hold a NUL

_Content = Callable[[], Iterable[bytes]]


def merge_files(given: dict[str, Any]) -> int:
    """Merge the three files that the command line names, and return the exit code."""
    our_path = given["paths"][1]
    notes: list[str] = []
    errors: list[str] = []  # those of the notes that hold whatever becomes of the result
    with ExitStack() as resources:
        try:
            with naming(our_path):
                target = RewriteTarget(our_path)
            sources = MergeSources(*(_open(path, resources) for path in given["paths"]))
            content, status = _Merger(given, sources, notes, resources).merge(errors)
            with naming(our_path):
                target.update(sources.ours, content)
        except Exception as error:
            # The earlier notes were about a result that has not been stored.
            notes = [*errors, f"error: {reason_of(error)}; their changes are NOT in the file"]
            status = FAILED
    console = Console("never", errors=True)
    for note in notes:
        console.line(printable(f"jcs-merge: {given.get('path', our_path)}: {note}"))
    return status


class _Merger:
    """Works out what OURS is to hold. What the user should know of it goes into `notes`."""

    def __init__(
        self, given: dict[str, Any], sources: MergeSources, notes: list[str], resources: ExitStack
    ) -> None:
        self._given, self._sources, self._notes, self._resources = given, sources, notes, resources
        self._name: str = given.get("path", sources.ours.name)
        self._marker_size: int = given.get("marker_size", markers.DEFAULT_SIZE)
        self._labels = _labels_of(given.get("label", markers.DEFAULT_LABELS))
        # These serve the merge by lines if the configuration cannot be read.
        self._options = make_options(lines=given.get("lines", is_named_as_lines(self._name)))

    def merge(self, errors: list[str]) -> tuple[_Content, int]:
        """Return the new content of OURS, and the exit code. Raises OSError if there is none."""
        try:
            return self._by_value()
        except NotMergeable as obstacle:
            self._notes.append(f"merging by lines, since {obstacle}")
            return self._by_lines()
        except Exception as error:  # even a fault of ours must not cost their changes
            if isinstance(error, ChangedWhileRead) and error.filename:  # no merge can read that
                raise UsageError(f"{error.filename}: {error.strerror}") from None
            errors.append(f"error: {reason_of(error)}")
            self._notes += errors
            content, status = self._by_lines()
            outcome = "with no conflict" if status == MERGED else "and marked the conflicts"
            self._notes.append(f"merged by lines instead, {outcome}")
            return content, FAILED

    def _by_value(self) -> tuple[_Content, int]:
        """Return the merge by value under the file's configuration, and the exit code."""
        settings = Settings(self._given, ignored=PART_KEYS, held=self._configurations_in_git())
        if Excludes(settings).match(self._name):
            raise NotMergeable("the configuration excludes this file")
        if settings.is_lint_only(self._name):
            raise NotMergeable("this file is lint-only in the configuration")
        _, self._options = settings.for_file(self._name)
        if self._options.keeps_written_order:
            raise NotMergeable("this file keeps its keys in their written order")
        unordered, identity = (settings.array_option(key, self._name) for key in ARRAY_KEYS)
        rules = ArrayRules.parse(unordered, identity, lines=self._options.lines)
        self._notes += settings.notes
        progress = self._resources.enter_context(closing(StageBar(is_wanted=not settings.quiet)))
        merge = ValueMerge(self._sources, self._options, rules, self._resources, progress.show)
        if "ancestors" in self._given:  # git merges again with this result for a base
            return merge.valid_text(), MERGED
        content = merge.marked_text(self._style()) if merge.conflicts else merge.valid_text()
        if merge.conflicts and not settings.quiet:
            advice = merge_notes.then_fix(self._name, self._given, settings)
            self._notes += merge_notes.notes_on_conflicts(merge, advice)
        ours = self._resources.enter_context(open_document(self._sources.ours, self._options))
        self._notes += merge_notes.notes_on_the_result(merge, ours, self._name, settings)
        return content, CONFLICT if merge.conflicts else MERGED

    def _configurations_in_git(self) -> dict[str, bytes]:
        """Return the configuration files for this file that git holds and the disk lacks."""
        relative = paths.below(os.path.abspath(os.curdir), os.path.abspath(self._name))
        if relative is None or self._given.keys() & {"config", "no_config"}:
            return {}
        names = [
            str(folder / name) for folder in PurePosixPath(relative).parents for name in FILE_NAMES
        ]
        try:
            held = held_files(names)
        except NotInHead:
            raise NotMergeable("only other branches than HEAD have a configuration") from None
        return {os.path.realpath(name): content for name, content in held.items()}

    def _by_lines(self) -> tuple[_Content, int]:
        """Return git's merge by lines, and the exit code. Raises OSError for a binary file."""
        try:
            text, is_clean = merge_lines(self._sources, self._marker_size, self._labels)
        except OSError as error:
            if any(b"\0" in source.read(0, _SAMPLE) for source in self._sources):
                raise OSError("git cannot merge UTF-16 or other binary files by lines") from None
            return self._both_sides_whole(reason_of(error))
        if is_clean and (broken := new_errors(Source(text), self._sources, self._options)):
            return self._both_sides_whole(f"merging by lines would bring a {broken[0]} error")
        return lambda: [text], MERGED if is_clean else CONFLICT

    def _both_sides_whole(self, reason: str) -> tuple[_Content, int]:
        """Return one conflict that holds both sides, and the exit code."""
        self._notes.append(f"both sides are kept whole, since {reason}")
        return partial(markers.both_sides_whole, *self._sources, self._style()), CONFLICT

    def _style(self) -> markers.MarkerStyle:
        """Return the kind of markers that git would write."""
        return markers.MarkerStyle(self._marker_size, conflicts_show_base(), self._labels)


def _open(path: str, resources: ExitStack) -> Source:
    """Open a file until `resources` is closed. Raises UsageError."""
    with naming(path):
        return resources.enter_context(open_path(path))


def _labels_of(given: Sequence[str]) -> list[str]:
    """Return the words for the markers: those that git gave, each on one line, or else our own."""
    return [
        default if label in ("", *_UNFILLED_LABELS) else " ".join(label.splitlines())
        for label, default in zip(given, markers.DEFAULT_LABELS, strict=True)
    ]
