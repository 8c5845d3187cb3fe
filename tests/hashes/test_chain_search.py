"""`jcs-verify FILE` proposes the command that verifies a log, and a failure names what to add."""

import base64
import hashlib
import json
import shlex

import pytest
import rfc8785
from hypothesis import given
from hypothesis import strategies as st
from support import PYTHON_PROFILES, posix_only, spy

from jcs_check.hashes import search_budget

pytestmark = posix_only  # a command is quoted for the system's shell, and is split here as sh would

WRITERS = [rfc8785.dumps] + [
    lambda value, options={"sort_keys": sorts, **arguments}: json.dumps(value, **options).encode()
    for arguments in PYTHON_PROFILES.values()
    for sorts in (True, False)
]
SPELLINGS = [
    lambda digest, _: digest.hex(),
    lambda digest, name: f"{name}:{digest.hex()}",
    lambda digest, _: base64.b64encode(digest).decode(),
]


def chained(bodies, write=WRITERS[0], spell=SPELLINGS[0], algorithm="sha256", **shape):
    records, link = [], shape.get("first", "")
    for body in bodies:
        record = {**body, "the prev": link}
        hashed = body if shape.get("omits_link") else record
        prefix = (link or "").encode() if shape.get("prepends") else b""
        link = spell(hashlib.new(algorithm, prefix + write(hashed)).digest(), algorithm)
        records.append({**record, **({} if shape.get("links_only") else {"h/h": link})})
        records[-1] |= shape.get("unhashed", {})
    return records


def numbered(count):
    return [{"n": n, "a": "x"} for n in range(count)]


def as_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.fixture
def propose(cli, put):
    """Gives all that is said of a text, and the arguments of the command, if there is one."""

    def run(text, name="a.jsonl", *options):
        result = cli(*options, put(name, text), tool="verify")
        assert result[:2] == (2, b"")
        said = result.err.decode()
        last = said.splitlines()[-1]
        return said, shlex.split(last)[1:] if last.startswith("jcs-verify ") else None

    return run


bodies = st.dictionaries(
    st.sampled_from(["z", "a", "é"]), st.sampled_from([1, 1.0, 1e-7, "é", "<", None, "ab" * 32])
)
PLACES = {
    "a.jsonl": as_lines,
    "a log": as_lines,
    "root.json": lambda records: json.dumps(records, indent=1),
    "in.jsonl": lambda records: json.dumps({"tags": [1], "log": records, "more": [{}]}, indent=1),
}


@given(
    st.lists(bodies, min_size=2, max_size=5),
    st.sampled_from(WRITERS),
    st.sampled_from(SPELLINGS),
    st.sampled_from(["sha256", "sha256", "sha512", "sha3_256", "blake2b", "sha1"]),
    st.fixed_dictionaries(
        {"prepends": st.booleans(), "omits_link": st.booleans(), "links_only": st.booleans()},
        optional={"first": st.sampled_from([None, "GENESIS"]), "unhashed": st.just({"sig": 1})},
    ),
    st.sampled_from(list(PLACES)),
)
def test_the_proposed_command_verifies_a_log_and_no_edit_of_it(
    cli, put, propose, values, write, spell, algorithm, shape, name
):
    values = [{"n": n, **body} for n, body in enumerate(values)]
    records = chained(values, write, spell, algorithm, **shape)
    _, command = propose(PLACES[name](records), name)
    assert cli(*command, tool="verify").status == 0
    for edited in ([{**records[0], "n": -1}, *records[1:]], [records[1], records[0], *records[2:]]):
        put(name, PLACES[name](edited))
        assert cli(*command, tool="verify").status == 1


CHAIN = ["--hash-at", "/h~1h", "--link-at", "/the prev"]


def test_the_fewest_options_are_proposed(propose):
    said, command = propose(as_lines(chained(numbered(3))))
    assert (command, "verify 3 of the 3 records" in said) == ([*CHAIN, "a.jsonl"], True)


def test_a_late_record_tells_the_profiles_apart(propose):
    values = [*numbered(300), {"n": 1.0}, *numbered(1), {"n": "é"}]
    _, command = propose(as_lines(chained(values, WRITERS[3])))
    assert command == [*CHAIN, "--profile", "python-utf8", "a.jsonl"]


def test_the_options_that_were_given_stay(propose):
    _, command = propose(as_lines(chained(numbered(2))), "a.log", "--lines", "--profile=matrix")
    assert command == ["--lines", "--profile=matrix", *CHAIN, "a.log"]


