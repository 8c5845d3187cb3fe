"""Works out which element of an array became which in a later version.

Elements are matched by equal value, records also by a member that identifies them, and what is
left between those by likeness, or at last by position. A match that could be wrong is marked as a
guess. That is good enough for a diff, but a merge must not rest on it.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, compress, count, islice

from jcs_check.compare import align
from jcs_check.compare.align import Hunk
from jcs_check.compare.identity import Kinship, RecordIdentities
from jcs_check.compare.likeness import ALIKE, Likeness
from jcs_check.compare.record_fields import is_record
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_container

PEERS = 200  # how many unchanged records help to tell which members are distinct
_MOST_BY_LIKENESS = 32  # of each side, since each old element is compared with each new one
_MUCH_ALIKE = 0.75


class Matching:
    """The changes between two versions of an array, by the indexes of their elements.

    An element that is in neither `changed` nor `hunks` has stayed as it was. `peers` are further
    elements of the array, for when `old` and `new` are only a part of it.
    """

    def __init__(
        self,
        store: ValueStore,
        old: list[Value],
        new: list[Value],
        *,
        is_unordered: bool = False,
        peers: Sequence[Value] = (),
    ) -> None:
        # For each element that was changed in its place: its old index, and its new one.
        self.changed: dict[int, int] = {}
        # The same for each that went to another place, changed or not. Both lie in hunks.
        self.moved: dict[int, int] = {}
        # Where elements were taken out and put in.
        self.hunks: list[Hunk] = []
        # The old indexes in `changed` and `moved` whose match is a guess.
        self.guesses: set[int] = set()

        self._store, self._old, self._new, self._peers = store, old, new, peers
        self._likeness = Likeness(store)
        self._old_counts, self._new_counts = Counter(old), Counter(new)
        self._old_only = _records_only_in(old, self._old_counts, self._new_counts)
        self._new_only = _records_only_in(new, self._new_counts, self._old_counts)
        self._matched_new: set[int] = set()  # the new indexes in hunks that have a match
        self._align(is_unordered)
        if not is_unordered:
            self.hunks = [left for hunk in self.hunks for left in self._match_within(hunk)]
            self._find_moves(repeated_too=True)
        # What is alike and stands elsewhere may have been changed and moved, or may be another.
        alike = dict(self._alike_pairs(self.removed(), self.added()))
        self.moved |= alike
        if not is_unordered:
            self.guesses.update(alike)

    @cached_property
    def identities(self) -> RecordIdentities:
        """Which members identify the records. It is worked out only if some record has changed."""
        old = chain(self._old_only.values(), self._peers, islice(self._old, PEERS))
        new = chain(self._new_only.values(), self._peers, islice(self._new, PEERS))
        return RecordIdentities(self._store, old, new)

    def removed(self) -> Iterator[int]:
        """Yield the old index of each element that matches no new one."""
        for hunk in self.hunks:
            yield from (i for i in range(hunk.old_start, hunk.old_end) if i not in self.moved)

    def added(self) -> Iterator[int]:
        """Yield the new index of each element that matches no old one."""
        arrived = set(self.moved.values())
        for hunk in self.hunks:
            yield from (i for i in range(hunk.new_start, hunk.new_end) if i not in arrived)

    def _align(self, is_unordered: bool) -> None:
        """Match by identity and by equal value, and tell what stayed in place from what moved."""
        has_candidates = self._old_only and self._new_only
        partners = (
            list(self.identities.pair(self._old_only, self._new_only)) if has_candidates else []
        )
        # For the alignment, a changed record stands in as its old self.
        stand_ins = self._new.copy()
        for old_index, new_index, _ in partners:
            stand_ins[new_index] = self._old[old_index]
        if is_unordered:
            self.hunks = align.hunks(_numbered(self._old), _numbered(stand_ins))
        else:
            self.hunks = align.hunks(self._old, stand_ins)
        displaced = set(self.removed()) if partners else set()
        for old_index, new_index, kinship in partners:
            is_in_place = old_index not in displaced
            matches = self.changed if is_in_place else self.moved
            matches[old_index] = new_index
            stayed = is_in_place and kinship is Kinship.SAME_IF_IN_PLACE
            if kinship is not Kinship.SAME and not stayed:
                self.guesses.add(old_index)
        self._find_moves(repeated_too=is_unordered)

    def _find_moves(self, *, repeated_too: bool) -> None:
        """Match the values that were taken out at one place and put in at another."""
        destinations: dict[Value, deque[int]] = defaultdict(deque)
        for new_index in self.added():
            value = self._new[new_index]
            if repeated_too or self._old_counts[value] == 1 == self._new_counts[value]:
                destinations[value].append(new_index)
        for old_index in self.removed():
            if waiting := destinations.get(self._old[old_index]):
                self.moved[old_index] = waiting.popleft()
        self._matched_new = set(self.moved.values())

    def _match_within(self, hunk: Hunk) -> Iterator[Hunk]:
        """Match the elements of a hunk by likeness, then by position, and yield what is left."""
        olds = [i for i in range(hunk.old_start, hunk.old_end) if i not in self.moved]
        news = [i for i in range(hunk.new_start, hunk.new_end) if i not in self._matched_new]
        alike = self._alike_pairs(olds, news)
        in_order = [alike[kept] for kept in align.longest_rise([new for _, new in alike])]
        self.changed.update(in_order)
        self.moved.update(set(alike).difference(in_order))
        self._matched_new.update(new_index for _, new_index in alike)
        for gap in align.gaps_between(in_order, hunk):
            if gap.old_end - gap.old_start != gap.new_end - gap.new_start:
                yield gap
                continue
            opposite = zip(
                range(gap.old_start, gap.old_end), range(gap.new_start, gap.new_end), strict=True
            )
            replaced = [pair for pair in opposite if self._may_be_one_element(*pair)]
            self.changed.update(replaced)
            self.guesses.update(old_index for old_index, _ in replaced)
            yield from align.gaps_between(replaced, gap)

    def _alike_pairs(self, olds: Iterable[int], news: Iterable[int]) -> list[tuple[int, int]]:
        """Return the indexes of containers that are alike, sorted, and mark the guesses."""
        olds = [index for index in olds if is_container(self._old[index])]
        news = [index for index in news if is_container(self._new[index])]
        if max(len(olds), len(news)) > _MOST_BY_LIKENESS:
            return []
        shares = {
            (old_index, new_index): share
            for old_index in olds
            for new_index in news
            if (share := self._likeness.kept(self._old[old_index], self._new[new_index])) >= ALIKE
            and self._may_be_one_element(old_index, new_index)
        }
        pairs = []
        while shares:
            old_index, new_index = best = max(shares, key=shares.__getitem__)
            share = shares.pop(best)
            rivals = [pair for pair in shares if pair[0] == old_index or pair[1] == new_index]
            is_tied = share in [shares.pop(pair) for pair in rivals]
            if is_tied or not self._is_convincing(old_index, new_index, share):
                self.guesses.add(old_index)
            pairs.append(best)
        return sorted(pairs)

    def _may_be_one_element(self, old_index: int, new_index: int) -> bool:
        """Return whether two elements are free to be matched, and are not plainly two records."""
        if old_index in self.moved or new_index in self._matched_new:
            return False
        old, new = self._old[old_index], self._new[new_index]
        if not (is_record(old) and is_record(new)):
            return True
        return self.identities.kinship(old, new) is not Kinship.DIFFERENT

    def _is_convincing(self, old_index: int, new_index: int, share: float) -> bool:
        """Return whether a new container that kept this share of an old one is surely that one."""
        old, new = self._old[old_index], self._new[new_index]
        if not is_record(old) or not self.identities.claims_of(old):
            return True
        # It had members that could have identified it, and they have changed.
        is_unknown = self.identities.kinship(old, new) is Kinship.UNKNOWN
        return is_unknown and self.identities.records_seen < 2 and share >= _MUCH_ALIKE


def _records_only_in(
    elements: list[Value], counts: Counter[Value], others: Counter[Value]
) -> dict[int, Value]:
    """Return the records that are in `counts` once and not in `others`, by their indexes."""
    wanted = {value for value in counts.keys() - others if counts[value] == 1 and is_record(value)}
    return {
        index: elements[index] for index in compress(count(), map(wanted.__contains__, elements))
    }


def _numbered(elements: list[Value]) -> list[Hashable]:
    """Return each element with the number of equal ones before it, which makes them distinct."""
    seen = Counter[Value]()
    numbered: list[Hashable] = []
    for element in elements:
        numbered.append((element, seen[element]))
        seen[element] += 1
    return numbered
