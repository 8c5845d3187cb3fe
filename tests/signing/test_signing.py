import base64
import json
import warnings

import pytest
import rfc8785
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, randoms, texts, values, write_loosely
from support import PROFILES, tuned

import jcs_check
from jcs_check.signing import SignatureError, sign, verify

KEY = ed25519.Ed25519PrivateKey.from_private_bytes(bytes(range(32)))
PUBLIC = KEY.public_key()
OTHER = ed25519.Ed25519PrivateKey.from_private_bytes(bytes(32)).public_key()
objects = st.dictionaries(texts, values(), max_size=3).filter(
    lambda value: all(f.rule != "noncharacter" for f in jcs_check.check(json.dumps(value)))
)


def signature_of(message):
    return "ed25519:" + base64.b64encode(KEY.sign(message)).decode()


def failure(text, keys=PUBLIC, **options):
    with pytest.raises(SignatureError) as caught:
        verify(text, keys, **options)
    return next(finding for finding in caught.value.findings if finding.severity == "error")


@given(objects, randoms, chunk_sizes)
def test_signatures_agree_with_cryptography_over_rfc8785s_bytes(value, rng, chunk_size):
    theirs = {**value, "signature": signature_of(rfc8785.dumps(value))}
    with tuned(chunk_size):
        assert sign(write_loosely(value, rng), KEY) == rfc8785.dumps(theirs)
        assert verify(write_loosely(theirs, rng), [OTHER, PUBLIC]) is None


@pytest.mark.parametrize("profile", PROFILES)
def test_a_signed_file_passes_the_check_and_signing_again_changes_nothing(profile):
    options = {"profile": profile, "key_order": "z"}
    signed = sign(
        b'{\r\n"sig":null,"a":{"sig":"<\\n"},"z":10}', KEY, field="sig", indent=2, **options
    )
    assert signed.startswith(b'{\r\n  "z": 10,\r\n')
    assert all(f.severity == "warning" for f in jcs_check.check(signed, indent=2, **options))
    assert sign(signed, KEY, field="sig", indent=2, **options) == signed
    verify(signed, PUBLIC, field="sig", **options)
    assert failure(signed.replace(b'"sig": "', b'"sig": "x', 1), field="sig", **options)


GOOD = signature_of(b'{"id":9007199254740992}')


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (f'{{"id":9007199254740993,"signature":"{GOOD}"}}', "number-precision"),
        (f'{{"id":1,"id":9007199254740992,"signature":"{GOOD}"}}', "duplicate-key"),
        (f'{{"id":9007199254740992,"signature":"{GOOD}","signature":"{GOOD}"}}', "duplicate-key"),
        (f'{{"id":9007199254740992,"signature":"{GOOD}",}}', "syntax"),
        (f'{{"id":9007199254740992,"signature":"{GOOD}"}}'.encode("utf-16"), "encoding"),
        (
            '{"a":"\uffff","signature":"' + signature_of('{"a":"\uffff"}'.encode()) + '"}',
            "noncharacter",
        ),
        (f'[{{"signature":"{GOOD}"}}]', "signature"),
        ("{}", "signature"),
    ],
)
def test_verification_fails_closed(text, rule):
    assert failure(text).rule == rule


@pytest.mark.parametrize(
    "value",
    [
        GOOD[:-2],
        GOOD + "\n",
        GOOD + "A" * 500,
        GOOD[:20] + " " + GOOD[20:],
        GOOD[:-3] + chr(ord(GOOD[-3]) + 1) + "==",
        GOOD.replace("ed25519", "ED25519"),
        GOOD[8:],
        "ed25519:" + base64.b64encode(bytes(63)).decode(),
        [GOOD],
        None,
    ],
)
def test_a_loose_signature_is_malformed(value):
    assert "malformed" in failure(json.dumps({"id": 2**53, "signature": value})).message


