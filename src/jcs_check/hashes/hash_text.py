"""Reads a hash as people write it: hex, Base64 or Base64url, with or without a prefix."""

from __future__ import annotations

import base64
import re

from jcs_check.document.rendering import new_hash
from jcs_check.findings.remedies import ANY_COMMAND, Caller, remedy

# The algorithms that a message may suggest, with their sizes in bytes. The commonest come first.
KNOWN_ALGORITHMS = {
    "sha256": 32,
    "sha512": 64,
    "sha384": 48,
    "sha224": 28,
    "sha1": 20,
    "md5": 16,
    "sha3_256": 32,
    "sha3_512": 64,
    "sha3_384": 48,
    "sha3_224": 28,
    "blake2s": 32,
    "blake2b": 64,
}

_HEX = re.compile("[0-9a-fA-F]+")
_BASE64 = re.compile("[A-Za-z0-9+/_-]+=*")
_FROM_BASE64URL = str.maketrans("-_", "+/")
_HEX_LENGTHS = frozenset(2 * size for size in KNOWN_ALGORITHMS.values())


class HashParser:
    """Reads the hashes of one algorithm. Raises ValueError if hashlib does not have it."""

    def __init__(self, algorithm: str) -> None:
        self.algorithm = algorithm
        self.size = len(new_hash(algorithm).hexdigest()) // 2
        self._prefix = _prefix_of(algorithm)

    def parse(self, text: str, *, is_strict: bool = True) -> str | None:
        """Return the hash in lowercase hex, or None if the text is no hash of this algorithm.

        Strictly read, Base64 must have its spare bits zero, and the right padding or none.
        Otherwise a hash that a record stores could be changed unnoticed.
        """
        prefix = self._prefix.match(text)
        after_prefix = prefix and _decode(text[prefix.end() :], self.size, is_strict)
        # Base64url may start like a prefix.
        return after_prefix or _decode(text, self.size, is_strict)

    def advice(self, text: str) -> str:
        """Say what is wrong with a text that `parse` refused. It has marked remedies."""
        if other := _algorithm_of(text):
            return f"it looks like {other}, not {self.algorithm}" + remedy(
                ", so pass {}", "algorithm", other
            )
        forms = f"{2 * self.size} hex digits or {self.size} bytes in Base64"
        prefixes = f'"{self.algorithm}:", "{self.algorithm}-" or, before hex, "0x"'
        return f"a {self.algorithm} hash is {forms}, with no prefix but {prefixes}"

    def parse_expected(self, text: str, caller: Caller = ANY_COMMAND) -> str:
        """Return the hash that a user expects in lowercase hex, or raise ValueError."""
        text = text.strip()
        if parsed := self.parse(text, is_strict=False):
            return parsed
        advice = self.advice(text)
        if not _algorithm_of(text):  # it may be one that is not among the known ones
            advice += remedy("; for another kind of hash, pass {}", "algorithm")
        raise ValueError(caller.fit(f"the expected hash cannot be read: {advice}"))


def _prefix_of(algorithm: str) -> re.Pattern[str]:
    """Return a pattern for an algorithm's name before a hash: `sha256:`, `SHA-256:`, `sha256-`."""
    words = re.findall("[A-Za-z]+|[0-9]+", algorithm)
    return re.compile("[-_]?".join(words) + "[:-]", re.IGNORECASE | re.ASCII)


def _decode(text: str, size: int, is_strict: bool = True) -> str | None:
    """Return in lowercase hex the `size` bytes that a text holds in hex or Base64, or None."""
    digits = text.removeprefix("0x")
    if _HEX.fullmatch(digits):
        if len(digits) == 2 * size:
            return digits.lower()
        if len(digits) in _HEX_LENGTHS:  # SHA-256 in hex would pass for SHA-384 in Base64
            return None
    unpadded = text.rstrip("=")
    if len(unpadded) != (4 * size + 2) // 3 or not _BASE64.fullmatch(text):
        return None
    padded = unpadded.translate(_FROM_BASE64URL) + "=" * (-len(unpadded) % 4)
    digest = base64.b64decode(padded)
    has_zero_spare_bits = base64.b64encode(digest).decode() == padded
    has_right_padding = len(text) in (len(unpadded), len(padded))
    return digest.hex() if not is_strict or (has_zero_spare_bits and has_right_padding) else None


def _algorithm_of(text: str) -> str | None:
    """Return the known algorithm that a hash's prefix, or else its length, points to."""
    for algorithm, size in KNOWN_ALGORITHMS.items():
        prefix = _prefix_of(algorithm).match(text)
        if prefix and _decode(text[prefix.end() :], size):
            return algorithm
    return next((name for name, size in KNOWN_ALGORITHMS.items() if _decode(text, size)), None)
