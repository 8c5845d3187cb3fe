"""Merges elements by their lines, as git would merge them in an indented file.

Where both sides touch a record that has no identity, nothing says whether it is still the same
record. git does not know either, so the merge by value accepts only what git would.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, chain

from jcs_check.compare import align
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value
from jcs_check.document.json_document import Document
from jcs_check.merge.diff3 import Sides, any_conflict, merge_sequences, merged_items
from jcs_check.profiles.layout import Indenter, lay_out
from jcs_check.storage.source import Source

_DEEPEST_INDENT = 32  # or a deep value would take memory for its depth on every line
_LINE = re.compile(r'(?:"(?>(?:[^"\\]++|\\.)*)"|[^"\n]++)+', re.DOTALL)


def merged_lines(store: ValueStore, sides: Sides[Value]) -> list[str] | None:
    """Return the merge of three lists of elements, a value a line, or None for a conflict."""
    lines = Sides(*(lines_of(store, elements) for elements in sides))
    if _mixes_elements(lines.base, lines.ours) or _mixes_elements(lines.base, lines.theirs):
        return None
    regions = merge_sequences(
        lines, are_independent=lambda one, other: False, review=lambda _: None
    )
    if any_conflict(regions):
        return None
    return list(map(str, merged_items(lines.base, regions)))


def _mixes_elements(old: list[str], new: list[str]) -> bool:
    """Return whether the lines of one old element are found in two new ones, or the reverse.

    The other side's change would then land on whichever of the two happens to get its line.
    """
    old_owners, new_owners = _owners(old), _owners(new)
    old_places, new_places = _single_lines(old), _single_lines(new)
    matches = [(old_places[line], new_places[line]) for line in old_places.keys() & new_places]
    has_same_length = old_owners[-1:] == new_owners[-1:]
    if not has_same_length:
        matches += _lined_up(old, new)
    # A bracket could belong to any element.
    pairs = {(old_owners[i], new_owners[j]) for i, j in matches if old[i].strip(" {}[],")}
    if has_same_length:  # they are merged by position
        return any(old_owner != new_owner for old_owner, new_owner in pairs)
    return any(len(set(owners)) < len(pairs) for owners in zip(*pairs, strict=True))


def _single_lines(lines: list[str]) -> dict[str, int]:
    """Return the index of each line that occurs only once, but for true, false and null."""
    counts = Counter(lines)
    return {
        line: index
        for index, line in enumerate(lines)
        if counts[line] == 1 and not line.rstrip(",").endswith((" true", " false", " null"))
    }


def _lined_up(old: list[str], new: list[str]) -> Iterator[tuple[int, int]]:
    """Yield the old and new index of each line that a diff leaves in place."""
    old_start = new_start = 0
    for hunk in [*align.hunks(old, new), align.Hunk(len(old), len(old), len(new), len(new))]:
        yield from zip(
            range(old_start, hunk.old_start), range(new_start, hunk.new_start), strict=True
        )
        old_start, new_start = hunk.old_end, hunk.new_end


def _owners(lines: list[str]) -> list[int]:
    """Return for each line the number of the element that it belongs to."""
    # Only an element's first line has one space before it, and no closing bracket.
    return list(accumulate(int(line[1] not in " }]") for line in lines))


def lines_of(store: ValueStore, elements: list[Value]) -> list[str]:
    """Return the lines that these elements take in an indented array."""
    compact = b"".join(store.array_chunks(elements))
    text = b"".join(lay_out([compact], Indenter(b" ", deepest=_DEEPEST_INDENT))).decode("latin-1")
    # Under olpc a string holds raw line breaks, and must stay whole.
    lines = _LINE.findall(text) if b"\n" in compact else text.split("\n")
    # Most lines repeat, and so share their memory. The first and last are the array's brackets.
    return list(map(sys.intern, lines[1:-1]))


def elements_of(store: ValueStore, lines: list[str]) -> list[Value] | None:
    """Return the elements that merged lines hold, or None if the lines are not valid JSON."""
    text = "\n".join(chain(["["], lines, ["]"])).encode("latin-1")
    with Document(Source(text, is_decoded=True), store.options) as document:
        rendering = document.render()
        if rendering.report.refused:
            return None
        return list(store.elements(store.add(rendering.canonical())))
