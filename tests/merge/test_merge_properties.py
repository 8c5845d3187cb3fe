"""A clean merge keeps every change of both sides, invents none, and favours neither side.

Every value that an edit brings in is new, so the right result can be told by looking: each name,
string and id stands once in a document, and `facts` lists what a document says about each.
"""

import copy
import itertools
import json
import random

import pytest
from merging import Conflicted, merged
from support import EXAMPLES, all_large


class Author:
    """Writes and edits documents at random."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self._numbers = itertools.count(100)

    def value(self, depth):
        kind = self.rng.choice(["text", "object", "records", "texts"] if depth else ["text"])
        if kind == "text":
            return f"t{next(self._numbers)}"
        if kind == "object":
            return self.members(depth - 1)
        return [self.element(kind == "records", depth - 1) for _ in range(self.rng.randint(1, 6))]

    def members(self, depth):
        count = self.rng.randint(1, 3)
        return {f"k{next(self._numbers)}": self.value(depth) for _ in range(count)}

    def element(self, is_record, depth):
        return {"id": next(self._numbers), **self.members(depth)} if is_record else self.value(0)

    def edited(self, document):
        document = copy.deepcopy(document)
        for _ in range(self.rng.randint(1, 4)):
            self._edit(self.rng.choice(list(containers(document))))
        return document

    def _edit(self, container):
        rng, action = self.rng, self.rng.choice(["add", "remove", "change", "move"])
        if isinstance(container, dict):
            keys = sorted(container.keys() - {"id"})
            if action == "add" or not keys:
                container.update(self.members(1))
            elif action == "remove":
                del container[rng.choice(keys)]
            else:
                container[rng.choice(keys)] = self.value(0)
            return
        is_record = bool(container) and isinstance(container[0], dict)
        taken = container.pop(rng.randrange(len(container))) if container else None
        if taken is not None and action != "remove":
            container.insert(rng.randint(0, len(container)), taken)
        if action in ("add", "change"):
            container.insert(rng.randint(0, len(container)), self.element(is_record, 0))


def containers(value):
    if isinstance(value, dict | list):
        yield value
        for child in value.values() if isinstance(value, dict) else value:
            yield from containers(child)


def facts(value, with_order, path=()):
    """Pairs of a subject and what holds for it: a value, or which of two elements comes first."""
    if isinstance(value, dict):
        yield path, "object"
        for key, child in value.items():
            yield from facts(child, with_order, (*path, key))
    elif isinstance(value, list):
        yield path, "array"
        names = [str(each["id"]) if isinstance(each, dict) else each for each in value]
        assert len(set(names)) == len(names)
        for name, child in zip(names, value, strict=True):
            yield from facts(child, with_order, (*path, name))
        for first, second in itertools.combinations(names, 2) if with_order else ():
            yield (*path, frozenset([first, second])), first
    else:
        yield path, value


def assert_keeps_every_change(result, base, ours, theirs, with_order):
    got, old, one, other = (dict(facts(each, with_order)) for each in (result, base, ours, theirs))
    for subject in {*got, *old, *one, *other}:
        wanted = other.get(subject) if one.get(subject) == old.get(subject) else one.get(subject)
        if subject and isinstance(subject[-1], frozenset):
            # An order counts where all the versions that have both elements leave no doubt.
            said = [version[subject] for version in (old, one, other) if subject in version]
            if subject in got and len(said) == 3:
                assert got[subject] == wanted
            elif subject in got and len(said) == 2 and subject not in old:
                assert got[subject] == said[0] == said[1]
        else:
            assert got.get(subject) == wanted
            assert other.get(subject) in (wanted, old.get(subject))


@pytest.mark.parametrize("unordered", [[], ["all"]], ids=["ordered", "unordered"])
def test_a_clean_merge_keeps_every_change_and_invents_none(unordered):
    clean = 0
    for seed in range(5 * EXAMPLES):
        author = Author(seed)
        base = author.members(2)
        ours, theirs = author.edited(base), author.edited(base)
        result = merged(base, ours, theirs, unordered)
        swapped = merged(base, theirs, ours, unordered)
        assert isinstance(result, Conflicted) == isinstance(swapped, Conflicted), seed
        if isinstance(result, Conflicted):
            for version in result:  # neither choice has an element twice
                assert dict(facts(version, with_order=False))
            continue
        clean += 1
        assert_keeps_every_change(result, base, ours, theirs, with_order=not unordered)
        if unordered:
            assert dict(facts(result, False)) == dict(facts(swapped, False))
            in_base = dict(facts(base, with_order=True))
            assert all(
                fact in set(facts(swapped, True))
                for fact in facts(result, True)
                if fact[0] in in_base
            )
        else:
            assert result == swapped
    assert clean > EXAMPLES


def test_large_values_merge_as_small_ones_do():
    for seed in range(EXAMPLES):
        author = Author(seed)
        base = author.members(2)
        sides = base, author.edited(base), author.edited(base)
        expected = merged(*sides, ["all"][: seed % 2])
        with all_large(20):
            assert merged(*sides, ["all"][: seed % 2]) == expected


@pytest.mark.parametrize("unordered", [[], ["all"]], ids=["ordered", "unordered"])
def test_repeating_values_are_neither_lost_nor_invented(unordered):
    rng = random.Random(1)

    def edited(array):
        array = array.copy()
        for _ in range(rng.randint(1, 2)):
            at = rng.randint(0, len(array))
            array[at : at + rng.randint(0, 1)] = [rng.randrange(4)][: rng.randint(0, 1)]
        return array

    for _ in range(10 * EXAMPLES):
        base = [rng.randrange(3) for _ in range(rng.randint(0, 7))]
        ours, theirs = edited(base), edited(base)
        result, swapped = (
            merged(base, *sides, unordered) for sides in ((ours, theirs), (theirs, ours))
        )
        assert isinstance(result, Conflicted) == isinstance(swapped, Conflicted)
        if isinstance(result, Conflicted):
            continue
        assert sorted(result) == sorted(swapped) if unordered else result == swapped
        for value in range(4):
            old, one, other = (array.count(value) for array in (base, ours, theirs))
            fair = [one, other, one + other - old]  # the same edit on both sides counts once
            assert min(fair) <= result.count(value) <= max(fair), json.dumps(
                [base, ours, theirs, result]
            )
