"""Defines the public functions, which `docs/python.md` describes.

A function that needs canonical bytes raises CanonicalizationError if the document has none.
"""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from functools import lru_cache
from typing import Any, Literal, Protocol, TypedDict, Unpack

from jcs_check import shortcuts
from jcs_check.document.open_document import open_document
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.report import Report
from jcs_check.document.short_text import canonicalize_short_text
from jcs_check.findings.finding import CanonicalizationError, Finding, refusal
from jcs_check.findings.remedies import Caller
from jcs_check.options import ErrorsInIgnore, Options, Purpose, make_options
from jcs_check.storage.replace import RewriteTarget
from jcs_check.storage.source import ChangedWhileRead, open_path, open_source
from jcs_check.writer.direct_dumps import serialize_directly
from jcs_check.writer.python_values import DefaultConverter, Unwritable, to_json


class Readable(Protocol):
    """A binary file that is open for reading."""

    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    """A binary file that is open for writing."""

    def write(self, data: bytes, /) -> object: ...


SourceLike = bytes | bytearray | memoryview | str | os.PathLike[str] | Readable


class FormKeywords(TypedDict, total=False):
    """The options that every function takes: the canonical form and the limits."""

    profile: str
    key_order: str | Sequence[str]
    sort_keys: bool
    max_depth: int
    max_string_bytes: int


class ValueKeywords(FormKeywords, total=False):
    """Adds the options for warnings, layout and lenient reading."""

    strict: bool
    ignore: str | Sequence[str]
    allow_rounding: bool
    max_findings: int
    indent: int | Literal["tab", "none"] | None
    final_newline: Literal["forbid", "allow", "require"] | None
    encoding: str | None
    repair: bool


class DocumentKeywords(ValueKeywords, total=False):
    """Adds the option for JSON Lines."""

    lines: bool


class OutputKeywords(DocumentKeywords, total=False):
    """Adds the options that leave a part of the document out of the output."""

    select: str | None
    omit: str | Sequence[str]


class HashKeywords(FormKeywords, total=False):
    """The options for verifying hashes. None of them rounds, repairs or converts the text."""

    lines: bool
    select: str | None
    omit: str | Sequence[str]
    max_findings: int


_KEYWORDS = frozenset(OutputKeywords.__annotations__)
_GIVE_BYTES = ("canonicalize", "write", "digest", "digests", "dumps")
_OUTPUT_CALLER = Caller(_KEYWORDS, is_python=True)
_DOCUMENT_CALLER = Caller(DocumentKeywords.__annotations__, is_python=True)
_HASHES_CALLER = Caller(
    [
        *HashKeywords.__annotations__,
        *("hash_at", "link_at", "first_link", "prepend_link", "expect", "algorithm", "records"),
    ],
    is_python=True,
)


def canonicalize(source: SourceLike, **options: Unpack[OutputKeywords]) -> bytes:
    """Return the canonical bytes of JSON text. A `str` is text, never a file name."""
    return _canonical(source, options_of("canonicalize", options))


def write(source: SourceLike, sink: Writable, **options: Unpack[OutputKeywords]) -> None:
    """Write the canonical bytes in bounded memory, or nothing if the document is refused."""
    _write(source, sink, options_of("write", options))


def check(source: SourceLike, **options: Unpack[DocumentKeywords]) -> list[Finding]:
    """Return the findings in the order of the text. It is canonical if none is an error."""
    settings = options_of("check", options, _DOCUMENT_CALLER)
    settings.require_whole_document()
    with open_document(open_source(source), settings) as document:
        return [located.finding for located in document.check()]


def fix(path: str | os.PathLike[str], **options: Unpack[DocumentKeywords]) -> bool:
    """Make a file canonical with one atomic rewrite, and return whether it changed.

    Raise OSError, and leave the file as it is, if that cannot be done safely.
    """
    settings = options_of("fix", options, _DOCUMENT_CALLER)
    settings.require_whole_document()
    name = os.fsdecode(path)
    target = RewriteTarget(name)
    with open_document(open_path(name), settings) as document:
        if document.report_if_canonical():
            return False
        return target.update(document.source, accepted(document.render()).laid_out)


def digest(source: SourceLike, algorithm: str = "sha256", **options: Unpack[OutputKeywords]) -> str:
    """Return the hash of the canonical bytes, in hex. Layout options do not change it."""
    settings = options_of("digest", options)
    new_hash(algorithm)  # a bad name is refused before the document is read
    with open_document(open_source(source), settings) as document:
        return accepted(document.render()).digest(algorithm)


def digests(
    source: SourceLike, algorithm: str = "sha256", **options: Unpack[OutputKeywords]
) -> Iterator[str]:
    """Yield the hash of each record of JSON Lines. A refusal comes before the first hash."""
    settings = options_of("digests", {"lines": True, **options})
    new_hash(algorithm)  # a bad name is refused at the call, not at the first hash

    def record_hashes() -> Iterator[str]:
        with open_document(open_source(source), settings) as document:
            for _, checksum in accepted(document.render()).digests(algorithm):
                yield checksum

    return record_hashes()


