"""Replaces each key by a string that Python sorts in the wanted order.

The checker and the writer then compare plain strings, whatever the profile and the options. One
rule gives the order: members are sorted by the `compared` part of their sort keys, and those that
tie stay as they are written. The whole sort key tells duplicates. For the keys c, b, a:

    options                        sort keys        compared     order
    none                           c   b   a        all of it    a b c
    --key-order b                  1c  0b  1a       all of it    b a c
    --key-order b --no-sort-keys   1c  0b  1a       the rank     b c a
    --no-sort-keys                 c   b   a        nothing      c b a
"""

from __future__ import annotations

from itertools import filterfalse

from jcs_check.findings.pointer import Steps
from jcs_check.findings.pointer_patterns import PointerPatterns
from jcs_check.options import Options
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, KEY, START_ARRAY, START_MAP, Event
from jcs_check.tokenizer.path_tracker import PathTracker

_UNRANKED: tuple[dict[str, str], str] = ({}, "\0")


class SortKeyMapper:
    r"""Maps the keys in events to sort keys, and sort keys back to names.

    Under `--key-order`, a sort key starts with one character for its rank: with `b,a`, the names
    b, a and c become "\0b", "\1a" and "\2c". Of several rules for one object the last counts.
    `root` is the path at which the events start.
    """

    def __init__(self, options: Options, root: Steps = ()) -> None:
        self._order = options.profile.order
        self.sorts_names = not options.keeps_written_order
        self._rival = options.profile.rival_order if self.sorts_names else None
        self._trigger_bytes = self._order.trigger_bytes + (
            self._rival.trigger_bytes if self._rival else ()
        )
        self._rules = options.key_order
        self.may_reorder = self.sorts_names or bool(self._rules)
        rank = slice(1 if self._rules else 0)
        self.compared = slice(None) if self.sorts_names else rank
        # Whether some key might sort differently under the profile's rival order.
        self.may_be_ambiguous = False
        if self._rules:
            self._tracker = PathTracker()
            self._root = PointerPatterns.at_root(pointer for pointer, _ in self._rules)
            for step in root:
                self._root = self._root.below(step)
            self._open: list[PointerPatterns] = []  # the rules, seen from each open container
            # For each rule, the prefix that ranks each listed name and that of the rest.
            self._ranks = [
                ({name: chr(rank) for rank, name in enumerate(names)}, chr(len(names)))
                for _, names in self._rules
            ]

    def apply(self, events: list[Event], batch: Batch) -> list[Event]:
        """Return the events with sort keys for keys. They are the batch's, or a part of them."""
        if self._rules:
            return self._ranked(events)
        if batch.plain:
            return events
        # The text of a long key is not in its batch's segment, so there it proves nothing.
        if len(events) > 1 and not self._may_change_keys(batch.segment.masked):
            return events
        names = {name for kind, name in events if kind is KEY}
        sort_keys = {name: self._sort_key(name) for name in filterfalse(str.isascii, names)}
        changed = {name: (KEY, key) for name, key in sort_keys.items() if key != name}
        if not changed:
            return events
        return [changed.get(event[1], event) if event[0] is KEY else event for event in events]

    def _may_change_keys(self, text: bytes) -> bool:
        """Return whether some name in this JSON text may differ from its sort key."""
        if text.isascii() and b"\\u" not in text:
            return False
        return any(map(text.__contains__, self._trigger_bytes))

    def name_of(self, key: str) -> str:
        """Return the name that a sort key stands for."""
        key = key[1:] if self._rules else key
        return key if key.isascii() else self._order.name_of(key)

    def names_of(self, keys: list[str]) -> list[str]:
        """Return the names that these sort keys stand for."""
        if not self._rules and all(map(str.isascii, keys)):
            return keys
        return list(map(self.name_of, keys))

    def indexes_in_order(self, keys: list[str]) -> list[int]:
        """Return the indexes of one object's sort keys, in the order of the output."""
        compared = keys if self.sorts_names else [key[self.compared] for key in keys]
        return sorted(range(len(keys)), key=compared.__getitem__)

    def disagrees(self, earlier: str, later: str) -> bool:
        """Return whether the profile's rival order would swap two neighbouring keys."""
        rival = self._rival
        return rival is not None and rival.sort_key(earlier) > rival.sort_key(later)

    def _sort_key(self, name: str) -> str:
        """Return the profile's sort key for a name, and note if the rival order's differs."""
        if self._rival and not self.may_be_ambiguous:
            self.may_be_ambiguous = self._rival.sort_key(name) != name
        return self._order.sort_key(name)

    def _ranked(self, events: list[Event]) -> list[Event]:
        """Return the events with sort keys that start with their rank under `--key-order`."""
        ranked, followed = events.copy(), 0
        for index, (kind, name) in enumerate(events):
            if kind is KEY:
                matches = self._open[-1].matches
                listed, others = self._ranks[matches[-1]] if matches else _UNRANKED
                key = name if name.isascii() else self._sort_key(name)
                ranked[index] = kind, listed.get(name, others) + key
            elif kind is END_MAP or kind is END_ARRAY:
                self._open.pop()
            elif kind is START_MAP or kind is START_ARRAY:
                place = self._open[-1] if self._open else self._root
                if self._open and place:  # elsewhere the path is of no interest
                    self._tracker.follow(events[followed : index + 1])
                    followed = index + 1
                    place = place.below(self._tracker.step_to_open_container())
                self._open.append(place)
        self._tracker.follow(events[followed:])
        return ranked
