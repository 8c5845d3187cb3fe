"""The signature scheme: Ed25519 over the canonical form without one top-level member."""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Callable, Sequence

from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refusal, Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import quote
from jcs_check.storage.source import Source
from jcs_check.writer.selection import OmittedElement

# What the scheme needs of keys: the signature of a message, and whether one is right for it.
Signer = Callable[[bytes], bytes]
Verifier = Callable[[bytes, bytes], bool]

_PREFIX = "ed25519:"
# 64 bytes. The last digit has four spare bits, and they must be zero.
_VALUE = re.compile(_PREFIX + r"([A-Za-z0-9+/]{85}[AQgw]==)")


def sign(document: Document, signer: Signer, field: str) -> Rendering:
    """Return the document with its signature in `field`, or a rendering that is refused."""
    options = document.options.refusing(rules.NONCHARACTER)
    unsigned, message = _serialize_unsigned(document.under(options), field)
    if unsigned.report.refused:
        return unsigned
    earlier = unsigned.omissions.values.get((field,), "")
    if earlier is None or (earlier and not earlier.startswith(_PREFIX)):
        problem = (
            f"{quote(field)} holds a value that is no Ed25519 signature, and signing would "
            "overwrite it; remove it, or choose another member with --field"
        )
        refusal = Refusal(rules.SIGNATURE, problem, format_pointer([field]))
        return unsigned.amended(unsigned.report.with_refusal(refusal), unsigned.layout)
    value = _PREFIX + base64.b64encode(signer(message.getvalue())).decode()

    # The result is made from the very bytes that were signed, not from a second read of the file.
    name = options.profile.serialize_string(field).encode("utf-8", "surrogatepass")
    closing_brace = message.seek(-1, io.SEEK_END)
    comma = b"," if closing_brace > 1 else b""
    message.write(b'%b%b:"%b"}' % (comma, name, value.encode()))
    text = Source(message.getvalue(), document.source.name, is_decoded=True)
    signed = Document(text, options, document.spool).render()
    report = signed.report if signed.report.refused else unsigned.report
    return signed.amended(report, unsigned.layout)


def verify(document: Document, verifiers: Sequence[Verifier], field: str) -> Report:
    """Check the signature in `field`. Return a report, which is refused unless one key matches."""
    # Rounding would let a changed amount pass for the one that was signed.
    options = document.options.refusing(rules.NONCHARACTER, rules.NUMBER_ROUNDING)
    text = document.text
    if not text.is_utf8:
        problem = f"the file is {text.label}, and only UTF-8 is verified"
        refusal = Refusal(rules.ENCODING, problem, offset=text.mark_size)
        return Report(document.source).with_refusal(refusal)
    rendering, message = _serialize_unsigned(document.under(options), field)
    report, pointer = rendering.report, format_pointer([field])
    if report.refused:
        return report
    if (field,) not in rendering.omissions.values:
        problem, pointer = f"not signed: the {quote(field)} member is missing", ""
    elif not (value := _VALUE.fullmatch(rendering.omissions.values[field,] or "")):
        problem = f'malformed signature: expected "{_PREFIX}" and 64 bytes in padded Base64'
    elif any(is_right(base64.b64decode(value[1]), message.getvalue()) for is_right in verifiers):
        return report
    else:
        problem = "wrong signature: the document changed, or another key or profile signed it"
    return report.with_refusal(Refusal(rules.SIGNATURE, problem, pointer))


def _serialize_unsigned(document: Document, field: str) -> tuple[Rendering, io.BytesIO]:
    """Serialize the document without `field`. Return the rendering, and the bytes to sign.

    Ed25519 reads its message twice, so this is the one place that holds a whole document.
    """
    message = io.BytesIO()  # whose getvalue() makes no copy
    try:
        rendering = document.under(document.options.replace(omit=[(field,)])).render()
    except OmittedElement:  # a field named "0", and an array for a root
        rendering = document.render()
    if rendering.report.refused:
        return rendering, message
    for chunk in rendering.compact():
        if not message.tell() and not chunk.startswith(b"{"):
            refusal = Refusal(rules.SIGNATURE, "only an object can carry a signature")
            report = rendering.report.with_refusal(refusal)
            return rendering.amended(report, rendering.layout), message
        message.write(chunk)
    return rendering, message
