"""What a merge makes of arrays. A string of letters stands for an array of one-letter strings."""

import pytest
from merging import Conflicted, merged


def ids(*numbers, **members):
    return [{"id": number, **members} for number in numbers]


def staff(*people, team=1):
    return [{"who": who, "role": role, "team": team} for who, role in people]


def named(name, **members):
    return {"metadata": {"name": name}, **members}


def arrays(*rows):
    cases = [[list(each) if isinstance(each, str) else each for each in row] for row in rows]
    return [pytest.param(*case, id=str(number)) for number, case in enumerate(cases)]


A, B, C = ({"sku": name * 2, "price": ord(name), "stock": 0} for name in "abc")
SCHEMA = {"if": {"a": 1, "b": 2, "c": 3}, "then": {"d": 4, "e": 5, "f": 6}}


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "expected"),
    arrays(
        # Neighbours.
        ("abcd", "aXcd", "abYd", "aXYd"),
        ("abcd", "acd", "abd", "ad"),
        ("abc", "aXc", "abYc", "aXYc"),
        ("abc", "ac", "abXc", "aXc"),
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
        # Inside one element: by its id, by another distinct member, by likeness.
        (ids(1, 2), ids(0) + ids(1, a=1) + ids(2), ids(1, b=2), ids(0) + ids(1, a=1, b=2)),
        (
            [A, B, C],
            [A, B | {"price": 1}],
            [B | {"stock": 5}, C],
            [B | {"price": 1, "stock": 5}],
        ),
        ([{"a": 0, "b": 0}], [{"a": 1, "b": 0}], [{"a": 0, "b": 1}], [{"a": 1, "b": 1}]),
        ([[1, 2, 3]], [[9, 2, 3]], [[1, 2, 8]], [[9, 2, 8]]),
        (
            [SCHEMA],
            [{"if": {"a": 0, "b": 2, "c": 3}, "then": {"d": 0, "e": 5, "f": 6}}],
            [SCHEMA | {"else": 1}],
            [{"if": {"a": 0, "b": 2, "c": 3}, "then": {"d": 0, "e": 5, "f": 6}, "else": 1}],
        ),
        (
            [named("a", v=0), 7],
            [7, named("a", v=1)],
            [named("a", v=0, w=2), 7],
            [7, named("a", v=1, w=2)],
        ),
        ([["a", 0, 0], ["b", 0, 0]], [["b", 1, 0]], [["a", 0, 0], ["b", 0, 2]], [["b", 1, 2]]),
        (
            staff(("al", "dev"), ("cy", "ops")),
            staff(("al", "boss"), ("cy", "ops")),
            staff(("al", "dev"), ("cy", "ops"), team=2),
            staff(("al", "boss"), ("cy", "ops"), team=2),
        ),
        # Moves.
        (ids(1, 2, 3), ids(2, 3, 1), ids(1, v=1) + ids(2, 3), ids(2, 3) + ids(1, v=1)),
        ("abcd", "bcda", "abcXd", "bcXda"),
        ("abcdef", "bacdef", "abcdfeX", "bacdfeX"),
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
        ([named("a")], [named("z", v=1), named("a")], [named("a"), named("z", v=2)]),
        (ids(1, 2, 3), ids(9, 1, 2, 3), ids(1, 2, 3) + ids(9, n=1)),
        ([A, B, C], [{"sku": "z", "price": 1}, A, B, C], [A, B, C, {"sku": "z", "price": 2}]),
        (ids(1, 2, v=0), ids(9, 2, v=0), ids(1, 2, v=0) + ids(9, v=1)),
        # One side removes what the other changes or moves.
        ("abc", "ac", "aXc"),
        ("abc", "aXYc", "ac"),
        (ids(1, 2), ids(2), ids(1, v=1) + ids(2)),
        ("pqrst", "qrstp", "qrst"),
        ([0, 1, 2, 0, 3, 4], [1, 2, 0, 3, 4, 0], [1, 2, 0, 3, 4]),
        ("abcd", "bacd", "acd"),
        ("abcd", "bacd", "bcd"),
        ([["a", 1], ["b", 1], ["c", 1]], [["a", 1], ["c", 1]], [["b", 2], ["a", 1], ["c", 1]]),
        ([[1, 2], 7, 8, 9], [7, 8, 9], [7, 8, 9, [1, 2, 3]]),
        # A replaced record is not the old one changed.
        (
            staff(("al", "dev"), ("cy", "ops")),
            staff(("ed", "dev"), ("cy", "ops")),
            staff(("al", "boss"), ("cy", "ops")),
        ),
        (
            staff(("al", "dev"), ("cy", "ops"), ("di", "qa")),
            staff(("cy", "ops"), ("di", "qa"), ("ed", "dev")),
            [*staff(("al", "dev"), team=2), *staff(("cy", "ops"), ("di", "qa"))],
        ),
        (
            [{"user": "al", "role": "dev", "team": "a"}],
            [{"user": "ed", "role": "dev", "team": "a"}],
            [{"user": "al", "role": "boss", "team": "a"}],
        ),
        (
            [named("al", v=0, w=0), named("cy", v=0, w=0)],
            [named("ed", v=0, w=0), named("cy", v=0, w=0)],
            [named("al", v=1, w=0), named("cy", v=0, w=0)],
        ),
        ([["al", 1, "x"]], [["ed", 1, "x"]], [["al", 1, "y"]]),
        (ids(1, v=0, w=0), ids(2, v=0, w=0), ids(1, v=1, w=0)),
        ([A, B, C], [A, B, {"sku": "z", "price": 1, "stock": 0}], [A, B, C | {"stock": 1}]),
        ([[1, 2, 3]], [[7, 8, 3]], [[1, 2, 3, 4]]),
        (
            [{"host": "a", "user": "x", "port": 80}],
            [{"host": "b", "user": "y", "port": 80}],
            [{"host": "a", "user": "x", "port": 80, "tls": True}],
        ),
        (
            [{"host": "a", "on": True, "tls": True}],
            [{"host": "b", "on": True, "tls": True}],
            [{"host": "a", "on": True, "tls": False}],
        ),
        # The order would be a guess.
        ("abc", "bca", "cab"),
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
        ([1, 2, 3, 4], [2, 1, 3, 4], [1, 9, 3, 4]),
    ),
)
def test_a_conflict_that_leaves_each_side_as_it_was(base, ours, theirs):
    for sides in ((ours, theirs), (theirs, ours)):
        result = merged(base, *sides)
        assert (type(result), result) == (Conflicted, sides)


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    arrays(
        # Two members pair the records differently.
        (
            [{"id": 1, "name": "a"}, {"id": 2, "name": "b"}],
            [{"id": 1, "name": "b"}, {"id": 2, "name": "a"}],
            [{"id": 1, "name": "a", "x": 0}, {"id": 2, "name": "b"}],
        ),
        # Two new elements are as like the old one.
        ([[1, 2]], [[1, 2, 3], [1, 2, 4]], [[0, 1, 2]]),
    ),
)
def test_a_change_to_an_element_whose_match_is_a_guess_conflicts(base, ours, theirs):
    assert isinstance(merged(base, ours, theirs), Conflicted)
    assert merged(base, ours, [7, *base]) == [7, *ours]


