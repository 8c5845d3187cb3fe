"""Where records hold their hashes, and what the last hash should be."""

from __future__ import annotations

from jcs_check.findings.pointer import Steps, parse_pointer
from jcs_check.findings.remedies import ANY_COMMAND, Caller, remedy
from jcs_check.hashes.hash_text import HashParser

_HASH_AT, _LINK_AT, _PREPEND_LINK, _EXPECT = (
    remedy("{}", keyword, otherwise=keyword)
    for keyword in ("hash_at", "link_at", "prepend_link", "expect")
)


class ChainOptions:
    """The options of `verify_chain`, validated once. Raises ValueError or TypeError."""

    def __init__(
        self,
        caller: Caller = ANY_COMMAND,
        /,
        *,
        hash_at: str | None = None,
        link_at: str | None = None,
        prepend_link: bool = False,
        expect: str | None = None,
        algorithm: str = "sha256",
    ) -> None:
        self.parser = HashParser(algorithm)
        self.hash_at = _pointer(caller.name_of("hash_at"), hash_at)
        self.link_at = _pointer(caller.name_of("link_at"), link_at)
        self.pointers = [pointer for pointer in (self.hash_at, self.link_at) if pointer]
        if not isinstance(prepend_link, bool):
            raise TypeError(caller.fit(f"{_PREPEND_LINK} is true or false, not {prepend_link!r}"))
        self.prepend_link = prepend_link
        if not isinstance(expect, str | None):
            raise TypeError(f"expect takes a hash as a string, not {expect!r}")
        self.expect = None if expect is None else self.parser.parse_expected(expect, caller)
        if prepend_link and not self.link_at:
            raise ValueError(caller.fit(f"{_PREPEND_LINK} needs {_LINK_AT}, to find the link"))
        if not (self.hash_at or self.link_at or self.expect):
            raise ValueError(
                caller.fit(f"nothing to verify; pass {_HASH_AT}, {_LINK_AT} or {_EXPECT}")
            )
        if self.hash_at and self.hash_at == self.link_at:
            raise ValueError(caller.fit(f"{_HASH_AT} and {_LINK_AT} point to the same value"))


def _pointer(name: str, value: object) -> Steps | None:
    """Return the steps of a pointer into a record, or None if the option was not given."""
    if value is None:
        return None
    if not isinstance(value, str):
        raise TypeError(f"{name} takes a JSON Pointer, not {value!r}")
    if not value:
        raise ValueError(f"{name} takes the pointer of a value inside the record, such as /hash")
    return parse_pointer(value)
