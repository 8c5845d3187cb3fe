"""The `jcs-sign` command, which signs JSON files in place or makes a new key."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from functools import partial
from getpass import getpass

from jcs_check.cli.commands.arguments import (
    DOCUMENT_GROUPS,
    PATHS_HELP,
    add_groups,
    last_of,
    repeatable,
)
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.commands.key_option import load_key_file
from jcs_check.cli.output.console import Console
from jcs_check.cli.process import OK, UsageError
from jcs_check.cli.project.files import FoundFiles
from jcs_check.cli.project.setting_names import PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.runner import writing
from jcs_check.cli.runner.file_runner import FileRunner
from jcs_check.findings.quoting import printable
from jcs_check.signing import scheme

_NAME = "jcs-sign"

PASSPHRASE_VARIABLE = "JCS_SIGN_PASSPHRASE"

_EXAMPLES = f"""\
examples:
  jcs-sign --new-key release.pem       writes release.pem and release.pem.pub
  jcs-sign --key release.pem app.json

An encrypted key's passphrase comes from {PASSPHRASE_VARIABLE}, or a prompt."""


def _parser() -> CommandLineParser:
    """Return the parser of this command's arguments."""
    usage = "(--new-key PATH | --key PRIVATE [OPTIONS] PATH...)"
    description = "Sign JSON objects in place with Ed25519."
    parser = CommandLineParser("jcs-sign", usage, description + PATHS_HELP, _EXAMPLES)
    keys = parser.add_argument_group("keys").add_mutually_exclusive_group()
    parser.add_option(
        keys, "--key", help="a PKCS#8 PEM or OpenSSH key file", **repeatable("PRIVATE")
    )
    parser.add_option(
        keys, "--new-key", metavar="PATH", help="write a new key to PATH and PATH.pub"
    )
    groups = {
        "signature": "field",
        **DOCUMENT_GROUPS,
        "files and configuration": "include exclude stdin-filename config no-config",
    }
    return add_groups(parser, groups)


def run(argv: list[str]) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    given = parser.read(argv)
    notes = last_of(given, "key")
    from jcs_check.signing import key_files  # optional, and --help works without it

    if "new_key" in given:
        if given["paths"]:
            parser.error("--new-key takes no files; sign them afterwards with --key")
        return _new_key(given["new_key"], key_files.write_pair, quiet=given.get("quiet", False))
    if "key" not in given or not given["paths"]:
        parser.error("give --key and the files to sign, or --new-key")
    settings = Settings({**given, "lines": False}, ignored=PART_KEYS)
    files = FoundFiles(given["paths"], settings, skips_named=False)
    files.require_some("there is no JSON file to sign")
    key = load_key_file(
        given["key"],
        lambda path: key_files.load_private(key_files.read_key_file(path), _passphrase),
    )
    render = partial(scheme.sign, signer=key.sign, field=settings.field)
    work = partial(writing.rewrite, render=render, lists_fixable=False)
    return FileRunner(_NAME, "sign", settings, files).do(work, argv, notes)


def _new_key(path: str, write_pair: Callable[[str], None], *, quiet: bool) -> int:
    """Write a new pair of key files, say so, and return the exit status."""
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
    if sys.stdin is None or not sys.stdin.isatty():
        raise UsageError(f"the key is encrypted; put its passphrase in {PASSPHRASE_VARIABLE}")
    try:
        return getpass("Passphrase for the key: ").encode()
    except EOFError:
        return b""
