"""Why a hash differs: the bytes that other programs are known to hash in place of ours."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import compress, product
from typing import Any, NamedTuple

from jcs_check import profiles
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.tokenizer import parser
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import Tally
from jcs_check.writer.selection import Selection

# Each other profile takes a pass over the file, and the serializers need the value in memory.
MAX_SIZE_FOR_PROFILES = 64 << 20
MAX_SIZE_FOR_SERIALIZERS = 2 << 20

_FOUND = "the expected hash is that of "
_NO_INDEX = 2**32 - 1
_ENDINGS = {b"": "", b"\n": " and a final newline", b"\r\n": " and a final CRLF"}


class _Recipe(NamedTuple):
    name: str
    meaning: str
    chunks: Iterable[bytes]


def explain(document: Document, rendering: Rendering, algorithm: str, expected: str) -> str:
    """What gives the expected hash, and what that means. `expected` is in lowercase hex."""
    # Most forms agree on most documents, so when the line end explains it they are not asked.
    if cause := _first_match(_canonical(rendering), algorithm, expected):
        return _FOUND + cause
    size = document.source.size()
    families = [_own_bytes(document)]
    if size <= MAX_SIZE_FOR_PROFILES:
        families += [_profile(document, name) for name in profiles.PROFILES]
    if size <= MAX_SIZE_FOR_SERIALIZERS:
        values = list(map(_python_value, document.records()))
        families += [_javascript(values), _python(values)]
    # The variants of one family often coincide, so only its first match is named.
    causes = [cause for family in families if (cause := _first_match(family, algorithm, expected))]
    if causes:
        return _FOUND + "; or of ".join(causes)
    if size > MAX_SIZE_FOR_SERIALIZERS:
        return "no recipe that was tried gives the expected hash; some are skipped at this size"
    return "no known recipe gives the expected hash, so the values themselves probably differ"


def _first_match(family: Iterator[_Recipe], algorithm: str, expected: str) -> str:
    with suppress(RecursionError, UnicodeError):  # that program could not have written it either
        for name, meaning, chunks in family:
            state = new_hash(algorithm)
            for chunk in chunks:
                state.update(chunk)
            for ending, remark in _ENDINGS.items():
                ended = state.copy()
                ended.update(ending)
                if ended.hexdigest() == expected:
                    return f"{name}{remark}: {meaning}"
    return ""


def _canonical(rendering: Rendering) -> Iterator[_Recipe]:
    """It can match only with an ending."""
    meaning = "the other side hashes the line end too, as jq -cS writes one"
    yield _Recipe("the canonical bytes", meaning, rendering.compact())


def _own_bytes(document: Document) -> Iterator[_Recipe]:
    name, meaning = "the file's own bytes", "the other side does not canonicalize"
    yield _Recipe(name, meaning, document.source.chunks())
    meaning += ", and git or an editor has changed the line ends"
    for kind, newline in (("LF", b"\n"), ("CRLF", b"\r\n")):
        chunks = _with_line_ends(document.source.chunks(), newline)
        yield _Recipe(f"{name} with {kind} line ends", meaning, chunks)


def _with_line_ends(chunks: Iterable[bytes], newline: bytes) -> Iterator[bytes]:
    held = b""
    for chunk in chunks:
        text, held = held + chunk.removesuffix(b"\r"), b"\r" * chunk.endswith(b"\r")
        yield text.replace(b"\r\n", b"\n").replace(b"\n", newline)
    yield held


def _profile(document: Document, name: str) -> Iterator[_Recipe]:
    profile = profiles.by_name(name)
    if profile is document.options.profile:
        return
    options = document.options.replace(
        profile=profile, refused_warnings=frozenset(), allow_rounding=True
    )
    rendering = document.under(options).render()
    if not rendering.report.refused:
        meaning = f"the other side uses that form, so pass --profile {name}"
        yield _Recipe(f"the profile {name}", meaning, rendering.compact())


def _javascript(values: list[Any]) -> Iterator[_Recipe]:
    name = "compact JSON with the keys as written, as JSON.stringify gives it"
    meaning = "the other side does not sort keys, so it is not RFC 8785"
    for indexes_first in (False, True):
        texts = (_stringify(value, indexes_first) for value in values)
        yield _Recipe(name, meaning, ["\n".join(texts).encode()])


def _stringify(value: Any, indexes_first: bool) -> str:
    """JavaScript itself moves the keys that look like an array's indexes to the front."""
    form = profiles.by_name(profiles.DEFAULT)  # whose spellings are JavaScript's
    if isinstance(value, dict):
        keys = sorted(value, key=_as_index) if indexes_first else value
        members = (
            f"{form.serialize_string(key)}:{_stringify(value[key], indexes_first)}" for key in keys
        )
        return f"{{{','.join(members)}}}"
    if isinstance(value, list):
        return f"[{','.join(_stringify(each, indexes_first) for each in value)}]"
    if type(value) in (int, float):
        return form.numbers.validate(repr(value), allow_rounding=True)[0]
    return json.dumps(value, ensure_ascii=False)


def _as_index(key: str) -> int:
    return min(int(key), _NO_INDEX) if re.fullmatch("0|[1-9][0-9]{0,9}", key) else _NO_INDEX


def _python(values: list[Any]) -> Iterator[_Recipe]:
    # The mildest first, so that no cause is named that makes no difference to this document.
    for unsorted, spaced, escaped in product((False, True), repeat=3):
        separators = (", ", ": ") if spaced else (",", ":")
        text = "\n".join(
            json.dumps(value, sort_keys=not unsorted, separators=separators, ensure_ascii=escaped)
            for value in values
        )
        arguments = {
            "sort_keys=True": not unsorted,
            'separators=(",", ":")': not spaced,
            "ensure_ascii=False": not escaped and not text.isascii(),
        }
        habits = {
            "does not sort keys": unsorted,
            "puts spaces after commas and colons": spaced,
            "escapes non-ASCII characters": escaped,
        }
        name = f"Python's json.dumps({', '.join(compress(arguments, arguments.values()))})"
        habit = " and ".join(compress(habits, habits.values()))
        habit = habit or "has Python's spelling of numbers, as in 1.0, and its order of keys"
        yield _Recipe(name, f"the other side {habit}, so it is not RFC 8785", [text.encode()])


def _python_value(document: Document) -> Any:
    """The selected part as `json.loads` would give it."""
    options, spool = document.options, document.spool
    tally, selection = Tally(options, spool, wants_fixable=False), Selection(options)
    containers: list[Any] = [[]]
    key = ""
    for batch in Tokenizer(document.text, options, tally, validates=False, keep_in=spool):
        events, literals = selection.apply(batch.events, batch.segment.literals())
        unused = iter(literals)
        for kind, value in events:
            if kind is parser.KEY:
                key = value
                continue
            if kind is parser.END_MAP or kind is parser.END_ARRAY:
                containers.pop()
                continue
            parent = containers[-1]
            if kind is parser.START_MAP or kind is parser.START_ARRAY:
                containers.append(value := {} if kind is parser.START_MAP else [])
            elif kind is parser.LONG_STRING:
                value = value.text(options.profile.byte_strings)
            elif kind in parser.LITERAL_KINDS:
                literal = next(unused)
                if kind is parser.NUMBER:
                    value = int(literal) if literal.lstrip("-").isdigit() else float(literal)
            if isinstance(parent, dict):
                parent[key] = value
            else:
                parent.append(value)
    return containers[0][0]
