import pytest
from merging import Conflicted, merged

LIMITS = {"cpu": 1, "memory": 2, "disk": 3}


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        ({"a": 0, "z": 0}, {"a": 0}, {"a": 0, "z": 1}),
        ({"a": 0, "z": 0}, {"z": 0}, {"a": 1, "z": 0}),
        ({"a": 0, "z": 0}, {"a": 1}, {"z": 1}),
        ({}, {"a": {"x": 1}}, {"a": {"y": 1}}),
        ({"a": 0}, {"a": "1"}, {"a": 1}),
        ({"a": 0}, {"a": {"x": 1}}, {"a": {"y": 1}}),
        (0, [], {}),
        # Renamed differently, or renamed and removed.
        ({"host": "a.example"}, {"server": "a.example"}, {"address": "a.example"}),
        ({"on": True, "k": 1}, {"active": True, "k": 1}, {"run": True, "k": 1}),
        ({"host": "a.example", "k": 1}, {"server": "a.example", "k": 1}, {"k": 1}),
        # Each side replaced all the members with others.
        ({"auth": {"password": "p"}}, {"auth": {"token": "t"}}, {"auth": {"cert": "c"}}),
        ({"max": LIMITS}, {"limits": LIMITS | {"cpu": 9}}, {"quota": LIMITS | {"gpu": 1}}),
        ({"a": 1}, {"b": 2}, {"b": 2, "c": 3}),
    ],
    ids=str,
)
def test_a_conflict_leaves_each_side_as_it_was(base, ours, theirs):
    for sides in ((ours, theirs), (theirs, ours)):
        result = merged(base, *sides)
        assert (type(result), result) == (Conflicted, sides)


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "expected"),
    [
        ({"a": 5, "k": 1}, {"b": 5, "k": 1}, {"b": 5, "c": 5, "k": 1}, {"b": 5, "c": 5, "k": 1}),
        ({"a": 5, "k": 1}, {"b": 6, "k": 1}, {"c": 7, "k": 1}, {"b": 6, "c": 7, "k": 1}),
        ({"a": 5}, {"b": 6}, {}, {"b": 6}),
        ({}, {"b": 6}, {"c": 7}, {"b": 6, "c": 7}),
        ({"a": "x", "k": 1}, {"b": "x", "k": 1}, {"a": "x", "k": 2}, {"b": "x", "k": 2}),
    ],
    ids=str,
)
def test_not_every_removal_beside_an_addition_is_a_rival_rename(base, ours, theirs, expected):
    assert merged(base, ours, theirs) == merged(base, theirs, ours) == expected
