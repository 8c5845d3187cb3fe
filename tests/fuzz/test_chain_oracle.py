from fuzz.chain_oracle import check_chain_input
from hypothesis import given
from hypothesis import strategies as st
from strategies import damage, randoms

LOG = b'{"h":"@H"}\n{"p":"@L","n":[1.0,{"h":0}],"h":"sha256:@H"}\r\n\n{"h":"@H","p":"@L"}'


@given(randoms, st.sampled_from([3, 100, 4096]))
def test_a_damaged_log_or_hash_gets_the_plain_verdict(rng, chunk_size):
    for data in (LOG, b"sha256:" + b"a" * 64, b"A" * 43 + b"="):
        assert check_chain_input(data, chunk_size)
        assert check_chain_input(damage(data, rng), chunk_size)
