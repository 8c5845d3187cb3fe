"""Tells what the A2A SDKs drop from an Agent Card before they sign or verify it.

They read a card into the types of A2A 1.0 and write it out again. What they drop is not protected,
so their payload never makes a document pass. It only explains a failure, or warns a signer.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from jcs_check import api
from jcs_check.findings.finding import CanonicalizationError
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import printable, shorten

_EMPTY = 'each "", null, [], {}, "required": false and "pkceRequired": false'
_CAVEAT = "Look first: an empty object may mean something, as in a security requirement"
SIGNED_WITHOUT_EMPTY_MEMBERS = (
    "wrong signature: it is right only for the document without its empty members, as the A2A "
    f"SDKs sign it. Anyone could have added those; remove {_EMPTY}. {_CAVEAT}"
)
_SDKS_WILL_REFUSE = (
    "the A2A SDKs drop a card's empty members before they verify it, so they will refuse this "
    f"signature; remove {_EMPTY}, and sign again. {_CAVEAT}"
)

# Cards are small and shallow. Within these limits they can be Python values, walked recursively.
_LARGEST_CARD = 1 << 20
_DEEPEST_CARD = 100
_MOST_NAMED = 5

# The members of an object, each with those of its own value or elements. None is any value, and
# the name "*" any name.
_Members = dict[str, "_Members | None"]


def _plain(names: str) -> _Members:
    """Return members whose values are not looked into."""
    return dict.fromkeys(names.split())


_REQUIREMENT: _Members = {"schemes": {"*": _plain("list")}}
_FLOWS: _Members = {
    "authorizationCode": _plain("authorizationUrl tokenUrl refreshUrl scopes pkceRequired"),
    "clientCredentials": _plain("tokenUrl refreshUrl scopes"),
    "implicit": _plain("authorizationUrl refreshUrl scopes"),
    "password": _plain("tokenUrl refreshUrl scopes"),
    "deviceCode": _plain("deviceAuthorizationUrl tokenUrl refreshUrl scopes"),
}
_SECURITY_SCHEME: _Members = {
    "apiKeySecurityScheme": _plain("description location name"),
    "httpAuthSecurityScheme": _plain("description scheme bearerFormat"),
    "oauth2SecurityScheme": {**_plain("description oauth2MetadataUrl"), "flows": _FLOWS},
    "openIdConnectSecurityScheme": _plain("description openIdConnectUrl"),
    "mtlsSecurityScheme": _plain("description"),
}
_CARD: _Members = {
    **_plain("name description version documentationUrl iconUrl signatures"),
    **_plain("defaultInputModes defaultOutputModes"),
    "supportedInterfaces": _plain("url protocolBinding tenant protocolVersion"),
    "provider": _plain("url organization"),
    "capabilities": {
        **_plain("streaming pushNotifications extendedAgentCard"),
        "extensions": _plain("uri description required params"),
    },
    "securitySchemes": {"*": _SECURITY_SCHEME},
    "securityRequirements": _REQUIREMENT,
    "skills": {
        **_plain("id name description tags examples inputModes outputModes"),
        "securityRequirements": _REQUIREMENT,
    },
}
_ONLY_IN_CARDS = ("skills", "supportedInterfaces", "defaultInputModes", "preferredTransport")
_DROPPED_IF_FALSE = ("required", "pkceRequired")

# The path to an object, the object, and the members that it may have.
_Known = tuple[tuple[str | int, ...], dict[str, Any], _Members]


@lru_cache(maxsize=1)  # each of a document's signatures asks for the same
def payloads_of_the_sdks(canonical: bytes) -> list[bytes]:
    """Return the object without its empty members, and without its false flags too.

    These are what an SDK may have signed. Any that equals the object is left out.
    """
    card = _read(canonical)
    if not card:
        return []
    whole = _as_sdks_write(card)
    payloads = {_as_sdks_write(_without_empty_values(card) or {})}
    for _, members, known in _known_objects(card, _CARD):
        for name in _DROPPED_IF_FALSE:
            if name in known and members.get(name) is False:
                del members[name]
    payloads.add(_as_sdks_write(_without_empty_values(card) or {}))
    return sorted(payloads - {whole})


def warnings_for_a_signer(canonical: bytes) -> Iterator[str]:
    """Yield each reason to expect that the SDKs refuse a signature, if this seems to be a card."""
    card = _read(canonical) if b'"capabilities"' in canonical else {}
    if "capabilities" not in card or card.keys().isdisjoint(_ONLY_IN_CARDS):
        return
    if _as_sdks_write(card) != canonical:
        yield "the A2A SDKs verify a card in the form of RFC 8785, and these options give another"
    if payloads_of_the_sdks(canonical):
        yield _SDKS_WILL_REFUSE
    unknown = [
        printable(shorten(format_pointer([*path, name])))
        for path, members, known in _known_objects(card, _CARD)
        for name in members
        if name not in known and "*" not in known
    ]
    if unknown:
        more = f" and {len(unknown) - _MOST_NAMED:,} more" if unknown[_MOST_NAMED:] else ""
        yield (
            f"a card of A2A 1.0 has no {', '.join(unknown[:_MOST_NAMED])}{more}. The SDKs for that "
            "version drop or rewrite such members, as those of version 0.3, before they verify, "
            "so expect them to refuse this signature"
        )


def _read(canonical: bytes) -> dict[str, Any]:
    """Return the members of an object, or none if it is too large or too deep for a card."""
    if len(canonical) > _LARGEST_CARD:
        return {}
    try:
        card: dict[str, Any] = api.loads(canonical, max_depth=_DEEPEST_CARD, allow_rounding=True)
    except CanonicalizationError:
        return {}
    return card


def _as_sdks_write(card: dict[str, Any]) -> bytes:
    """Return the bytes of RFC 8785, in which every number is a double."""
    return api.dumps(card, allow_rounding=True)


def _known_objects(
    value: Any, known: _Members | None, path: tuple[str | int, ...] = ()
) -> Iterator[_Known]:
    """Yield each object in a value whose members A2A defines."""
    if known and isinstance(value, list):
        for index, element in enumerate(value):
            yield from _known_objects(element, known, (*path, index))
    elif known and isinstance(value, dict):
        yield path, value, known
        for name, member in value.items():
            yield from _known_objects(member, known.get(name, known.get("*")), (*path, name))


def _without_empty_values(value: Any) -> Any:
    """Return a value without any "", null, [] or {}, from the leaves up. None is an empty one."""
    if isinstance(value, dict):
        members = {name: _without_empty_values(member) for name, member in value.items()}
        return {name: member for name, member in members.items() if member is not None} or None
    if isinstance(value, list):
        elements = map(_without_empty_values, value)
        return [element for element in elements if element is not None] or None
    return None if value == "" else value
