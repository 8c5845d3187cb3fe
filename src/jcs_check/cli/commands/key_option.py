"""Reads the file that `--key` names."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from jcs_check.cli.process import UsageError

Key = TypeVar("Key")

# What a key looks like, as opposed to a path: PEM, an OpenSSH line, or a long run of Base64.
_KEY_MATERIAL = r"-----BEGIN|ssh-\w+ |^[\w+/=-]{43,}$"


def load_key_file(path: str, load: Callable[[str], Key]) -> Key:
    """Return what `load` makes of the file, or raise a UsageError that shows no part of a key."""
    try:
        return load(path)
    except OSError as error:
        if re.search(_KEY_MATERIAL, path):  # someone pasted the key, so it must not be echoed
            raise UsageError(f"--key takes the path of a key file: {error.strerror}") from None
        raise UsageError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise UsageError(f"{path}: {error}") from None