def dumps(
    value: object, default: Callable[[Any], object] | None = None, **options: Unpack[OutputKeywords]
) -> bytes:
    """Return the canonical bytes of a Python value.

    It may hold mappings, lists, tuples, strings, numbers, booleans and None. `default` turns any
    other value into one of these.
    """
    settings = options_of("dumps", options)
    if default is not None and not callable(default):
        raise TypeError(f"default takes a function, not {default!r}")
    convert = None if default is None else DefaultConverter(default)
    is_direct = shortcuts.DIRECT_DUMPS.serves(settings) and settings.final_newline == "forbid"
    if is_direct and (canonical := serialize_directly(value, convert, settings)):
        return canonical
    if settings.encoding:  # it is for reading files, and would garble raw bytes in this text
        settings = settings._replace(encoding=None)
    return _canonical(to_json(value, convert, settings), settings)


def loads(source: SourceLike, **options: Unpack[OutputKeywords]) -> Any:
    """Return JSON text as a Python value, refusing whatever `canonicalize` refuses.

    Keys keep their written order. With `lines=True` the result is a list of the records.
    """
    from jcs_check.document.load_pass import load_values  # a stage that only this function needs

    settings = options_of("loads", options)
    with open_document(open_source(source), settings) as document:
        try:
            values = load_values(document)
        except Unwritable as error:
            raise CanonicalizationError([refusal(document.source.name, *error.args)]) from None
        if values is None:
            accepted(document.render())  # raises, with the findings
            raise ChangedWhileRead
    return values if settings.lines else values[0]


def verify_hashes(
    source: SourceLike,
    *,
    hash_at: str | None = None,
    link_at: str | None = None,
    prepend_link: bool = False,
    expect: str | None = None,
    algorithm: str = "sha256",
    first_link: str | None = None,
    records: str | None = None,
    **options: Unpack[HashKeywords],
) -> str:
    """Verify the hashes that records hold, and return the last record's hash, in hex.

    `hash_at` points to a record's own hash, `link_at` to that of the record before. `first_link`
    is the first record's link, and `expect` the last one's hash. `records` points to the array of a
    log that is one document. Raise CanonicalizationError unless all that is asked for holds.
    """
    # A stage that only this function needs.
    from jcs_check.hashes.chain_options import ChainOptions
    from jcs_check.hashes.chains import verify_chain

    refuse_other_keywords("verify_hashes", options, HashKeywords.__annotations__.keys())
    settings = options_of("verify_hashes", options, _HASHES_CALLER).with_records_at(records)
    chain = ChainOptions(
        _HASHES_CALLER,
        hash_at=hash_at,
        link_at=link_at,
        first_link=first_link,
        prepend_link=prepend_link,
        expect=expect,
        algorithm=algorithm,
    )
    with open_document(open_source(source), settings) as document:
        result = verify_chain(document, chain)
        _raise_if_refused(result.report)
        return result.last_hash


def options_of(
    function: str, keywords: Mapping[str, Any], caller: Caller = _OUTPUT_CALLER
) -> Options:
    """Validate the keywords that a public function was given, and return them as Options.

    `caller` lists the keywords that the function takes, so that no message recommends another.
    """
    if not keywords or (len(keywords) == 1 and type(keywords.get("profile")) is str):
        return _usual_options(function, caller, **keywords)
    refuse_other_keywords(function, keywords, _KEYWORDS)
    return _new_options(function, caller, **keywords)


def _new_options(function: str, caller: Caller, **keywords: Any) -> Options:
    """Return the options for a call of the public function of this name."""
    purpose = Purpose.PRINT if function in _GIVE_BYTES else Purpose.KEEP
    return make_options(caller, ErrorsInIgnore.REFUSE, purpose, **keywords)


def refuse_other_keywords(function: str, keywords: Mapping[str, Any], known: Set[str]) -> None:
    """Raise TypeError, as Python would, for a keyword that the function does not take."""
    if unknown := keywords.keys() - known:
        raise TypeError(f"{function}() got an unexpected keyword argument {min(unknown)!r}")


# A small call should not spend its time validating the same options anew.
_usual_options = lru_cache(maxsize=64)(_new_options)


def _canonical(source: SourceLike, options: Options) -> bytes:
    """Return the canonical bytes, by the shortcut for a short text if that applies."""
    if isinstance(source, (bytes, str)) and (canonical := canonicalize_short_text(source, options)):
        return canonical
    sink = io.BytesIO()
    _write(source, sink, options)
    return sink.getvalue()


def _write(source: SourceLike, sink: Writable, options: Options) -> None:
    """Write the canonical bytes to the sink, once the whole document has been accepted."""
    with open_document(open_source(source), options) as document:
        for chunk in accepted(document.render()).printed():
            _write_all(sink, chunk)


def _write_all(sink: Writable, chunk: bytes) -> None:
    """Write a whole chunk. An unbuffered file may take only a part of it in one call."""
    written = sink.write(chunk)
    while isinstance(sink, io.RawIOBase) and written != len(chunk):
        if isinstance(written, int):  # None means that it took nothing
            chunk = chunk[written:]
        written = sink.write(chunk)


def accepted(rendering: Rendering) -> Rendering:
    """Return the rendering, or raise CanonicalizationError if its document was refused."""
    _raise_if_refused(rendering.report)
    return rendering


def _raise_if_refused(report: Report) -> None:
    """Raise CanonicalizationError with a report's findings, if one is an unfixable error."""
    if report.refused:
        raise CanonicalizationError(located.finding for located in report)
