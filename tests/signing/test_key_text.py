"""What a key file holds besides the keys that are trusted."""

import json
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization as forms
from signing.other_signers import jwk_of, private, public
from support import posix_only

from jcs_check.signing import sign


def pem_of(key):
    return key.public_bytes(forms.Encoding.PEM, forms.PublicFormat.SubjectPublicKeyInfo).decode()


def commented(text, mark="# "):
    return "".join(mark + line for line in text.splitlines(keepends=True))


SIGNER, OTHER = pem_of(public()), pem_of(public(number=2))
CERTIFICATE = "-----BEGIN CERTIFICATE-----\nMIIB\n-----END CERTIFICATE-----\n"
SSH_CERTIFICATE = (
    forms.SSHCertificateBuilder()
    .public_key(public())
    .type(forms.SSHCertificateType.USER)
    .valid_for_all_principals()
    .valid_after(0)
    .valid_before(1)
    .sign(private(number=2))
    .public_bytes()
    .decode()
)


@pytest.fixture
def verify_with(cli, put):
    def run(key_text):
        document = put("a.json", sign("{}", private()))
        status, _, err = cli("-q", "--key", put("keys", key_text), document, tool="verify")
        return status, err.decode()

    return run


@pytest.mark.parametrize(
    "retired",
    [
        commented(SIGNER),
        commented(SIGNER, "  #"),
        "#" + SIGNER,
        "; " + SIGNER,
        f"retired: <!--\n{SIGNER}-->\n",
        f"/* a */ /*\n{SIGNER}*/\n",
        f"/* {public().public_bytes_raw().hex()} */\n",
        f"// {public().public_bytes_raw().hex()}\n",
        f"/* old\n{SIGNER}*/\n",
        f"<!--\n{SIGNER}-->\n",
        "// " + SIGNER,
        "//" + SIGNER,
        "old key # " + SIGNER,
        "# " + public().public_bytes_raw().hex() + "\n",
    ],
    ids=len,
)
def test_a_key_that_is_commented_out_is_not_trusted(verify_with, retired):
    assert verify_with(retired + OTHER)[0] == 1
    status, said = verify_with(OTHER + retired)
    assert (status, "a key in it is commented out" in said) == (1, True)
    assert verify_with(retired)[0] == 2


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_line_end_ends_a_comment(verify_with, line_end):
    assert verify_with(f"# the release key\n{SIGNER}".replace("\n", line_end))[0] == 0
    assert verify_with(f"{OTHER}# retired\n{commented(SIGNER)}".replace("\n", line_end))[0] == 1


def test_a_file_of_comments_says_so(verify_with):
    assert "commented out" in verify_with(commented(SIGNER))[1]


def test_comments_do_not_hide_the_key_after_them(verify_with):
    text = f"# it signs /* and starts with -----BEGIN PUBLIC KEY-----\n\n{SIGNER}"
    assert verify_with(text) == (0, "")


def test_a_comment_that_never_closes_runs_to_the_end(verify_with):
    assert verify_with(f"{OTHER}old /* since May\n{SIGNER}")[0] == 1


def test_a_label_that_ends_in_a_star_opens_no_comment(verify_with):
    line = public(number=2).public_bytes(forms.Encoding.OpenSSH, forms.PublicFormat.OpenSSH)
    assert verify_with(f"{line.decode()} deploy/*\n{SIGNER}# ci/**/x") == (0, "")


def test_a_private_key_that_is_commented_out_does_not_sign():
    old, new = (
        private(number=n)
        .private_bytes(forms.Encoding.PEM, forms.PrivateFormat.PKCS8, forms.NoEncryption())
        .decode()
        for n in (1, 2)
    )
    assert sign("{}", "#" + old + new) == sign("{}", new)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (SIGNER + CERTIFICATE, "keys: line 4 is not used: it is a certificate"),
        (CERTIFICATE * 2 + SIGNER, "line 1 is not used, nor 1 more like it"),
        (SIGNER + SSH_CERTIFICATE, "line 4 is not used: it is an OpenSSH certificate"),
        (SIGNER + "secret words\n", "line 4 is not used: it is no public key"),
        (SIGNER + "\n" * (1 << 20) + OTHER, "only its first 1 MiB is read"),
        (json.dumps({"keys": [{"kty": "oct"}, jwk_of(public())]}), "/keys/0 is not used"),
    ],
    ids=len,
)
def test_whatever_is_not_used_is_named(verify_with, text, says):
    status, said = verify_with(text)
    assert (status, says in said, "secret" in said) == (0, True, False)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (f"retired:/*\n{SIGNER}*/\n{OTHER}", "line 5 is the end of a comment"),
        (SSH_CERTIFICATE, "this is an OpenSSH certificate"),
        ("\n" * (1 << 20) + SIGNER, "only its first 1 MiB is read"),
        ('{"id":"did:web:example.com"}', "this is a DID document"),
        (json.dumps({"verificationMethod": [{"publicKeyJwk": jwk_of(public())}]}), "DID document"),
    ],
    ids=len,
)
def test_a_file_with_no_usable_key_says_what_it_is(verify_with, text, says):
    status, said = verify_with(text)
    assert (status, says in said) == (2, True)


@posix_only
def test_a_link_in_a_folder_is_named_even_in_a_quiet_run(cli, put):
    put("data/a.json", sign("{}", private()))
    put("elsewhere/b.json", "{}")
    for name, target in [("b.json", "b.json"), ("more", ""), ("README", "b.json")]:
        Path("data", name).symlink_to(Path("..", "elsewhere", target))
    result = cli("-q", "--key", put("key", SIGNER), "data", tool="verify")
    named = [line.split(b": ")[1] for line in result.err.splitlines()]
    assert (result.status, named) == (0, [b"skipped data/b.json", b"skipped data/more"])


@posix_only
def test_a_check_names_a_link_in_a_folder_too(cli, put):
    put("data/a.json", "{}")
    Path("data/b.json").symlink_to("a.json")
    assert b"skipped data/b.json: it is a link" in cli("data").err
