"""Finds what is wrong with the keys of objects: their order, duplicates and ambiguous order.

Each open object keeps a dict of its keys. When together they pass the memory budget they move to
an external sort, and that object's duplicates come out of the merge when it closes. Events have no
offsets, so a key is known by its number: the document's first key is 1.

So `seen` is not all the keys of a large object, and its length counts nothing. And a `key` here is
a sort key, which `SortKeyMapper.name_of` turns back into the name.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from jcs_check.findings import rules
from jcs_check.findings.quoting import quote, shorten
from jcs_check.storage import spill
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_MAP, KEY, START_MAP
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.tokenizer.tally import Tally

# An open object: the number of each key in memory, its last key if all so far were in order,
# and whether they were and that is still watched.
Level = tuple[dict[str, int], str | spill.ParkedKey, bool]


class KeyChecker:
    """Is fed a document's batches in order, and adds the findings about keys to the tally."""

    def __init__(self, tally: Tally) -> None:
        self._sort_keys = SortKeyMapper(tally.options)
        self._tally = tally
        self._spool = tally.spool
        self._levels: list[Level] = [({}, "", True)]  # the first stands for the outside
        self._spilled: dict[int, spill.ExternalSorter] = {}  # by index in the levels
        self._sorters_budget = spill.MemoryBudget(1 / 8)  # the dicts have the most
        self._keys_passed = 0
        self._weight = 0  # at least what the keys in memory weigh

    def feed(self, batch: Batch) -> None:
        """Check the keys of the next batch."""
        events = self._sort_keys.apply(batch.events, batch)
        if batch.segment.has_only_arrays:
            return
        levels = self._levels
        closing_takes_work = bool(self._spilled) or self._sort_keys.may_be_ambiguous
        lists_disorder = self._tally.wants_fixable and not self._tally.is_full(rules.KEY_ORDER)
        unlisted = 0
        number = self._keys_passed
        # The hot loop: local names only, and no call for an event that is as it should be.
        a_key, start_map, end_map = KEY, START_MAP, END_MAP
        sorts_names, may_reorder = self._sort_keys.sorts_names, self._sort_keys.may_reorder
        compared = self._sort_keys.compared
        seen, last, in_order = levels.pop()
        for kind, key in events:
            if kind is a_key:
                number += 1
                if in_order and sorts_names and key > last:  # then it is new as well
                    seen[key] = number
                    last = key
                    continue
                if key in seen:
                    self._repeat(len(levels), key, number, seen[key])
                else:
                    seen[key] = number
                if not in_order:
                    continue
                ahead, last = str(last), key
                if key[compared] < ahead[compared]:
                    in_order = False
                    last = ""
                    if lists_disorder:
                        self._disorder(key, ahead, number)
                    else:
                        unlisted += 1
            elif kind is start_map:
                levels.append((seen, last, in_order))
                seen = {}
                last = ""
                in_order = may_reorder  # or else there is no order to watch
            elif kind is end_map:
                if closing_takes_work:
                    self._close(len(levels), seen)
                seen, last, in_order = levels.pop()
        levels.append((seen, last, in_order))

        self._tally.count(rules.KEY_ORDER, unlisted)
        keys, self._keys_passed = number - self._keys_passed, number
        text = len(events[0][1]) if keys == len(events) == 1 else 0  # a long key comes alone
        self._weight += keys * spill.ITEM_WEIGHT + 4 * (len(batch.segment.raw) + text)
        if self._weight > spill.BUDGET + len(levels) * spill.allowance():
            self._lighten()

    def finish(self) -> None:
        """Close the objects that an error left open, so that their duplicates are reported too."""
        while len(self._levels) > 1:
            seen, _, _ = self._levels.pop()
            self._close(len(self._levels), seen)

    def _quoted(self, key: str) -> str:
        """Return the name that a sort key stands for, as a message shows it."""
        return quote(self._sort_keys.name_of(shorten(key, 1000)))  # without copying a huge key

    def _disorder(self, key: str, ahead: str, number: int) -> None:
        """Report a key that should come before the one `ahead` of it."""
        message = ""
        if self._tally.needs_mark(rules.KEY_ORDER, number):
            message = f"{self._quoted(key)} should come before {self._quoted(ahead)}"
        self._tally.add_at_key(rules.KEY_ORDER, number, message)

    def _repeat(self, level: int, key: str, number: int, first: int) -> None:
        """Report a key that its object has already: now, or when the object closes."""
        if level in self._spilled:  # an even earlier use may be on disk
            self._spilled[level].add((key, number), spill.weight_of_keys([key]))
        else:
            self._duplicate(key, number, first)

    def _duplicate(self, key: str, number: int, first: int) -> None:
        """Report that the key of this number repeats the key of number `first`."""
        if self._tally.needs_mark(rules.DUPLICATE_KEY, number):
            message = f"{self._quoted(key)} already appears"
            self._tally.add_at_key(rules.DUPLICATE_KEY, number, message, repeats=first)
        else:
            self._tally.count(rules.DUPLICATE_KEY)

    def _lighten(self) -> None:
        """Weigh the keys in the dicts, and hand them to sorters unless they are still light."""
        weights = (spill.weight_of_keys(seen) for seen, _, _ in self._levels)
        heavy = {level: each for level, each in enumerate(weights) if each > spill.allowance()}
        self._weight = sum(heavy.values())
        if self._weight <= spill.BUDGET // 2:
            return
        self._weight = 0
        for level, weight in heavy.items():
            seen, last, in_order = self._levels[level]
            if level not in self._spilled:
                self._spilled[level] = spill.ExternalSorter(self._spool, self._sorters_budget)
            self._spilled[level].extend(_drained(seen), weight)
            if isinstance(last, str) and len(last) > spill.ParkedKey.LENGTH:
                self._levels[level] = seen, spill.ParkedKey(self._spool, last), in_order

    def _close(self, level: int, seen: dict[str, int]) -> None:
        """Report what only an object's sorted keys show: duplicates on disk, ambiguous order."""
        keys: Iterable[tuple[str, int]]
        if sorter := self._spilled.pop(level, None):
            weight = spill.weight_of_keys(seen)
            sorter.extend(_drained(seen), weight)
            keys = self._first_uses(sorter)
        elif self._sort_keys.may_be_ambiguous and not all(map(str.isascii, seen)):
            keys = sorted(seen.items())
        else:
            return
        watching, earlier = self._sort_keys.may_be_ambiguous, ""
        for key, number in keys:
            if watching and not key.isascii() and self._sort_keys.disagrees(earlier, key):
                message = (
                    f"{self._quoted(key)} comes after {self._quoted(earlier)} by code point but "
                    "before it in UTF-16, and implementations of this form use either"
                )
                self._tally.add_at_key(rules.AMBIGUOUS_ORDER, number, message)
                watching = False
            earlier = key

    def _first_uses(self, sorter: spill.ExternalSorter) -> Iterator[tuple[str, int]]:
        """Yield each distinct key with its number, in sorted order, and report the duplicates."""
        previous, first = None, 0
        for key, number in sorter:
            if key == previous:
                self._duplicate(key, number, first)
            else:
                previous, first = key, number
                yield key, number


def _drained(seen: dict[str, int]) -> Iterator[tuple[str, int]]:
    """Yield the keys of a dict with their numbers, and then empty it, to free its memory."""
    yield from seen.items()
    seen.clear()
