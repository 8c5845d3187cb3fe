"""Finds the public keys in a key file that is not JSON, and names whatever else it holds."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

_PEM_BODY = rb"(?>(?:(?!-----)[\s\S])*)"
_PUBLIC_PEM = rb"-----BEGIN (?:RSA )?PUBLIC KEY-----%b-----END (?:RSA )?PUBLIC KEY-----" % _PEM_BODY
_ANY_PEM = rb"(?s)-----BEGIN.*?(?:-----END[^\n]*|\Z)"
# A whole block counts as commented out if its first line is.
_COMMENTED_PEM = (
    rb"(?m)^(?:[^\n#]*#|[ \t]*(?://|;))[^\n]*?-----BEGIN[^\n-]*-----%b-----END[^\n-]*-*"
)
# It opens at the start of a word, so not in an OpenSSH key's label such as deploy/*.
_BLOCK_COMMENT = rb"(?<![^\s-])(?s:/\*.*?(?:\*/|\Z)|<!--.*?(?:-->|\Z))"
_COMMENT_LINE = rb"(?m)^[ \t]*(?:[#;]|//.*[ \t]\S).*"  # Base64 may start with //, but has no space
_COMMENT_MARK = rb"(?m)^[ \t]*(?:[#;]+|// )[ \t]*|/\*|\*/|<!--|-->"
_SSH_CERTIFICATE = b"-cert-v01@openssh.com"
_SSH_LINE = rb"(?m)^[ \t]*((?!\S*%b)(?:ssh|ecdsa|sk)-\S+[ \t]+\S+).*" % _SSH_CERTIFICATE
_RAW_LINE = rb"(?m)^[ \t]*(?:([0-9a-fA-F]{64})|([A-Za-z0-9+/_-]{43})=?)[ \t\r]*$"
# z6Mk..., alone or in did:key:z6Mk...#z6Mk...
_MULTIKEY_LINE = rb"(?m)^[ \t]*(?:did:key:)?(z[0-9A-Za-z]{45,})(?:#\S*)?[ \t\r]*$"

CERTIFICATE = "a certificate; openssl x509 -pubkey -noout prints its key"
OPENSSH_CERTIFICATE = (
    "an OpenSSH certificate, whose issuer and dates cannot be checked here; "
    "give the plain public key that it was made for"
)
STRAY_CLOSER = "the end of a comment whose start was not found; put /* or <!-- after a space"
_NO_KEY = "no public key in a form that is read here"


class KeyText(NamedTuple):
    """The keys in a text, each as it is written, and the lines that hold anything else."""

    pem_blocks: list[bytes]
    ssh_lines: list[bytes]
    raw_keys: list[tuple[bytes, bytes]]  # in hex, or else in Base64
    multikeys: list[bytes]
    unused: dict[str, list[int]]  # the numbers of the lines, by what they are

    @property
    def key_count(self) -> int:
        """How many keys there are, in all the forms."""
        return len([*self.pem_blocks, *self.ssh_lines, *self.raw_keys, *self.multikeys])

    def describe_unused(self) -> Iterator[str]:
        """Yield a remark for each kind of thing that is not used."""
        for what, (first, *others) in self.unused.items():
            more = f", nor {len(others):,} more like it" if others else ""
            yield f"line {first} is not used{more}: it is {what}"


def without_comments(text: bytes) -> bytes:
    """Return a text with its comments, and the PEM blocks that start in one, made blank."""
    text = re.sub(rb"\r(?!\n)", b"\n", text)  # a CR alone ends a comment too
    text = re.sub(_COMMENTED_PEM % _PEM_BODY, _line_ends, text)
    whichever_opens_first = b"%b|%b" % (_COMMENT_LINE, _BLOCK_COMMENT)
    return re.sub(whichever_opens_first, _line_ends, text)


def split_key_text(text: bytes) -> KeyText:
    """Return what a text without comments holds."""
    pem_blocks, text = _take(_PUBLIC_PEM, text)
    ssh_lines, text = _take(_SSH_LINE, text)
    # Or a line of another PEM block could pass for a key. Only its first is left, to be named.
    text = re.sub(_ANY_PEM, lambda block: block[0].partition(b"\n")[0] + _line_ends(block), text)
    raw_keys, text = _take(_RAW_LINE, text)
    multikeys, text = _take(_MULTIKEY_LINE, text)
    unused: dict[str, list[int]] = {}
    for number, line in enumerate(text.split(b"\n"), 1):
        if line.strip():
            unused.setdefault(_describe_line(line), []).append(number)
    return KeyText(pem_blocks, ssh_lines, raw_keys, multikeys, unused)


def count_commented_keys(text: bytes) -> int:
    """Return how many more keys a text would have without the marks of its comments."""
    uncommented = split_key_text(re.sub(_COMMENT_MARK, b"", text))
    return max(0, uncommented.key_count - split_key_text(without_comments(text)).key_count)


def _take(pattern: bytes, text: bytes) -> tuple[list[Any], bytes]:
    """Return what `re.findall` finds, and the text with only the line ends of each match left."""
    return re.findall(pattern, text), re.sub(pattern, _line_ends, text)


def _line_ends(match: re.Match[bytes]) -> bytes:
    """Return the line ends in a match, so that the lines after it keep their numbers."""
    return b"\n" * match[0].count(b"\n")


def _describe_line(line: bytes) -> str:
    """Return what a line is that holds no key. It shows no part of the line."""
    if line.strip() in (b"*/", b"-->"):
        return STRAY_CLOSER
    if _SSH_CERTIFICATE in line:
        return OPENSSH_CERTIFICATE
    return CERTIFICATE if b"CERTIFICATE-----" in line else _NO_KEY
