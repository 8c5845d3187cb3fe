"""Replaces each key by a string that Python sorts in the wanted order.

The checker and the writer then compare plain strings, whatever the profile and `--key-order`.
"""

from __future__ import annotations

from jcs_check.options import Options, Steps
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.parser import END_MAP, KEY, START_MAP, Event
from jcs_check.tokenizer.path_tracker import PathTracker

_UNRANKED: tuple[dict[str, str], str] = ({}, "\0")


class SortKeyMapper:
    """`root` is where in the document the events start, if not at its top."""

    def __init__(self, options: Options, root: Steps = ()) -> None:
        self._order = options.profile.order
        self._rival = options.profile.rival_order
        self._telltales = self._order.telltales + (self._rival.telltales if self._rival else ())
        self._rules = options.key_order
        self._root = root
        # Whether some key might sort differently under the profile's rival order.
        self.may_be_ambiguous = False
        if self._rules:
            self._tracker = PathTracker()
            # For each open object, the prefix that ranks each listed name and that of the rest.
            self._open: list[tuple[dict[str, str], str]] = []
            self._ranks = [
                ({name: chr(rank) for rank, name in enumerate(names)}, chr(len(names)))
                for _, names in self._rules
            ]

    def apply(self, events: list[Event], batch: Batch) -> list[Event]:
        """`events` are the batch's, or a part of them."""
        if self._rules:
            return self._ranked(events)
        if batch.plain:
            return events
        # The text of a long key is not in its batch's segment, so there it proves nothing.
        if len(events) > 1 and not any(map(batch.segment.masked.__contains__, self._telltales)):
            return events
        return [
            (KEY, self._sort_key(event[1])) if event[0] is KEY and not event[1].isascii() else event
            for event in events
        ]

    def name_of(self, key: str) -> str:
        key = key[1:] if self._rules else key
        return key if key.isascii() else self._order.name_of(key)

    def names_of(self, keys: list[str]) -> list[str]:
        if not self._rules and all(map(str.isascii, keys)):
            return keys
        return list(map(self.name_of, keys))

    def disagrees(self, earlier: str, later: str) -> bool:
        """Whether the rival order would swap two neighbours."""
        return self._rival is not None and self._rival.sort_key(earlier) > self._rival.sort_key(
            later
        )

    def _sort_key(self, name: str) -> str:
        if self._rival and not self.may_be_ambiguous:
            self.may_be_ambiguous = self._rival.sort_key(name) != name
        return self._order.sort_key(name)

    def _ranked(self, events: list[Event]) -> list[Event]:
        ranked, followed = events.copy(), 0
        for index, (kind, name) in enumerate(events):
            if kind is KEY:
                listed, others = self._open[-1]
                key = name if name.isascii() else self._sort_key(name)
                ranked[index] = kind, listed.get(name, others) + key
            elif kind is START_MAP:
                self._tracker.follow(events[followed : index + 1])
                followed = index + 1
                self._open.append(self._ranks_here())
            elif kind is END_MAP:
                self._open.pop()
        self._tracker.follow(events[followed:])
        return ranked

    def _ranks_here(self) -> tuple[dict[str, str], str]:
        """The last rule that matches the object just opened."""
        depth = len(self._root) + len(self._tracker.steps) - 1
        for (pattern, _), ranks in zip(self._rules[::-1], self._ranks[::-1], strict=True):
            if len(pattern) == depth and all(
                wanted in ("*", step)
                for wanted, step in zip(pattern, [*self._root, *self._tracker.path()], strict=True)
            ):
                return ranks
        return _UNRANKED
