"""`--digest --expect HASH`."""

from __future__ import annotations

import base64
import re
from contextlib import suppress

from jcs_check.cli.process import UsageError
from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering, new_hash
from jcs_check.document.report import Refusal, Report
from jcs_check.findings import rules
from jcs_check.hashes.mismatch_causes import explain


class ExpectedHash:
    """A hash in hex, Base64 or Base64url, with or without the algorithm's name before it."""

    def __init__(self, text: str, algorithm: str) -> None:
        self._algorithm = algorithm
        size = len(new_hash(algorithm).hexdigest()) // 2
        bare = re.sub(f"(?i)^{re.escape(algorithm)}[:-]", "", text.strip())
        for written in (bare, text):  # Base64url may start with anything
            if len(digest := _decoded(written, size)) == size:
                self._hex = digest.hex()
                return
        raise UsageError(
            f"--expect takes a {algorithm} hash, which is {2 * size} hex digits or {size} bytes in "
            "Base64; for another kind of hash, pass --algorithm"
        )

    def compare(self, document: Document, rendering: Rendering, actual: str) -> Report:
        if actual == self._hex:
            return rendering.report
        cause = explain(document, rendering, self._algorithm, self._hex)
        return rendering.report.with_refusal(Refusal(rules.DIGEST, f"the hash differs; {cause}"))


def _decoded(text: str, size: int) -> bytes:
    with suppress(ValueError):
        if re.fullmatch("[0-9a-fA-F]*", text) and len(text) == 2 * size:
            return bytes.fromhex(text)
        unpadded = text.rstrip("=")
        return base64.b64decode(unpadded + "=" * (-len(unpadded) % 4), b"-_", validate=True)
    return b""
