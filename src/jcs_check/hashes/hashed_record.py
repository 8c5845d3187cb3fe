"""Defines what is remembered of a record once it has been hashed."""

from enum import Enum, auto
from typing import NamedTuple

from jcs_check.findings.quoting import printable
from jcs_check.tokenizer.record_groups import RecordPlace


class Absent(Enum):
    """The type of `ABSENT`. As an enum, it is still itself when a worker has sent it."""

    ABSENT = auto()


ABSENT = Absent.ABSENT
# What a record holds at a pointer: the start of a string, "" for null, None for any other value.
StoredValue = str | Absent | None


class HashedRecord(NamedTuple):
    """A record's place, its real hash in lowercase hex, and the two hashes that it holds."""

    place: RecordPlace
    actual: str
    own_hash: StoredValue
    link: StoredValue

    @property
    def location(self) -> str:
        """Where the record is, in words."""
        pointer = f" at {printable(self.place.pointer)}" if self.place.pointer else ""
        return f"on line {self.place.line}{pointer}"

    def moved_down(self, lines: int) -> "HashedRecord":
        """Return the same record, so many lines further down."""
        return self._replace(place=self.place._replace(line=self.place.line + lines))


def text_of(value: StoredValue) -> str:
    """Return a stored string, or "" if there is none."""
    return value if isinstance(value, str) else ""
