"""Words what follows a run's counts: advice that many files share, and then one next step.

The step is a command, alone on the last line. It is the first of these that applies:

    a first look   no configuration, and a file that a fix would break: the command that lints
    a fix          the command that fixes, for just the files that need it

Under pre-commit the reader typed only `git commit` and did not choose the policy. So there the
command works in any folder, and it is a first look only if the breakable file is itself blocked.
"""

from __future__ import annotations

import os
from collections.abc import Iterator

from jcs_check.cli.advice import overrides, pasting
from jcs_check.cli.known_files import Dialect, dialect_of
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import under_pre_commit
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import STATES_WITH_ERRORS, FileState, Invocation, Outcome
from jcs_check.findings.quoting import plural, printable

_MOST_NAMED = 50  # paths in a command
_STATES_THAT_RULE_OUT_A_FIX = (FileState.FAILED, FileState.NOT_JSON_IF_FIXED)
_NEWLINE_IS_PUT_BACK = (
    "If an editor or a hook such as end-of-file-fixer puts it back, "
    'set final-newline = "allow" in the configuration.'
)


def after_a_fix(outcomes: list[Outcome], settings: Settings) -> Iterator[str]:
    """Yield the lines that end a run which has rewritten files."""
    if count := sum(outcome.lost_only_its_final_newline for outcome in outcomes):
        yield f"{plural(count, 'file')} lost only a final newline. {_NEWLINE_IS_PUT_BACK}"
    changed = [outcome.path for outcome in outcomes if outcome.state is FileState.CHANGED]
    if broken := list(filter(settings.reason_to_spare, changed)):
        yield from _about_breakable(broken, settings)
    elif changed and under_pre_commit():
        yield "Now git add the result, and commit again."


def after_a_check(outcomes: list[Outcome], settings: Settings, run: Invocation) -> Iterator[str]:
    """Yield the lines that end a run which has checked files and changed none."""
    faulty = [outcome for outcome in outcomes if outcome.state in STATES_WITH_ERRORS]
    # After a failure the arguments may be wrong, and a fix would act on them all the same.
    if not faulty or any(outcome.state in _STATES_THAT_RULE_OUT_A_FIX for outcome in outcomes):
        return
    met = faulty if under_pre_commit() else outcomes
    unconfigured = [each.path for each in met if not settings.config_path_for(each.path)]
    if breakable := _globs_of_breakable(unconfigured, settings):
        yield from _first_look(breakable, run)
        return
    yield from about_comments(faulty, settings)
    not_linted = [each.path for each in faulty if each.state is not FileState.FAILED_LINT]
    if spared := list(filter(settings.reason_to_spare, not_linted)):
        yield from _about_breakable(spared, settings)
    fixable = [each for each in faulty if each.state is FileState.FIXABLE]
    if safe := [each for each in fixable if not settings.reason_to_spare(each.path)]:
        yield from _effects_of_a_fix(safe, settings)
        yield from _fix([each.path for each in safe], run, may_name_folders=not spared)


def about_comments(outcomes: list[Outcome], settings: Settings) -> Iterator[str]:
    """Yield the way to let files have comments, once for all that were refused for one."""
    commented = [each for each in outcomes if each.has_a_comment and each.path != STDIN]
    commented = [each for each in commented if os.path.basename(each.path) != overrides.STRICT_NAME]
    if under_pre_commit():  # a file that the maintainer wants canonical cannot have any
        commented = [each for each in commented if each.state is FileState.FAILED_LINT]
    if not commented or not (config := settings.file_to_configure_in(commented[0].path)):
        return
    commented = [each for each in commented if settings.file_to_configure_in(each.path) == config]
    are_linted = all(each.state is FileState.FAILED_LINT for each in commented)
    keys = [] if are_linted else ["lint-only"]
    if any(
        each.state is FileState.FAILED_LINT or dialect_of(each.path) is Dialect.JSON
        for each in commented
    ):
        keys.append("jsonc")
    paths = [each.path for each in commented]
    # lint-only for a whole folder would end the check of the canonical files in it.
    if globs := overrides.globs_for(paths, config, by_folder=are_linted):
        files = plural(len(commented), "linted file" if are_linted else "file")
        condition = "If every file that these patterns match may have them, and trailing commas"
        yield f"Comments were found in {files}. {condition}, {_add_this_to(config)}:"
        yield from overrides.table_lines(config, globs, keys)


