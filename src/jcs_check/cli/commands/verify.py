"""The `jcs-verify` command, which checks the signatures of JSON files.

The files may come from anyone, so it reads no configuration beside them, not even a .gitignore.
"""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check.cli.commands.arguments import (
    PATHS_HELP,
    add_groups,
    repeatable,
)
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.commands.key_option import load_key_file
from jcs_check.cli.project.files import FoundFiles
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import Result, findings_of, outcome_of
from jcs_check.cli.runner.file_runner import FileRunner
from jcs_check.cli.runner.modes import FileTask
from jcs_check.signing import scheme

_NAME = "jcs-verify"

_EXAMPLES = """\
examples:
  jcs-verify --key release.pem.pub app.json
  jcs-verify --key old.pub --key new.pub manifests/

exit status: 0 all are verified, 1 some file is not, 2 bad usage or an I/O error"""


def _parser() -> CommandLineParser:
    """Return the parser of this command's arguments."""
    usage = "--key PUBLIC [OPTIONS] PATH..."
    description = "Verify the Ed25519 signatures of JSON objects. Reads no configuration file."
    parser = CommandLineParser("jcs-verify", usage, description + PATHS_HELP, _EXAMPLES)
    parser.add_option(
        parser.add_argument_group("keys"),
        "--key",
        help="a public key file: PEM, ssh-ed25519, Base64 or hex; repeatable, any one may match",
        **repeatable("PUBLIC"),
    )
    groups = {
        "signature": "field profile key-order",
        "files": "include",
        "limits": "max-depth max-string-bytes",
        "output": "format color quiet",
    }
    return add_groups(parser, groups)


def run(argv: list[str]) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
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
    files = FoundFiles(given["paths"], settings, skips_named=False, uses_gitignore=False)
    files.require_some("there is no file to verify; name one, or - for standard input")

    def verify(task: FileTask) -> Iterator[Result]:
        with task.open() as document:
            report = scheme.verify(document, verifiers, settings.field)
            yield from findings_of(report, task.name)
            yield outcome_of(report, task.name)

    return FileRunner(_NAME, "verify", settings, files).do(verify, argv)
