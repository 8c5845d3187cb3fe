"""Expands the `{a,b}` groups of a glob, as a shell does."""

import re
from itertools import pairwise

from jcs_check.findings.quoting import quote

# Each group multiplies the number of globs, so a short text could stand for billions.
_MOST_GLOBS = 2_000
_MOST_CHARACTERS = 1_000_000

# An escaped character or a class such as `[{,]`, which are stepped over, or a brace or a comma.
_TOKEN = r"(?s)\\.|\[[^\[\]/]*+\]|[{,}]"


def expand_braces(glob: str) -> list[str]:
    r"""Return every glob that this one stands for. Raises ValueError if they are too many.

    A group also stands for its own text, since names may hold braces: `{a,b}.json` gives
    `a.json`, `b.json` and `\{a,b\}.json`. Braces without a comma or a partner are plain text.
    """
    finished: list[str] = []
    waiting = [glob]
    characters = 0
    while waiting:
        text = waiting.pop()
        marks = _first_group(text)
        if not marks:
            finished.append(text)
            continue
        start, end = marks[0], marks[-1]
        choices = [text[left + 1 : right] for left, right in pairwise(marks)]
        choices.append(rf"\{text[start:end]}\}}")
        characters += len(choices) * (len(text) - (end - start)) + 2 * (end - start)
        count = len(finished) + len(waiting) + len(choices)
        if count > _MOST_GLOBS or characters > _MOST_CHARACTERS:
            raise ValueError(f"the braces in {quote(glob)} stand for too many globs; use * instead")
        waiting += [text[:start] + choice + text[end + 1 :] for choice in choices]
    return finished


def _first_group(glob: str) -> list[int]:
    """Return the indexes of the `{`, the commas and the `}` of the first outermost group, or []."""
    first: list[int] = []
    open_groups: list[list[int]] = []
    for token in re.finditer(_TOKEN, glob):
        if token[0] == "{":
            open_groups.append([token.start()])
        elif open_groups and token[0] == ",":
            open_groups[-1].append(token.start())
        elif open_groups and token[0] == "}":
            group = [*open_groups.pop(), token.start()]
            has_comma = len(group) > 2
            if has_comma and (not first or group[0] < first[0]):
                first = group
    return first
