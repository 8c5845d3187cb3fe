"""Puts edits into the words of a diff."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from jcs_check.compare.excerpts import excerpt
from jcs_check.findings.quoting import plural
from jcs_check.preview.diff.edits import MOVE, TRAILING_COMMA, Edits
from jcs_check.preview.diff.moves import Move
from jcs_check.storage import spill
from jcs_check.storage.common_prefix import shared_length

# At one line, what lands in front of it comes first.
ARRIVAL, DEPARTURE, REPLACEMENT = range(3)

_WIDTH = 120
_MOST_LINES_INLINE = 8
_LONGEST_INLINE = 70


class DiffEntry(NamedTuple):
    line: int
    kind: int
    rank: int  # among those that land at one line
    pointer: str
    texts: list[str]  # with their signs
    move: tuple[int, ...]


def diff_entries(edits: Edits, spool: spill.Spool, *, shows_contents: bool) -> Iterator[DiffEntry]:
    """In the order to show them. A member may land far from its own line, so they are sorted.

    With `shows_contents`, a short container that moves and is otherwise canonical is not folded.
    """
    changes, weight = spill.ExternalSorter(spool), 0
    for number, group in groupby(edits, itemgetter(0)):
        on_line = list(group)
        _, kind, pointer, fields = on_line[0]
        if kind == MOVE:
            move = Move._make(fields)
            leaves, lands = _moved(edits, move, shows_contents)
            changes.items.append((number, DEPARTURE, 0, pointer, [leaves], fields))
            changes.items.append((move.before, ARRIVAL, move.new_first, pointer, [lands], fields))
        else:
            old = edits.lines.line(number)
            new = edits.serializer.line(old)
            new = new.removesuffix(b",") if on_line[-1][1] == TRAILING_COMMA else new
            changes.items.append((number, REPLACEMENT, 0, pointer, _signed(old, new), ()))
        weight += 8 * spill.ITEM_WEIGHT
        if weight > spill.BUDGET // 4:
            changes.spill()
            weight = 0
    return map(DiffEntry._make, changes)


def shown(line: bytes, focus: int = 0) -> str:
    return excerpt(lambda start, size: line[start : start + size], len(line), focus, _WIDTH)


def _signed(old: bytes, new: bytes) -> list[str]:
    focus = shared_length(old, new) if old != new else 0
    return ["-" + shown(old, focus), "+" + shown(new, focus)]


def _moved(edits: Edits, move: Move, shows_contents: bool) -> tuple[str, str]:
    """A member on one line, as it leaves and as it lands."""
    size = move.end - move.first
    old = edits.lines.line(move.first).removesuffix(b",")
    new = edits.serializer.line(old)
    respelled = ", respelled" if old != new else ""
    if size > 1:
        bracket = old[-1:]
        folded = f" ... {plural(size - 2, 'line')} ... {']' if bracket == b'[' else '}'}".encode()
        rest = (shows_contents and _inline(edits, move, bracket)) or folded
        old, new = old + rest, new + rest
    leaves, lands = _signed(old, new)
    leaves += "," if move.end < move.closing else ""
    lands += "," if move.new_first + size < move.closing else ""
    way, origin = ("down", "above") if move.before > move.first else ("up", "below")
    return f"{leaves}  (moves {way}{respelled})", f"{lands}  (moved from {origin}{respelled})"


def _inline(edits: Edits, move: Move, bracket: bytes) -> bytes:
    """What follows a container's opening bracket, if that is short and stays as it is."""
    if move.end - move.first > _MOST_LINES_INLINE:
        return b""
    lines = [edits.lines.line(number).lstrip() for number in range(move.first + 1, move.end)]
    text = b"".join(line + b" " * line.endswith(b",") for line in lines).removesuffix(b", ")
    if len(text) > _LONGEST_INLINE:
        return b""
    compact = b"".join(written for _, written, _ in edits.serializer.tokens(bracket + text))
    return text if edits.serializer.values([compact]) == [compact] else b""
