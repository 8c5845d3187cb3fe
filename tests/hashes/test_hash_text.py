import base64
import hashlib

import pytest

from jcs_check.findings.remedies import ANY_COMMAND
from jcs_check.hashes.hash_text import KNOWN_ALGORITHMS, HashParser

DIGEST = b"\xfb\xff" * 16
HEX = DIGEST.hex()
BASE64 = base64.b64encode(DIGEST).decode()


@pytest.mark.parametrize("prefix", ["", "sha256:", "sha256-", "SHA-256:"])
@pytest.mark.parametrize(
    "text", [HEX, HEX.upper(), BASE64, BASE64[:-1], base64.urlsafe_b64encode(DIGEST).decode()]
)
def test_each_form_gives_the_same_hash(prefix, text):
    assert HashParser("sha256").parse(prefix + text) == HEX


def test_base64url_may_start_like_a_prefix():
    text = "sha256-" + "A" * 36
    assert HashParser("sha256").parse(text) == base64.urlsafe_b64decode(text + "=").hex()


@pytest.mark.parametrize(
    "text",
    [
        "",
        "sha256:",
        HEX[:-1],
        HEX + "00",
        HEX + "\n",
        " " + HEX,
        "0x" + BASE64,
        "0x0x" + HEX,
        "0x" + HEX[2:],
        "sha256" + HEX,
        "sha256:sha256:" + HEX,
        "\u017fha256:" + HEX,
        "\u0661" * 64,
        BASE64 + "=",
        BASE64[:-2] + "9=",  # the same bytes, with a spare bit set
        "!" + BASE64[1:],
        BASE64[4:],
    ],
)
def test_anything_else_is_no_hash(text):
    assert HashParser("sha256").parse(text) is None


@pytest.mark.parametrize("text", [f" {HEX}\n", BASE64 + "=", BASE64[:-2] + "9="])
def test_only_a_hash_that_the_user_gives_may_be_written_loosely(text):
    assert HashParser("sha256").parse_expected(text) == HEX


@pytest.mark.parametrize(
    ("algorithm", "text", "other"),
    [
        ("sha256", "a" * 128, "sha512"),
        ("sha256", "0x" + "a" * 128, "sha512"),
        ("sha256", "a" * 40, "sha1"),
        ("sha256", "sha3-256:" + HEX, "sha3_256"),
        ("sha256", "sha384-" + "z" * 64, "sha384"),
        ("sha512", BASE64, "sha256"),
        ("sha384", HEX, "sha256"),
    ],
)
def test_a_hash_of_another_algorithm_is_recognized(algorithm, text, other):
    parser = HashParser(algorithm)
    assert parser.parse(text) is None
    assert ANY_COMMAND.fit(parser.advice(text)).endswith(f"--algorithm {other}")


def test_the_known_sizes_are_hashlibs():
    assert {name: hashlib.new(name).digest_size for name in KNOWN_ALGORITHMS} == KNOWN_ALGORITHMS


def test_hex_may_follow_0x_and_base64_may_start_with_it():
    parser, text = HashParser("sha256"), "0x" + "A" * 41
    assert parser.parse("0x" + HEX.upper()) == HEX
    assert parser.parse(text) == base64.b64decode(text + "=").hex()
