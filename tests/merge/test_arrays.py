"""What a merge makes of arrays. A string of letters stands for an array of one-letter strings."""

from contextlib import closing

import pytest
from merging import Conflicted, merged

from jcs_check.compare.identity import USUAL_IDENTITIES
from jcs_check.compare.value_store import ValueStore
from jcs_check.merge import by_lines
from jcs_check.options import make_options


def ids(*numbers, **members):
    return [{"id": number, **members} for number in numbers]


def port(number, is_open=False, proto="tcp"):
    return {"open": is_open, "port": number, "proto": proto}


def service(kind, name, public=False):
    return {"kind": kind, "name": name, "public": public}


def arrays(*rows):
    cases = [[list(each) if isinstance(each, str) else each for each in row] for row in rows]
    return [pytest.param(*case, id=str(number)) for number, case in enumerate(cases)]


A, B, C = ({"sku": name * 2, "price": ord(name), "stock": 0} for name in "abc")
SCHEMA = {"if": {"a": 1, "b": 2, "c": 3}, "then": {"d": 4, "e": 5, "f": 6}}


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "expected"),
    arrays(
        # Scalars with another between them, and neighbouring objects or arrays.
        ("abcd", "Xbcd", "abYd", "XbYd"),
        ([[1], [2], [3]], [[2], [3]], [[1], [3]], [[3]]),
        ([A, B], [A | {"stock": 1}, B], [A, C, B], [A | {"stock": 1}, C, B]),
        (ids(1, 2, 3, 4), ids(1, 4), ids(1, 2), ids(1)),
        (
            ids(1, 2, v=0),
            [*ids(1, v=1), *ids(2, v=0)],
            [*ids(1, v=0), *ids(2, v=1)],
            ids(1, 2, v=1),
        ),
        (
            [A, B],
            [A | {"price": 7}, B],
            [A, B | {"price": 7}],
            [A | {"price": 7}, B | {"price": 7}],
        ),
        # Inside one element: by its identity, or where a merge by lines is clean too.
        (ids(1, 2), ids(0) + ids(1, a=1) + ids(2), ids(1, b=2), ids(0) + ids(1, a=1, b=2)),
        (
            [{"a": 0, "m": 0, "z": 0}],
            [{"a": 1, "m": 0, "z": 0}],
            [{"a": 0, "m": 0, "z": 1}],
            [{"a": 1, "m": 0, "z": 1}],
        ),
        (
            [A, B],
            [A | {"price": 1}, B],
            [A | {"stock": 5}, B | {"stock": 6}],
            [A | {"price": 1, "stock": 5}, B | {"stock": 6}],
        ),
        (
            [SCHEMA],
            [SCHEMA | {"else": 1}],
            [SCHEMA | {"then": {"d": 4, "e": 0, "f": 6}}, 7],
            [SCHEMA | {"else": 1, "then": {"d": 4, "e": 0, "f": 6}}, 7],
        ),
        ([[1, 2, 3]], [[9, 2, 3]], [[1, 2, 8]], [[9, 2, 8]]),
        (
            [SCHEMA],
            [{"if": {"a": 0, "b": 2, "c": 3}, "then": {"d": 0, "e": 5, "f": 6}}],
            [SCHEMA | {"else": 1}],
            [{"if": {"a": 0, "b": 2, "c": 3}, "then": {"d": 0, "e": 5, "f": 6}, "else": 1}],
        ),
        # Moves.
        (ids(1, 2, 3), ids(2, 3, 1), ids(1, v=1) + ids(2, 3), ids(2, 3) + ids(1, v=1)),
        ("abcd", "bcda", "abcXd", "bcXda"),
        ("abcdef", "bacdef", "abcdfeX", "bacdfeX"),
        # Moves that do not cross: one between two others, and one within another.
        ("abcdefghijkl", "bacdefghijlk", "abcdegfhijkl", "bacdegfhijlk"),
        (ids(*"abcdefghijkl"), ids(*"bacdefghijlk"), ids(*"abcdegfhijkl"), ids(*"bacdegfhijlk")),
        (ids(*"abcdefgh"), ids(*"bcdefgha"), ids(*"abcedfgh"), ids(*"bcedfgha")),
        # The same edit on both sides counts once.
        ("ab", "aXb", "aXbY", "aXbY"),
        ("abcd", "aXd", "aXdY", "aXdY"),
        ([1, 5, 0, 0, 0, 2], [1, 5, 0, 0, 2], [9, 5, 0, 0, 2], [9, 5, 0, 0, 2]),
        # Flags and tuples, where position and value agree.
        ([0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [1, 0, 0, 1]),
        ([1, 2, 3], [9, 2, 3], [1, 2, 9], [9, 2, 9]),
        # Distinct strings, where position conflicts.
        ("abcde", "Xabcd", "aYcde", "XaYcd"),
    ),
)
def test_a_clean_merge(base, ours, theirs, expected):
    assert merged(base, ours, theirs) == merged(base, theirs, ours) == expected


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    arrays(
        # Different additions at one place, and one element or identity at different places.
        ("a", "aX", "aY"),
        ("a", "aX", "aXY"),
        ("abc", "Xabc", "abcX"),
        ("abc", "abX", "Xabc"),
        ([A], [A | {"stock": 1}, B], [A, C]),
        (ids(1), ids(1) + ids(9, n=1), ids(1) + ids(9, n=2)),
        (ids(1, 2, 3), ids(9, 1, 2, 3), ids(1, 2, 3) + ids(9, n=1)),
        ([A, B, C], [{"sku": "z", "price": 1}, A, B, C], [A, B, C, {"sku": "z", "price": 2}]),
        ([A, B, C], [A, B, C, {"sku": "z"}], [{"sku": "z", "stock": 0}, A, B, C]),
        (
            ids(1, to=1) + ids(2, to=2),
            ids(8, to=3) + ids(1, to=1) + ids(2, to=2),
            ids(1, to=1) + ids(2, to=2) + ids(9, to=3),
        ),
        ("abcd", "Xbcd", "abcX"),
        # One side removes what the other changes or moves.
        ("abc", "ac", "aXc"),
        ("abc", "aXYc", "ac"),
        (ids(1, 2), ids(2), ids(1, v=1) + ids(2)),
        ("pqrst", "qrstp", "qrst"),
        ([0, 1, 2, 0, 3, 4], [1, 2, 0, 3, 4, 0], [1, 2, 0, 3, 4]),
        ("abcd", "bacd", "acd"),
        ("abcd", "bacd", "bcd"),
        (ids(1, 2, 3), ids(2, 3), ids(2, 3, 1)),
        (ids(1, 2, 3), ids(1, 3), ids(2, 1, 3)),
        ([A, B, C], [B, C, A], [A | {"stock": 1}, B, C]),
        # Neighbouring scalars may belong together.
        (["pytest", "--cov", "-q"], ["pytest", "-q"], ["pytest", "--cov", "src", "-q"]),
        ("abcd", "aXcd", "abYd"),
        ("abcd", "acd", "abd"),
        ([1, 4, 0], [2, 0, 0], [1, 4, 1]),
        # Nothing says that a record is still the same one, and git would conflict.
        (
            [port(80), port(53, proto="udp")],
            [port(22), port(53, proto="udp")],
            [port(80, True), port(53, proto="udp")],
        ),
        (
            [service("Job", "web"), service("Pod", "web"), service("Pod", "docs")],
            [service("Job", "web"), service("Pod", "web"), service("Pod", "docs", True)],
            [service("Job", "web"), service("Pod", "web"), service("Pod", "db")],
        ),
        (ids(1, v=0, w=0), ids(2, v=0, w=0), ids(1, v=1, w=0)),
        ([A, B, C], [A, B, {"sku": "z", "price": 1, "stock": 0}], [A, B, C | {"stock": 1}]),
        ([[1, 2, 3]], [[7, 8, 3]], [[1, 2, 3, 4]]),
        # A merge by lines is clean, but has an element twice.
        ([["a", "b", "c", "d"]], [["X", "a", "b", "c", "d"]], [["a", "b", "c", "X", "d"]]),
        # The order would be a guess.
        ("abc", "bca", "cab"),
        (ids(*range(8)), ids(0, 2, 3, 4, 1, 5, 6, 7), ids(0, 1, 2, 6, 3, 4, 5, 7)),
        (ids(1, 2, 3), ids(2, 1, 3), ids(1, 9, 2, 3)),
        ("abcde", "bacde", "bcdea"),
        ("abcde", "bcade", "bcdea"),
        ("pqrs", "qrps", "pqsr"),
        ("abcd", "bacd", "aXbcd"),
        ("abcdefg", "cdefgab", "aXbcdefg"),
        ("abcd", "aXd", "abYcd"),
        ("abcd", "ad", "abYcd"),
        ("abcd", "bcda", "Xbcd"),
        # It depends on which of the equal elements was meant.
        ([0, 0, 0], [0, 0], [0, 1, 0, 0]),
        ([0, 0, 0], [0, 0], [1, 0, 0]),
        ("aba", "ab", "aab"),
        # Position and value disagree.
        ("abcd", "abbd", "acdb"),
        ([1, 2, 3, 4], [0, 1, 2, 3], [1, 9, 3, 4]),
        ([1, 2, 3, 4, 5, {}], [0, 1, 2, 3, 4, {}], [1, 9, 3, 4, 5, {}]),
        ([1, 2, 3, 4], [2, 1, 3, 4], [1, 9, 3, 4]),
    ),
)
def test_a_conflict_that_leaves_each_side_as_it_was(base, ours, theirs):
    for sides in ((ours, theirs), (theirs, ours)):
        result = merged(base, *sides)
        assert (type(result), result) == (Conflicted, sides)


