"""The kinds of key and the signature algorithms that are accepted, by name.

This module loads no cryptographic library, so the schemes can use it freely.
"""

ED25519, ED448, P256, P384, P521, RSA = "Ed25519", "Ed448", "P-256", "P-384", "P-521", "RSA"
EDDSA = "EdDSA"  # the older name for the algorithm of both Ed25519 and Ed448
SMALLEST_RSA_BITS = 2048

# For each kind of key, the algorithms that suit it. Signing uses the first.
ALGORITHMS_BY_KEY_KIND = {
    ED25519: (EDDSA, "Ed25519"),
    ED448: (EDDSA, "Ed448"),
    P256: ("ES256",),
    P384: ("ES384",),
    P521: ("ES512",),
    RSA: ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512"),
}
KEY_KINDS = tuple(ALGORITHMS_BY_KEY_KIND)


def key_kinds_for(algorithm: str) -> list[str]:
    """Return the kinds of key that an algorithm works with: none, if it is not accepted."""
    return [kind for kind, suited in ALGORITHMS_BY_KEY_KIND.items() if algorithm in suited]
