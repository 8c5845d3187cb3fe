"""The `jcs-sign` command."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from functools import partial
from getpass import getpass

from jcs_check.cli.commands.arguments import PASSPHRASE_VARIABLE, last_of, sign_parser
from jcs_check.cli.commands.key_option import load_key_file
from jcs_check.cli.output.console import Console
from jcs_check.cli.process import OK, UsageError
from jcs_check.cli.project.files import Found
from jcs_check.cli.project.schema import PART_KEYS
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.runner import writing
from jcs_check.cli.runner.run import Run
from jcs_check.findings.quoting import printable
from jcs_check.signing import scheme

_NAME = "jcs-sign"


def run(argv: list[str]) -> int:
    parser = sign_parser()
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
    files = Found(given["paths"], settings, skips_named=False)
    files.require_some("there is no JSON file to sign")
    key = load_key_file(
        given["key"],
        lambda path: key_files.load_private(key_files.read_key_file(path), _passphrase),
    )
    render = partial(scheme.sign, signer=key.sign, field=settings.field)
    work = partial(writing.rewrite, render=render, lists_fixable=False)
    return Run(_NAME, "sign", settings, files).do(work, argv, notes)


def _new_key(path: str, write_pair: Callable[[str], None], *, quiet: bool) -> int:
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
    if PASSPHRASE_VARIABLE in os.environ:
        return os.fsencode(os.environ[PASSPHRASE_VARIABLE])
    if sys.stdin is None or not sys.stdin.isatty():
        raise UsageError(f"the key is encrypted; put its passphrase in {PASSPHRASE_VARIABLE}")
    try:
        return getpass("Passphrase for the key: ").encode()
    except EOFError:
        return b""
