"""Base64url and Base58, read strictly: only one text stands for any given bytes."""

import base64

_BASE58_DIGITS = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
# Decoding takes quadratic time. The longest text in use, an RSA key of 4,096 bits, has 721 digits.
_LONGEST_BASE58 = 2000


def encode_base64url(data: bytes) -> bytes:
    """Return the data in Base64url without padding."""
    return base64.urlsafe_b64encode(data).rstrip(b"=")


def decode_base64url(text: str) -> bytes:
    """Return the bytes that unpadded Base64url stands for. Raise ValueError for other text."""
    # Not `urlsafe_b64decode`, which from Python 3.15 on warns of a + or a /.
    data = base64.b64decode(text.replace("-", "+").replace("_", "/") + "==")
    if encode_base64url(data).decode() != text:  # the decoder skips what it does not know
        raise ValueError("not Base64url")
    return data


def decode_multibase(text: str) -> bytes:
    """Return the bytes that "z" and Base58 digits stand for. Raise ValueError for other text."""
    if not text.startswith("z") or len(text) > _LONGEST_BASE58:
        raise ValueError("not Base58")
    digits, number = text[1:], 0
    for digit in digits:
        number = number * 58 + _BASE58_DIGITS.index(digit)
    leading_zeros = len(digits) - len(digits.lstrip("1"))  # each is written as a 1
    return bytes(leading_zeros) + number.to_bytes((number.bit_length() + 7) // 8)
