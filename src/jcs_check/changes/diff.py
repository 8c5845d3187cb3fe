"""The diff for people: both sides one member a line, the left as written, the right canonical.

The sides have the same number of lines, and are compared as streams. `difflib`, which is
quadratic, only ever sees a small window, and only until enough has been found to show.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import compress, count
from operator import ne

from jcs_check.document.rendering import Rendering
from jcs_check.document.single import Document
from jcs_check.findings.quoting import plural, printable, shorten, show_bytes
from jcs_check.profiles.layout import Indenter, lay_out
from jcs_check.storage.prefix import shared_length
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, KEY, START_ARRAY, START_MAP
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import Tally
from jcs_check.tokenizer.trail import Trail

_CONTEXT = 3
_MAX_CHANGED_LINES = 100
_WINDOW_LINES = 200
_WINDOW_BYTES = 1 << 20
_WIDTH = 120
_DEEPEST_INDENT = 30
# A line's indentation, and its key if it has one.
_HEAD = re.compile(rb' *(?:"(?:[^"\\]++|\\.)*+": )?', re.DOTALL)


def diff_lines(document: Document, rendering: Rendering) -> Iterator[str]:
    """Printable lines, for a document that is not refused."""
    name = printable(document.source.name)
    comparison = _Comparison(_Lines(document.text.readable_chunks()), _Lines(rendering.compact()))
    comparison.run()
    if not comparison.hunks:
        fixed_size = sum(map(len, rendering.laid_out()))
        yield (
            f"{name}: only whitespace or encoding differs: "
            f"{plural(document.source.size(), 'byte')} as written, {fixed_size:,} when canonical"
        )
        return
    yield f"--- {name} (as written)"
    yield f"+++ {name} (canonical)"
    pointers = _pointers(document, [hunk.first_change for hunk in comparison.hunks])
    for hunk, pointer in zip(comparison.hunks, pointers, strict=True):
        left = sum(not line.startswith("+") for line in hunk.lines)
        right = sum(not line.startswith("-") for line in hunk.lines)
        where = printable(shorten(pointer, _WIDTH)) or "(root)"
        yield f"@@ -{hunk.left + 1},{left} +{hunk.right + 1},{right} @@ {where}"
        yield from hunk.lines
    if comparison.unshown:
        yield f"... the diff is cut here; {plural(comparison.unshown, 'more differing line')}"


class _Lines:
    """One side, with a window of the lines that come next."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        indenter = Indenter(b"  ", deepest=_DEEPEST_INDENT)
        self._chunks = lay_out(chunks, indenter, newline_in_string=b"\\x0a")
        self._unfinished: list[bytes] = []
        self.ahead: list[bytes] = []
        self.number = 0  # of the lines taken

    def fill(self) -> None:
        while len(self.ahead) < _WINDOW_LINES and sum(map(len, self.ahead)) < _WINDOW_BYTES:
            chunk = next(self._chunks, None)
            if chunk is None and not self._unfinished:
                return
            *whole, rest = (b"\n" if chunk is None else chunk).split(b"\n")
            if whole:
                whole[0] = b"".join([*self._unfinished, whole[0]])
                self._unfinished = []
                self.ahead += whole
            if rest:
                self._unfinished.append(rest)

    def take(self, number: int) -> list[bytes]:
        taken = self.ahead[:number]
        del self.ahead[:number]
        self.number += len(taken)
        return taken


@dataclass
class _Hunk:
    left: int
    right: int
    first_change: int  # the line on the left whose pointer heads the hunk
    lines: list[str] = field(default_factory=list)


