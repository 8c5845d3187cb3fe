"""A JSON object that is to be signed or verified, split into its signature member and the rest.

Ed25519 reads its message twice, so this is the one place that holds a whole document in memory.
It holds canonical bytes. Only the small members that a scheme asks for become Python values.
"""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any, Final

from jcs_check import api
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refusal
from jcs_check.findings import rules
from jcs_check.findings.finding import CanonicalizationError
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import quote
from jcs_check.storage.common_prefix import shared_start
from jcs_check.storage.source import ChangedWhileRead, Source
from jcs_check.tokenizer.long_strings import START_LENGTH
from jcs_check.writer.places import OmittedElement

ABSENT: Final = object()  # the value of a member that is not there
# Room for a hundred signatures with their certificates. A member may be serialized again for each
# signature, so a larger one could stall the run.
_LARGEST_MEMBER = 1 << 20
_MOST_VALUES = 10_000


class SignatureProblem(Exception):
    """Says why a signature does not count, or why a document cannot be signed."""

    def __init__(self, message: str, rule: str = rules.SIGNATURE) -> None:
        super().__init__(message)
        self.message = message
        self.rule = rule


class SignedObject:
    """Reads and validates a document. Nothing else may be used if its `report` is refused.

    `field` names the top-level member that holds the signatures.
    """

    def __init__(self, document: Document, field: str) -> None:
        self.field = field
        self._stored = document  # under the options with which it is written back
        self._document = document
        if document.options.keeps_written_order:  # then the order is only layout, and is not signed
            self._document = document.under(document.options.in_profile_order())
        self._form: api.FormKeywords = {
            "profile": document.options.profile.name,
            "max_depth": document.options.max_depth,
        }
        self._members: dict[str, Any] = {}
        self._gaps: dict[str, tuple[memoryview, memoryview]] = {}
        self.rendering = self._render_without(field)
        self.report = self.rendering.report
        # The canonical bytes of the object without `field`.
        self.unsigned_bytes = b"" if self.report.refused else _join(self.rendering)
        if not self.report.refused and not self.unsigned_bytes.startswith(b"{"):
            refusal = Refusal(rules.SIGNATURE, "only an object can carry a signature")
            self.report = self.report.with_refusal(refusal)

    @property
    def has_field(self) -> bool:
        """Return whether the object has the member for signatures."""
        return (self.field,) in self.rendering.pointer_results.values

    @property
    def field_text(self) -> str | None:
        """Return the string in `field`; "" if it is null or absent, None if it is no string."""
        text = self.rendering.pointer_results.values.get((self.field,), "")
        if text and len(text) >= START_LENGTH:  # the first pass kept only its start
            with suppress(SignatureProblem):
                return str(self.member(self.field))
            return None  # too large for any signature
        return text

    def member(self, name: str) -> Any:
        """Return the value of a top-level member, or ABSENT. Raise SignatureProblem if huge."""
        if name not in self._members:
            self._members[name] = self._read_member(name)
        return self._members[name]

    def serialize(self, value: object) -> bytes:
        """Return the canonical bytes of a value that came from `member`."""
        return api.dumps(value, **self._form)

    def bytes_with(self, name: str, value: object) -> bytes:
        """Return `unsigned_bytes` as it would be if a top-level member had this value."""
        if name not in self._gaps:
            self._gaps[name] = self._split_at(name)
        before, after = self._gaps[name]
        return b"".join((before, self.serialize(value), after))

    def render_signed(self, value: object) -> Rendering:
        """Return the whole document with this value in `field`, in the layout that it had."""
        if self._stored.options.keeps_written_order:
            document = self._with_field_in_place(value)
        else:
            document = self._with_member(self.unsigned_bytes, self.field, value)
        signed = document.render()
        report = signed.report if signed.report.refused else self.report
        return signed.amended(report, self.rendering.layout)

    def members_starting_with(self, prefix: str) -> Iterator[tuple[str, str]]:
        """Yield the name and text of each top-level member that is a string with this prefix.

        `field` is left out. So is a very long string, and escapes stay as they are.
        """
        start = f'"{prefix}'
        if start.encode() not in self.unsigned_bytes:  # spares most documents a pass
            return
        from jcs_check.compare.value_store import ValueStore  # a stage that few documents need

        with closing(ValueStore(self._document.options)) as store:
            compact = self._open(self.unsigned_bytes).under(store.options).render()
            for key, value in store.members(store.add(compact.canonical())):
                if isinstance(value, str) and value.startswith(start):
                    yield store.name_of(key), value[1:-1]

    def refusal(self, problem: SignatureProblem) -> Refusal:
        """Return the finding for a problem with the member for signatures."""
        return Refusal(problem.rule, problem.message, format_pointer([self.field]))

    def _render_without(self, name: str) -> Rendering:
        """Serialize the document without one top-level member."""
        document = self._document
        options = document.options._replace(omit=((name,),), watched=((name,),))
        try:
            return document.under(options).render()
        except OmittedElement:  # a member named "0", and an array for a root
            return document.render()

    def _read_member(self, name: str) -> Any:
        """Read one top-level member in a pass of its own."""
        if name == self.field:
            document, may_be_there = self._stored, self.has_field
        else:
            document = self._open(self.unsigned_bytes)
            may_be_there = self.serialize(name) + b":" in self.unsigned_bytes
        if not may_be_there:
            return ABSENT
        options = document.options
        rendering = document.under(options._replace(select=(name,))).render()
        if rendering.report.refused:
            if name == self.field:  # it was there, and valid, in the first pass
                raise ChangedWhileRead
            return ABSENT
        text = bytearray()
        for chunk in rendering.canonical():
            text += chunk
            if len(text) > _LARGEST_MEMBER:
                raise _too_large(name, "takes more than 1 MiB")
        # Each value but the first follows one of these. Those in strings only add to the count.
        if sum(map(text.count, b",[{")) > _MOST_VALUES:
            raise _too_large(name, f"has more than {_MOST_VALUES:,} commas and opening brackets")
        try:
            return api.loads(bytes(text), **self._form)
        except CanonicalizationError:  # an exact profile takes 1E9999999999999999999
            raise _too_large(name, "holds a number too large to read") from None

    def _split_at(self, name: str) -> tuple[memoryview, memoryview]:
        """Return the canonical bytes before and after the value of a top-level member.

        The member gets a random string, which no author of a document can guess, and the bytes are
        cut there: {"a":1,"name":"7f3c...","z":2} gives {"a":1,"name": and ,"z":2}. So a hundred
        signatures cost one pass, not a hundred.
        """
        others = self.unsigned_bytes
        if name != self.field:
            document = self._open(self.unsigned_bytes)
            others = _join(document.under(document.options._replace(omit=((name,),))).render())
        marker = os.urandom(16).hex()
        document = self._with_member(others, name, marker)
        room = max(document.options.max_string_bytes, len(marker))
        text = _join(document.under(document.options._replace(max_string_bytes=room)).render())
        quoted = self.serialize(marker)
        start = text.index(quoted)
        return memoryview(text)[:start], memoryview(text)[start + len(quoted) :]

    def _with_member(self, canonical: bytes, name: str, value: object) -> Document:
        """Return a document that is a canonical object with one more member at its end."""
        comma = b"" if canonical == b"{}" else b","
        suffix = b"%b%b%b}" % (comma, self._key_and_colon(name), self.serialize(value))
        return self._open(memoryview(canonical)[:-1], suffix)

    def _with_field_in_place(self, value: object) -> Document:
        """Return the document in its written order, with a value in `field`. A new one goes last.

        The old member is found by comparing the texts with and without it. They part within its
        key, or at the comma before it, and their lengths differ by that of the member and a comma:

            {"b":1,"signature":"","size":2}
            {"b":1,"size":2}

        These are further reads, but every read of a source gives the same version of it.
        """
        stored, key = self._stored, self._key_and_colon(self.field)
        compact = stored.options._replace(is_spaced=False)
        rendering = stored.under(compact).render()
        whole = _join(rendering)
        form: api.FormKeywords = {**self._form, "sort_keys": False}
        member = key + api.dumps(value, **form)
        if self.unsigned_bytes == b"{}":
            start, end = 1, len(whole) - 1
        elif self.has_field:
            others = stored.under(compact._replace(omit=((self.field,),))).render()
            shared = shared_start(rendering.canonical(), others.canonical())
            # At the latest, the texts part at the key's closing quote.
            start = whole.index(key, max(0, shared - len(key.removesuffix(b'":'))))
            end = start + len(whole) - sum(map(len, others.canonical())) - len(b",")
        else:
            start = end = len(whole) - 1
            member = b"," + member
        view = memoryview(whole)
        return self._open(view[:start], member, view[end:]).under(stored.options)

    def _key_and_colon(self, name: str) -> bytes:
        """Return the text with which a member of this name starts."""
        text = self._document.options.profile.serialize_string(name) + ":"
        return text.encode("utf-8", "surrogatepass")

    def _open(self, *parts: bytes | memoryview) -> Document:
        """Return a document for text in memory, under this one's name and options."""
        document = self._document
        source = _JoinedSource(parts, document.source.name)
        return Document(source, document.options, document.spool)


class _JoinedSource(Source):
    """A few texts that are read as one, so that a long one is never copied."""

    def __init__(self, parts: tuple[bytes | memoryview, ...], name: str) -> None:
        super().__init__(b"", name, is_decoded=True)
        self._parts = parts

    def read(self, offset: int, size: int) -> bytes:
        """Return `size` bytes from `offset`, or fewer at the end."""
        data = b""
        for part in self._parts:
            data += part[offset : offset + size - len(data)]
            offset = max(0, offset - len(part))
        return data

    def size(self) -> int:
        """Return the length of all the parts."""
        return sum(map(len, self._parts))


def _too_large(name: str, problem: str) -> SignatureProblem:
    """Return the error for a member that passes a limit."""
    return SignatureProblem(f"{quote(name)} {problem}, which no signature needs", rules.LIMIT)


def _join(rendering: Rendering) -> bytes:
    """Return all the canonical bytes, in half the memory that `bytes.join` would take."""
    joined = io.BytesIO()  # whose getvalue() makes no copy
    joined.writelines(rendering.canonical())
    return joined.getvalue()