def test_a_shift_against_a_change_is_a_conflict_though_the_lengths_agree():
    result = merged([1, 2, 3, {}], [0, 1, 2, {}], [1, 9, 3, {}])
    assert (type(result), result) == (Conflicted, ([0, 1, 2, {}], [0, 1, 9, 3, {}]))


def wide(a=0, z=0):
    """A record whose two changing members are not on neighbouring lines."""
    return {"a": a, "m": 0, "z": z}


def named(names, **members):
    return [{"name": name, **members} for name in names]


@pytest.mark.parametrize("unordered", [[], ["all"]])
@pytest.mark.parametrize(
    ("one", "other"), [("x", "x"), ({"n": 3}, {"n": 3}), ({"n": 3, "v": 1}, {"n": 3, "v": 2})]
)
def test_an_addition_beside_a_record_that_both_touched_is_not_doubled(one, other, unordered):
    result = merged([wide()], [one, wide(a=1)], [wide(z=1), other], unordered)
    assert isinstance(result, Conflicted)


@pytest.mark.parametrize("unordered", [[], ["all"]])
def test_nor_is_one_that_the_lines_of_that_record_could_be_taken_for(unordered):
    one, two, three, new = ({"a": a, "m": 0, "n": 0, "z": 0} for a in (1, 2, 3, 9))
    ours, theirs = [one | {"m": 1}, new, two, three], [one | {"z": 1}, two, new, three]
    assert isinstance(merged([one, two, three], ours, theirs, unordered), Conflicted)