def test_one_record_may_have_a_prepended_link(propose):
    (record,) = chained(numbered(1), first="0" * 64, prepends=True)
    assert propose(json.dumps(record), "a.json")[1] == [*CHAIN, "--prepend-link", "a.json"]


@pytest.mark.parametrize("order", [[0, 2, 1, 3], [3, 2, 1, 0], [2, 0, 3, 1]])
def test_the_command_for_a_shuffled_log_checks_the_links(propose, order):
    records = chained(numbered(4))
    said, command = propose(as_lines(records[index] for index in order))
    assert (command, "verify 1 of the 4" in said) == ([*CHAIN, "a.jsonl"], True)


def test_an_edited_first_record_does_not_end_the_search(propose):
    first, *others = chained(numbered(3))
    said, command = propose(as_lines([{**first, "n": 9}, *others]))
    assert (command, "verify 2 of the 3" in said) == ([*CHAIN, "a.jsonl"], True)


def test_a_member_that_is_left_unchecked_is_named(cli, propose):
    *others, last = chained(numbered(3))
    said, command = propose(as_lines([*others, {**last, "admin": True}]))
    assert ("leave /admin unchecked" in said, command[-3:-1]) == (True, ["--omit", "/admin"])
    assert b"leave /admin unchecked" in cli(*CHAIN, "a.jsonl", tool="verify").out


@pytest.mark.parametrize("prepends", [False, True])
@pytest.mark.parametrize("kept", [[0, 2], [0, 2, 4], [0, 1, *[1] * 7, 2]])
def test_links_are_checked_though_records_are_missing_or_repeated(cli, propose, kept, prepends):
    records = chained(numbered(5), prepends=prepends)
    said, command = propose(as_lines(records[index] for index in kept))
    assert (command[:4], "will fail" in said, cli(*command, tool="verify").status) == (
        CHAIN,
        True,
        1,
    )


@pytest.mark.parametrize(
    "member",
    [{"parent_span": "ab" * 8}, {"preview": "ab" * 32}, {"prev": "0" * 64}, {"parent": "ab" * 32}],
)
def test_a_name_alone_makes_no_link(propose, member):
    bodies = [{**body, **member} for body in numbered(3)]
    records = [{**each, "h": hashlib.sha256(rfc8785.dumps(each)).hexdigest()} for each in bodies]
    assert propose(as_lines(records))[1] == ["--hash-at", "/h", "a.jsonl"]


def test_the_link_of_another_chain_is_not_taken(propose):
    bodies = [{"prev_state": f"{n + 1:064x}", "state": f"{n + 2:064x}"} for n in range(4)]
    records = [{**each, "h": hashlib.sha256(rfc8785.dumps(each)).hexdigest()} for each in bodies]
    assert propose(as_lines(records))[1] == ["--hash-at", "/h", "a.jsonl"]


def test_the_record_that_is_named_is_the_one_that_fails(cli, propose):
    records = chained(numbered(5), links_only=True)
    said, command = propose(as_lines(records[:2] + records[3:]))
    assert ("first for record 3," in said, b"a.jsonl:3:" in cli(*command, tool="verify").out) == (
        True,
        True,
    )
    assert "first for record 1," in propose(json.dumps([0, *chained(numbered(3))]), "a.json")[0]


def test_a_link_may_cover_the_own_hash_of_the_record_before(cli, propose):
    records = [{"n": 0}]
    for n in range(1, 4):
        records[-1]["h"] = hashlib.sha256(rfc8785.dumps(records[-1])).hexdigest()
        records.append({"n": n, "prev": hashlib.sha256(rfc8785.dumps(records[-1])).hexdigest()})
    said, command = propose(as_lines(records))
    assert (command, "3 of the 3 links" in said) == (["--link-at", "/prev", "a.jsonl"], True)
    assert "its own hash, at /h" in said
    assert "verify 2 of the 4" in propose(as_lines([{**records[0], "n": 9}, *records[1:]]))[0]
    _, command = propose(as_lines([*records[:3], {**records[3], "h": "ab" * 32}]))
    assert cli(*command, tool="verify").status == 1


@pytest.mark.parametrize("start", ["# a comment\n", '{"old":1}\n' * 6])
def test_the_search_gets_past_lines_that_have_no_hash(propose, start):
    said, command = propose(start + as_lines(chained(numbered(20))))
    assert (command, "first for record 1," in said) == ([*CHAIN, "a.jsonl"], True)


