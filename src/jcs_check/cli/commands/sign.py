"""The `jcs-sign` command, which signs JSON files in place or makes a new key."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from getpass import getpass

from jcs_check.cli.advice.verifying import VerifyingAdvice
from jcs_check.cli.commands.arguments import (
    DOCUMENT_GROUPS,
    FILE_OPTIONS,
    PATHS_HELP,
    add_groups,
    last_of,
    repeatable,
)
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.commands.signature_options import FIELD_HELP, load_key_file, notes_about_field
from jcs_check.cli.output import summary
from jcs_check.cli.output.console import Console
from jcs_check.cli.process import OK, UsageError
from jcs_check.cli.project.files import find_files
from jcs_check.cli.project.setting_names import PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.results import Note, Result
from jcs_check.cli.runner import writing
from jcs_check.cli.runner.file_runner import FileRunner
from jcs_check.cli.runner.modes import FileTask, Mode
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.findings.quoting import printable
from jcs_check.signing.schemes import DEFAULT_SCHEME, SIGNING_SCHEMES, signing_scheme_named
from jcs_check.signing.signer import Signer

_NAME = "jcs-sign"

PASSPHRASE_VARIABLE = "JCS_SIGN_PASSPHRASE"

_EXAMPLES = f"""\
examples:
  jcs-sign --new-key release.pem       writes release.pem and release.pem.pub
  jcs-sign --key release.pem app.json
  jcs-sign --scheme jws --key release.pem agent-card.json

An encrypted key's passphrase comes from {PASSPHRASE_VARIABLE}, or a prompt."""


class SignMode(Mode):
    """How a run signs. Its key cannot be sent to a worker."""

    phrases, rewrites, sends_files = summary.SIGNED, True, False


_SIGNATURE_OPTIONS = {
    "scheme": ({"metavar": "NAME"}, f"{' or '.join(SIGNING_SCHEMES)} (default: {DEFAULT_SCHEME})"),
    "field": ({"metavar": "NAME"}, FIELD_HELP),
    "key-id": (
        {"metavar": "ID"},
        "names the key in the signature (default: the id that it has; in a JWS, the thumbprint)",
    ),
}


def _parser() -> CommandLineParser:
    """Return the parser of this command's arguments."""
    usage = "(--new-key PATH | --key PRIVATE [OPTIONS] PATH...)"
    description = "Sign JSON objects in place."
    parser = CommandLineParser("jcs-sign", usage, description + PATHS_HELP, _EXAMPLES)
    keys = parser.add_argument_group("keys").add_mutually_exclusive_group()
    parser.add_option(
        keys, "--key", help="a private key file: PEM, OpenSSH or JWK", **repeatable("PRIVATE")
    )
    parser.add_option(
        keys, "--new-key", metavar="PATH", help="write a new Ed25519 key to PATH and PATH.pub"
    )
    groups = {**DOCUMENT_GROUPS, "files and configuration": FILE_OPTIONS}
    return add_groups(parser, {"signature": _SIGNATURE_OPTIONS, **groups})


def run(argv: list[str]) -> int:
    """Run the command, and return its exit code."""
    parser = _parser()
    given = parser.read(argv)
    key_paths = given.get("key", [])
    notes = last_of(given, "key")
    from jcs_check.signing import key_files  # optional, and --help works without it

    if "new_key" in given:
        if given["paths"]:
            parser.error("--new-key takes no files; sign them afterwards with --key")
        return _new_key(given["new_key"], key_files.write_pair, quiet=given.get("quiet", False))
    if "key" not in given or not given["paths"]:
        parser.error("give --key and the files to sign, or --new-key")
    settings = Settings({**given, "lines": False}, ignored=PART_KEYS)
    files = find_files(given["paths"], settings, skips_named=False, skips_lint_only=True)
    files.leave_out(key_paths, "it is the file of --key")
    files.require_some("there is no JSON file to sign")
    try:
        scheme = signing_scheme_named(given.get("scheme", DEFAULT_SCHEME))
        key = load_key_file(
            given["key"],
            lambda text, _: key_files.load_private(text, scheme.key_kinds, _passphrase),
            notes,
        )
        signer = Signer(scheme, key, settings.named_field, given.get("key_id"))
    except ValueError as error:
        raise UsageError(str(error)) from None
    notes += files.describe_links()
    notes += notes_about_field(settings.named_field, scheme.name)
    work = partial(_sign_file, signer=signer, advice=VerifyingAdvice(signer, settings))
    return FileRunner(_NAME, SignMode(), settings, files).do(work, notes)


def _sign_file(task: FileTask, signer: Signer, advice: VerifyingAdvice) -> Iterator[Result]:
    """Sign one file in place. Yield its results, then any notes about what was written."""
    notes: list[str] = []

    def render(document: Document) -> Rendering:
        warnings: list[str] = []
        signed = signer.sign(document, warnings)
        if not signed.report.refused:
            notes.extend(f"{task.name}: {warning}" for warning in warnings)
            notes.extend(advice.notes_for(task.path, document))
        return signed

    yield from writing.rewrite(task, render, is_a_fix=False)
    yield from map(Note, notes)


def _new_key(path: str, write_pair: Callable[[str], None], *, quiet: bool) -> int:
    """Write a new pair of key files, say so, and return the exit code."""
    try:
        write_pair(path)
    except FileExistsError as error:
        raise UsageError(f"{error.filename} exists, and a key is never overwritten") from None
    except OSError as error:
        raise UsageError(f"{error.filename or path}: {error.strerror}") from None
    if not quiet:
        name = printable(path)
        Console("never", errors=False).line(f"wrote {name} (keep it secret) and {name}.pub")
    return OK


def _passphrase() -> bytes:
    """Return the key's passphrase from the environment, or else ask for it on the terminal."""
    if PASSPHRASE_VARIABLE in os.environ:
        return os.fsencode(os.environ[PASSPHRASE_VARIABLE])
    if not _input_is_a_terminal():
        raise UsageError(f"the key is encrypted; put its passphrase in {PASSPHRASE_VARIABLE}")
    try:
        return getpass("Passphrase for the key: ").encode()
    except EOFError:
        return b""


def _input_is_a_terminal() -> bool:
    """Return whether someone can type on standard input."""
    if sys.stdin is None or not sys.stdin.isatty():
        return False
    if sys.platform == "win32":  # where NUL passes for a terminal too, but has no console mode
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True