def test_keeping_one_side_of_a_conflict_does_not_double_what_both_added():
    assert merged(list("abcd"), list("xbcd"), list("bcdx")) == (list("xbcd"), list("bcdx"))


@pytest.mark.parametrize("unordered", [[], ["all"]])
def test_a_removed_record_does_not_come_back_under_a_new_name(unordered):
    bob, eve = {"name": "bob", "ssh": "K1"}, {"name": "eve", "ssh": "K2"}
    robert, stranger = bob | {"name": "robert"}, {"name": "robert", "ssh": "K3"}
    assert merged([bob, eve], [eve, robert], [eve], unordered) == ([eve, robert], [eve])
    assert merged([bob, eve], [eve, stranger], [eve], unordered) == [eve, stranger]


@pytest.mark.parametrize("identity", [[], ["=name"]])
def test_a_rename_is_known_by_all_other_members_if_no_record_shares_them(identity):
    old, others = named("a", on=True), named("bc", on=False)
    sides = old + others, named("x", on=True) + others, others
    assert isinstance(merged(*sides, identity=identity), Conflicted)
    assert merged(others, named("xc", on=False), others[1:]) == named("xc", on=False)


def test_a_rename_that_both_made_leaves_a_similar_addition_alone():
    a, c, e = named("ace", v=1)
    old, new = named("b", v=2) + named("b", v=3)
    assert merged([a, old], [c, old, e], [c, new]) == [c, new, e]


@pytest.mark.parametrize("unordered", [[], ["all"]])
def test_a_change_does_not_land_on_the_new_sibling_of_its_record(unordered):
    old = {"host": "a", "port": 80, "proto": "tcp", "tls": False}
    ours, theirs = [old | {"port": 8080}, old | {"host": "b"}], [old | {"tls": True}]
    assert merged([old], ours, theirs, unordered) == (ours, theirs)


def test_nor_on_a_new_sibling_that_is_more_like_the_old_record():
    ann = {"admin": False, "group": "dev", "login": "ann", "shell": "sh", "sudo": False}
    ours, theirs = [ann | {"admin": True}, ann | {"login": "bob"}], [ann | {"sudo": True}]
    assert merged([ann], ours, theirs) == (ours, theirs)