def test_a_default_that_was_typed_stays(propose):
    text = as_lines(chained(numbered(2), algorithm="md5"))
    assert propose(text, "a.jsonl", "--algorithm=sha256")[1] is None


def test_the_command_has_every_file(put, propose):
    text = as_lines(chained(numbered(2)))
    said, command = propose(text, "b.jsonl", put("a.jsonl", text))
    assert (command[-2:], "were not searched" in said) == (["a.jsonl", "b.jsonl"], True)


def test_a_signed_file_is_told_to_give_a_key(propose):
    assert "seems to be signed" in propose('{"signature":"ed25519:x"}', "a.json")[0]


def test_wrong_links_between_right_records_are_all_listed(cli, put):
    result = cli(*CHAIN, put("a.jsonl", as_lines(reversed(chained(numbered(4))))), tool="verify")
    assert (result.out.count(b"digest"), b"like that" in result.err) == (3, False)


@pytest.mark.parametrize(
    ("order", "says"), [([0, 1, 2, 3], "each equals"), ([0, 1, 3, 2], "2 did not equal")]
)
def test_with_no_options_found_the_stored_links_are_compared(propose, order, says):
    records = chained(numbered(4), write=lambda value: repr(value).encode())
    said, command = propose(as_lines(records[index] for index in order))
    assert (command, f"/the prev, {says} the stored /h~1h" in said) == (None, True)


@pytest.mark.parametrize(
    "text", [b"", b"\xff\xfe{\0}\0", b'{"a":', b"[1]", b'{"a":"%b"}' % (b"x" * (1 << 20))], ids=len
)
def test_a_file_without_a_record_is_said_to_have_none(propose, text):
    said, command = propose(text, "a.json")
    assert (command, "no record was found" in said) == (None, True)


def test_the_search_ends_with_its_budget(propose, monkeypatch):
    monkeypatch.setattr(search_budget, "BUDGET", 300_000_000)
    renderings = spy(monkeypatch, search_budget.SearchedDocument, "render")
    members = [{f"hash{n}": f"{record:032x}{n:032x}" for n in range(2000)} for record in range(3)]
    said, command = propose(as_lines(members))
    assert (command, "gave up" in said, len(renderings) < 100) == (None, True, True)


def test_a_name_cannot_act_on_the_terminal(propose):
    said, command = propose(as_lines(chained(numbered(2), unhashed={"\x1b[2J": 1})))
    assert (command, "\x1b" in said, "cannot be pasted" in said) == (None, False, True)


@pytest.mark.parametrize("count", [3, 30])
@pytest.mark.parametrize(
    ("options", "shown", "errors"),
    [
        (CHAIN, 1, lambda n: n),
        (CHAIN[2:], 1, lambda n: n - 1),
        (["--hash-at=/x", "--link-at=/y"], 2, lambda n: 2 * n - 1),
    ],
)
def test_what_every_record_fails_with_is_said_once(cli, put, count, options, shown, errors):
    path = put("a.jsonl", as_lines(chained(numbered(count), WRITERS[5])))
    result = cli(*options, path, tool="verify")
    assert (result.status, result.out.count(b"digest")) == (1, shown)
    assert b"%d digest errors like that, in %d records" % (errors(count), count) in result.err
    listed = cli(*options, "--format=json", path, tool="verify").out
    assert len(json.loads(listed)) == min(20, errors(count))


def test_failures_are_all_listed_if_some_record_is_right(cli, put):
    first, *others = chained(numbered(4))
    path = put("a.jsonl", as_lines([first, *({**record, "n": 9} for record in others)]))
    result = cli(*CHAIN, path, tool="verify")
    assert (result.out.count(b"digest"), b"like that" in result.err) == (3, False)


def test_own_hashes_alone_get_a_remark_on_the_order(cli, put):
    path = put("a.jsonl", as_lines(reversed(chained(numbered(3)))))
    assert b"could have been moved" in cli(*CHAIN[:2], path, tool="verify").out


def test_a_rotated_log_is_told_how_to_notice_a_missing_file(cli, put):
    first, _, last = (as_lines([record]) for record in chained(numbered(3)))
    apart = cli(*CHAIN, put("1.jsonl", first), put("3.jsonl", last), tool="verify")
    assert (apart.status, b"cat them in order" in apart.err) == (0, True)
    assert cli(*CHAIN, "--lines", "-", stdin=(first + last).encode(), tool="verify").status == 1
