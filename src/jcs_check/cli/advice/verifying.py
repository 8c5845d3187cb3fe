"""Tells whoever signs which options a verifier will need. Each thing is said once a run."""

from __future__ import annotations

from collections.abc import Iterator

from jcs_check import profiles
from jcs_check.cli.project.settings import Settings
from jcs_check.document.json_document import Document
from jcs_check.findings.remedies import as_flags
from jcs_check.options import Options
from jcs_check.signing.schemes import DEFAULT_SCHEME
from jcs_check.signing.signer import Signer

_KEY_ORDER = (
    "--key-order changes the bytes that are signed, so every verifier needs it too. With "
    "--no-sort-keys as well, or sort-keys = false, those keys come first and no verifier "
    "needs to know"
)


class VerifyingAdvice:
    """Remembers what one run of `jcs-sign` has said."""

    def __init__(self, signer: Signer, settings: Settings) -> None:
        self._signer = signer
        self._settings = settings
        self._said: set[str] = set()

    def notes_for(self, path: str, document: Document) -> list[str]:
        """Return what is still to be said about a document that is being signed."""
        return [] if self._settings.quiet else list(self._new_notes(path, document))

    def _new_notes(self, path: str, document: Document) -> Iterator[str]:
        """Yield a note on the options that a configuration gave, and one on a key order."""
        options, configured = document.options, self._settings.configured_keys(path)
        if options.keeps_written_order:  # then no order is signed
            options = options.in_profile_order()
            document = document.under(options)
        flags = self._flags(options)
        if flags not in self._said and self._is_shaped_by(configured, document):
            self._said.add(flags)
            yield (
                f"{document.source.name}: the configuration shaped this signature, and jcs-verify "
                f"reads none; for this file and those like it, pass it {flags}"
            )
        if not options.key_order or _KEY_ORDER in self._said:
            return
        # A configured order may be meant for other files, so it is named only where it counts.
        if "key_order" not in configured or self._is_shaped_by({"key_order"}, document):
            self._said.add(_KEY_ORDER)
            yield _KEY_ORDER

    def _flags(self, options: Options) -> str:
        """Return the options with which `jcs-verify` reads a signature as it was made."""
        signer = self._signer
        values = {
            "scheme": signer.scheme.name,
            "profile": options.profile.name,
            "key_order": list(options.key_order_as_given),
            "field": signer.field,
        }
        defaults = {
            "scheme": DEFAULT_SCHEME,
            "profile": profiles.DEFAULT,
            "field": signer.scheme.default_field,
        }
        return " ".join(as_flags({k: v for k, v in values.items() if v != defaults.get(k)}))

    def _is_shaped_by(self, keywords: set[str], document: Document) -> bool:
        """Return whether the signature would be another without the options of these names."""
        signer = self._signer
        if "field" in keywords and signer.field != signer.scheme.default_field:
            return True
        signed = plain = document.options._replace(omit=((signer.field,),))
        if "profile" in keywords:
            plain = plain.in_profile(profiles.by_name(profiles.DEFAULT))
        if "key_order" in keywords:
            plain = plain.in_profile_order()
        return plain != signed and _hash_under(document, plain) != _hash_under(document, signed)


def _hash_under(document: Document, options: Options) -> str | None:
    """Return the hash of a document's bytes under these options, or None if they refuse it."""
    rendering = document.under(options).render()
    return None if rendering.report.refused else rendering.digest("sha256")
