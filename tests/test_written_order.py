"""`--no-sort-keys` keeps the order of members, and changes nothing else."""

import hashlib
import json
from pathlib import Path
from types import MappingProxyType

import pytest
from cryptography.hazmat.primitives.asymmetric import ed25519
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, randoms, texts, values, values_for, write_loosely
from support import PROFILES, PYTHON_PROFILES, examine, needs_git, outcome, rules_of, tuned

import jcs_check
from jcs_check import signing

budgets = st.sampled_from([1, 500, 10**7])
KEY = ed25519.Ed25519PrivateKey.from_private_bytes(bytes(range(32)))
UNSORTED, SORTED = '{"b":1,"a":2}', '{"a":2,"b":1}'


def in_order(text):
    return json.loads(text, object_pairs_hook=lambda pairs: ("object", pairs), strict=False)


def with_first(value, names):
    """The value with these keys at the top of every object."""
    if isinstance(value, list):
        return [with_first(each, names) for each in value]
    if not isinstance(value, dict):
        return value
    keys = [name for name in names if name in value] + list(value)
    return {key: with_first(value[key], names) for key in keys}


@pytest.mark.parametrize("profile", PYTHON_PROFILES)
@given(values(), randoms, chunk_sizes, budgets, st.sampled_from([(), ("b", "a")]))
def test_the_python_profiles_give_what_json_dumps_gives(profile, value, rng, size, budget, first):
    text = write_loosely(value, rng).replace("\r", "")
    value, arguments = json.loads(text), PYTHON_PROFILES[profile]
    wanted = with_first(value, first)
    options = {"profile": profile, "sort_keys": False}
    options["key_order"] = ["/**=" + ",".join(first)] if first else []
    compact = json.dumps(wanted, **arguments).encode()
    indented = json.dumps(wanted, **{**arguments, "separators": None}, indent=2).encode() + b"\n"
    line = json.dumps(value) + "\n"
    with tuned(size, budget, bulk=True):
        assert jcs_check.canonicalize(text, **options) == compact
        assert jcs_check.dumps(value, **options) == compact
        assert jcs_check.canonicalize(text, indent=2, **options) == indented
        assert jcs_check.canonicalize(line * 2, lines=True, **options) == (compact + b"\n") * 2
        assert not jcs_check.check(compact, **options)
        is_moved = in_order(compact) != in_order(text)
        assert ("key-order" in rules_of(jcs_check.check(text, **options))) == is_moved


@pytest.mark.parametrize("profile", PROFILES)
@given(st.data(), randoms, chunk_sizes, budgets, st.sampled_from([(), "b,a"]))
def test_a_duplicate_is_found_however_far_apart(profile, data, rng, size, budget, key_order):
    members = data.draw(st.dictionaries(texts, values_for(profile), min_size=1, max_size=8))
    pairs = [*members.items(), (rng.choice(list(members)), 0)]
    rng.shuffle(pairs)
    text = "{" + ",".join(f"{write_loosely(k, rng)}:{json.dumps(v)}" for k, v in pairs) + "}"
    with tuned(size, budget):
        findings, written = outcome(text, profile=profile, sort_keys=False, key_order=key_order)
    assert (rules_of(findings).count("duplicate-key"), written) == (1, None)


def test_only_a_named_key_is_out_of_order():
    findings, _ = examine('{"id":0,"z":1,"a":2,"name":3}', sort_keys=False, key_order="id,name")
    assert [finding.message for finding in findings] == ['"name" should come before "a"']


def test_no_order_is_ambiguous():
    assert not jcs_check.check('{"😀":1,"\ue000":2}', profile="manifest", sort_keys=False)


def test_a_mapping_has_its_own_order():
    assert jcs_check.dumps(MappingProxyType({"b": 1, "a": 2}), sort_keys=False) == UNSORTED.encode()


@pytest.mark.parametrize("budget", [1, 10**7])
def test_the_diff_moves_only_the_named_keys(cli, budget):
    text = b'{"z":{"y":1,"x":1},"m":1,"a":2,"id":3}'
    with tuned(3, budget):
        lines = cli("--diff", "--no-sort-keys", "--key-order=id", stdin=text).out.splitlines()
    assert [line for line in lines if line.endswith((b"below)", b"up)", b"down)"))] == [
        b'+  "id": 3,  (moved from below)',
        b'-  "id": 3  (moves up)',
    ]


def test_a_configuration_keeps_the_order_in_a_file_but_never_in_a_hash(cli, put):
    put(".jcs-check.toml", '[[overrides]]\nfiles = ["a.json"]\nsort-keys = false')
    kept, other = put("a.json", UNSORTED + " "), put("b.json", UNSORTED)
    assert cli("--fix", ".").status == 0
    assert (kept.read_text(), other.read_text()) == (UNSORTED, SORTED)
    assert cli("--print", kept).out == SORTED.encode()
    assert cli("--digest", kept).out.startswith(jcs_check.digest(SORTED).encode())
    assert cli("--print", "--no-sort-keys", kept).out == UNSORTED.encode()
    assert cli("--sort-keys", kept).status == 1
    assert cli(kept, other, tool="diff")[:2] == cli("--no-sort-keys", kept, other, tool="diff")[:2]
    assert cli(kept, other, tool="diff")[:2] == (0, b"")


