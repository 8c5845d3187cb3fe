"""Says why a hash differs, by hashing the bytes that other programs are known to hash instead.

Each such way to make bytes of a document is a recipe. The recipes come in families, whose members
often give the same bytes, so only the first match in a family is named. A family is a generator,
which pays the run's budget for each recipe, and ends where that will not do.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from typing import Any, NamedTuple

from jcs_check import profiles
from jcs_check.document.json_document import Document
from jcs_check.document.load_pass import load_values
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.findings.remedies import combined_remedy, remedy
from jcs_check.hashes import other_serializers
from jcs_check.hashes.hash_text import KNOWN_ALGORITHMS
from jcs_check.hashes.other_serializers import PHP_ESCAPES, encode_in_chunks
from jcs_check.hashes.search_budget import (
    MAX_SIZE_FOR_SERIALIZERS,
    OverBudget,
    SearchBudget,
    SearchedDocument,
)
from jcs_check.options import Options
from jcs_check.profiles.layout import Indenter, lay_out
from jcs_check.storage.spill import LinkedBytes, Spool

_INDENTS = {"2": b"  ", "4": b"    ", "a tab": b"\t"}
# What these cost in the budget, for each byte.
_STEPS_TO_SCAN, _STEPS_TO_ESCAPE, _STEPS_FOR_OTHER_HASHES = 10, 40, 2
_INDENTS_TOO = "the indent is hashed too"
_UNSORTED = "the other side does not sort keys, so it is not RFC 8785"
_KEEPS_ORDER = remedy("; the option for that order is {}", "sort_keys", False)


class SoughtHash(NamedTuple):
    """A hash in lowercase hex. `prefix` is hashed before the document, as a chain's link may be."""

    algorithm: str
    value: str
    prefix: bytes = b""


class _Recipe(NamedTuple):
    """Bytes that the other side may have hashed, their name, and what follows if it did."""

    name: str
    meaning: str
    chunks: Iterable[bytes]
    advice: str = ""  # a remedy that gives exactly these bytes
    hint: str = ""  # in its place, if the hashed bytes differ from these in whitespace


class _Values:
    """The document's records as Python values, for other programs' serializers to write."""

    def __init__(self, searched: SearchedDocument) -> None:
        self._searched = searched
        self.records: list[Any] = []  # none if the document is too large
        with suppress(OverBudget):
            searched.pay_for_a_serializer()
            self.records = load_values(searched.document, other_serializers.WrittenNumber) or []

    def written(self, serialize: Callable[[Any], str], ending: str = "") -> str:
        """Return the text of each record, with an ending. Raises OverBudget."""
        self._searched.pay_for_a_serializer()
        return "".join(serialize(record) + ending for record in self.records)

    def encoded(self, text: str, escaped: str) -> Iterator[bytes]:
        """Yield a text as UTF-8, with an escape where this pattern matches. Raises OverBudget."""
        return self._searched.budget.metered(encode_in_chunks(text, escaped), _STEPS_TO_ESCAPE)


def explain(document: Document, rendering: Rendering, sought: SoughtHash) -> str:
    """Say what gives the hash that a user expected, or that nothing known does."""
    budget = SearchBudget()  # such a run has one document
    if cause := find_cause(SearchedDocument(document, budget), rendering, sought):
        return f"the expected hash is that of {cause}"
    if budget.has_skipped:
        return "no recipe that was tried gives the expected hash; some are skipped at this size"
    return "no known recipe gives the expected hash"


