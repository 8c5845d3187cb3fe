"""Finds the public keys in a key file that is not JSON, and names whatever else the file holds.

Such a file may list several keys in several forms, and people retire a key by commenting it out.
Trusting a retired key would be a silent fault, and so would skipping a line that was meant as one.
So every line ends up as a comment, a key, or an unused line that the user is told of:

    1  # retired:                        a comment
    2  # ssh-ed25519 AAAAC3Nz... old     a comment, though `count_commented_keys` notices it
    3  ssh-ed25519 AAAAC3Nz... new       a key in SSH format
    4  -----BEGIN CERTIFICATE-----       unused: a certificate, together with its next two lines
    5  MIIB...
    6  -----END CERTIFICATE-----

`without_comments` runs first. `split_key_text` then takes out one form of key after another, and
what is left is unused. Each step blanks text but keeps its line ends, so line numbers stay right.
Nothing is decoded here: `key_files` does that.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

_PEM_BODY = rb"(?>(?:(?!-----)[\s\S])*)"  # all up to the next five dashes
_ANY_PEM = rb"(?s)-----BEGIN.*?(?:-----END[^\n]*|\Z)"
_SSH_CERTIFICATE = b"-cert-v01@openssh.com"

# A whole PEM block counts as commented out if its first line is.
_COMMENTED_PEM = (
    rb"(?m)^(?:[^\n#]*#|[ \t]*(?://|;))[^\n]*?-----BEGIN[^\n-]*-----%b-----END[^\n-]*-*" % _PEM_BODY
)
# /* or <!-- opens a comment only at the start of a word, so not in an SSH label such as deploy/*.
_BLOCK_COMMENT = rb"(?<![^\s-])(?s:/\*.*?(?:\*/|\Z)|<!--.*?(?:-->|\Z))"
_COMMENT_LINE = rb"(?m)^[ \t]*(?:[#;]|//.*[ \t]\S).*"  # Base64 may start with //, but has no space
_COMMENT_MARK = rb"(?m)^[ \t]*(?:[#;]+|//(?=.*[ \t]\S))[ \t]*|/\*|\*/|<!--|-->"

# What an unused line may be, in the words of a message.
CERTIFICATE = "a certificate; openssl x509 -pubkey -noout prints its key"
OPENSSH_CERTIFICATE = (
    "an OpenSSH certificate, whose issuer and dates cannot be checked here; "
    "give the plain public key that it was made for"
)
STRAY_CLOSER = "the end of a comment whose start was not found; put /* or <!-- after a space"
_NO_KEY = "no public key in a form that is read here"


class KeyFormat(Enum):
    """A way to write a public key. Its value is a pattern, whose first group is the key."""

    PEM = rb"(-----BEGIN (?:RSA )?PUBLIC KEY-----%b-----END (?:RSA )?PUBLIC KEY-----)" % _PEM_BODY
    SSH = rb"(?m)^[ \t]*((?!\S*%b)(?:ssh|ecdsa|sk)-\S+[ \t]+\S+).*" % _SSH_CERTIFICATE
    # An Ed25519 key's 32 bytes, alone on a line.
    HEX = rb"(?m)^[ \t]*([0-9a-fA-F]{64})[ \t\r]*$"
    BASE64 = rb"(?m)^[ \t]*([A-Za-z0-9+/_-]{43})=?[ \t\r]*$"
    # z6Mk..., alone or in did:key:z6Mk...#z6Mk...
    MULTIKEY = rb"(?m)^[ \t]*(?:did:key:)?(z[0-9A-Za-z]{45,})(?:#\S*)?[ \t\r]*$"


class WrittenKey(NamedTuple):
    """One key as the file has it, and the number of the line on which it starts."""

    form: KeyFormat
    text: bytes
    line: int


class KeyText(NamedTuple):
    """The keys in a text, and the lines that hold anything else."""

    keys: list[WrittenKey]
    unused: dict[str, list[int]]  # the numbers of the lines, by what they are

    def describe_unused(self) -> Iterator[str]:
        """Yield a remark for each kind of thing that is not used."""
        for what, (first, *others) in self.unused.items():
            more = f", nor {len(others):,} more like it" if others else ""
            yield f"line {first} is not used{more}: it is {what}"


def without_comments(text: bytes) -> bytes:
    """Return a text with its comments, and the PEM blocks that start in one, made blank."""
    text = re.sub(rb"\r(?!\n)", b"\n", text)  # a CR alone ends a comment too
    text = re.sub(_COMMENTED_PEM, _only_line_ends, text)
    whichever_opens_first = b"%b|%b" % (_COMMENT_LINE, _BLOCK_COMMENT)
    return re.sub(whichever_opens_first, _only_line_ends, text)


def split_key_text(text: bytes) -> KeyText:
    """Return the keys and the unused lines of a text without comments."""
    keys: list[WrittenKey] = []
    for form in (KeyFormat.PEM, KeyFormat.SSH):
        text = _take_keys(form, text, keys)
    # A line of Base64 inside any other PEM block could pass for a bare key.
    text = re.sub(_ANY_PEM, _only_first_line, text)
    for form in (KeyFormat.HEX, KeyFormat.BASE64, KeyFormat.MULTIKEY):
        text = _take_keys(form, text, keys)
    unused: dict[str, list[int]] = {}
    for number, line in enumerate(text.split(b"\n"), 1):
        if line.strip():
            unused.setdefault(_describe_line(line), []).append(number)
    return KeyText(keys, unused)


def count_commented_keys(text: bytes) -> int:
    """Return how many more keys a text would have if its comment marks were deleted."""
    uncommented = split_key_text(re.sub(_COMMENT_MARK, b"", text))
    trusted = split_key_text(without_comments(text))
    return max(0, len(uncommented.keys) - len(trusted.keys))


def _take_keys(form: KeyFormat, text: bytes, keys: list[WrittenKey]) -> bytes:
    """Add the keys of one form to the list, and return the text with those made blank."""
    line_ends = [match.start() for match in re.finditer(b"\n", text)]
    for match in re.finditer(form.value, text):
        keys.append(WrittenKey(form, match[1], 1 + bisect_left(line_ends, match.start())))
    return re.sub(form.value, _only_line_ends, text)


def _only_line_ends(match: re.Match[bytes]) -> bytes:
    """Return the line ends in a match, so that the lines after it keep their numbers."""
    return b"\n" * match[0].count(b"\n")


def _only_first_line(match: re.Match[bytes]) -> bytes:
    """Return a PEM block's first line, which says what the block is, and its line ends."""
    return match[0].partition(b"\n")[0] + _only_line_ends(match)


def _describe_line(line: bytes) -> str:
    """Return what a line is that holds no key. It quotes nothing, since a line may be secret."""
    if line.strip() in (b"*/", b"-->"):
        return STRAY_CLOSER
    if _SSH_CERTIFICATE in line:
        return OPENSSH_CERTIFICATE
    return CERTIFICATE if b"CERTIFICATE-----" in line else _NO_KEY
