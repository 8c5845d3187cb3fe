"""Tells whether a member looks like a signature, without verifying it."""

from contextlib import suppress

from jcs_check import api
from jcs_check.findings.finding import CanonicalizationError
from jcs_check.signing.schemes import DEFAULT_SCHEME, SCHEMES


def is_signature(name: str, text: str, field: str) -> bool:
    """Return whether a top-level member, given as JSON text, holds a signature of some scheme.

    `field` is the member that the user has named for signatures.
    """
    # The default scheme's strings speak for themselves, under any name, and hold no escapes.
    if text.startswith('"') and SCHEMES[DEFAULT_SCHEME].recognizes(text[1:-1]):
        return True
    schemes = [each for each in SCHEMES.values() if name in (field, each.default_field)]
    with suppress(CanonicalizationError):
        return any(scheme.recognizes(api.loads(text, allow_rounding=True)) for scheme in schemes)
    return False
