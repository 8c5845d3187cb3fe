import base64
import json
import os
import shutil
import subprocess
import sys

import pytest
import rfc8785
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric import ed25519
from signing.other_signers import jwk_of, private
from support import command


@pytest.fixture
def signed(cli, put):
    path = put("dir/a.json", '{"b": 1.0, "a": "é"}')
    assert cli("--new-key", "key", tool="sign").status == 0
    assert cli("--key", "key", path, tool="sign").out == f"signed {path}\n".encode()
    return path


def verify(cli, *arguments):
    return cli("--key", "key.pub", *arguments, tool="verify")


def test_a_signed_file_is_canonical_and_verifies_until_it_changes(cli, signed):
    assert cli(signed).status == 0
    assert verify(cli, "dir") == (0, b"", b"1 file verified.\n")
    signed.write_bytes(signed.read_bytes().replace(b'"b":1', b'"b":2'))
    result = verify(cli, "--format", "json", "dir")
    assert (result.status, [f["rule"] for f in json.loads(result.out)]) == (1, ["signature"])


@pytest.mark.parametrize("existing", ["key", "key.pub"])
def test_a_new_key_never_overwrites(cli, put, existing):
    path = put(existing, "mine")
    assert cli("--new-key", "key", tool="sign").status == 2
    assert (os.listdir(), path.read_text()) == ([existing], "mine")


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_a_new_key_is_private(signed):
    assert os.stat("key").st_mode & 0o777 == 0o600


def test_no_file_beside_a_document_loosens_or_skips_verification(cli, put, signed):
    put(".jcs-check.toml", 'exclude = ["*"]\nrepair = true')
    put(".gitignore", "*")
    put("dir/.gitignore", "*")
    signed.write_bytes(signed.read_bytes().replace(b'"b":1', b'"b":+1'))
    assert (verify(cli, "dir").status, verify(cli, signed).status) == (1, 1)


def test_signing_follows_the_configuration_and_skips_no_named_file(cli, put, signed):
    put(".jcs-check.toml", 'exclude = ["*"]\nindent = 2')
    assert cli("--key", "key", signed, tool="sign").status == 0
    assert signed.read_bytes().startswith(b'{\n  "a"')
    assert verify(cli, signed).status == 0


@pytest.mark.parametrize(
    ("tool", "arguments", "says"),
    [
        ("verify", ["--key", "key.pub"], b"no file to verify"),
        ("verify", ["--key", "key.pub", "empty"], b"no file to verify"),
        ("verify", ["dir"], b"--key"),
        ("verify", ["--key", "key", "dir"], b"private key"),
        ("verify", ["--key", "key.pub", "--repair", "dir"], b"unrecognized"),
        ("sign", ["--key", "key.pub", "dir"], b"public key"),
        ("sign", ["--key", "absent", "dir"], b"absent: No such file"),
        ("sign", ["--key", "key", "--scheme", "jsf", "dir"], b"only be verified"),
        ("sign", ["--key", "key", "--key-id", "é", "dir"], b"ASCII letters"),
        ("sign", ["--key", "ab" * 32, "dir"], b"error: --key takes the path"),
    ],
)
def test_bad_usage_is_exit_2(cli, signed, tool, arguments, says):
    os.mkdir("empty")
    result = cli(*arguments, tool=tool)
    assert result.status == 2
    assert says in result.err


@pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="needs ssh-keygen")
@pytest.mark.parametrize("cipher", ["aes256-ctr", "aes256-gcm@openssh.com"])
def test_an_encrypted_openssh_key_needs_the_right_passphrase(cli, put, monkeypatch, cipher):
    options = ["-a", "1", "-Z", cipher, "-N", "sesame", "-f", "key"]
    subprocess.run(["ssh-keygen", "-qt", "ed25519", *options], check=True)
    path = put("a.json", "{}")
    assert b"JCS_SIGN_PASSPHRASE" in cli("--key", "key", path, tool="sign").err
    monkeypatch.setenv("JCS_SIGN_PASSPHRASE", "barley")
    wrong = cli("--key", "key", path, tool="sign")
    assert (wrong.status, b"passphrase is wrong" in wrong.err) == (2, True)
    monkeypatch.setenv("JCS_SIGN_PASSPHRASE", "sesame")
    assert cli("--key", "key", path, tool="sign").status == 0
    assert verify(cli, path).status == 0


def _openssl_signs_raw_input():
    if not shutil.which("openssl"):
        return False
    usage = subprocess.run(["openssl", "pkeyutl", "-help"], capture_output=True)
    return b"-rawin" in usage.stdout + usage.stderr