class _Comparison:
    def __init__(self, left: _Lines, right: _Lines) -> None:
        self.hunks: list[_Hunk] = []
        self.unshown = 0
        self._left, self._right = left, right
        self._changed = 0
        self._same = 0  # lines since the last change
        self._recent: deque[str] = deque(maxlen=_CONTEXT)  # of those, the last that no hunk shows

    def run(self) -> None:
        left, right = self._left, self._right
        while self._fill():
            shorter = min(len(left.ahead), len(right.ahead))
            same = next(compress(count(), map(ne, left.ahead, right.ahead)), shorter)
            if same:
                self._keep(same)
            elif self._changed >= _MAX_CHANGED_LINES:
                self._count_the_rest()
            elif shorter and _is_respelling(left.ahead[0], right.ahead[0]):
                self._change(1, 1)
            else:
                self._realign()

    def _fill(self) -> bool:
        self._left.fill()
        self._right.fill()
        return bool(self._left.ahead or self._right.ahead)

    def _realign(self) -> None:
        """Change lines up to the first that the two windows share."""
        old, new = self._left.ahead[:_WINDOW_LINES], self._right.ahead[:_WINDOW_LINES]
        blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
        removed, added, _ = next(block for block in blocks if block.a or block.b)
        room = _MAX_CHANGED_LINES // 2
        self._change(min(removed, room), min(added, room))
        if max(removed, added) > room:
            self._count_the_rest()

    def _keep(self, number: int) -> None:
        self._right.take(number)
        lines = self._left.take(number)
        trailing = max(0, _CONTEXT - self._same) if self.hunks else 0
        for line in lines[:trailing]:
            self.hunks[-1].lines.append(" " + _excerpt(line))
        self._recent.extend(" " + _excerpt(line) for line in lines[trailing:][-_CONTEXT:])
        self._same += number

    def _change(self, removed: int, added: int) -> None:
        left, right, lead = self._left, self._right, len(self._recent)
        if not self.hunks or self._same > 2 * _CONTEXT:
            self.hunks.append(_Hunk(left.number - lead, right.number - lead, left.number))
        old, new = left.take(removed), right.take(added)
        focus = shared_length(old[0], new[0]) if removed == added == 1 else 0
        lines = self.hunks[-1].lines
        lines += self._recent
        # As in any unified diff, a run of changes shows all that goes before all that comes.
        start = len(lines)
        while start and lines[start - 1].startswith("+"):
            start -= 1
        lines[start:start] = ["-" + _excerpt(line, focus) for line in old]
        lines += ["+" + _excerpt(line, focus) for line in new]
        self._recent.clear()
        self._same = 0
        self._changed += removed + added

    def _count_the_rest(self) -> None:
        left, right = self._left, self._right
        while self._fill():
            step = min(len(left.ahead), len(right.ahead))
            if step:
                self.unshown += sum(map(ne, left.take(step), right.take(step)))
            else:
                self.unshown += len(left.take(len(left.ahead)) + right.take(len(right.ahead)))


def _is_respelling(old: bytes, new: bytes) -> bool:
    """Whether two lines are the same member or element, and hold no other lines."""
    head, other = next(_HEAD.finditer(old)), next(_HEAD.finditer(new))
    is_scalar = old[head.end()] not in b"[]{}" and new[other.end()] not in b"[]{}"
    return is_scalar and head[0] == other[0]


def _excerpt(line: bytes, focus: int = 0) -> str:
    """A line cut down to its start and the part around `focus`."""
    third = _WIDTH // 3
    if len(line) <= _WIDTH + 2 * third:
        return show_bytes(line)
    if focus < _WIDTH:
        spans = [(0, _WIDTH + third)]
    else:
        spans = [(0, _WIDTH // 2), (focus - third, focus + third)]
    # Without "ignore", a cut inside a character would look like damage to the file.
    shown = "...".join(printable(line[start:end].decode("utf-8", "ignore")) for start, end in spans)
    return shown + ("..." if spans[-1][1] < len(line) else "")


def _pointers(document: Document, lines: list[int]) -> Iterator[str]:
    """The pointer of each of these lines of the left side, given in rising order."""
    tally = Tally(document.options, document.spool, wants_fixable=False)
    wanted, trail = deque(lines), Trail()
    line, previous = -1, ""
    for batch in Tokenizer(document.text, document.options, tally, reviews=False):
        followed = 0
        for index, (kind, _) in enumerate(batch.events):
            if kind is END_MAP or kind is END_ARRAY:
                line += previous is not START_MAP and previous is not START_ARRAY
            else:
                line += previous is not KEY
            previous = kind
            while line == wanted[0]:
                trail.follow(batch.events[followed : index + 1])
                followed = index + 1
                yield trail.pointer()
                wanted.popleft()
                if not wanted:
                    return
        trail.follow(batch.events[followed:])
    yield from ("" for _ in wanted)
