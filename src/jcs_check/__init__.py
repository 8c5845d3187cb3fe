"""Check, fix, print and hash canonical JSON in bounded memory.

The names in `__all__`, and those of `jcs_check.signing`, are public. Nothing else is.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.4.0"
__all__ = [
    "CanonicalizationError",
    "Finding",
    "canonicalize",
    "check",
    "digest",
    "digests",
    "dumps",
    "fix",
    "loads",
    "verify_hashes",
    "write",
]

# The commands import this package too, and need neither the API nor signing to start.
if TYPE_CHECKING:
    from jcs_check import signing as signing
    from jcs_check.api import (
        canonicalize,
        check,
        digest,
        digests,
        dumps,
        fix,
        loads,
        verify_hashes,
        write,
    )
    from jcs_check.findings.finding import CanonicalizationError, Finding
else:

    def __getattr__(name: str) -> object:
        """Import a public name when it is first used."""
        if name == "signing":
            return import_module("jcs_check.signing")
        if name in __all__:
            globals()[name] = getattr(import_module("jcs_check.api"), name)  # asked only once
            return globals()[name]
        raise AttributeError(f"module 'jcs_check' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "signing"]
