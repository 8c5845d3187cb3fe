"""The public functions. `docs/python.md` describes them."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from typing import Literal, Protocol, TypedDict, Unpack

from jcs_check.document.opening import open_document
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.findings.finding import CanonicalizationError, Finding
from jcs_check.options import Options
from jcs_check.storage.replace import Target
from jcs_check.storage.source import open_path, open_source
from jcs_check.writer.values import to_json


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


SourceLike = bytes | bytearray | memoryview | str | os.PathLike[str] | Readable


class FormKeywords(TypedDict, total=False):
    profile: str
    key_order: str | Sequence[str]
    max_depth: int
    max_string_bytes: int


class ValueKeywords(FormKeywords, total=False):
    strict: bool
    ignore: str | Sequence[str]
    allow_rounding: bool
    max_findings: int
    indent: int | Literal["tab"] | None
    final_newline: Literal["forbid", "allow", "require"] | None
    encoding: str | None
    repair: bool


class DocumentKeywords(ValueKeywords, total=False):
    lines: bool


class OutputKeywords(DocumentKeywords, total=False):
    select: str | None
    omit: str | Sequence[str]


def canonicalize(source: SourceLike, **options: Unpack[OutputKeywords]) -> bytes:
    """The canonical bytes of JSON text. A `str` is text, never a file name."""
    sink = io.BytesIO()
    write(source, sink, **options)
    return sink.getvalue()


def write(source: SourceLike, sink: Writable, **options: Unpack[OutputKeywords]) -> None:
    """Write the canonical bytes in bounded memory, or nothing if the document is refused."""
    with open_document(open_source(source), Options(**options)) as document:
        for chunk in accepted(document.render()).printed():
            written = sink.write(chunk)
            while isinstance(sink, io.RawIOBase) and written != len(chunk):  # it may take a part
                chunk = chunk[written:] if isinstance(written, int) else chunk
                written = sink.write(chunk)


def check(source: SourceLike, **options: Unpack[DocumentKeywords]) -> list[Finding]:
    """The findings, in the order of the text. The document is canonical if none is an error."""
    settings = Options(**options)
    settings.require_whole_document()
    with open_document(open_source(source), settings) as document:
        return [located.finding for located in document.check()]


def fix(path: str | os.PathLike[str], **options: Unpack[DocumentKeywords]) -> bool:
    """Rewrite a file atomically. True if it changed; OSError if it cannot be done safely."""
    settings = Options(**options)
    settings.require_whole_document()
    name = os.fsdecode(path)
    target = Target(name)
    with open_document(open_path(name), settings) as document:
        return target.update(document.source, accepted(document.render()).laid_out)


def digest(source: SourceLike, algorithm: str = "sha256", **options: Unpack[OutputKeywords]) -> str:
    """The hash of the canonical bytes, in hex. Layout options do not change it."""
    new_hash(algorithm)  # a bad name is refused before the document is read
    with open_document(open_source(source), Options(**options)) as document:
        return accepted(document.render()).digest(algorithm)


def digests(
    source: SourceLike, algorithm: str = "sha256", **options: Unpack[OutputKeywords]
) -> Iterator[str]:
    """The hash of each record of JSON Lines. A refusal comes before the first hash."""
    new_hash(algorithm)
    options.setdefault("lines", True)
    return _digests(source, algorithm, Options(**options))


def _digests(source: SourceLike, algorithm: str, options: Options) -> Iterator[str]:
    with open_document(open_source(source), options) as document:
        yield from (checksum for _, checksum in accepted(document.render()).digests(algorithm))


def dumps(value: object, **options: Unpack[OutputKeywords]) -> bytes:
    """The canonical bytes of dicts, lists, tuples, strings, numbers, booleans and None."""
    return canonicalize(to_json(value), **options)


def accepted(rendering: Rendering) -> Rendering:
    if rendering.report.refused:
        raise CanonicalizationError(located.finding for located in rendering.report)
    return rendering
