"""A JSON value as comparing and merging see it. Two are equal if their canonical bytes are.

A small value is simply its canonical text. A large one stays on disk, in a `ValueStore`. Size alone
decides which it is, so a small value never equals a large one.
"""

from dataclasses import dataclass, field
from typing import Any

from jcs_check.storage import source

# More than one batch of events can hold, so that it does not matter where the batches were cut.
LARGEST_SMALL = 3 * source.CHUNK_SIZE


@dataclass(frozen=True, slots=True)
class LargeValue:
    """A container or a string that is stored on disk. It is compared and hashed by its digest."""

    digest: bytes
    kind: str = field(compare=False)  # its first character
    start: int = field(compare=False)  # the offset of its text in the store
    size: int = field(compare=False)  # in bytes
    length: int = field(compare=False)  # the number of its children
    children: tuple[int, int] = field(compare=False)  # the ends of the `LinkedBytes` that list them


Value = str | LargeValue


def kind_of(value: Value) -> str:
    """Return a value's first character, such as "{" for an object."""
    return value[0] if isinstance(value, str) else value.kind


def is_object(value: Value) -> bool:
    """Return whether a value is a JSON object."""
    return kind_of(value) == "{"


def is_container(value: Value) -> bool:
    """Return whether a value is an object or an array."""
    return kind_of(value) in "{["


def may_name_a_record(value: Value) -> bool:
    """Return whether a member's value could tell one record from all others: a string or number."""
    return kind_of(value) not in "{[tfn"


def are_containers_of_one_kind(*values: Value) -> bool:
    """Return whether the values are all objects, or all arrays."""
    return set(map(kind_of, values)) in ({"["}, {"{"})


def to_marshal(value: Value | None) -> Any:
    """Return a value in a form that `marshal` can store."""
    if isinstance(value, LargeValue):
        return value.digest, value.kind, value.start, value.size, value.length, value.children
    return value


def from_marshal(stored: Any) -> Any:
    """Return the value that `to_marshal` was given."""
    return LargeValue(*stored) if type(stored) is tuple else stored
