"""Public and private keys, which decide what algorithms they accept, and sign or verify bytes.

No message here shows any part of a key.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from jcs_check.findings.remedies import remedy
from jcs_check.signing import algorithms

try:
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives import serialization
    from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, rsa
except ImportError as error:
    raise ImportError(
        "signing and verifying need the extra 'sign': run pip install \".[sign]\" in a checkout "
        'of jcs-check, or pip install "cryptography[ssh]" joserfc'
    ) from error

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes, PublicKeyTypes

_EdwardsPublic = ed25519.Ed25519PublicKey | ed448.Ed448PublicKey
_EdwardsPrivate = ed25519.Ed25519PrivateKey | ed448.Ed448PrivateKey
# The key objects of `cryptography` that can be used here.
PublicKey = _EdwardsPublic | ec.EllipticCurvePublicKey | rsa.RSAPublicKey
PrivateKey = _EdwardsPrivate | ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey

_KINDS_BY_CURVE = {
    "secp256r1": algorithms.P256,
    "secp384r1": algorithms.P384,
    "secp521r1": algorithms.P521,
}
_PRIMES = {algorithms.ED25519: 2**255 - 19, algorithms.ED448: 2**448 - 2**224 - 1}
_ORDER_8_Y = 0x05FC536D880238B13933C6D305ACDFD5F098EFF289F4C345B027B2C28F95E826
# The y, or minus y, of each point of small order. Under such a key, anyone can forge a signature.
_SMALL_ORDER_Y = {algorithms.ED25519: (0, 1, _ORDER_8_Y), algorithms.ED448: (0, 1)}

TRY_ANOTHER_SCHEME = remedy("; other schemes take more kinds, as with {}", "scheme", "jws")


class UnsuitedKey(ValueError):
    """The key is not damaged, but it is of a kind that cannot be used here.

    The message may hold a remedy, so it goes through `Caller.fit` before it is shown.
    """


class TrustedKey:
    """A public key that the user gave. Making one raises ValueError if it cannot be trusted.

    `kinds` are those that the scheme takes. `only_algorithm` is the `alg` of a JWK.
    """

    place = ""  # in its file, such as "line 3"

    def __init__(
        self, key: PublicKeyTypes, kinds: Collection[str], only_algorithm: str | None = None
    ) -> None:
        self.kind = _kind_of(key)
        if self.kind not in kinds or not isinstance(key, PublicKey):
            raise UnsuitedKey(describe_unsuited(self.kind, kinds))
        if isinstance(key, rsa.RSAPublicKey) and key.key_size < algorithms.SMALLEST_RSA_BITS:
            needed = algorithms.SMALLEST_RSA_BITS
            raise UnsuitedKey(f"an RSA key needs at least {needed:,} bits, not {key.key_size:,}")
        if _is_weak(key, self.kind):
            raise ValueError("this is a placeholder or a weak key, under which anyone can sign")
        self.key = key
        self.identity = self.kind, _numbers_of(key)  # the same in every file format
        self.algorithms: tuple[str, ...] = algorithms.ALGORITHMS_BY_KEY_KIND[self.kind]
        if only_algorithm is not None:
            if only_algorithm not in self.algorithms:
                raise UnsuitedKey('the key\'s "alg" is no signature algorithm for its kind')
            if not isinstance(key, _EdwardsPublic):  # whose two names are one algorithm
                self.algorithms = (only_algorithm,)

    def found_at(self, place: str) -> TrustedKey:
        """Note where the key stands in its file, and return it."""
        self.place = place
        return self

    def __reduce__(self) -> tuple[Callable[..., TrustedKey], tuple[bytes, tuple[str, ...]]]:
        """Pickle the key as DER, which is how it travels to a worker process."""
        encoded = self.key.public_bytes(
            serialization.Encoding.DER, serialization.PublicFormat.SubjectPublicKeyInfo
        )
        return _unpickled, (encoded, self.algorithms)

    def verifies(self, algorithm: str, signature: bytes, message: bytes) -> bool:
        """Return whether this key signed the message, with one of its `algorithms`."""
        if not isinstance(self.key, _EdwardsPublic):
            from jcs_check.signing import jose  # heavy, and Ed25519 does without

            return jose.verify(self.key, algorithm, signature, message)
        try:
            self.key.verify(signature, message)
        except InvalidSignature:
            return False
        return True


def _unpickled(encoded: bytes, its_algorithms: tuple[str, ...]) -> TrustedKey:
    """Return the key that `TrustedKey.__reduce__` took apart."""
    key = TrustedKey(serialization.load_der_public_key(encoded), algorithms.KEY_KINDS)
    key.algorithms = its_algorithms
    return key


class SigningKey:
    """A private key. Its arguments and errors are those of `TrustedKey`."""

    def __init__(
        self, key: PrivateKeyTypes, kinds: Collection[str], only_algorithm: str | None = None
    ) -> None:
        self.public = TrustedKey(key.public_key(), kinds, only_algorithm)
        assert isinstance(key, PrivateKey)
        self._key = key
        self.algorithm = self.public.algorithms[0]

    def sign(self, message: bytes) -> bytes:
        """Return the signature of a message, made with `algorithm`."""
        if isinstance(self._key, _EdwardsPrivate):
            return self._key.sign(message)
        from jcs_check.signing import jose  # as above

        return jose.sign(self._key, self.algorithm, message)

    def thumbprint(self) -> str:
        """Return the hash of the public key that RFC 7638 defines."""
        from jcs_check.signing import jose  # as above

        return jose.thumbprint(self.public.key)


def describe_unsuited(kind: str, kinds: Collection[str]) -> str:
    """Return the message for a key of one kind, where a scheme takes only other kinds."""
    problem = f"the key is {kind}, and this scheme takes {', '.join(kinds)}"
    if kind in algorithms.KEY_KINDS:
        return problem + TRY_ANOTHER_SCHEME
    return problem


def _kind_of(key: PublicKeyTypes) -> str:
    """Return the kind of a key as `algorithms` names it, or else as `cryptography` does."""
    if isinstance(key, ed25519.Ed25519PublicKey):
        return algorithms.ED25519
    if isinstance(key, ed448.Ed448PublicKey):
        return algorithms.ED448
    if isinstance(key, rsa.RSAPublicKey):
        return algorithms.RSA
    if isinstance(key, ec.EllipticCurvePublicKey):
        return _KINDS_BY_CURVE.get(key.curve.name, key.curve.name)
    return type(key).__name__.lstrip("_").removesuffix("PublicKey")


def _numbers_of(key: PublicKey) -> object:
    """Return what tells a key from the others of its kind."""
    if isinstance(key, _EdwardsPublic):
        return key.public_bytes_raw()
    if isinstance(key, rsa.RSAPublicKey):
        return key.public_numbers().n  # whoever can factor it can sign under any exponent
    return key.public_numbers()


def _is_weak(key: PublicKey, kind: str) -> bool:
    """Return whether signatures under this key can be made without its private half."""
    if isinstance(key, rsa.RSAPublicKey):
        return key.public_numbers().e < 3
    if not isinstance(key, _EdwardsPublic):
        return False
    point, prime = key.public_bytes_raw(), _PRIMES[kind]
    sign_bit = 1 << (8 * len(point) - 1)
    y = int.from_bytes(point, "little") & ~sign_bit
    return y % prime in _SMALL_ORDER_Y[kind] or -y % prime in _SMALL_ORDER_Y[kind]