def _globs_of_breakable(paths: list[str], settings: Settings) -> list[str]:
    """Return a glob for each kind of file among these that a fix is known to break."""
    return sorted({broken[0] for broken in map(settings.reason_a_fix_breaks, paths) if broken})


def _first_look(breakable: list[str], run: Invocation) -> Iterator[str]:
    """Yield the advice for a whole repository that has no configuration yet."""
    yield (
        f"A fix can break {', '.join(breakable)}, so first choose which files must be canonical: "
        "see lint-only in docs/hooks.md of jcs-check's manual."
    )
    start = pasting.jcs_check(["--lint", *run.options], from_anywhere=under_pre_commit())
    yield from _command("To find only real faults", start, run.paths)


def _about_breakable(paths: list[str], settings: Settings) -> Iterator[str]:
    """Yield the way to keep a fix from these files, which it is known to break."""
    globs = _globs_of_breakable(paths, settings)
    config = settings.file_to_configure_in(paths[0])
    problem = f"A fix can break {', '.join(globs)}"
    if config is None:
        yield f"{problem}. Such files need lint-only = true in a configuration."
        return
    yield f"{problem}. To have such files only linted, {_add_this_to(config)}:"
    yield from overrides.table_lines(config, globs, ["lint-only"])


def _add_this_to(config: str) -> str:
    """Return the words that say where a table goes. pre-commit hides an edit that is not staged."""
    return f"add this to {printable(config)}{' and stage that file' if under_pre_commit() else ''}"


def _effects_of_a_fix(fixable: list[Outcome], settings: Settings) -> Iterator[str]:
    """Yield a warning if a fix may break files, convert them, or put indented ones on one line."""
    if globs := _globs_of_breakable([outcome.path for outcome in fixable], settings):
        yield f"A fix can break {', '.join(globs)}, but here lint-only = false asks for one."
    if converted := sum(outcome.is_converted for outcome in fixable):
        yield (
            f"A fix would convert {plural(converted, 'file')} from the encoding that you named. "
            "First read the words that each one's finding shows; --verbose lists them all."
        )
    flattened = [outcome.path for outcome in fixable if outcome.loses_its_layout]
    if not flattened:
        return
    warning = f"A fix would put {plural(len(flattened), 'indented file')} on one line"
    if under_pre_commit():
        yield f"{warning}."
    elif config := settings.file_to_set_indent_in(flattened[0]):
        where = "under [tool.jcs-check] in" if overrides.is_shared(config) else "at the top of"
        advice = f"set indent = 2 {where} {printable(config)}, and check again"
        yield f"{warning}. To have all files indented instead, {advice}."
    else:
        yield f"{warning}, since indent is turned off or no configuration is read."


def _fix(fixable: list[str], run: Invocation, *, may_name_folders: bool) -> Iterator[str]:
    """Yield the command that fixes these files, after the line that introduces it."""
    folders = [path for path in run.paths if path != STDIN and os.path.isdir(path)]
    named = set(run.paths).difference(folders)
    if STDIN in named:
        paths, lead = [STDIN], "To print the fixed text of standard input"
    elif folders and may_name_folders:
        paths, lead = folders + [path for path in fixable if path in named], "To fix"
    else:
        paths, lead = fixable, "To fix"
    start = pasting.jcs_check(["--fix", *run.options], from_anywhere=under_pre_commit())
    then = ", then git add the result and commit again" if under_pre_commit() else ""
    yield from _command(lead, start, paths, then)


def _command(lead: str, start: str | None, paths: list[str], then: str = "") -> Iterator[str]:
    """Yield a line that says what a command is for and what it leaves, and then the command."""
    paths = list(dict.fromkeys(paths))
    typed_paths = list(filter(None, map(pasting.path, paths)))[:_MOST_NAMED]
    if start is None or not typed_paths:
        remedy = f" Rename the file, or quote its full path after: {start}" if start else ""
        yield f"No command is shown, since a name or an option cannot be pasted safely.{remedy}"
        return
    left = len(paths) - len(typed_paths)
    rest = f" ({left:,} more left for another run)" if left else ""
    yield f"{lead}{rest}, run this{then}:"
    yield " ".join([start, *typed_paths])
