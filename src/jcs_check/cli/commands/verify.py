"""The `jcs-verify` command. No file beside a document has a say, not even a .gitignore."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from jcs_check.cli.commands.arguments import verify_parser
from jcs_check.cli.process import UsageError, run_command

if TYPE_CHECKING:
    from jcs_check.cli.results import Result
    from jcs_check.cli.runner.modes import Task

_NAME = "jcs-verify"


def main(argv: Sequence[str] | None = None) -> int:
    return run_command(_NAME, _run, argv)


def _run(argv: list[str]) -> int:
    parser = verify_parser()
    given = parser.read(argv)
    from jcs_check.cli.commands.key_option import load_key_file
    from jcs_check.cli.project.files import find_files
    from jcs_check.cli.project.settings import Settings
    from jcs_check.cli.results import findings_of, outcome_of
    from jcs_check.cli.runner.run import Run
    from jcs_check.signing import key_files as keys
    from jcs_check.signing import scheme as signature

    if "key" not in given:
        parser.error("give a public key with --key")
    settings = Settings({**given, "no_config": True})
    trusted = [key for path in given["key"] for key in load_key_file(path, keys.load_public)]
    files = list(find_files(given["paths"], None, skips_named=False, uses_gitignore=False))
    if not files:
        raise UsageError("there is no file to verify; name one, or - for standard input")

    def verify(task: Task) -> Iterator[Result]:
        with task.open() as document:
            report = signature.verify(document, trusted)
            yield from findings_of(report, task.path)
            yield outcome_of(report, task.path)

    adapt = partial(signature.verified_part, field=settings.field)
    return Run(_NAME, "verify", settings, argv).over(files, verify, adapt)