def test_flags_are_never_shifted():
    result = merged([0, 1, 1, 1, 1, 0, 0], [0, 0, 1, 1, 1, 0, 1], [0, 1, 0, 1, 1, 0, 0])
    assert isinstance(result, Conflicted) or result == [0, 0, 0, 1, 1, 0, 1]


def test_all_but_the_conflict_is_merged():
    assert merged(list("abcde"), list("XabcPe"), list("acQeY")) == (list("XacPeY"), list("XacQeY"))


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "expected"),
    arrays(
        ("a", "aX", "aY", "aXY"),
        ("ab", "XabZ", "aYbX", "XaYbZ"),
        ("abc", "cba", "abcX", "cbaX"),
        ("abc", "cab", "bca", "abc"),
        ("abc", "bca", "bc", "bc"),
        ("ab", "bX", "b", "bX"),
        ("ab", "bX", "bXY", "bXY"),
        ([0, 1, 0], [1, 0, 2], [0, 1], [1, 0, 2]),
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


def test_a_disputed_element_does_not_draw_its_new_neighbours_into_the_conflict():
    base, ours = [*ids(1, v=0), 7, 8], [7, 8, 9, *ids(1, v=1)]
    result = merged(base, ours, [*ids(2, v=0), 7, 8], [""])
    assert result == ([*ids(1, v=1), 7, 8, 9], [*ids(2, v=0), 7, 8, 9])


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