def test_a_utf8_mark_is_passed_over_and_no_option_loosens_verification():
    signed = sign("{}", KEY)
    verify(b"\xef\xbb\xbf" + signed, PUBLIC)
    assert "wrong signature" in failure(signed, OTHER).message
    with pytest.raises(TypeError, match="allow_rounding"):
        verify(signed, PUBLIC, allow_rounding=True)
    with pytest.raises(ValueError, match="at least one"):
        verify(signed, [])


@pytest.mark.parametrize(
    ("text", "field"), [("[]", "s"), ("[1]", "0"), ('{"a":"\uffff"}', "s"), ('{"s":1,"s":2}', "s")]
)
def test_what_cannot_be_verified_is_not_signed(text, field):
    with pytest.raises(jcs_check.CanonicalizationError):
        sign(text, KEY, field=field)


def private_text(key=KEY, form=forms.PrivateFormat.PKCS8, secret=None):
    lock = forms.BestAvailableEncryption(secret) if secret else forms.NoEncryption()
    return key.private_bytes(forms.Encoding.PEM, form, lock)


PEM = PUBLIC.public_bytes(forms.Encoding.PEM, forms.PublicFormat.SubjectPublicKeyInfo)
SSH = PUBLIC.public_bytes(forms.Encoding.OpenSSH, forms.PublicFormat.OpenSSH)
RAW = PUBLIC.public_bytes_raw()
ELLIPTIC = ec.generate_private_key(ec.SECP256R1())


@pytest.mark.parametrize("form", [forms.PrivateFormat.PKCS8, forms.PrivateFormat.OpenSSH])
def test_private_keys_are_read_with_and_without_a_passphrase(form):
    expected, locked = sign("{}", KEY), private_text(form=form, secret=b"sesame")
    assert sign("{}", private_text(form=form).replace(b"\n", b"\r\n")) == expected
    assert sign("{}", locked, passphrase="sesame") == expected
    with pytest.raises(ValueError, match="passphrase is wrong"):
        sign("{}", locked, passphrase="barley")
    with pytest.raises(ValueError, match="no passphrase"):
        sign("{}", locked)


@pytest.mark.parametrize(
    "text",
    [
        PEM,
        PEM.decode().encode("utf-16"),
        b"# release keys\n" + SSH + b" a comment\r\n",
        base64.b64encode(RAW) + b"\n",
        RAW.hex(),
        b"\xef\xbb\xbf" + SSH,
        f"{OTHER.public_bytes_raw().hex()}\n{RAW.hex().upper()}\n",
    ],
)
def test_public_keys_are_read_in_every_form(text):
    assert verify(sign("{}", KEY), text) is None


@pytest.mark.parametrize(
    ("use", "key", "says"),
    [
        (sign, PEM, "public key"),
        (sign, SSH, "public key"),
        (sign, private_text(ELLIPTIC), "Ed25519; .* scheme='jws'$"),
        (verify, ELLIPTIC.public_key(), "Ed25519; .* scheme='jws'$"),
        (sign, private_text()[:60] + private_text()[70:], "damaged"),
        (verify, private_text(), "private key"),
        (
            verify,
            ELLIPTIC.public_key().public_bytes(forms.Encoding.OpenSSH, forms.PublicFormat.OpenSSH),
            "Ed25519",
        ),
        (verify, RAW.hex()[:-2], "not a public key"),
        (verify, "00" * 32, "weak"),
        (verify, "01" + "00" * 31, "weak"),
    ],
    ids=lambda value: "key" if isinstance(value, bytes) else None,
)
def test_a_wrong_key_is_named_and_never_shown(use, key, says):
    with pytest.raises(ValueError, match=says) as caught:
        use("{}", key)
    assert not isinstance(caught.value, SignatureError)
    assert max(map(len, str(caught.value).split())) < 20


