"""The signature schemes by name. `scheme` has what they share, and each has a module of its own.

`agent_cards` knows how the A2A SDKs depart from `jws`. No module here loads a cryptographic
library: a scheme only says where its signatures are, and what each one covers.
"""

from collections.abc import Iterator

from jcs_check.findings.suggestions import did_you_mean
from jcs_check.signing.schemes.data_integrity import DataIntegrityScheme
from jcs_check.signing.schemes.ed25519 import Ed25519Scheme
from jcs_check.signing.schemes.jsf import JsfScheme
from jcs_check.signing.schemes.jws import JwsScheme
from jcs_check.signing.schemes.scheme import Scheme, SigningScheme
from jcs_check.signing.signed_object import SignedObject

_ALL = (Ed25519Scheme(), JwsScheme(), DataIntegrityScheme(), JsfScheme())
SCHEMES: dict[str, Scheme] = {scheme.name: scheme for scheme in _ALL}
SIGNING_SCHEMES = {scheme.name: scheme for scheme in _ALL if isinstance(scheme, SigningScheme)}
DEFAULT_SCHEME = Ed25519Scheme.name


def scheme_named(name: object) -> Scheme:
    """Return the scheme of this name, or raise ValueError or TypeError."""
    if not isinstance(name, str):
        raise TypeError(f"scheme takes a name, not {name!r}")
    if name not in SCHEMES:
        advice = did_you_mean(name, SCHEMES) or f"; choose from {', '.join(SCHEMES)}"
        raise ValueError(f"unknown scheme {name!r}{advice}")
    return SCHEMES[name]


def signing_scheme_named(name: object) -> SigningScheme:
    """Return the scheme of this name, and raise ValueError if it can only be verified."""
    scheme = scheme_named(name)
    if not isinstance(scheme, SigningScheme):
        choices = " or ".join(SIGNING_SCHEMES)
        raise ValueError(f"{scheme.name} can only be verified; sign with {choices}")
    return scheme


def find_signatures(signed_object: SignedObject) -> Iterator[tuple[Scheme, str]]:
    """Yield the scheme and the name of each top-level member that seems to hold signatures."""
    for scheme in _ALL:
        for field in scheme.fields_in(signed_object):
            yield scheme, field
