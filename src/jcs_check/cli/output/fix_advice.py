"""Proposes the command that fixes what a check found, and says first what that would do."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from jcs_check.cli.known_files import broken_by_a_fix
from jcs_check.cli.paths import STDIN
from jcs_check.cli.results import Outcome
from jcs_check.findings.quoting import for_shell, plural, printable

_LONGEST_COMMAND = 240
_FEW_FILES = 3  # with more to fix, this may be a first run over a whole repository
_ONLY_WHAT_IS_HASHED = (
    "Only files that are hashed or signed need to be canonical. "
    "For any others, --lint reports just the errors that matter."
)


def advise_on_fixing(
    fixable: list[Outcome], arguments: list[str], mode: str, config_of: Callable[[str], str | None]
) -> Iterator[str]:
    """Yield the advice for these files, which a run in this mode with these arguments found.

    The command comes last, and leaves alone the files that a fix is known to break. `config_of`
    gives the configuration file in which to set a file's indent, if that would work.
    """
    safe: list[Outcome] = []
    globs: set[str] = set()
    for outcome in fixable:
        if broken := broken_by_a_fix(outcome.path):
            globs.add(broken[0])
        else:
            safe.append(outcome)
    if globs:
        names = ", ".join(sorted(globs))
        yield f"A fix can break {names}, so check such files only with --lint."
    if not safe:
        return
    if len(safe) > _FEW_FILES:
        yield _ONLY_WHAT_IS_HASHED
    if converted := sum(outcome.is_converted for outcome in safe):
        yield (
            f"A fix would convert {plural(converted, 'file')} from the encoding that you named. "
            "First read the words that each one's finding shows; --verbose lists them all."
        )
    if flattened := [outcome.path for outcome in safe if outcome.loses_its_layout]:
        warning = f"A fix would put {plural(len(flattened), 'indented file')} on one line"
        if config := config_of(flattened[0]):
            is_shared = config.endswith("pyproject.toml")
            where = "under [tool.jcs-check] in" if is_shared else "at the top of"
            advice = f"set indent = 2 {where} {printable(config)}, and check again"
            yield f"{warning}. To have all files indented instead, {advice}."
        else:
            yield f"{warning}, since indent is turned off or no configuration is read."
    options = ["--fix", *(f"--extend-exclude={glob}" for glob in sorted(globs))]
    yield _command(options, arguments, mode)


def _command(options: list[str], arguments: list[str], mode: str) -> str:
    """Return the line with the command: the run's own arguments, after these options."""
    arguments = arguments.copy()
    if mode == "diff":
        arguments.remove("--diff")
    words = [for_shell(word) for word in options + arguments]
    typed = " ".join(filter(None, words))
    if None in words or len(typed) > _LONGEST_COMMAND:
        added = " ".join(filter(None, words[: len(options)]))
        instead = " in place of --diff" if mode == "diff" else ""
        return f"To fix, give jcs-check the same arguments, and first{instead}: {added}"
    if STDIN in arguments:
        return f"To get the fixed text, pipe it to: jcs-check {typed}"
    preview = "" if mode == "diff" else " (or --diff, to look first)"
    return f"To fix{preview}, run: jcs-check {typed}"
