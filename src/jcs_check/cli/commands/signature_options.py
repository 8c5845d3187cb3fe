"""What `jcs-sign` and `jcs-verify` share: reading the file of `--key`, and checking `--field`."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from jcs_check.cli.process import UsageError
from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import ANY_COMMAND
from jcs_check.signing.schemes.jws import JwsScheme

Key = TypeVar("Key")

FIELD_HELP = "the top-level member that holds the signature (default: the scheme's own)"

# What a key looks like, as opposed to a path: PEM, OpenSSH, a JWK, a DID, or a long run of Base64.
_KEY_MATERIAL = r'-----BEGIN|ssh-\w+ |"kty"|^\s*\{|^did:|^[\w+/=-]{43,}$'


def load_key_file(path: str, load: Callable[[bytes, list[str]], Key], notes: list[str]) -> Key:
    """Return what `load` makes of a file's text. Raise a UsageError that shows no part of a key.

    `load` may add remarks to the list that it is given. They go to `notes`, with the file's name.
    """
    from jcs_check.signing.key_files import read_key_file  # needs the extra `sign`

    if not path:
        raise UsageError("--key takes the path of a key file, and its value is empty")
    remarks_on_size: list[str] = []
    remarks: list[str] = []
    try:
        key = load(read_key_file(path, remarks_on_size), remarks)
    except OSError as error:
        if re.search(_KEY_MATERIAL, path):  # someone pasted the key, so it must not be echoed
            raise UsageError(
                f"--key takes the path of a key file: {error.strerror}; "
                "if you gave the key itself, put that text in a file"
            ) from None
        raise UsageError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        problem = "; ".join([str(error), *remarks_on_size])
        raise UsageError(f"{path}: {ANY_COMMAND.fit(problem)}") from None
    fit = ANY_COMMAND.without(["scheme"]).fit  # the other keys suit the scheme that was chosen
    notes += [f"{path}: {fit(remark)}" for remark in remarks_on_size + remarks]
    return key


def notes_about_field(field: str | None, scheme: str | None) -> list[str]:
    """Return a note if the name of the signature's member looks like a JSON Pointer."""
    if field is None or not field.startswith("/"):
        return []
    note = (
        "--field takes the name of a top-level member, not a pointer, so this is a member named "
        f"{quote(field)}, slash included"
    )
    if scheme == JwsScheme.name:
        return [f"{note}; without --field, --scheme jws uses {quote(JwsScheme.default_field)}"]
    return [f"{note}; for several signers in one member, use --scheme jws"]
