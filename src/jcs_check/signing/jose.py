"""The one module that imports joserfc: ECDSA and RSA signatures, JWKs and thumbprints.

It takes a tenth of a second to load, so it is imported only where it is needed.
"""

from __future__ import annotations

from typing import Any

from cryptography.hazmat.primitives.asymmetric import ec, rsa

try:
    from joserfc.errors import JoseError
    from joserfc.jwk import ECKey, OKPKey, RSAKey
    from joserfc.jws import JWSRegistry
except ImportError as error:
    raise ImportError(
        "this key or scheme needs joserfc, which is part of the extra 'sign': run "
        'pip install --upgrade ".[sign]" in a checkout of jcs-check, or pip install joserfc'
    ) from error

_KEY_CLASSES: dict[str, type[ECKey | OKPKey | RSAKey]] = {"EC": ECKey, "OKP": OKPKey, "RSA": RSAKey}


def verify(key: object, algorithm: str, signature: bytes, message: bytes) -> bool:
    """Return whether a signature is right. The caller has seen that the algorithm suits the key."""
    return JWSRegistry.algorithms[algorithm].verify(message, signature, _wrap(key))


def sign(key: object, algorithm: str, message: bytes) -> bytes:
    """Return the signature of a message, in the form that JWS stores."""
    return JWSRegistry.algorithms[algorithm].sign(message, _wrap(key))


def thumbprint(key: object) -> str:
    """Return the RFC 7638 thumbprint of a key."""
    return _wrap(key).thumbprint()


def key_from_jwk(jwk: dict[str, Any]) -> Any:
    """Return the key object of `cryptography` for an EC, OKP or RSA JWK, or raise ValueError."""
    key_class = _KEY_CLASSES[jwk["kty"]]
    try:
        key_class.validate_dict_key(jwk)
        # Not `import_key`, which would print a warning about a short RSA key.
        return key_class.binding.import_from_dict(jwk)
    except (JoseError, KeyError, TypeError, ValueError):
        raise ValueError("the JWK is damaged") from None


def _wrap(key: Any) -> ECKey | OKPKey | RSAKey:
    """Return joserfc's wrapper around a key object of `cryptography`."""
    if isinstance(key, rsa.RSAPublicKey | rsa.RSAPrivateKey):
        return RSAKey.import_key(key)
    if isinstance(key, ec.EllipticCurvePublicKey | ec.EllipticCurvePrivateKey):
        return ECKey.import_key(key)
    return OKPKey.import_key(key)