@pytest.mark.skipif(not _openssl_signs_raw_input(), reason="needs openssl pkeyutl -rawin")
def test_openssl_agrees_in_both_directions(cli, put, signed):
    def pkeyutl(*arguments):
        return subprocess.check_output(
            ["openssl", "pkeyutl", "-rawin", "-in", "message", *arguments]
        )

    value = json.loads(signed.read_bytes())
    put("signature", base64.b64decode(value.pop("signature").removeprefix("ed25519:")))
    put("message", rfc8785.dumps(value))
    assert b"Success" in pkeyutl("-verify", "-pubin", "-inkey", "key.pub", "-sigfile", "signature")

    put("message", rfc8785.dumps({"other": 1}))
    theirs = "ed25519:" + base64.b64encode(pkeyutl("-sign", "-inkey", "key")).decode()
    assert verify(cli, put("b.json", json.dumps({"signature": theirs, "other": 1}))).status == 0


@pytest.mark.parametrize("tool", ["sign", "verify"])
def test_without_cryptography_the_commands_say_what_to_install(tool):
    program = (
        "import sys; sys.modules['cryptography'] = None\n"
        f"from jcs_check.cli.main import {tool} as main; sys.exit(main())"
    )
    result = subprocess.run([sys.executable, "-c", program, "--key", "k", "a"], capture_output=True)
    assert (result.returncode, b'".[sign]"' in result.stderr) == (2, True)


def test_an_unsigned_jsonld_in_a_verified_folder_is_noticed(cli, put, signed):
    put("dir/b.jsonld", "{}")
    assert b"--include" in verify(cli, "dir").err
    assert verify(cli, "--include", "*.json*", "dir").status == 1


def test_any_one_of_several_keys_may_match(cli, signed):
    cli("--new-key", "other", tool="sign")
    assert cli("--key", "other.pub", signed, tool="verify").status == 1
    assert cli("--key", "other.pub", "--key", "key.pub", signed, tool="verify").status == 0


def test_both_commands_take_another_member(cli, signed):
    assert cli("--key", "key", "--field", "seal", signed, tool="sign").status == 0
    assert (verify(cli, "--field", "seal", signed).status, verify(cli, signed).status) == (0, 1)


def test_a_file_named_as_json_lines_is_one_document_by_default(cli, put, signed):
    path = put("a.jsonl", '{\n"a": 1}')
    assert cli("--key", "key", "--indent", "2", path, tool="sign").status == 0
    assert verify(cli, path).status == 0


def sign(cli, *arguments):
    return cli("--key", "key", *arguments, tool="sign")


def test_two_signers_share_one_jws_member_without_a_warning(cli, put, signed):
    path = put("b.json", '{"a": 1}')
    cli("--new-key", "other", tool="sign")
    for key in ("key", "other"):
        result = cli("--scheme", "jws", "--key", key, "--key-id", key, path, tool="sign")
        assert (result.status, b"jcs-sign:" in result.err) == (0, False)
    both = ["--scheme", "jws", "--key", "other.pub", "--threshold", "2"]
    assert (verify(cli, *both, path).status, cli(path).status) == (0, 0)


@pytest.mark.parametrize(
    ("first", "second", "broken"),
    [
        ([], ["--field", "seal"], b'"signature"'),
        (["--field", "seal"], [], b'"seal"'),
        ([], ["--scheme", "jws", "--key-id", "k"], b'"signature"'),
        (["--scheme", "jws", "--key-id", "k"], [], b'"signatures"'),
    ],
)
def test_a_signer_who_breaks_another_signature_is_warned(cli, put, signed, first, second, broken):
    path = put("b.json", "{}")
    sign(cli, *first, path)
    result = sign(cli, "--quiet", *second, path)
    assert result.status == 0
    assert b"breaks the signature in " + broken in result.err
    assert b"--scheme jws" in result.err
    assert b"breaks" not in sign(cli, *second, path).err  # which changes nothing


def test_a_nested_signature_or_a_key_is_not_broken_by_signing(cli, put, signed):
    inner = json.loads(signed.read_bytes())
    document = {"inner": inner, "list": [inner["signature"]], "key": "ed25519:AAAA"}
    path = put("b.json", json.dumps({**document, "signature": inner["signature"]}))
    assert sign(cli, "--quiet", path) == (0, b"", b"")


def test_a_field_that_looks_like_a_pointer_is_a_name_and_gets_a_note(cli, put, signed):
    path = put("b.json", "{}")
    for result in (sign(cli, "--field", "/a/b", path), verify(cli, "--field", "/a/b", path)):
        assert (result.status, b"not a pointer" in result.err) == (0, True)
    assert list(json.loads(path.read_bytes())) == ["/a/b"]


def test_a_configured_field_is_used_for_signing(cli, put, signed):
    put(".jcs-check.toml", 'field = "seal"')
    sign(cli, put("b.json", "{}"))
    assert verify(cli, "--field", "seal", "b.json").status == 0


