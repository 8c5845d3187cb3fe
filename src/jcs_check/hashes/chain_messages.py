"""Puts into words how a stored hash or link is wrong, and looks for the cause."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress

from jcs_check import profiles
from jcs_check.document.json_document import Document
from jcs_check.document.records import options_for_a_record
from jcs_check.document.rendering import Rendering, hash_of
from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.quoting import printable, quote
from jcs_check.findings.remedies import remedy
from jcs_check.hashes.chain_options import NO_LINK, ChainOptions
from jcs_check.hashes.hashed_record import ABSENT, HashedRecord, StoredValue, text_of
from jcs_check.hashes.mismatch_causes import SoughtHash, find_cause
from jcs_check.hashes.search_budget import OverBudget, SearchedDocument
from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage.source import ChangedWhileRead, Source
from jcs_check.writer.places import OmittedElement

# The search for a cause holds a record in memory, as values that may weigh fifty times its text.
_LARGEST_SEARCHED = 512 << 10
_LARGEST_SEARCHED_TWO_WAYS = 32 << 10  # for another profile and another shape at once

# So many hex digits do not agree with the start of a hash by chance.
_SHORTEST_CUT_HASH = 8


class MismatchExplainer:
    """Writes the messages for one file. To find a cause, it reads the record again."""

    def __init__(
        self, document: Document, chain: ChainOptions, signature_field: str | None
    ) -> None:
        self._document = document
        self._chain = chain
        # What writers often leave out of a hash: the link, the signatures, or both.
        self._usual_omissions: list[list[Steps]] = []
        if chain.link_at:
            self._usual_omissions.append([chain.link_at])
        if signature_field is not None:
            self._usual_omissions.append([(signature_field,)])
            if chain.link_at:
                self._usual_omissions.append([chain.link_at, (signature_field,)])

    def describe(self, role: str, text: StoredValue, record: HashedRecord, target: str) -> str:
        """Say how a stored value fails to be the hash of `record`, called `target`."""
        right = f"{target} hashes to {record.actual}"
        if text is ABSENT:
            return f"the record's {role} is missing; {right}"
        if not text:
            kind = "not a string" if text is None else "null or empty"
            return f"the record's {role} is {kind}; {right}"
        stored = self._chain.parser.parse(text)
        if not stored:
            advice = self._chain.parser.advice(text)
            if len(text) >= _SHORTEST_CUT_HASH and record.actual.startswith(text.lower()):
                advice = "it is only the start of the hash, and the whole is needed"
            return f"the record's {role} {quote(text)} is malformed: {advice}; {right}"
        # It parsed, so it is short and has only harmless characters.
        shown = text if stored in text.lower() else f"{text} (hex {stored})"
        cause = self.cause(record, stored)
        return f"the record's {role} is wrong: it holds {shown}, but {right}{cause}"

    def describe_first_link(self, link: StoredValue) -> str:
        """Say how the first record's link differs from the one that was asked for."""
        if isinstance(link, str):
            found = _show_link(link) if link else "null or empty"
        else:
            found = "missing" if link is ABSENT else "not a string"
        wanted = self._chain.first_link or ""
        return (
            f"the first record's link is {found}, but "
            f"{'no link' if wanted == NO_LINK else _show_link(wanted)} was expected; "
            "records before it may have been removed"
        )

    def cause(self, record: HashedRecord, wanted: str) -> str:
        """Return a clause that says what would give a record the wanted hash, or ""."""
        offset, size = record.place.offset, record.place.size
        if size > _LARGEST_SEARCHED:
            return ""
        whole, cause = self._document, ""
        text = Source(whole.source.read(whole.text.bom_size + offset, size), is_decoded=True)
        with Document(text, options_for_a_record(whole.options)) as document, suppress(OverBudget):
            searched = SearchedDocument(document, self._chain.search_budget)
            cause = self._search(searched, to_utf8(text_of(record.link)), wanted)
        return f"; the other hash is that of {cause}" if cause else ""

    def _search(self, record: SearchedDocument, link: bytes, wanted: str) -> str:
        """Name the bytes of a record that have the wanted hash, or return "". Raises OverBudget."""
        options, algorithm = record.options, self._chain.parser.algorithm
        sought = SoughtHash(algorithm, wanted, link if self._chain.prepend_link else b"")
        rendering = record.render(options)
        if not rendering:
            raise ChangedWhileRead
        cause = self._other_shape(record, options, link, wanted)
        cause = cause or find_cause(record, rendering, sought)
        if cause or record.size > _LARGEST_SEARCHED_TWO_WAYS:
            return cause
        for name, profile in profiles.PROFILES.items():
            if profile is options.profile:  # it was tried above
                continue
            if cause := self._other_shape(record, options.in_profile(profile), link, wanted):
                return f"{cause} {remedy('{}', 'profile', name)}"
        return ""

    def _other_shape(
        self, record: SearchedDocument, options: Options, link: bytes, wanted: str
    ) -> str:
        """Name the omissions or the prepended link that give the wanted hash, or return ""."""
        algorithm, prepends = self._chain.parser.algorithm, self._chain.prepend_link
        for omitted, shorter in self._renderings(record, options):
            if not prepends and shorter.digest(algorithm) == wanted:
                return _describe_shape(omitted, needs_prepending=False)
            if (
                hash_of(algorithm, itertools.chain([link], shorter.canonical())).hexdigest()
                == wanted
            ):
                return _describe_shape(omitted, needs_prepending=not prepends)
        return ""

    def _renderings(
        self, record: SearchedDocument, options: Options
    ) -> Iterator[tuple[list[Steps], Rendering]]:
        """Yield the record as it was hashed here, and then with each of the usual omissions."""
        for omitted in [[], *self._usual_omissions]:
            with suppress(OmittedElement):  # a link that is an element cannot be left out
                shorter = record.render(options._replace(omit=(*options.omit, *omitted)))
                if shorter:  # there is none if the selected value was left out
                    yield omitted, shorter


def _show_link(text: str) -> str:
    """Return a link in quotes and in full, since it may have to be compared by eye."""
    return f'"{printable(text)}"'


def _describe_shape(omitted: list[Steps], *, needs_prepending: bool) -> str:
    """Name the bytes that a writer hashed, and the options that give them here."""
    pointers = list(map(format_pointer, omitted))
    name = "the canonical bytes"
    options = [remedy("{}", "omit", pointer) for pointer in pointers]
    if pointers:
        name += f" without {printable(' and '.join(pointers))}"
    if needs_prepending:
        name = f"the link and then {name}"
        options.append(remedy("{}", "prepend_link", True))
    return f"{name}, so pass {' '.join(options)}"