def test_nor_on_the_record_that_it_changed_places_with():
    a, b = ({"host": host, "port": ord(host), "proto": "tcp", "tls": False} for host in "ab")
    ours, theirs = [a | {"host": "b"}, a | {"port": 1}], [a | {"tls": True}, b]
    assert merged([a, b], ours, theirs) == (ours, theirs)
    swapped = [b | {"a": 1}, a | {"a": 1}]
    assert merged([a, b], swapped, theirs) == (swapped, theirs)


@pytest.mark.parametrize("flags", [(False, True), (None, True), (False, None)])
def test_records_that_exchange_a_flag_have_not_changed_places(flags):
    def hosts(enabled, verbose=None):
        return [{"enabled": flags[h == enabled], "host": h, "verbose": h == verbose} for h in "ab"]

    assert merged(hosts("b"), hosts("a"), hosts("b", "a")) == hosts("a", "a")


def test_a_placeholder_gives_its_array_no_length_to_go_by():
    a, b, c, x, y = ({"p": letter} for letter in "abcxy")
    base = merged([a, b, c], [a, b | {"v": 1}, c], [a, c], ancestors=True)
    assert merged(base, [x, a, c], [a, c, y]) == [x, a, c, y]
    assert merged(base, [a, c], [a, c, b]) == ([a, c], [a, c, b])


def test_new_rows_that_share_a_string_are_not_taken_for_one():
    old, pull, push = ["npm", "ci"], ["git", "pull"], ["git", "push"]
    assert merged([old], [pull, old], [old, push]) == [pull, old, push]


def test_a_row_that_was_changed_and_moved_is_known_by_a_distinct_cell():
    assert isinstance(
        merged([[10, 0], [11, 0], [12, 0]], [[12, 0]], [[12, 0], [11, 1]]), Conflicted
    )
    a, b, c = ["a", 0], ["b", 0], ["c", 1]
    assert isinstance(merged([a, b, c], [["b", 7], a, c], [a, c, ["b", 5]]), Conflicted)
    assert isinstance(merged([a, b, c], [a, c], [["b", 5], a, c]), Conflicted)
    assert merged([a, b, c], [a, c], [["d", 0], a, b, c]) == [["d", 0], a, c]


@pytest.mark.parametrize(("ours", "theirs", "expected"), [("cb", "ad", "cd"), ("ac", "abd", "acd")])
def test_a_record_in_the_place_of_another_keeps_that_place(ours, theirs, expected):
    assert merged(named("ab"), named(ours), named(theirs)) == named(expected)


@pytest.mark.parametrize("count", [49, 50, 51])
def test_neighbouring_scalars_conflict_however_many_were_changed(count):
    base = [f"s{number}" for number in range(count + 1)]
    ours = [*map(str.upper, base[:-1]), base[-1]]
    assert isinstance(merged(base, ours, [*base[:-1], "last"]), Conflicted)


def test_a_raw_line_break_in_a_string_starts_no_line():
    with closing(ValueStore(make_options(profile="olpc"))) as store:
        assert by_lines.lines_of(store, ['"a\n\\"\nb"', "1"]) == [' "a\n\\"\nb",', " 1"]


@pytest.mark.parametrize(
    ("root", "unordered"), [(ids(1, 2, 3, v=0), []), ([{"v": 0}, "a", "b"], ["all"])]
)
def test_what_two_ancestors_dispute_is_not_taken_for_an_addition_elsewhere(root, unordered):
    changed, rest = root[0] | {"v": 1}, root[1:]
    base = merged(root, [changed, *rest], rest, unordered, ancestors=True)
    ours = [rest[0], changed, rest[1]]
    assert merged(base, ours, rest, unordered) == (ours, rest)
    with_a_stranger = [rest[0], {"id": 9}, rest[1]]
    assert merged(base, with_a_stranger, rest, unordered) == with_a_stranger


def test_a_disputed_record_is_known_by_its_identity_after_further_changes():
    base = merged(ids(1, 2, 3), ids(1, v=1) + ids(2, 3), ids(2, 3), ancestors=True)
    ours = ids(7, 2, 3) + ids(1, v=2)
    assert merged(base, ours, ids(7, 2, 3)) == (ours, ids(7, 2, 3))


def test_only_the_moves_that_cross_are_in_conflict():
    ours, theirs = ids(*"bcdeafghijlk"), ids(*"abdefgchijkl")
    assert merged(ids(*"abcdefghijkl"), ours, theirs) == (ours, ids(*"abdefgchijlk"))


