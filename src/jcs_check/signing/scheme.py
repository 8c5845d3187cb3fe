"""The signature scheme: Ed25519 over the canonical form without one top-level member."""

from __future__ import annotations

import base64
import copy
import io
import re
from collections.abc import Sequence
from contextlib import suppress

from jcs_check.document.single import Document, Rendering, Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import quote
from jcs_check.options import Options
from jcs_check.signing.key_files import PrivateKey, PublicKey
from jcs_check.storage import source, spill
from jcs_check.writer.selection import OmittedElement

DEFAULT_FIELD = "signature"

_PREFIX = "ed25519:"
# 64 bytes. The last digit has four spare bits, and only one spelling leaves them zero.
_VALUE = re.compile(_PREFIX + r"([A-Za-z0-9+/]{85}[AQgw]==)")


def signed_part(options: Options, field: str) -> Options:
    """The options under which a document gives the bytes to sign."""
    options.require_whole_document()
    if not isinstance(field, str):
        raise TypeError(f"field takes a member's name, not {field!r}")
    options = copy.copy(options)
    options.omit = [(field,)]
    options.refused_warnings |= {rules.NONCHARACTER}
    return options


def verified_part(options: Options, field: str) -> Options:
    options = signed_part(options, field)
    options.utf8_only = True
    return options


def _message(document: Document) -> tuple[Rendering, io.BytesIO]:
    """Ed25519 reads its message twice, so this is the one place that holds a whole document."""
    message = io.BytesIO()  # whose getvalue() makes no copy
    try:
        rendering = document.render()
    except OmittedElement:  # a field named "0", and an array for a root
        document.options = copy.copy(document.options)
        document.options.omit = []
        rendering = document.render()
    for chunk in () if rendering.report.refused else rendering.compact():
        if not message.tell() and not chunk.startswith(b"{"):
            rendering.report.refuse(rules.SIGNATURE, "only an object can carry a signature")
            break
        message.write(chunk)
    return rendering, message


def sign(document: Document, key: PrivateKey) -> Rendering:
    """The signed document. Open it with the options from `signed_part`."""
    ((field,),) = document.options.omit
    unsigned, message = _message(document)
    if unsigned.report.refused:
        return unsigned
    value = _PREFIX + base64.b64encode(key.sign(message.getvalue())).decode()

    # The result is made from the very bytes that were signed, not from a second read of the file.
    name = document.options.profile.spell_string(field).encode("utf-8", "surrogatepass")
    closing_brace = message.seek(-1, io.SEEK_END)
    message.write(b'%b%b:"%b"}' % (b"," if closing_brace > 1 else b"", name, value.encode()))
    options = copy.copy(document.options)
    options.omit, options.encoding = [], None
    signed = _render_into(document.spool, message.getvalue(), document.source.name, options)
    signed.newline, signed.ending = unsigned.newline, unsigned.ending
    if not signed.report.refused:
        signed.report = unsigned.report
    return signed


def _render_into(spool: spill.Spool, text: bytes, name: str, options: Options) -> Rendering:
    document = Document(source.Source(text, name), options)
    document.spool = spool  # whose owner closes it
    return document.render()


def verify(document: Document, keys: Sequence[PublicKey]) -> Report:
    """A report that is refused unless one key matches. Use the options from `verified_part`."""
    from cryptography.exceptions import InvalidSignature

    (path,) = document.options.omit
    rendering, message = _message(document)
    report, pointer = rendering.report, format_pointer(path)
    if report.refused:
        return report
    if path not in rendering.omitted:
        report.refuse(rules.SIGNATURE, f"not signed: the {quote(path[0])} member is missing")
    elif not (value := _VALUE.fullmatch(rendering.omitted[path] or "")):
        problem = f'malformed signature: expected "{_PREFIX}" and 64 bytes in padded Base64'
        report.refuse(rules.SIGNATURE, problem, pointer)
    else:
        for key in keys:
            with suppress(InvalidSignature):
                key.verify(base64.b64decode(value[1]), message.getvalue())
                return report
        problem = "wrong signature: the document changed, or another key or profile signed it"
        report.refuse(rules.SIGNATURE, problem, pointer)
    return report
