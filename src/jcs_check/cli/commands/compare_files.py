"""Shows how two files differ. This is the work of `jcs-diff OLD NEW`."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import chain, starmap, zip_longest
from operator import eq
from typing import Any

from jcs_check.cli.known_files import is_named_as_lines
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.reporters import TextReporter
from jcs_check.cli.process import FAILED, FOUND_ERRORS, OK, UsageError, naming
from jcs_check.cli.project.setting_names import LAYOUT_KEYS, PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import notes_about_omissions
from jcs_check.cli.runner.modes import open_input
from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.difference_text import describe, json_patch
from jcs_check.compare.differences import Difference, compare
from jcs_check.compare.open_side import as_one_value, open_side
from jcs_check.compare.value_store import ValueStore
from jcs_check.document.rendering import Rendering
from jcs_check.findings.quoting import printable
from jcs_check.options import Options, Purpose
from jcs_check.writer.places import OmittedElement

SAME, DIFFERENT = OK, FOUND_ERRORS


def compare_files(given: dict[str, Any]) -> int:
    """Show how the two files differ, and return the exit code."""
    old_path, new_path = paths = given["paths"]
    settings = Settings(given, ignored=LAYOUT_KEYS | PART_KEYS, purpose=Purpose.COMPARE)
    # Both are read alike, or their bytes could not be compared. A pipe has no configuration.
    main_path, other_path = (new_path, old_path) if os.path.isfile(new_path) else paths
    _, options = settings.for_file(main_path)
    if is_named_as_lines(other_path) and not is_named_as_lines(main_path) and not options.lines:
        _, options = settings.for_file(other_path)
    # A configured format is about findings, so only the command line chooses a patch.
    as_patch = given.get("format") == "json"
    # A patch must give NEW exactly, order included.
    unordered = [] if as_patch else settings.array_option("unordered", main_path)
    identity = settings.array_option("identity", main_path)
    rules = ArrayRules.parse(unordered, identity, lines=options.lines)
    errors = Console(settings.color, errors=True)
    with ExitStack() as resources:
        sides = [_render(path, options, resources) for path in paths]
        for note in chain(settings.notes, _omit_notes(paths, sides)):
            errors.line(printable(f"jcs-diff: {note}"))
        if refused := [side.report for side in sides if side.report.refused]:
            reporter = TextReporter(errors, quiet=settings.quiet)
            for located in chain.from_iterable(refused):
                reporter.finding(located)
            return FAILED
        store = resources.enter_context(closing(ValueStore(options)))
        differences = _differences(store, sides, options, rules, as_patch=as_patch)
        return _show(store, differences, Console(settings.color, errors=False), as_patch=as_patch)


def _render(path: str, options: Options, resources: ExitStack) -> Rendering:
    """Return a file's canonical bytes, which last until `resources` is closed."""
    try:
        with naming(path):
            return resources.enter_context(open_side(open_input(path), options)).render()
    except OmittedElement as error:
        raise UsageError(f"{path}: {options.caller.fit(str(error))}") from None


def _omit_notes(paths: list[str], sides: list[Rendering]) -> Iterator[str]:
    """Yield a remark for each `--omit` that can match nothing in a file."""
    for path, side in zip(paths, sides, strict=True):
        notes = notes_about_omissions(path, side.pointer_results.misses)
        yield from (note.text for note in notes)


def _differences(
    store: ValueStore,
    sides: list[Rendering],
    options: Options,
    rules: ArrayRules,
    *,
    as_patch: bool,
) -> Iterator[Difference]:
    """Yield the differences between two documents. Equal bytes are not looked into."""
    old, new = sides
    chunk_pairs = zip_longest(old.canonical(), new.canonical(), fillvalue=b"")  # of equal sizes
    if not all(starmap(eq, chunk_pairs)):
        old_root, new_root = (store.add(as_one_value(side, options)) for side in sides)
        yield from compare(store, old_root, new_root, rules, for_people=not as_patch)


def _show(
    store: ValueStore, differences: Iterator[Difference], console: Console, *, as_patch: bool
) -> int:
    """Write the differences as lines or as a patch, and return the exit code."""
    first = next(differences, None)
    differences = chain([first] if first else [], differences)
    if as_patch:
        for chunk in json_patch(store, differences):
            console.write(chunk)
    else:
        for difference in differences:
            console.diff_line(describe(store, difference))
    return DIFFERENT if first else SAME
