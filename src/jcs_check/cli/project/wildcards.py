"""One line of a .gitignore as a regular expression, with git's meaning.

pathspec is not used for this: it has no POSIX classes, counts characters where git counts bytes,
lets a pattern match whatever is below its match, and can backtrack without end.
"""

import re
import string
from typing import NamedTuple

# One member of a class: a named class, or a character with perhaps the end of a range.
_MEMBER = rb"\[:([^\]]{0,20}):\]|(\\.|[^\\])(?:-(\\.|[^\]\\]))?"
_CLASS = rb"\[(?P<negated>[!^]?+)(?P<members>(?>%b)(?:(?!\])(?>%b))*+)\]" % (_MEMBER, _MEMBER)
_PART = rb"(?s)%b|\*+|\\?." % _CLASS
_WITHOUT_TRAILING_SPACES = rb"(?s)(?: *+(?:\\.|[^ ]))*+"

_GRAPHIC = string.ascii_letters + string.digits + string.punctuation
_NAMED_CLASSES = {
    b"alnum": string.ascii_letters + string.digits,
    b"alpha": string.ascii_letters,
    b"blank": " \t",
    b"cntrl": "".join(map(chr, [*range(32), 127])),
    b"digit": string.digits,
    b"graph": _GRAPHIC,
    b"lower": string.ascii_lowercase,
    b"print": _GRAPHIC + " ",
    b"punct": string.punctuation,
    b"space": " \t\r\n",
    b"upper": string.ascii_uppercase,
    b"xdigit": string.hexdigits,
}
_NOTHING = rb"(?!)"
_ANY_NAME, _ANY_FOLDERS = rb"[^/]*", rb"(?:[^/]*/)*"


class GlobPattern(NamedTuple):
    regex: re.Pattern[bytes]  # for a whole path, from the pattern's folder, with a slash after it
    is_negated: bool
    is_for_folders: bool


def parse(line: bytes) -> GlobPattern | None:
    """None for a comment, a blank line, or what git cannot read."""
    line = next(re.finditer(_WITHOUT_TRAILING_SPACES, line))[0]
    if not line or line.startswith(b"#"):
        return None
    glob = line.removeprefix(b"!").removesuffix(b"/")
    glob = glob.removeprefix(b"/") if b"/" in glob else b"**/" + glob

    steps: list[list[re.Match[bytes]]] = [[]]
    for part in re.finditer(_PART, glob):
        if part[0] in (b"[", b"\\"):  # never closed, or escaping nothing
            return None
        if part[0] in (b"/", b"\\/"):
            steps.append([])
        else:
            steps[-1].append(part)
    runs = [b""]  # of steps, between the double stars
    for step in steps:
        if len(step) == 1 and step[0][0].startswith(b"**"):
            runs.append(_ANY_NAME + b"/" if step is steps[-1] else b"")
        else:
            runs[-1] += _step(step) + b"/"
    regex = re.compile(_joined(runs, _ANY_FOLDERS))
    return GlobPattern(regex, line.startswith(b"!"), line.endswith(b"/"))


def _step(parts: list[re.Match[bytes]]) -> bytes:
    runs = [b""]  # of characters, between the stars
    for part in parts:
        if part[0].startswith(b"*"):
            runs.append(b"")
        elif part["members"]:
            runs[-1] += _class(part["members"], is_negated=bool(part["negated"]))
        else:
            runs[-1] += b"[^/]" if part[0] == b"?" else re.escape(part[0][-1:])
    return _joined(runs, _ANY_NAME)


def _joined(runs: list[bytes], wildcard: bytes) -> bytes:
    """Each inner run takes its first place and keeps it, so matching never backtracks far."""
    first, *others = runs
    inner = b"".join(b"(?>%b?%b)" % (wildcard, run) for run in others[:-1])
    return first + inner + wildcard + others[-1] if others else first


def _class(members: bytes, *, is_negated: bool) -> bytes:
    codes: set[int] = set()
    for name, first, last in re.findall(_MEMBER, members, re.DOTALL):
        if first:
            codes.update([first[-1], *range(first[-1], last[-1] + 1 if last else 0)])
        elif name in _NAMED_CLASSES:
            codes.update(_NAMED_CLASSES[name].encode())
        else:
            return _NOTHING
    codes = (set(range(256)) - codes if is_negated else codes) - {ord("/")}
    return b"[%b]" % re.escape(bytes(sorted(codes))) if codes else _NOTHING
