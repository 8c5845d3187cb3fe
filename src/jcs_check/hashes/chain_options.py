"""Where records hold their hashes, and what the last hash should be."""

from __future__ import annotations

from jcs_check.findings.pointer import Steps
from jcs_check.findings.remedies import ANY_COMMAND, Caller, remedy
from jcs_check.hashes.hash_text import HashParser
from jcs_check.hashes.hashed_record import StoredValue, text_of
from jcs_check.hashes.search_budget import SearchBudget
from jcs_check.options import Options, as_pointer, as_switch
from jcs_check.tokenizer.long_strings import START_LENGTH

NO_LINK = "none"  # as the value of `first_link`

_HASH_AT, _LINK_AT, _FIRST_LINK, _PREPEND_LINK, _EXPECT = (
    remedy("{}", keyword, otherwise=keyword)
    for keyword in ("hash_at", "link_at", "first_link", "prepend_link", "expect")
)


class ChainOptions:
    """The options of `verify_chain`, validated once a run. Raises ValueError or TypeError."""

    def __init__(
        self,
        caller: Caller = ANY_COMMAND,
        /,
        *,
        hash_at: str | None = None,
        link_at: str | None = None,
        first_link: str | None = None,
        prepend_link: bool = False,
        expect: str | None = None,
        algorithm: str = "sha256",
    ) -> None:
        self.parser = HashParser(algorithm)
        self.search_budget = SearchBudget()  # which all the files of the run share
        self.hash_at = _pointer(caller.name_of("hash_at"), hash_at)
        self.link_at = _pointer(caller.name_of("link_at"), link_at)
        self.pointers = tuple(filter(None, (self.hash_at, self.link_at)))
        self.prepend_link = as_switch(caller.name_of("prepend_link"), prepend_link)
        if not isinstance(expect, str | None):
            raise TypeError(f"expect takes a hash as a string, not {expect!r}")
        self.expect = None if expect is None else self.parser.parse_expected(expect, caller)
        self.first_link = _first_link(caller.name_of("first_link"), first_link)
        if first_link and not self.link_at:
            raise ValueError(caller.fit(f"{_FIRST_LINK} needs {_LINK_AT}, to find the link"))
        if prepend_link and not self.link_at:
            raise ValueError(caller.fit(f"{_PREPEND_LINK} needs {_LINK_AT}, to find the link"))
        if not (self.hash_at or self.link_at or self.expect):
            raise ValueError(
                caller.fit(f"nothing to verify; pass {_HASH_AT}, {_LINK_AT} or {_EXPECT}")
            )
        if self.hash_at and self.hash_at == self.link_at:
            raise ValueError(caller.fit(f"{_HASH_AT} and {_LINK_AT} point to the same value"))

    def is_no_link(self, text: str) -> bool:
        """Return whether a link's text is empty or all zeros, be it as a hash with a prefix."""
        return not (self.parser.parse(text) or text.removeprefix("0x")).strip("0")

    def is_first_link(self, link: StoredValue) -> bool:
        """Return whether a record's link is the one that `first_link` asks for."""
        if link is None or self.first_link is None:
            return False
        text = text_of(link)
        if self.first_link == NO_LINK:
            return text == NO_LINK or self.is_no_link(text)
        wanted = self.parser.parse(self.first_link.strip(), is_strict=False)
        return text == self.first_link or (wanted is not None and self.parser.parse(text) == wanted)


def without_own_hash(options: Options, hash_at: Steps | None) -> Options:
    """Return options that omit a record's own hash, unless `select` leaves it out anyway."""
    select = options.select or ()
    if hash_at and hash_at[: len(select)] == select[: len(hash_at)]:
        return options._replace(omit=(*options.omit, hash_at))
    return options


def _first_link(name: str, value: object) -> str | None:
    """Return the text that the first link must be, or None if the option was not given."""
    if value is None:
        return None
    if not isinstance(value, str):
        raise TypeError(f'{name} takes a hash, another text or "{NO_LINK}", not {value!r}')
    if not value.strip():  # as from a variable that is not set
        raise ValueError(f'{name} is empty; for a log that starts with no link, write "{NO_LINK}"')
    if len(value) >= START_LENGTH:
        raise ValueError(f"{name} takes fewer than {START_LENGTH} characters")
    return value


def _pointer(name: str, value: object) -> Steps | None:
    """Return the steps of a pointer into a record, or None if the option was not given."""
    if value is None:
        return None
    if value == "":
        raise ValueError(f"{name} takes the pointer of a value inside the record, such as /hash")
    return as_pointer(name, value)
