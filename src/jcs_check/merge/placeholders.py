"""Makes and reads the values that stand for a conflict between common ancestors.

In a criss-cross, git merges the ancestors first, and takes the result for the base. A placeholder
there equals nothing that a side has, so the sides must agree on what takes its place.
"""

import hashlib
import os
from collections.abc import Iterable, Iterator

from jcs_check.compare.identity import USUAL_IDENTITIES
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object
from jcs_check.merge.result_parts import Conflict, Entries

_START = '"jcs-merge: in dispute '
_MOST_FINGERPRINTS = 1000  # or a placeholder would be too long to be held as a small value


def placeholders_for(store: ValueStore, conflict: Conflict) -> Entries:
    """Return a placeholder for each member of a conflict, or one for all of its elements."""
    if keys := sorted({*conflict.ours.keys, *conflict.theirs.keys}):
        return Entries(keys, [_placeholder(()) for _ in keys])
    elements = conflict.base.values + conflict.ours.values + conflict.theirs.values
    marks = {mark for element in elements for mark in _fingerprints(store, element)}
    return Entries([], [_placeholder(sorted(marks)[:_MOST_FINGERPRINTS])])


def is_placeholder(value: Value) -> bool:
    """Return whether a value was made by `placeholders_for`."""
    return isinstance(value, str) and value.startswith(_START)


def stood_for(store: ValueStore, elements: list[Value], known: set[Value]) -> list[Value]:
    """Return those elements that one of the `known` placeholders stands for, wherever they are."""
    marks = {mark for placeholder in known for mark in str(placeholder).strip('"').split()}
    return [each for each in elements if not marks.isdisjoint(_fingerprints(store, each))]


def _placeholder(fingerprints: Iterable[str]) -> str:
    """Return a JSON string that no side has."""
    return _START + " ".join([os.urandom(8).hex(), *fingerprints]) + '"'


def _fingerprints(store: ValueStore, element: Value) -> Iterator[str]:
    """Yield a short hash of an element, and of each member that may be its identity."""
    members = store.members(element) if is_object(element) else ()
    for key, value in [("", element), *(each for each in members if each[0] in USUAL_IDENTITIES)]:
        digest = hashlib.sha256(key.encode())
        for chunk in store.chunks(value):
            digest.update(chunk)
        yield digest.hexdigest()[:8]
