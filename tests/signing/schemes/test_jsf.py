import json

import pytest
from signing.other_signers import DOCUMENT, jsf_signer, private, public, verdict
from support import tuned

GOOD = jsf_signer()
KEYS = [public(number=1), public(number=2)]


def checked(value, *keys, **options):
    return verdict("jsf", {**DOCUMENT, "signature": value}, keys, **options)


def signer(number, form, *earlier, **beside):
    return jsf_signer(key=private(number=number), place=lambda it: {form: [*earlier, it], **beside})


def test_a_vector_of_the_specification_verifies():
    key = {
        "kty": "EC",
        "crv": "P-256",
        "x": "6BKxpty8cI-exDzCkh-goU6dXq3MbcY0cd1LaAxiNrU",
        "y": "mCbcvUzm44j3Lt2b5BPyQloQ91tf2D2V-gzeUxWaUdg",
    }
    value = "0nJX_Ek5PRjV0mQN19E5Hcfdjf_T-I49E0AzJD6VYFq-3PxHXlF6cn52VfOZN9brFfURXV9INiYrB--9v4Ly1Q"
    document = {"now": "2019-02-10T11:23:06Z", "name": "Joe", "id": 2200063}
    document["signature"] = {"algorithm": "ES256", "value": value}
    assert verdict("jsf", document, json.dumps(key)) == "verified"


@pytest.mark.parametrize("chunk_size", [1, 7, 4096])
@pytest.mark.parametrize("document", [{}, {"a": 1}, {"z": {"signature": 1}}, DOCUMENT])
def test_a_signature_covers_its_own_object_wherever_that_sorts(document, chunk_size):
    value = jsf_signer(document, keyId="a")
    with tuned(chunk_size):
        assert verdict("jsf", {"signature": value, **document}) == "verified"
        assert "wrong" in verdict("jsf", {**document, "signature": {**value, "keyId": "b"}})


def test_signers_are_independent_and_cover_the_members_beside_their_array():
    both = [signer(1, "signers", extensions=["x"]), signer(2, "signers", extensions=["x"])]
    assert checked({"signers": both, "extensions": ["x"]}, *KEYS, threshold=2) == "verified"
    assert checked({"signers": both[1:], "extensions": ["x"]}, *KEYS) == "verified"
    assert "wrong" in checked({"signers": both, "extensions": ["y"]}, *KEYS)


def test_each_link_of_a_chain_covers_those_before_it():
    first = signer(1, "chain")
    second = signer(2, "chain", first)
    assert checked({"chain": [first, second]}, *KEYS, threshold=2) == "verified"
    assert "/signature/chain/0: wrong" in checked({"chain": [second]}, *KEYS)
    assert "wrong" in checked({"signers": [first, second]}, *KEYS)


@pytest.mark.parametrize(
    ("value", "says"),
    [
        (jsf_signer(excludes=["name"]), "excludes"),
        ({"signers": [signer(1, "signers", excludes=[])], "excludes": []}, "excludes"),
        ({"signers": [jsf_signer(place=lambda it: {"signers": [it]}, excludes=[])]}, "excludes"),
        (jsf_signer(algorithm="EdDSA"), 'not "EdDSA"'),
        ({**GOOD, "algorithm": "HS256"}, "HMAC"),
        ({**GOOD, "algorithm": None}, "malformed"),
        ({**GOOD, "value": GOOD["value"] + "=="}, "Base64url"),
        (jsf_signer(signers=[]), "one of"),
        ({"signers": [signer(1, "signers", chain=[])], "chain": []}, "one of"),
        ({"signers": GOOD}, "not an array"),
        ({"chain": ["value"]}, "malformed"),
        ({"chain": []}, "not signed"),
        ({"chain": [GOOD] * 101}, "limit"),
        (jsf_signer(more=[[0]] * 5000), "limit"),
        ({}, "malformed"),
        (["value"], "malformed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_signature_that_cannot_count_says_why(value, says):
    assert says in checked(value)


def test_a_tight_limit_on_strings_is_no_crash():
    document = {"signature": {"algorithm": "Ed25519", "value": "AA"}}
    assert "wrong" in verdict("jsf", document, max_string_bytes=10)
