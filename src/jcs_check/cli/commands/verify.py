"""The `jcs-verify` command. No file beside a document has a say, not even a .gitignore."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.cli.commands.arguments import verify_parser
from jcs_check.cli.commands.key_option import load_key_file
from jcs_check.cli.project.files import Found
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import Result, findings_of, outcome_of
from jcs_check.cli.runner.modes import Task
from jcs_check.cli.runner.run import Run
from jcs_check.signing import scheme

_NAME = "jcs-verify"


def run(argv: list[str]) -> int:
    parser = verify_parser()
    given = parser.read(argv)
    from jcs_check.signing import key_files  # optional, and --help works without it

    if "key" not in given:
        parser.error("give a public key with --key")
    settings = Settings({**given, "no_config": True, "lines": False})
    verifiers = [
        key_files.verifier(key)
        for path in given["key"]
        for key in load_key_file(
            path, lambda path: key_files.load_public(key_files.read_key_file(path))
        )
    ]
    files = Found(given["paths"], settings, skips_named=False, uses_gitignore=False)
    files.require_some("there is no file to verify; name one, or - for standard input")

    def verify(task: Task) -> Iterator[Result]:
        with task.open() as document:
            report = scheme.verify(document, verifiers, settings.field)
            yield from findings_of(report, task.name)
            yield outcome_of(report, task.name)

    return Run(_NAME, "verify", settings, files).do(verify, argv)
