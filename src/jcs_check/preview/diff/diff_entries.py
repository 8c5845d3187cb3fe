"""Turns edits into the `-` and `+` lines of a diff, in the order in which to show them."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from jcs_check.compare.excerpts import excerpt
from jcs_check.findings.quoting import plural
from jcs_check.preview.diff.edits import MOVE, TRAILING_COMMA, Edit, Edits
from jcs_check.preview.diff.moves import Move
from jcs_check.storage import spill
from jcs_check.storage.common_prefix import shared_length

# The kinds of entry: a moved member at its new place, the same at its old place, and a line that
# is rewritten. Entries for one line sort in this order.
ARRIVAL, DEPARTURE, REPLACEMENT = range(3)

_WIDTH = 120
_MOST_LINES_INLINE = 8
_LONGEST_INLINE = 70
_WEIGHT_OF_AN_EDIT = 8 * spill.ITEM_WEIGHT  # with its lines of text


class DiffEntry(NamedTuple):
    """One change as the diff shows it. Entries sort in the order in which to show them."""

    line: int  # on the left side; an arrival goes in front of it
    kind: int
    rank: int  # orders the members that arrive at one line
    pointer: str
    texts: list[str]  # the lines to print, each with its sign
    move: tuple[int, ...]  # the fields of a `Move`, or none for a replacement


def diff_entries(edits: Edits, spool: spill.Spool, *, shows_contents: bool) -> Iterator[DiffEntry]:
    """Return the entries for the edits. They need sorting, since a member may move far.

    With `shows_contents`, a short container that moves and is otherwise canonical is not folded.
    """
    entries = spill.ExternalSorter(spool)
    for _, edits_of_line in groupby(edits, itemgetter(0)):
        new_entries = _entries_for_line(edits, list(edits_of_line), shows_contents)
        # Only plain tuples can be spilled.
        entries.extend(map(tuple, new_entries), _WEIGHT_OF_AN_EDIT)
    return map(DiffEntry._make, entries)


def show_line(line: bytes, focus: int = 0) -> str:
    """Return a line as printable text. A long one is cut down around the offset `focus`."""
    return excerpt(lambda start, size: line[start : start + size], len(line), focus, _WIDTH)


def _entries_for_line(edits: Edits, on_line: list[Edit], shows_contents: bool) -> list[DiffEntry]:
    """Return the entries for the edits of one line: two if its member moves, or else one.

    The edits are sorted by kind, so a move is the first of them and a trailing comma the last.
    """
    number, first_kind, pointer, move_fields = on_line[0]
    if first_kind == MOVE:
        move = Move._make(move_fields)
        departure, arrival = _describe_move(edits, move, shows_contents)
        return [
            DiffEntry(number, DEPARTURE, 0, pointer, [departure], move_fields),
            DiffEntry(move.before, ARRIVAL, move.new_first, pointer, [arrival], move_fields),
        ]
    old = edits.original.line(number)
    new = edits.serializer.serialize_line(old)
    _, last_kind, _, _ = on_line[-1]
    if last_kind == TRAILING_COMMA:
        new = new.removesuffix(b",")
    return [DiffEntry(number, REPLACEMENT, 0, pointer, _minus_and_plus(old, new), ())]


def _minus_and_plus(old: bytes, new: bytes) -> list[str]:
    """Return a `-` line and a `+` line. Long ones are cut down around their first difference."""
    focus = shared_length(old, new) if old != new else 0
    return ["-" + show_line(old, focus), "+" + show_line(new, focus)]


def _describe_move(edits: Edits, move: Move, shows_contents: bool) -> tuple[str, str]:
    """Return a moving member's `-` line and `+` line. A container is folded onto that line."""
    old = edits.original.line(move.first).removesuffix(b",")
    new = edits.serializer.serialize_line(old)
    remark = ", respelled" if old != new else ""
    if move.size > 1:
        bracket = old[-1:]
        contents = _contents_on_one_line(edits, move, bracket) if shows_contents else b""
        rest = contents or _folded_contents(move, bracket)
        old, new = old + rest, new + rest
    departure, arrival = _minus_and_plus(old, new)
    # Every member but an object's last ends with a comma.
    if move.end < move.closing:
        departure += ","
    if move.new_first + move.size < move.closing:
        arrival += ","
    direction, origin = ("down", "above") if move.before > move.first else ("up", "below")
    return f"{departure}  (moves {direction}{remark})", f"{arrival}  (moved from {origin}{remark})"


def _folded_contents(move: Move, bracket: bytes) -> bytes:
    """Return what stands for a container after its opening bracket: ` ... 60 lines ... ]`."""
    closing = "]" if bracket == b"[" else "}"
    return f" ... {plural(move.size - 2, 'line')} ... {closing}".encode()


def _contents_on_one_line(edits: Edits, move: Move, bracket: bytes) -> bytes:
    """Return the text after a container's opening bracket on one line, such as `1, 2]`.

    Return nothing if that is long, or if a fix would change something in it.
    """
    if move.size > _MOST_LINES_INLINE:
        return b""
    lines = [edits.original.line(number).lstrip() for number in range(move.first + 1, move.end)]
    spaced = [line + b" " if line.endswith(b",") else line for line in lines]
    text = b"".join(spaced).removesuffix(b", ")
    if len(text) > _LONGEST_INLINE:
        return b""
    compact = b"".join(written for _, written, _ in edits.serializer.tokens(bracket + text))
    is_canonical = edits.serializer.serialize_values([compact]) == [compact]
    return text if is_canonical else b""