def test_advice_in_python_is_python():
    expected = jcs_check.digest(UNSORTED, profile="python-spaced", sort_keys=False)
    with pytest.raises(ValueError, match="pass profile='python-spaced', sort_keys=False"):
        jcs_check.verify_hashes(UNSORTED, expect=expected)


def test_stored_hashes_may_cover_the_written_order(cli, put):
    stored = hashlib.sha256(UNSORTED.encode()).hexdigest()
    log = put("a.jsonl", f'{{"b":1,"hash":"{stored}","a":2}}\n' * 3)
    assert b"--no-sort-keys" in cli("--hash-at=/hash", log, tool="verify").out
    assert cli("--hash-at=/hash", "--no-sort-keys", log, tool="verify").status == 0


@needs_git
def test_such_a_file_is_merged_by_lines(cli, put):
    put(".jcs-check.toml", "sort-keys = false")
    text = '{\n"z": %d,\n"m": 0,\n"a": %d\n}\n'
    sides = [put(f"{n}.json", text % pair) for n, pair in enumerate([(0, 0), (1, 0), (0, 1)])]
    result = cli(*sides, tool="merge")
    assert (result.status, b"merging by lines" in result.err) == (0, True)
    assert sides[1].read_text() == text % (1, 1)


NAMES = st.sampled_from(["signature", "signatures", "sig", "size", "a", "z", '"', "", "é"])


@given(
    st.dictionaries(NAMES, st.dictionaries(NAMES, st.none(), max_size=2), max_size=4),
    NAMES,
    st.sampled_from(["ed25519", "jws"]),
    st.sampled_from(["jcs", "python-spaced"]),
    chunk_sizes,
)
def test_signing_keeps_the_order_and_covers_sorted_keys(value, field, scheme, profile, size):
    value = {key: None if key == field else item for key, item in value.items()}
    options = {"field": field, "scheme": scheme, "profile": profile}
    signature = json.loads(signing.sign(json.dumps(value), KEY, **options))[field]
    with tuned(size):
        signed = signing.sign(json.dumps(value), KEY, sort_keys=False, **options)
        assert in_order(signed) == in_order(json.dumps({**value, field: signature}))
        assert signing.sign(signed, KEY, sort_keys=False, **options) == signed
        signing.verify(signed, KEY.public_key(), **options)
        signing.verify(signed, KEY.public_key(), sort_keys=False, **options)


def test_named_keys_come_first_in_a_signed_file_that_verifies_everywhere():
    signed = signing.sign('{"z":0,"a":1,"id":2}', KEY, sort_keys=False, key_order="id")
    assert list(json.loads(signed)) == ["id", "z", "a", "signature"]
    signing.verify(signed, KEY.public_key())


@pytest.mark.parametrize(("flags", "warns"), [([], False), (["--key-order=a"], True)])
def test_a_fix_that_moves_no_key_does_not_break_package_json(cli, put, flags, warns):
    path = put("package.json", UNSORTED + " ")
    assert (b"can break" in cli("--no-sort-keys", *flags, path).err) == warns
    assert (b"order of its keys" in cli("--fix", "--no-sort-keys", *flags, path).err) == warns


def test_another_signers_entry_keeps_its_order():
    entry = '{"signature":"AA","protected":"e30"}'
    signed = signing.sign(f'{{"signatures":[{entry}],"a":1}}', KEY, scheme="jws", sort_keys=False)
    assert signed.startswith(f'{{"signatures":[{entry},'.encode())


@pytest.mark.parametrize(
    ("configuration", "flags", "notes"),
    [
        ("", ["--key-order=b"], [b"--no-sort-keys"]),
        ("", ["--key-order=a"], [b"--no-sort-keys"]),
        ("", ["--key-order=b", "--quiet"], []),
        ('key-order = "b"', [], [b"pass it --key-order b", b"--no-sort-keys"]),
        ('key-order = "a"', [], []),
        ('profile = "python-spaced"', [], [b"pass it --profile python-spaced"]),
        ('profile = "python-spaced"', ["--quiet"], []),
        ('profile = "python"', [], []),
        ('field = "sig"', ["--scheme=jws"], [b"pass it --scheme jws --field sig"]),
        ("sort-keys = false", [], []),
        ('key-order = "b"', ["--no-sort-keys"], []),
    ],
)
def test_what_a_verifier_needs_is_said_once_a_run(cli, put, configuration, flags, notes):
    put(".jcs-check.toml", configuration)
    cli("--new-key", "key", tool="sign")
    paths = [put(name, UNSORTED) for name in ("a.json", "b.json")]
    said = cli("--key=key", *flags, *paths, tool="sign").err.splitlines()
    said = [line for line in said if line.startswith(b"jcs-sign: ")]
    assert len(said) == len(notes)
    assert all(note in line for note, line in zip(notes, said, strict=True))
    assert b"sig" in Path("b.json").read_bytes()