@pytest.mark.parametrize(
    ("text", "is_warned"),
    [
        ('{"capabilities":{"a":1},"skills":[1],"name":""}', True),
        ('{"capabilities":{"streaming":true},"skills":[1]}', False),
        ('{"name":""}', False),
    ],
)
def test_a_card_that_the_a2a_sdks_would_refuse_gets_a_warning(cli, put, signed, text, is_warned):
    result = sign(cli, "--scheme", "jws", "--key-id", "k", put("card.json", text))
    assert (result.status, b"A2A" in result.err) == (0, is_warned)
    assert (b"an empty object may mean something" in result.err) == is_warned


def test_no_passphrase_is_awaited_from_the_null_device(put):
    key = ed25519.Ed25519PrivateKey.generate()
    lock = forms.BestAvailableEncryption(b"sesame")
    put("key", key.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.PKCS8, lock))
    arguments = [command("jcs-sign"), "--key", "key", put("a.json", "{}")]
    result = subprocess.run(arguments, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    assert (result.returncode, b"JCS_SIGN_PASSPHRASE" in result.stderr) == (2, True)


def test_replacing_the_entry_of_another_key_gets_a_warning(cli, put, signed):
    path = put("b.json", "{}")
    cli("--new-key", "other", tool="sign")
    as_ann = ["--quiet", "--scheme", "jws", "--key-id", "ann", path]
    assert [sign(cli, *as_ann).err, sign(cli, *as_ann).err] == [b"", b""]
    result = cli("--key", "other", *as_ann, tool="sign")
    assert (result.status, b'key id "ann", which another key made' in result.err) == (0, True)


def test_signing_an_edited_file_again_under_the_thumbprint_is_silent(cli, put, signed):
    path = put("b.json", '{"amount":1}')
    sign(cli, "--scheme", "jws", path)
    path.write_bytes(path.read_bytes().replace(b'"amount":1', b'"amount":2'))
    assert sign(cli, "--quiet", "--scheme", "jws", path) == (0, b"", b"")


def test_no_message_advises_the_scheme_that_was_given(cli, put, signed):
    path = put("b.json", "{}")
    sign(cli, "--scheme", "jws", path)
    mistaken = ["--scheme", "jws", "--field", "/signatures", path]
    verified, signed_again = verify(cli, *mistaken), sign(cli, *mistaken)
    assert b"name that member with --field" in verified.out
    assert b"breaks the signature" in signed_again.err
    said = verified.out + verified.err + signed_again.err
    assert (b"use --scheme" in said, b"pass --scheme" in said) == (False, False)


def test_a_compact_jws_can_be_kept_in_the_way_that_the_message_says(cli, put, signed):
    path = put("b.json", "{}")
    sign(cli, "--scheme", "jws", path)
    [entry] = json.loads(path.read_bytes())["signatures"]
    put("b.json", json.dumps({"signatures": f"{entry['protected']}..{entry['signature']}"}))
    result = sign(cli, "--scheme", "jws", path)
    assert result.status == 1
    assert b'change "HEADER..VALUE" to [{"protected":"HEADER","signature":"VALUE"}]' in result.out


FLOW = '"securitySchemes":{"o":{"oauth2SecurityScheme":{"flows":{"authorizationCode":{%s}}}}}'


# What a2a-sdk 1.4.1 was seen to do with each card.
@pytest.mark.parametrize(
    ("member", "says"),
    [
        (FLOW % '"tokenUrl":"u","pkceRequired":false', '"pkceRequired": false'),
        (FLOW % '"scopes":{"any":"x"},"pkceRequired":true', ""),
        ('"url":"https://a.example"', "has no /url"),
        ('"provider":{"url":"u","logo":"x"}', "has no /provider/logo"),
        ('"securitySchemes":{"k":{"type":"http"}}', "has no /securitySchemes/k/type"),
    ],
)
def test_a_member_that_the_a2a_sdks_drop_gets_a_warning(cli, put, signed, member, says):
    card = f'{{"capabilities":{{"streaming":false}},"skills":[{{"id":"s"}}],{member}}}'
    result = sign(cli, "-q", "--scheme", "jws", put("card.json", card))
    assert (result.status, says in result.err.decode(), bool(result.err)) == (0, True, bool(says))


@pytest.mark.parametrize("paths", [["."], ["a.json", "./key.json"]])
def test_the_file_of_the_key_is_never_signed(cli, put, paths):
    text = json.dumps(jwk_of(private()))
    key, other = put("key.json", text), put("a.json", "{}")
    result = cli("--key", "key.json", *paths, tool="sign")
    assert (result.status, b"it is the file of --key" in result.err) == (0, True)
    assert (key.read_text(), "signature" in other.read_text()) == (text, True)
    assert cli("--key", "key.json", "key.json", tool="sign").status == 2
