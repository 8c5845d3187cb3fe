import pytest
from fuzz.signature_oracle import TARGETS, check_signature_input

INPUTS = [b"", b"null", b"1e2", b'""', b'"\xff"', b'"\\ud800"', b"[[]]", b'[{"alg":{}}]', b"{}"]


@pytest.mark.parametrize("profile", ["jcs", "olpc", "canonical-form"])
@pytest.mark.parametrize("data", INPUTS)
def test_a_value_of_any_type_in_any_place_fails_without_a_crash(data, profile):
    for target in range(TARGETS):
        check_signature_input(data, target, profile)
