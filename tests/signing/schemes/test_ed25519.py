"""The key id of a signature, and what `openssl` makes of the same bytes and keys."""

import base64
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from signing.other_signers import private, public
from support import posix_only

import jcs_check
from jcs_check.signing import SignatureError, sign, verify

needs_openssl = pytest.mark.skipif(
    not shutil.which("openssl")
    or b"OpenSSL 3" not in subprocess.check_output(["openssl", "version"]),
    reason="needs OpenSSL 3",
)


def signature_in(signed):
    return json.loads(signed)["signature"]


@pytest.mark.parametrize("key_id", ["official-2025_A", "k" * 159, "k" * 1000])
def test_an_id_is_stored_and_kept_and_is_not_signed(key_id):
    plain, signed = sign('{"a":1}', private()), sign('{"a":1}', private(), key_id=key_id)
    assert signature_in(signed) == signature_in(plain).replace(":", f":{key_id}:")
    verify(signed, public())
    verify(signed.replace(key_id.encode(), b"other"), public())
    assert sign(signed, private()) == signed
    assert signature_in(sign(signed, private(), key_id="new")).startswith("ed25519:new:")
    for spoiled in (signed.replace(b'=="', b'==x"'), signed.replace(key_id.encode(), b"a.b")):
        with pytest.raises(SignatureError, match="malformed"):
            verify(spoiled, public())


def test_the_id_of_a_placeholder_is_kept():
    signed = sign('{"signature":"ed25519:ours:TODO"}', private())
    assert signature_in(signed).startswith("ed25519:ours:")


@pytest.mark.parametrize("key_id", ["", "a:b", "a b", "é", "a\n"])
def test_any_other_id_is_refused(key_id):
    with pytest.raises(ValueError, match="ASCII letters"):
        sign("{}", private(), key_id=key_id)


@posix_only
@needs_openssl
def test_openssl_agrees_in_both_directions(cli, put):
    cli("--new-key", "key", tool="sign")
    value = {"name": "é", "id": "a"}
    put("message", jcs_check.dumps(value, profile="manifest"))
    path = put("a.json", json.dumps(value))
    assert cli("--key=key", "--profile=manifest", "--key-id=ours", path, tool="sign").status == 0
    put("ours", base64.b64decode(signature_in(path.read_bytes()).removeprefix("ed25519:ours:")))
    pkeyutl = ["openssl", "pkeyutl", "-rawin", "-in", "message", "-inkey"]
    subprocess.run([*pkeyutl, "key.pub", "-pubin", "-verify", "-sigfile", "ours"], check=True)
    theirs = base64.b64encode(subprocess.check_output([*pkeyutl, "key", "-sign"])).decode()
    put(path, json.dumps({**value, "signature": f"ed25519:theirs:{theirs}"}))
    assert cli("--key=key.pub", "--profile=manifest", path, tool="verify").status == 0


@posix_only
@needs_openssl
@pytest.mark.parametrize(
    "encode", [base64.b64encode, base64.urlsafe_b64encode, base64.b16encode, bytes]
)
def test_a_seed_becomes_a_key_as_advised(cli, put, encode):
    if encode is base64.b16encode and not shutil.which("xxd"):
        pytest.skip("needs xxd")
    seed = encode(private().private_bytes_raw())
    result = cli(
        "--key", put("SEED", seed + b"\n" * (encode is not bytes)), put("a.json", "{}"), tool="sign"
    )
    assert (result.status, seed in result.err, b"may be" in result.err) == (2, False, True)
    subprocess.run(re.findall(r"PEM: (.*)", result.err.decode())[0], shell=True, check=True)
    assert cli("--key=NEW.pem", "a.json", tool="sign").status == 0
    verify(Path("a.json"), public())
