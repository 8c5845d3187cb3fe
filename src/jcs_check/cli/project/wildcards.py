"""Compiles one gitignore-style pattern to a regular expression, with git's meaning.

pathspec is not used for this: it has no POSIX classes, counts characters where git counts bytes,
lets a pattern match whatever is below its match, and can backtrack without end.
"""

import re
import string
from typing import NamedTuple

# One member of a class: a named class, or a character with perhaps the end of a range.
_MEMBER = rb"\[:([^\]]{0,20}):\]|(\\.|[^\\])(?:-(\\.|[^\]\\]))?"
_CLASS = rb"\[(?P<negated>[!^]?+)(?P<members>(?>%b)(?>(?:(?!\])(?>%b))*))\]" % (_MEMBER, _MEMBER)
# One part of a pattern: a class, some stars, or one character, which may be escaped.
_PART = rb"(?s)%b|\*+|\\?." % _CLASS
_WITHOUT_TRAILING_SPACES = rb"(?s)(?: *+(?:\\.|[^ ]))*"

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
    """One compiled pattern."""

    regex: re.Pattern[bytes]  # for a whole path, from the pattern's folder, with a slash after it
    is_negated: bool  # it starts with !
    is_for_folders: bool  # it ends with /


def parse(line: bytes, *, ignores_case: bool = False) -> GlobPattern | None:
    """Compile one line. Return None for a comment, a blank line, or a pattern that git refuses.

    With `ignores_case`, the result is for paths whose letters were lowered.
    """
    line = next(re.finditer(_WITHOUT_TRAILING_SPACES, line))[0]
    if not line or line.startswith(b"#"):
        return None
    glob = line.removeprefix(b"!").removesuffix(b"/")
    # With a slash it is relative to its folder; without one it matches at any depth.
    glob = glob.removeprefix(b"/") if b"/" in glob else b"**/" + glob

    names: list[list[re.Match[bytes]]] = [[]]  # the parts of each name between slashes
    for part in re.finditer(_PART, glob):
        if part[0] in (b"[", b"\\"):  # never closed, or escaping nothing
            return None
        if part[0] in (b"/", b"\\/"):
            names.append([])
        else:
            names[-1].append(part)
    pieces = [b""]  # the regexes between the double stars
    for name in names:
        if len(name) == 1 and name[0][0].startswith(b"**"):
            # A closing ** matches what is inside a folder, but not the folder itself.
            pieces.append(_ANY_NAME + b"/" if name is names[-1] else b"")
        else:
            pieces[-1] += _name_regex(name, ignores_case) + b"/"
    regex = re.compile(_join_with_wildcard(pieces, _ANY_FOLDERS))
    return GlobPattern(regex, line.startswith(b"!"), line.endswith(b"/"))


def _name_regex(parts: list[re.Match[bytes]], ignores_case: bool) -> bytes:
    """Return the regex for one file or folder name of a pattern, such as `a*.json`."""
    pieces = [b""]  # the regexes between the stars
    for part in parts:
        if part[0].startswith(b"*"):
            pieces.append(b"")
        elif part["members"]:
            pieces[-1] += _class_regex(part["members"], bool(part["negated"]), ignores_case)
        elif part[0] == b"?":
            pieces[-1] += b"[^/]"
        elif part[0].startswith(b"\\"):
            pieces[-1] += re.escape(part[0][1:])  # git keeps an escaped letter's case
        else:
            pieces[-1] += re.escape(part[0].lower() if ignores_case else part[0])
    return _join_with_wildcard(pieces, _ANY_NAME)


def _join_with_wildcard(pieces: list[bytes], wildcard: bytes) -> bytes:
    """Return a regex that matches the pieces in order, with the wildcard between each two.

    For `a*b*c` it is `a(?>[^/]*?b)[^/]*c`: each inner piece takes its first match and never gives
    it back. That is safe, since an earlier match only leaves more for the next wildcard to take.
    """
    first, *others = pieces
    inner = b"".join(b"(?>%b?%b)" % (wildcard, piece) for piece in others[:-1])
    return first + inner + wildcard + others[-1] if others else first


def _class_regex(members: bytes, is_negated: bool, ignores_case: bool) -> bytes:
    """Return the regex for the inside of a bracket class, such as `a-f[:digit:]`.

    Like every wildcard, a class never matches a slash. Where case is ignored, git lowers the
    letters of a range or a named class, but not a single letter.
    """
    codes: set[int] = set()
    for name, first, last in re.findall(_MEMBER, members, re.DOTALL):
        if first:
            codes.add(first[-1])  # the last byte, since a backslash may come before it
            many = bytes(range(first[-1], last[-1] + 1)) if last else b""
        elif name in _NAMED_CLASSES:
            many = _NAMED_CLASSES[name].encode()
        else:
            return _NOTHING
        codes.update(many.lower() if ignores_case else many)
    if is_negated:
        codes = set(range(256)) - codes
    codes.discard(ord("/"))
    return b"[%b]" % re.escape(bytes(sorted(codes))) if codes else _NOTHING
