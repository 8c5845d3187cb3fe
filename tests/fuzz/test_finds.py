"""Every input on which the fuzzer has failed."""

import pytest
from fuzz.oracle import holds_invariants

FINDS = {
    "an escaped backslash outside a string is not part of a word": (b"[12\\\\34", "jcs", {}),
}


@pytest.mark.parametrize("chunk_size", range(1, 17))
@pytest.mark.parametrize("name", FINDS)
def test_a_find_stays_fixed(name, chunk_size):
    data, profile, options = FINDS[name]
    assert holds_invariants(data, chunk_size, profile, **{"repair": False, "indent": 0, **options})