def find_cause(searched: SearchedDocument, rendering: Rendering, sought: SoughtHash) -> str:
    """Name the bytes that have the sought hash, and say what that means. Return "" if none do."""
    is_lines, values = searched.options.lines, _Values(searched)
    # The first two families are free: they only hash again what has been made or read already.
    # Most forms agree on most documents, so when the line end explains it they are not asked.
    if cause := _first_match(_canonical(rendering, is_lines), sought):
        jq = other_serializers.JqWriter()
        if values.records and not is_lines and _first_match(_jq(values, jq), sought):
            cause += f", as {jq.name} writes one"
        return cause
    causes = [_first_match(_own_bytes(searched.document), sought)]
    if cause := _other_algorithm(searched.budget, rendering, sought):
        return cause
    if cause := _first_match(_fewer_options(searched), sought):
        return cause
    form = _other_forms(searched, sought)
    causes += [_first_match(each, sought) for each in _programs(values, "\n" if is_lines else "")]
    causes.append(form)  # last, since it may end with advice
    if any(causes):
        return "; or of ".join(filter(None, causes))
    last_resorts = _last_resorts(searched, rendering, values)
    return next(filter(None, (_first_match(family, sought) for family in last_resorts)), "")


def _last_resorts(
    searched: SearchedDocument, rendering: Rendering, values: _Values
) -> Iterator[Iterator[_Recipe]]:
    """Yield the families that are named only if nothing else fits, since they often agree."""
    budget, is_lines = searched.budget, searched.options.lines
    if values.records:
        yield _jq(values, other_serializers.JqWriter())
        yield _unsorted_jq(values)
    if is_lines:
        return
    canonical = _Recipe("the canonical bytes", "", budget.metered(rendering.canonical()))
    compact: list[Iterator[_Recipe]] = [iter([canonical])]
    # An indent puts a space after each colon, so a spaced form is the likelier writer.
    forms = sorted(profiles.PROFILES.values(), key=lambda profile: not profile.is_spaced)
    if values.records:
        compact += [_form(searched, profile, as_written=False) for profile in forms]
        compact.append(each._replace(hint=_KEEPS_ORDER) for each in _javascript(values, ""))
        compact += [_form(searched, profile, as_written=True) for profile in forms]
        compact.append(_php(values, ""))
    for family in compact:
        yield _indented(family, budget)


def _programs(values: _Values, ending: str) -> list[Iterator[_Recipe]]:
    """Return a family for each language's usual serializer. `ending` follows each value."""
    families = (_javascript, _php) if values.records else ()
    return [family(values, ending) for family in families]


def _first_match(family: Iterator[_Recipe], sought: SoughtHash) -> str:
    """Describe the first recipe that gives the hash, be it with a line end more or less."""
    # On the last three errors, that program could not have written the document either.
    with suppress(OverBudget, RecursionError, UnicodeError, OverflowError):
        for name, meaning, chunks, advice, hint in family:
            state = new_hash(sought.algorithm)
            state.update(sought.prefix)
            tail = b""  # held back, since it may be a line end
            for chunk in chunks:
                text = tail + chunk
                state.update(text[:-2])
                tail = text[-2:]
            for remark, other_tail in _endings(tail):
                ended = state.copy()
                ended.update(other_tail)
                if ended.hexdigest() == sought.value:
                    return f"{name}{remark}: {meaning}{hint if remark else advice}"
    return ""


def _endings(tail: bytes) -> Iterator[tuple[str, bytes]]:
    """Yield what may stand in place of a text's last bytes, each after the words for it."""
    yield "", tail
    yield " and a final newline", tail + b"\n"
    yield " and a final CRLF", tail + b"\r\n"
    if tail.endswith(b"\n"):
        yield " without the last line end", tail[:-1].removesuffix(b"\r")


def _canonical(rendering: Rendering, is_lines: bool) -> Iterator[_Recipe]:
    """Yield our own bytes, which can match only with other line ends."""
    if not is_lines:
        meaning = "the other side hashes the line end too"
        yield _Recipe("the canonical bytes", meaning, rendering.canonical())
        return
    meaning = "the values agree, but here exactly one LF follows each record"
    yield _Recipe("the canonical records", meaning, rendering.canonical())
    with_crlf = _with_line_ends(rendering.canonical(), b"\r\n")
    yield _Recipe("the canonical records with CRLF line ends", meaning, with_crlf)


