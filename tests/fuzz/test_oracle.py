import pytest
from fuzz.oracle import parse, same_value


@pytest.mark.parametrize(
    ("written", "fixed", "same"),
    [
        ("[9007199254740993]", "[9007199254740992]", False),
        ("[9007199254740993.0]", "[9007199254740992]", False),
        ("[99999999999999.99]", "[99999999999999.98]", False),
        ("[1e-400]", "[0]", False),
        ('{"a":1}', '{"a":true}', False),
        ('{"a":1}', '{"a":"1"}', False),
        ('{"b":-0.0,"a":1e2}', '{"a":100,"b":0}', True),
        ("[0.10000000000000001]", "[0.1]", True),
    ],
)
def test_the_oracle_sees_a_rounded_number(written, fixed, same):
    assert same_value(parse(written), parse(fixed)) == same
