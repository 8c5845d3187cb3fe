import itertools

import pytest
from signing.other_signers import DOCUMENT, private, proof, public, verdict
from support import tuned

GOOD = proof()
CONTEXT = DOCUMENT["@context"]


def checked(value, *keys, document=DOCUMENT, **options):
    return verdict("data-integrity", {**document, "proof": value}, keys, **options)


@pytest.mark.parametrize(
    ("kind", "algorithm"), [("Ed25519", "EdDSA"), ("P-256", "ES256"), ("P-384", "ES384")]
)
def test_a_proof_covers_the_document_and_its_own_options(kind, algorithm):
    value = proof(algorithm=algorithm, key=private(kind), created="2020-01-01T00:00:00Z")
    assert checked(value, public(kind)) == "verified"
    later = {**value, "created": "2021-01-01T00:00:00Z"}
    assert "/proof: wrong signature" in checked(later, public(kind))


def test_each_proof_of_a_set_covers_the_document_without_any():
    proofs = [GOOD, proof(key=private(number=2))]
    assert checked(proofs, public(), public(number=2), threshold=2) == "verified"


def test_a_signature_that_starts_with_a_zero_byte_verifies():
    proofs = (proof(nonce=nonce) for nonce in itertools.count())
    assert checked(next(p for p in proofs if p["proofValue"].startswith("z1"))) == "verified"


@pytest.mark.parametrize("chunk_size", [3, 4096])
@pytest.mark.parametrize(
    ("signed", "present", "says"),
    [
        (CONTEXT, CONTEXT, "verified"),
        (CONTEXT, [*CONTEXT, "urn:later"], "verified"),
        ("urn:a", "urn:a", "verified"),
        ("urn:a", ["urn:a", "urn:later"], "verified"),
        (CONTEXT, ["urn:earlier", *CONTEXT], "does not start with"),
        (CONTEXT, CONTEXT[::-1], "does not start with"),
        (CONTEXT, CONTEXT[:1], "does not start with"),
        (CONTEXT, ["urn:a", {"x": True}], "does not start with"),
        ("urn:a", "urn:ab", "does not start with"),
        (CONTEXT, None, "does not start with"),
    ],
)
def test_contexts_may_only_be_appended(signed, present, says, chunk_size):
    body = {"1": {"@context": "inner"}, "z": 1}
    value = proof({**body, "@context": signed}, **{"@context": signed})
    with tuned(chunk_size):
        assert says in checked(value, document={**body, "@context": present} if present else body)


def test_without_a_context_in_the_proof_none_may_be_appended():
    assert "wrong" in checked(GOOD, document={**DOCUMENT, "@context": [*CONTEXT, "urn:later"]})


@pytest.mark.parametrize(
    ("value", "says"),
    [
        (proof(previousProof="urn:1"), "previousProof"),
        (proof(type="Ed25519Signature2020"), '"Ed25519Signature2020" is not supported'),
        (proof(cryptosuite="eddsa-rdfc-2022"), '"eddsa-rdfc-2022" is not supported'),
        (proof(cryptosuite="ecdsa-jcs-2019"), '"ecdsa-jcs-2019" signature suits none'),
        (proof(cryptosuite="ecdsa-jcs-2019"), "it needs a key of the kind P-256"),
        (proof(cryptosuite=[]), "malformed"),
        ({**GOOD, "proofValue": "u" + GOOD["proofValue"][1:]}, "Base58"),
        ({**GOOD, "proofValue": "z1" + GOOD["proofValue"][1:]}, "Base58"),
        ({**GOOD, "proofValue": GOOD["proofValue"][:-1] + "0"}, "Base58"),
        ({**GOOD, "proofValue": "z" + "2" * 1_000_000}, "Base58"),
        ({**GOOD, "proofValue": "z" + "2" * 1_100_000}, "limit /proof"),
        ({**GOOD, "proofValue": 1}, "malformed"),
        (None, "malformed"),
        ([[GOOD]], "malformed"),
        ([], "not signed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_proof_that_cannot_count_says_why(value, says):
    assert says in checked(value)


@pytest.mark.parametrize("name", ["created", "expires"])
@pytest.mark.parametrize(
    ("value", "is_a_date"),
    [
        ("2024-02-29T23:59:59Z", True),
        ("2000-02-29T00:00:00.123456789+14:00", True),
        ("2023-02-24T23:36:38", True),
        ("-12345-12-31T24:00:00Z", True),
        ("2023-02-29T00:00:00Z", False),
        ("1900-02-29T00:00:00Z", False),
        ("2023-04-31T00:00:00Z", False),
        ("2023-01-01", False),
        ("2023-01-01 00:00:00Z", False),
        ("2023-01-01T00:00:00Z\n", False),
        ("yesterday", False),
        (1700000000, False),
        (None, False),
    ],
)
def test_a_date_must_be_one(name, value, is_a_date):
    says = "verified" if is_a_date else f'"{name}" is no date'
    assert says in checked(proof(**{name: value}))