def _indented(family: Iterator[_Recipe], budget: SearchBudget) -> Iterator[_Recipe]:
    """Yield each recipe of a family with each of the usual indents."""
    for recipe in family:
        with closing(Spool()) as spool:
            text = LinkedBytes(spool)  # since it is read once for each indent
            for chunk in recipe.chunks:
                text.append(chunk)
            for label, indent in _INDENTS.items():
                name = f"{recipe.name}, then indented by {label}"
                meaning = "; ".join(filter(None, [recipe.meaning, _INDENTS_TOO]))
                laid_out = lay_out(budget.metered(text, _STEPS_TO_SCAN), Indenter(indent))
                yield _Recipe(name, meaning + recipe.hint, budget.metered(laid_out))


def _other_algorithm(budget: SearchBudget, rendering: Rendering, sought: SoughtHash) -> str:
    """Name another algorithm of the same size that gives the hash, or return ""."""
    for algorithm, size in KNOWN_ALGORITHMS.items():
        if 2 * size == len(sought.value) and algorithm != sought.algorithm:
            name = f"the canonical bytes in {algorithm}"
            meaning = "the other side uses that algorithm"
            advice = remedy(", so pass {}", "algorithm", algorithm)
            chunks = budget.metered(rendering.canonical(), _STEPS_FOR_OTHER_HASHES)
            recipe = _Recipe(name, meaning, chunks, advice)
            if cause := _first_match(iter([recipe]), sought._replace(algorithm=algorithm)):
                return cause
    return ""


def _own_bytes(document: Document) -> Iterator[_Recipe]:
    """Yield the text as it stands, with either kind of line end, and stripped of whitespace."""
    name, meaning = "the text's own bytes", "the other side does not canonicalize"
    yield _Recipe(name, meaning, document.source.chunks())
    changed = f"{meaning}, and git or an editor has changed the line ends"
    for kind, newline in (("LF", b"\n"), ("CRLF", b"\r\n")):
        chunks = _with_line_ends(document.source.chunks(), newline)
        yield _Recipe(f"{name} with {kind} line ends", changed, chunks)
    if document.source.size() <= MAX_SIZE_FOR_SERIALIZERS:
        stripped = b"".join(document.source.chunks()).strip()
        yield _Recipe(f"{name} without the whitespace around them", meaning, [stripped])


def _with_line_ends(chunks: Iterable[bytes], newline: bytes) -> Iterator[bytes]:
    """Yield a text with each LF and CRLF replaced by `newline`."""
    held = b""  # a CR at the end of a chunk, whose LF may open the next
    for chunk in chunks:
        text = held + chunk
        held = b"\r" if text.endswith(b"\r") else b""
        yield text.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\n", newline)
    yield held


def _fewer_options(searched: SearchedDocument) -> Iterator[_Recipe]:
    """Yield the canonical bytes without the options that the other side may not know of."""
    options = searched.options
    if options.key_order:
        order = "as written" if options.keeps_written_order else "sorted"
        name = f"the canonical bytes with all keys {order}"
        meaning = "the other side has no key order"
        yield from _leniently(searched, options._replace(key_order=()), name, meaning)
    if options.selects_part:
        name, meaning = "the whole value", "the other side leaves nothing out"
        yield from _leniently(searched, options._replace(select=None, omit=()), name, meaning)


def _other_forms(searched: SearchedDocument, sought: SoughtHash) -> str:
    """Describe the profile, with sorted keys or without, that gives the hash, or return ""."""
    profile, as_written = searched.options.profile, searched.options.keeps_written_order
    return (
        _first_match(_form(searched, profile, as_written=not as_written), sought)
        or _other_profiles(searched, sought, as_written=as_written)
        or _other_profiles(searched, sought, as_written=not as_written)
    )