@pytest.mark.parametrize("profile", ["jcs", "distribution"])
def test_an_amount_that_matches_only_once_rounded_is_not_verified(profile):
    signed = sign('{"amount":900000000000000}', KEY, profile=profile)
    edited = signed.replace(b"900000000000000", b"900000000000000.05")
    assert failure(edited, profile=profile).rule == "number-rounding"


@pytest.mark.parametrize("chunk_size", [3, 4096])
@pytest.mark.parametrize(
    "value", ["(a, b) -> int", {"value": GOOD}, [], {}, 0, False, " "], ids=str
)
def test_signing_overwrites_nothing_but_a_signature(value, chunk_size):
    text = json.dumps({"signature": value})
    with tuned(chunk_size), pytest.raises(jcs_check.CanonicalizationError, match="field="):
        sign(text, KEY)
    assert json.loads(sign(text, KEY, field="other"))["signature"] == value


@pytest.mark.parametrize("chunk_size", [3, 4096])
@pytest.mark.parametrize("value", [GOOD, "ed25519:TODO", "", None])
def test_an_earlier_signature_or_a_placeholder_is_replaced(value, chunk_size):
    with tuned(chunk_size):
        assert sign(json.dumps({"signature": value}), KEY) == sign("{}", KEY)


def test_reading_keys_never_touches_the_warning_filters(monkeypatch):
    """They are the whole program's, so no thread may swap them even for a moment."""
    filters, seen = warnings.filters, []
    for name in ("load_pem_private_key", "load_pem_public_key"):

        def load(*arguments, load=getattr(forms, name)):  # noqa: B008
            seen.append(warnings.filters is filters)
            return load(*arguments)

        monkeypatch.setattr(forms, name, load)
    verify(sign("{}", private_text(secret=b"sesame"), passphrase="sesame"), PEM)
    assert seen == [True] * 3


def test_a_signature_covers_just_the_correct_spellings_of_its_double():
    signed = sign('{"n":900000000000000.1}', KEY)
    for digits in (b".12", b".125"):
        verify(signed.replace(b".1,", digits + b","), PUBLIC)
    assert failure(signed.replace(b".1,", b".11,")).rule == "number-rounding"


@pytest.mark.parametrize("text", ["[]", "1", '"{"'])
def test_only_an_object_carries_a_signature(text):
    assert "only an object" in failure(text).message


def test_a_document_of_many_chunks_is_signed_whole():
    value = {"a": list(range(50))}
    with tuned(3):
        signed = sign(json.dumps(value), KEY)
    assert json.loads(signed)["signature"] == signature_of(rfc8785.dumps(value))


def test_a_signature_that_passes_a_limit_is_not_written():
    with pytest.raises(jcs_check.CanonicalizationError, match="limit"):
        sign("{}", KEY, max_string_bytes=50)


@pytest.mark.parametrize("part", [{"select": "/a"}, {"omit": "/a"}])
def test_a_part_of_a_document_is_never_signed(part):
    with pytest.raises(ValueError, match="select and omit"):
        sign('{"a":{}}', KEY, **part)


@pytest.mark.parametrize(
    "point",
    [
        "ec" + "ff" * 30 + "7f",  # of order 2
        "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",  # of order 8
        "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a",
        "00" * 31 + "80",  # with the sign bit
        "ed" + "ff" * 30 + "7f",  # zero, written as the prime
    ],
)
def test_every_key_of_small_order_is_refused(point):
    for key in (point, ed25519.Ed25519PublicKey.from_public_bytes(bytes.fromhex(point))):
        with pytest.raises(ValueError, match="weak"):
            verify("{}", key)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (f"-----BEGIN OTHER-----\n{RAW.hex()}\n-----END OTHER-----", "not a public key"),
        ("ssh-dss AAAAB3NzaC1kc3M=", "DSA"),
    ],
)
def test_other_text_does_not_pass_for_a_key(text, says):
    with pytest.raises(ValueError, match=says):
        verify("{}", text)
