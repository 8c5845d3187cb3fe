"""Reads and writes JSON Pointers (RFC 6901), such as `/items/0/name`."""

import re
from collections.abc import Iterable

from jcs_check.findings.quoting import quote

Steps = tuple[str, ...]  # of a JSON Pointer


def parse_pointer(pointer: str) -> Steps:
    """Return a pointer's steps: "/a~1b/0" gives ("a/b", "0"). Raise ValueError if malformed."""
    if pointer and not pointer.startswith("/"):
        raise ValueError(f"{quote(pointer)} is not a JSON Pointer: it must start with /")
    if re.search("~(?![01])", pointer):
        raise ValueError(f"{quote(pointer)} is not a JSON Pointer: write ~0 for ~ and ~1 for /")
    return tuple(step.replace("~1", "/").replace("~0", "~") for step in pointer.split("/")[1:])


def format_pointer(steps: Iterable[object]) -> str:
    """Return the pointer for a path of keys and indexes: ["a/b", 0] gives "/a~1b/0"."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)