def _other_profiles(searched: SearchedDocument, sought: SoughtHash, *, as_written: bool) -> str:
    """Describe the first other profile that gives the hash and name any more, or return ""."""
    own = searched.options.profile
    others = [profile for profile in profiles.PROFILES.values() if profile is not own]
    # The budget may not last for all, so those go first that everyday programs write.
    causes = {
        profile: _first_match(_form(searched, profile, as_written=as_written), sought)
        for profile in sorted(others, key=lambda profile: not profile.written_by)
    }
    # Other records may have passed with this profile's numbers, so those are best kept.
    others.sort(key=lambda profile: type(profile.numbers) is not type(own.numbers))
    fitting = [profile for profile in others if causes[profile]]
    if len(fitting) < 2:
        return causes[fitting[0]] if fitting else ""
    more = ", ".join(profile.name for profile in fitting[1:])
    return f"{causes[fitting[0]]} (these values give the same in {more})"


def _form(
    searched: SearchedDocument, profile: profiles.Profile, *, as_written: bool
) -> Iterator[_Recipe]:
    """Yield the bytes of a profile, with its keys sorted or as written, unless they are refused."""
    given = searched.options
    label, hint = f"the profile {profile.name}", ""
    meaning = f"the other side may use {profile.written_by or 'that form'}"
    if as_written:
        label += " with the keys as written"
        meaning = f"the other side may use {profile.written_unsorted_by or 'that form'}"
    changes: dict[str, Any] = {} if profile is given.profile else {"profile": profile.name}
    if as_written != given.keeps_written_order:
        changes["sort_keys"] = not as_written
        label += "" if as_written else " with sorted keys"
        hint = _KEEPS_ORDER if as_written else ""
    options = given.in_profile(profile)._replace(keeps_written_order=as_written)
    if as_is := searched.render(options):
        advice = combined_remedy(", so pass {}", changes) if changes else ""
        yield _Recipe(label, meaning, as_is.canonical(), advice, hint)
    else:  # so the options alone would not do, but the other side may round
        yield from _leniently(searched, options, label, meaning)


def _leniently(
    searched: SearchedDocument, options: Options, name: str, meaning: str
) -> Iterator[_Recipe]:
    """Yield the canonical bytes under these options, with rounding, unless they are refused."""
    rendering = searched.render(options._replace(refused_warnings=frozenset(), allow_rounding=True))
    if rendering:
        yield _Recipe(name, meaning, rendering.canonical())


def _jq(values: _Values, writer: other_serializers.JqWriter) -> Iterator[_Recipe]:
    """Yield what `jq -cS` writes. The writer then knows which versions do."""
    text = values.written(writer.write)
    meaning = "it differs from RFC 8785 on some numbers, on U+007F and on keys above U+FFFF"
    yield _Recipe(f"what {writer.name} writes", meaning, encode_in_chunks(text))


def _unsorted_jq(values: _Values) -> Iterator[_Recipe]:
    """Yield what `jq -c` writes."""
    writer = other_serializers.JqWriter(sorts_keys=False)
    text = values.written(writer.write)
    yield _Recipe(f"what {writer.name} writes", _UNSORTED, encode_in_chunks(text))


def _javascript(values: _Values, ending: str) -> Iterator[_Recipe]:
    """Yield what `JSON.stringify` writes. `ending` follows each value."""
    text = values.written(other_serializers.stringify, ending)
    yield _Recipe("compact JSON as JSON.stringify gives it", _UNSORTED, encode_in_chunks(text))


def _php(values: _Values, ending: str) -> Iterator[_Recipe]:
    """Yield what `json_encode` writes with each of its usual flags, if it escapes anything."""
    for order in ("", " for sorted keys"):
        write = partial(other_serializers.php_unescaped, sorts_keys=bool(order))
        text = values.written(write, ending)
        for flags, escapes in PHP_ESCAPES.items():
            # Without an escape or a number such as 1.0e-7, many programs write the same.
            if re.search(escapes, text) or ".0e" in text:
                name = f"what PHP's json_encode writes{flags}{order}"
                escapes_a_slash = "/" in escapes and "/" in text
                habit = "writes / as \\/" if escapes_a_slash else "writes values as PHP does"
                meaning = f"the other side {habit}, so it is not RFC 8785"
                yield _Recipe(name, meaning, values.encoded(text, escapes))
