"""Recognizes the payload that the A2A SDKs sign: an Agent Card without its empty members.

What they drop is not protected, so that payload never makes a document pass. It only explains why
one failed.
"""

from functools import lru_cache
from typing import Any

from jcs_check import api
from jcs_check.findings.finding import CanonicalizationError

_EMPTY = 'each "", null, [], {} and "required": false'
_CAVEAT = "Look first: an empty object may mean something, as in a security requirement"
SIGNED_WITHOUT_EMPTY_MEMBERS = (
    "wrong signature: it is right only for the document without its empty members, as the A2A "
    f"SDKs sign it. Anyone could have added those; remove {_EMPTY}. {_CAVEAT}"
)
SDKS_WILL_REFUSE = (
    "the A2A SDKs drop a card's empty members before they verify it, so they will refuse this "
    f"signature; remove {_EMPTY}, and sign again. {_CAVEAT}"
)

# Cards are small and shallow. Within these limits they can be Python values, walked recursively.
_LARGEST_CARD = 1 << 20
_DEEPEST_CARD = 100


def payloads_of_the_sdks(canonical: bytes) -> list[bytes]:
    """Return what an SDK may have signed for this object, where that differs from the object."""
    return _trimmed_payloads(canonical) if len(canonical) <= _LARGEST_CARD else []


def has_members_that_sdks_drop(canonical: bytes) -> bool:
    """Return whether an object seems to be an Agent Card, and an SDK would drop a part of it."""
    is_card = b'"capabilities":{' in canonical and b'"skills":[' in canonical
    return is_card and bool(payloads_of_the_sdks(canonical))


@lru_cache(maxsize=1)  # each of a document's signatures asks for the same
def _trimmed_payloads(canonical: bytes) -> list[bytes]:
    """Return the object without its empty members, and without "required": false too."""
    try:
        card = api.loads(canonical, max_depth=_DEEPEST_CARD)
    except CanonicalizationError:
        return []
    payloads = {api.dumps(_without_empty_values(card) or {})}
    for extension in _extensions_of(card):
        if extension.get("required") is False:
            del extension["required"]
    payloads.add(api.dumps(_without_empty_values(card) or {}))
    return sorted(payloads - {canonical})


def _extensions_of(card: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the objects in a card's /capabilities/extensions."""
    capabilities = card.get("capabilities")
    extensions = capabilities.get("extensions") if isinstance(capabilities, dict) else None
    if not isinstance(extensions, list):
        return []
    return [extension for extension in extensions if isinstance(extension, dict)]


def _without_empty_values(value: Any) -> Any:
    """Return a value without any "", null, [] or {}, from the leaves up. None is an empty one."""
    if isinstance(value, dict):
        members = {name: _without_empty_values(member) for name, member in value.items()}
        return {name: member for name, member in members.items() if member is not None} or None
    if isinstance(value, list):
        elements = map(_without_empty_values, value)
        return [element for element in elements if element is not None] or None
    return None if value == "" else value
