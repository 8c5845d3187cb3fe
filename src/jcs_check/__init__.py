"""Check, fix, print and hash canonical JSON in bounded memory.

The names in `__all__`, and those of `jcs_check.signing`, are public. Nothing else is.
"""

__version__ = "0.1.0"
__all__ = [
    "CanonicalizationError",
    "Finding",
    "canonicalize",
    "check",
    "digest",
    "dumps",
    "fix",
    "write",
]

# Importing `typing` is a tenth of a short run, so modules on the start-up path spell it this way.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from jcs_check import signing as signing
    from jcs_check.api import canonicalize, check, digest, dumps, fix, write
    from jcs_check.findings.finding import CanonicalizationError, Finding
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name == "signing":
            return import_module("jcs_check.signing")
        if name in __all__:
            return getattr(
                import_module("jcs_check.api" if name.islower() else "jcs_check.findings.finding"),
                name,
            )
        raise AttributeError(f"module 'jcs_check' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "signing"]
