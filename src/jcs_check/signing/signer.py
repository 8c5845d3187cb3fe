"""Signs documents, and says which earlier signatures that breaks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.findings import rules
from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import remedy
from jcs_check.signing.schemes import find_signatures
from jcs_check.signing.schemes.jws import JwsScheme
from jcs_check.signing.schemes.scheme import SigningScheme
from jcs_check.signing.signed_object import SignatureProblem, SignedObject

if TYPE_CHECKING:
    from jcs_check.signing.keys import SigningKey


class Signer:
    """Signs in one scheme with one key. Making one raises ValueError or TypeError for a bad id."""

    def __init__(
        self, scheme: SigningScheme, key: SigningKey, field: str | None, key_id: str | None
    ) -> None:
        if key_id is not None:
            if not isinstance(key_id, str):
                raise TypeError(f"key_id takes a string, not {key_id!r}")
            scheme.check_key_id(key_id)
        self.scheme = scheme
        self._key = key
        self.field = scheme.default_field if field is None else field
        self._key_id = key_id

    def sign(self, document: Document, warnings: list[str] | None = None) -> Rendering:
        """Return the signed document, or a rendering that is refused.

        What the signer should know about the result is added to `warnings`, if that is given.
        """
        options = document.options.refusing(rules.NONCHARACTER)
        signed_object = SignedObject(document.under(options), self.field)
        report = signed_object.report
        if not report.refused:
            try:
                value = self.scheme.sign(signed_object, self._key, self._key_id)
            except SignatureProblem as problem:
                report = report.with_refusal(signed_object.refusal(problem))
            else:
                signed = signed_object.render_signed(value)
                if warnings is not None and not signed.report.refused:
                    warnings += map(options.caller.fit, self._warnings(signed_object, value))
                return signed
        return signed_object.rendering.amended(report, signed_object.rendering.layout)

    def _warnings(self, signed_object: SignedObject, value: object) -> Iterator[str]:
        """Yield the scheme's own warnings, and one for each signature that `value` breaks."""
        yield from self.scheme.warnings(signed_object, self._key, self._key_id)
        if self.scheme.is_already_stored(signed_object, value):  # nothing changes
            return
        for scheme, field in find_signatures(signed_object):
            if field == self.field:
                continue
            advice = remedy("; for several signers, let all use {} and one member", "scheme", "jws")
            if scheme is self.scheme and isinstance(scheme, JwsScheme):
                advice = "; for several signers, let all use one member"
            yield (
                f"writing {quote(self.field)} breaks the signature in {quote(field)}, which "
                f"covers every other member{advice}"
            )
