import random
from unittest import mock

from hypothesis import given
from hypothesis import strategies as st

from jcs_check.compare import align

items = st.lists(st.integers(0, 3), max_size=12) | st.lists(st.integers(0, 30), max_size=30)


def longest_common(old, new):
    row = [0] * (len(new) + 1)
    for item in old:
        above = row.copy()
        for at, other in enumerate(new):
            row[at + 1] = above[at] + 1 if item == other else max(row[at], above[at + 1])
    return row[-1]


def applied(old, new, hunks):
    result = old.copy()
    for old_start, old_end, new_start, new_end in reversed(hunks):
        result[old_start:old_end] = new[new_start:new_end]
    return result


@given(items, items)
def test_hunks_turn_one_into_the_other_whatever_the_window(old, new):
    assert applied(old, new, align.hunks(old, new)) == new
    with mock.patch.object(align, "WINDOW", 2):
        assert applied(old, new, align.hunks(old, new)) == new


@given(st.permutations(range(12)), st.integers(0, 12))
def test_of_distinct_items_as_many_as_possible_stay(new, size):
    old = list(range(size))
    kept = size - sum(end - start for start, end, _, _ in align.hunks(old, new))
    assert kept == longest_common(old, new)


def test_among_equal_items_an_edit_concerns_the_last():
    assert align.hunks([5, 0, 0, 0, 6], [7, 5, 0, 0, 6, 8])[1] == (3, 4, 4, 4)


def test_many_scattered_changes_are_still_lined_up():
    old = list(range(20_000))
    new = old.copy()
    rng = random.Random(1)
    for _ in range(1000):
        new.insert(rng.randrange(len(new)), new.pop(rng.randrange(len(new))))
    assert sum(end - start for start, end, _, _ in align.hunks(old, new)) <= 1000