def test_a_removed_record_that_looks_changed_and_moved_is_a_conflict():
    moved = A | {"stock": 1}
    assert merged([A, B, C], [B, C], [B, C, moved]) == ([B, C], [B, C, moved])
    assert merged([A, B, C], [B, C], [B, C, {"sku": "z"}]) == [B, C, {"sku": "z"}]


def side_by_side(records, **keywords):
    """The merge of two changes to neighbouring members of the first record."""
    sides = [[records[0] | {"y": y, "z": z}, *records[1:]] for y, z in [(0, 0), (1, 0), (0, 1)]]
    return merged(*sides, **keywords)


@pytest.mark.parametrize(
    ("records", "identity", "is_clean"),
    [
        *(([{name: 1}, {name: 2}], [], True) for name in USUAL_IDENTITIES),
        ([{"id": 1, "name": 1}, {"id": 1, "name": 2}], [], True),
        ([{"id": 1}, {"id": 1}], [], False),
        ([{"id": 1}, {"name": 2}], [], False),
        ([{"id": 1}, 2], [], False),
        ([{"id": [1]}, {"id": [2]}], [], False),
        ([{"sku": 1}, {"sku": 2}], [], False),
        ([{"sku": 1}, {"sku": 2}], ["=sku"], True),
        ([{"sku": 1}, {"sku": 2}], ["/**=sku"], True),
        ([{"sku": 1}, {"sku": 2}], ["/other=sku"], False),
        ([{"sku": 1}, {"sku": 2}], ["/**=no", "=sku"], True),
        ([{"😀": 1}, {"😀": 2}], ["=😀"], True),
        ([{"a": 1, "b": 1}, {"a": 1, "b": 2}, {"a": 1}], ["=a,b"], True),
        ([{"a": 1, "b": 1}, {"a": 1, "b": 2}], ["=a"], False),
        ([{"a": 1}, {"b": 2}], ["=a"], False),
        ([{"id": 1}, {"id": 2}], ["=no"], False),
    ],
    ids=ascii,
)
def test_only_a_record_with_an_identity_is_merged_inside(records, identity, is_clean):
    expected = [records[0] | {"y": 1, "z": 1}, *records[1:]]
    assert (side_by_side(records, identity=identity) == expected) == is_clean


def test_a_named_identity_overrules_a_likeness():
    base = ids(1, to=1) + ids(2, to=2)
    ours, theirs = ids(8, to=3), ids(9, to=3)
    assert merged(base, ours + base, base + theirs, identity=["=id"]) == ours + base + theirs


def test_many_touched_records_without_an_identity_merge_a_part_at_a_time():
    versions = [[{"a": a, "m": m, "z": z} for m in range(120)] for a in (0, 1) for z in (0, 1)]
    assert merged(*versions[:3]) == versions[3]


def test_lines_that_merge_into_broken_json_give_no_elements():
    with closing(ValueStore(make_options())) as store:
        assert by_lines.elements_of(store, ["{", '"b": 1,', '"a": 2', "}"]) == ['{"a":2,"b":1}']
        assert by_lines.elements_of(store, ["{", '"a": 1,', '"a": 2', "}"]) is None
        assert by_lines.elements_of(store, ["1", "2"]) is None


def test_flags_are_never_shifted():
    result = merged([0, 1, 1, 1, 1, 0, 0], [0, 0, 1, 1, 1, 0, 1], [0, 1, 0, 1, 1, 0, 0])
    assert isinstance(result, Conflicted) or result == [0, 0, 0, 1, 1, 0, 1]


