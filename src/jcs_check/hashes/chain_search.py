"""Finds the options under which the hashes of a log verify.

Trying every combination on every record would take too long. So options are sought for one
record, the probe, and only those that fit it are tried on the others. The next record that the best
of those fails is the next probe. Say that Python hashed this log, with each link prepended:

    probe                        options that fit it                 the best so far verifies
    record 1     {"n":1,...}     many profiles, prepending or not    all but record 50, under jcs
    record 50    {"n":1.0,...}   python and python-utf8, prepending  all, so the search ends

The best options give the most records' hashes, then leave the least unchecked, then are the fewest.
Wrong links do not count against them, or a shuffled log would get options that pass. The search
only adds to the options that were given. All bytes come from the ordinary writer, and are paid for
from the run's budget. When that ends, the best options so far are the answer.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from jcs_check import profiles
from jcs_check.document.json_document import Document
from jcs_check.document.records import options_for_a_record
from jcs_check.document.rendering import hash_of
from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.quoting import plural, printable
from jcs_check.hashes.chain_options import without_own_hash
from jcs_check.hashes.hash_text import KNOWN_ALGORITHMS, HashParser
from jcs_check.hashes.log_sample import SampleRecord, find_linkings
from jcs_check.hashes.search_budget import OverBudget, SearchBudget, SearchedDocument
from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import Source
from jcs_check.writer.places import OmittedElement

_MOST_PROBES = 5
_FAILURES_TRIED_FIRST = 8
# Of a record with more members than this, those are tried whose names suggest a hash or signature.
_MOST_HASHES, _MOST_OMISSIONS, _MOST_LONE_LINKS = 16, 48, 3
_LIKELY_NAME = re.compile("hash|digest|sum|sha|sig|proof|mac|seal|prev", re.IGNORECASE)
_LINK_NAME = re.compile("prev(?!iew)|^_?parent", re.IGNORECASE)
_STEPS_TO_HASH = 2  # in the budget, for each byte
# Where several fit, the default is preferred, and then those that everyday programs write.
_PROFILES = sorted(
    profiles.PROFILES,
    key=lambda name: (name != profiles.DEFAULT, not profiles.by_name(name).written_by),
)
_Form = dict[str, Any]  # the fields `profile` and `sort_keys` of a `Hashing`


class Hashing(NamedTuple):
    """One way to hash a log. The names are those of the options, and the defaults theirs too."""

    hash_at: Steps | None = None
    link_at: Steps | None = None
    prepend_link: bool = False
    omit: tuple[Steps, ...] = ()  # besides those that the user gave
    algorithm: str = "sha256"
    profile: str = profiles.DEFAULT
    sort_keys: bool = True

    @classmethod
    def of(cls, options: Options, **others: Any) -> Hashing:
        """Return the way that a user has asked for, with these options and those of the chain."""
        return cls(
            profile=options.profile.name, sort_keys=not options.keeps_written_order, **others
        )

    @property
    def unchecked(self) -> list[Steps]:
        """The members that no hash covers."""
        return [each for each in self.omit if not (each == self.link_at and self.prepend_link)]

    def added_to(self, given: Hashing) -> dict[str, Any]:
        """Return the options that `given` lacks, by their keywords, as a user would write them."""
        added: dict[str, Any] = {
            name: new
            for name, new, old in zip(self._fields, self, given, strict=True)
            if new != old
        }
        for name in added.keys() & {"hash_at", "link_at"}:
            added[name] = format_pointer(added[name])
        if self.omit:
            added["omit"] = list(map(format_pointer, self.omit))
        return added


class Found(NamedTuple):
    """The best options, and how they fare on the records that were tried."""

    hashing: Hashing
    hashes: dict[int, str | None]  # those that are right, by the offsets of their records
    failures: list[int]  # the indexes of the records with a wrong hash or a wrong link
    records: list[SampleRecord]
    unused_hash_at: Steps | None  # a right own hash that cannot be checked together with the links

    def describe(self) -> str:
        """Return the words that follow "these options"."""
        tried, unit = len(self.records), "record"
        if tried > 1 and not self.hashing.hash_at:  # then nothing covers the last record
            tried, unit = tried - 1, "link"
        words = f"verify {max(0, tried - len(self.failures)):,} of the {plural(tried, unit)} tried"
        gaps = []
        for pointer in self.hashing.unchecked:
            name = printable(format_pointer(pointer))
            holders = sum(pointer in record.strings for record in self.records)
            if pointer == self.hashing.link_at:
                gaps.append(f"no hash covers the link {name}")
            else:
                only = "only " if holders < len(self.records) else ""
                doubt = f"in {only}{holders:,} of them; someone may have added or changed it"
                gaps.append(f"leave {name} unchecked ({doubt})")
        if gaps:
            words += f", but {', and '.join(reversed(gaps))}"
        return words


class ChainSearch:
    """One search. `options` and `given` are the user's, and `expect` is the last record's hash.

    An option keeps its value if that is not the default, or if its keyword is among the `typed`.
    """

    def __init__(
        self,
        records: list[SampleRecord],
        options: Options,
        given: Hashing,
        budget: SearchBudget,
        *,
        expect: str | None = None,
        typed: Iterable[str] = (),
    ) -> None:
        self._fixed = {*typed, *given.added_to(Hashing())}
        self._records, self._given, self._budget, self._expect = records, given, budget, expect
        self._options = options_for_a_record(options).for_verifying()
        self._parsers = {name: HashParser(name) for name in (*KNOWN_ALGORITHMS, given.algorithm)}
        self._linkings = find_linkings(records)
        self._link_to = cache(self._find_link_to)
        self._best: Hashing | None = None
        self._unused_hash_at: Steps | None = None
        self._failed = list(range(len(records)))  # the indexes of those that the best fails

    def run(self) -> Found | None:
        """Return the best options, or None if none gives any record's hash."""
        probe = -1
        with suppress(OverBudget):
            for _ in range(_MOST_PROBES):
                later = [index for index in self._failed if index > probe]
                if not later:
                    break
                # While nothing fits, the steps grow, to get past a header or some edited records.
                probe = later[0 if self._best else min(max(probe, 0), len(later) - 1)]
                for hashing in sorted(self._fits(probe), key=self._rank):
                    self._try_on_all(hashing, probe)
            self._prefer_links_to_whole_records()
        return self._best and self._result(self._best)

    def _rank(self, hashing: Hashing) -> tuple[int, ...]:
        """Return what orders options that verify as many records. The lowest is the best."""
        added = hashing.added_to(self._given)
        return not hashing.hash_at, len(hashing.unchecked), len(added), len(hashing.omit)

    def _try_on_all(self, hashing: Hashing, probe: int) -> None:
        """Make these the best options if they are better than the best so far."""
        # Better options mend a failure. Most do not, so they are spared the other records.
        first_failures = [index for index in self._failed if index >= probe][:_FAILURES_TRIED_FIRST]
        if not any(self._is_right(hashing, index) for index in first_failures):
            return
        failed = []
        for index in range(len(self._records)):
            if not self._is_right(hashing, index):
                failed.append(index)
            if len(failed) > len(self._failed):
                return
        best = self._best
        if not best or (len(failed), self._rank(hashing)) < (len(self._failed), self._rank(best)):
            self._best, self._failed = hashing, failed

    def _prefer_links_to_whole_records(self) -> None:
        """Keep only one of the two pointers if a link covers the own hash of the record before.

        One command cannot check both. The link protects more, unless an own hash shows an edit.
        """
        best = self._best
        if best and best.hash_at and best.link_at and not self._given.hash_at and self._records[1:]:
            whole = best._replace(hash_at=None)
            if not any(self._is_right(whole, index) for index in range(len(self._records) - 1)[:3]):
                return
            if any(self._string(index, best.hash_at) for index in self._failed):
                self._best = best._replace(
                    link_at=best.link_at if best.prepend_link else self._given.link_at
                )
            else:
                indexes = range(len(self._records))
                self._failed = [index for index in indexes if not self._is_right(whole, index)]
                self._best, self._unused_hash_at = whole, best.hash_at

    def _fits(self, probe: int) -> list[Hashing]:
        """Return the options that give a record's hash, from the first members that have any."""
        choices = list(self._choices_of_members(probe))
        groups = self._forms_by_bytes(probe) if choices else []
        for members in choices:
            fits = []
            for forms in groups:  # which all give the same bytes, so one stands for them
                for fit in self._fits_in(members._replace(**forms[0]), probe):
                    fits += [fit._replace(**form) for form in forms]
            if fits:
                return fits
        return []

    def _forms_by_bytes(self, probe: int) -> list[list[_Form]]:
        """Return each profile with and without `sort_keys`, grouped by the bytes of a record."""
        given = self._given
        names = [given.profile] if "profile" in self._fixed else _PROFILES
        orders = [given.sort_keys] if "sort_keys" in self._fixed else [True, False]
        groups: dict[bytes, list[_Form]] = {}
        for sort_keys, name in product(orders, names):
            form: _Form = {"profile": name, "sort_keys": sort_keys}
            if text := self._bytes(Hashing(**form), probe):
                groups.setdefault(hash_of("sha256", [text]).digest(), []).append(form)
        return list(groups.values())

    def _choices_of_members(self, probe: int) -> Iterator[Hashing]:
        """Yield each choice of own hash and link, and then each again with one member left out."""
        choices = [*self._with_own_hash(probe), *self._with_only_links(probe)]
        yield from choices
        names = _likeliest(self._records[probe].strings, _MOST_OMISSIONS)
        for choice, name in product(choices, names):
            if name not in (choice.hash_at, choice.link_at):
                yield choice._replace(omit=(name,))

    def _with_own_hash(self, probe: int) -> Iterator[Hashing]:
        """Yield each member that may hold a record's own hash, with the member that links to it."""
        given, hashes = self._given, _likeliest(self._records[probe].hashes(), _MOST_HASHES)
        linked = [each.hash_at for each in self._linkings[:_MOST_HASHES]]
        owns = [given.hash_at] if given.hash_at else list(dict.fromkeys(linked + hashes))
        for own in owns:
            if own != given.link_at:
                yield given._replace(hash_at=own, link_at=given.link_at or self._link_to(own))
        if len(self._records) == 1 and not given.link_at:  # then only prepending shows a link
            for own, link in product(owns, hashes[:_MOST_LONE_LINKS]):
                if own != link:
                    yield given._replace(hash_at=own, link_at=link, prepend_link=True)

    def _find_link_to(self, own: Steps) -> Steps | None:
        """Return the member that holds the hash which the record before has at `own`, if any.

        Where records are missing, no value shows it. A name such as `prev` then does.
        """
        by_value = [each.link_at for each in self._linkings if each.hash_at == own]
        if by_value or len(self._records) < 2:
            return next(iter(by_value), None)
        before, last = (record.hashes() for record in self._records[-2:])
        size = len(before.get(own) or last.get(own, ""))
        other_links = {each.link_at for each in self._linkings}  # such as that of a chain of states
        first = self._records[0].hashes()
        for pointer, value in last.items():
            is_like_a_link = len(value) == size and value != first.get(pointer) and value.strip("0")
            if (
                is_like_a_link
                and _LINK_NAME.search(pointer[-1])
                and pointer not in {own, *other_links}
            ):
                return pointer
        return None

    def _with_only_links(self, probe: int) -> Iterator[Hashing]:
        """Yield the choices for records that do not hold their own hash."""
        given = self._given
        if given.hash_at or (self._best and self._best.hash_at):
            return
        if given.link_at or self._expect:
            yield given
        elif probe + 1 < len(self._records):
            for link in _likeliest(self._records[probe + 1].hashes(), _MOST_HASHES):
                yield given._replace(link_at=link)

    def _fits_in(self, members: Hashing, probe: int) -> Iterator[Hashing]:
        """Yield the ways to treat the link, and the algorithms, that give a record's hash."""
        link_at, stored = members.link_at, self._stored_hash(members, probe)
        names = [members.algorithm] if "algorithm" in self._fixed else list(KNOWN_ALGORITHMS)
        algorithms = [name for name in names if self._parsers[name].parse(stored)]
        omissions = [members.omit, (link_at, *members.omit)] if link_at else [members.omit]
        prepends = dict.fromkeys([members.prepend_link, bool(link_at)])
        for omit in omissions if algorithms else []:
            text = self._bytes(members._replace(omit=omit), probe)
            for prepend_link, algorithm in product(prepends, algorithms):
                hashing = members._replace(
                    omit=omit, prepend_link=prepend_link, algorithm=algorithm
                )
                if self._has_hash(hashing, probe, text):
                    yield hashing

    def _is_right(self, hashing: Hashing, index: int) -> bool:
        """Return whether the log holds the right hash of a record, or has no place for one."""
        if not (hashing.hash_at or self._expect) and index == len(self._records) - 1:
            return True
        return self._has_hash(hashing, index, self._bytes(hashing, index))

    def _has_hash(self, hashing: Hashing, index: int, text: bytes | None) -> bool:
        """Return whether the log holds the hash of this text as that of a record."""
        if text is None:
            return False
        self._budget.spend(_STEPS_TO_HASH * len(text))
        link = self._string(index, hashing.link_at) if hashing.prepend_link else ""
        actual = hash_of(hashing.algorithm, [to_utf8(link), text]).hexdigest()
        return self._parsers[hashing.algorithm].parse(self._stored_hash(hashing, index)) == actual

    def _stored_hash(self, hashing: Hashing, index: int) -> str:
        """Return a record's own hash, or if records have none, the next one's link."""
        if hashing.hash_at:
            return self._string(index, hashing.hash_at)
        if index + 1 < len(self._records):
            return self._string(index + 1, hashing.link_at)
        return self._expect or ""

    def _string(self, index: int, pointer: Steps | None) -> str:
        """Return the string that a record holds at a pointer, or ""."""
        return self._records[index].strings.get(pointer or (), "")

    def _bytes(self, hashing: Hashing, index: int) -> bytes | None:
        """Return the bytes of a record that are hashed, or None if the options refuse it."""
        options = self._options.in_profile(profiles.by_name(hashing.profile))
        options = options._replace(
            keeps_written_order=not hashing.sort_keys,
            omit=(*options.omit, *hashing.omit),
            watched=(),
        )
        source = Source(self._records[index].text, is_decoded=True)
        with Document(source, options) as document, suppress(OmittedElement):
            searched = SearchedDocument(document, self._budget)
            if rendering := searched.render(without_own_hash(options, hashing.hash_at)):
                return b"".join(rendering.canonical())
        return None

    def _result(self, hashing: Hashing) -> Found:
        """Return the best options, with the records that they fail, by hash or by link."""
        indexes, parse = range(len(self._records)), self._parsers[hashing.algorithm].parse
        right = set(indexes).difference(self._failed)
        hashes = {self._records[i].offset: parse(self._stored_hash(hashing, i)) for i in right}
        failures = [i for i in indexes if i not in right or not self._is_linked(hashing, i)]
        return Found(hashing, hashes, failures, self._records, self._unused_hash_at)

    def _is_linked(self, hashing: Hashing, index: int) -> bool:
        """Return False if a record's link is not the own hash of the record before."""
        if not (index and hashing.hash_at and hashing.link_at):
            return True
        parse = self._parsers[hashing.algorithm].parse
        link = self._string(index, hashing.link_at)
        return parse(link) == parse(self._string(index - 1, hashing.hash_at))


def _likeliest(members: dict[Steps, str], most: int) -> list[Steps]:
    """Return at most so many top-level members, starting with those that have a likely name."""
    pointers: list[Steps] = [pointer for pointer in members if len(pointer) == 1]
    return sorted(pointers, key=lambda pointer: not _LIKELY_NAME.search(pointer[0]))[:most]