def test_all_but_the_conflict_is_merged():
    assert merged(list("abcdef"), list("XabcPef"), list("abcQefY")) == (
        list("XabcPefY"),
        list("XabcQefY"),
    )


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "expected"),
    arrays(
        ("a", "aX", "aY", "aXY"),
        ("ab", "XabZ", "aYbX", "XaYbZ"),
        ("abc", "cba", "abcX", "cbaX"),
        ("abc", "cab", "bca", "abc"),
        ("abc", "bca", "bc", "bc"),
        ("abc", "bX", "bXc", "bX"),
        ([0, 1, 0], [1, 0], [0, 1, 0, 2], [1, 0, 2]),
        ([[1, 2], 3], [[2, 1], 3], [3], [3]),
        ([A], [A | {"price": 1}], [A | {"stock": 1}], [A | {"price": 1, "stock": 1}]),
        (
            [],
            [{"a": "x", "on": True}],
            [{"a": "y", "on": True}],
            [{"a": "x", "on": True}, {"a": "y", "on": True}],
        ),
        ([0], [0, 0], [0, 0, 0], [0, 0, 0]),
        ([], ids(1, v=0), ids(2, v=0), ids(1, 2, v=0)),
        (ids(1), ids(2, a=0), ids(3, b=0), ids(2, a=0) + ids(3, b=0)),
        (ids(1, 2), ids(2) + ids(1, a=0), ids(1, b=0) + ids(2), ids(2) + ids(1, a=0, b=0)),
        ([], [[1, 2]], [[2, 1], 3], [[1, 2], 3]),
        ([*ids(1, v=0), 7, 8], [7, 8, *ids(1, v=0)], [*ids(2, v=0), 7, 8], [*ids(2, v=0), 7, 8]),
        ([[1, 2, 3]], [[1, 2, 4]], [[1, 2, 3], [1, 2, 4]], [[1, 2, 4]]),
    ),
)
def test_an_unordered_array_keeps_both_sides_additions(base, ours, theirs, expected):
    assert merged(base, ours, theirs, ["all"]) == expected


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    arrays(
        ("ab", "bX", "bY"),
        ("ab", "bX", "b"),
        ([port(80)], [port(22)], [port(80, True)]),
        ([A], [A, {"sku": "z", "price": 1}], [A, {"sku": "z", "price": 2}]),
        (ids(1), ids(1) + ids(9, n=1), ids(1) + ids(9, n=2)),
        (ids(1, 2), ids(2), ids(1, v=1) + ids(2)),
    ),
)
def test_an_unordered_array_can_still_conflict(base, ours, theirs):
    result = merged(base, ours, theirs, [""])
    assert (type(result), result) == (Conflicted, (ours, theirs))


def test_an_id_that_one_side_changes_to_and_the_other_adds_is_a_conflict():
    result = merged(ids(1, v=0), ids(2, v=0), ids(1, v=0) + ids(2, v=5), [""])
    assert result == (ids(2, v=0), ids(2, v=5))


def test_in_an_unordered_array_only_the_rivals_are_in_the_conflict():
    ours, theirs = {"sku": "z", "price": 1}, {"sku": "z", "price": 2}
    assert merged([A], [ours, A, B], [A, theirs, C], [""]) == ([A, B, C, ours], [A, B, C, theirs])


@pytest.mark.parametrize(("pointer", "is_clean"), [("/1/tags", True), ("/0/tags", False)])
def test_an_index_in_a_pointer_counts_in_the_base(pointer, is_clean):
    def record(*tags):
        return [{"id": 2, "tags": list(tags)}]

    result = merged(ids(1) + record(), record("x") + ids(1), ids(1) + record("y"), [pointer])
    assert isinstance(result, Conflicted) != is_clean


@pytest.mark.parametrize(
    ("pointer", "is_clean"),
    [("/a/0/b", True), ("/*/*/b", True), ("all", True), ("/a", False), ("/a/1/b", False)],
)
def test_only_the_arrays_that_are_named_are_unordered(pointer, is_clean):
    sides = [{"a": [{"id": 1, "b": tags}]} for tags in ([], ["x"], ["y"])]
    assert isinstance(merged(*sides, [pointer]), Conflicted) != is_clean


@pytest.mark.parametrize("unordered", [[], ["all"]])
@pytest.mark.parametrize(
    ("base", "one", "other"),
    [
        ({"v": 0}, {"v": 1}, {"v": 2}),
        ({"v": 0}, {}, {"v": 2}),
        ({"host": "a"}, {"server": "a"}, {"address": "a"}),
        (ids(1, 2), ids(2), ids(1, v=1) + ids(2)),
        (0, 1, 2),
    ],
    ids=str,
)
def test_what_two_ancestors_dispute_is_settled_only_if_the_sides_agree(base, one, other, unordered):
    virtual_base = merged(base, one, other, unordered, ancestors=True)
    assert isinstance(merged(virtual_base, one, other, unordered), Conflicted)
    assert merged(virtual_base, one, one, unordered) == one


def test_beside_what_two_ancestors_dispute_records_keep_their_identity():
    one, other = ids(2, a=0, b=0), ids(1, v=1) + ids(2, a=0, b=0)
    virtual_base = merged(ids(1) + one, one, other, ancestors=True)
    assert merged(virtual_base, ids(2, a=1, b=0), ids(2, a=0, b=1)) == ids(2, a=1, b=1)
