"""Shows the differences of two values: to people, and as an RFC 6902 patch."""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from functools import partial

from jcs_check.compare.differences import Difference
from jcs_check.compare.excerpts import excerpt, show_pointer, show_text
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value

_WIDTH = 60
# What is not printable ASCII, and a # that could start a command in a CI log. In canonical text
# these stand only inside strings, where an escape means the same.
_TO_ESCAPE = re.compile(r"[^ -~]+|#(?=\[|\Z)")


def describe(store: ValueStore, difference: Difference) -> str:
    """Return one line for a difference: a sign, its pointer, and its values, shortened."""
    old_pointer, new_pointer, old, new, label = difference

    def shown(value: Value, focus: int = 0) -> str:
        return excerpt(partial(store.read, value), store.size_of(value), focus, _WIDTH)

    if old and new:
        focus = store.shared_length(old, new)
        line = f"~ {show_pointer(new_pointer)}: {shown(old, focus)} -> {shown(new, focus)}"
    elif new:
        line = f"+ {show_pointer(new_pointer)}: {shown(new)}"
    else:
        line = f"- {show_pointer(old_pointer)}: {shown(old or '')}"
    return f"{line}  (in {show_text(label, _WIDTH)})" if label else line


def json_patch(store: ValueStore, differences: Iterable[Difference]) -> Iterator[bytes]:
    """Yield an RFC 6902 patch in ASCII, one operation a line. Numbers stay in canonical form."""
    is_empty = True
    for difference in differences:
        old, new = difference.old, difference.new
        operation = b"remove" if not new else b"replace" if old else b"add"
        path = _in_ascii(json.dumps(difference.new_pointer))
        yield b"[" if is_empty else b","
        yield b'\n  {"op": "%b", "path": %b' % (operation, path)
        if new:
            yield b', "value": '
            texts = codecs.iterdecode(store.chunks(new), "utf-8", "surrogateescape")
            yield from map(_in_ascii, texts)
        yield b"}"
        is_empty = False
    yield b"[]\n" if is_empty else b"\n]\n"


def _in_ascii(text: str) -> bytes:
    """Return canonical JSON text with escapes for all that is not safe, printable ASCII."""
    return _TO_ESCAPE.sub(_escapes, text).encode()


def _escapes(match: re.Match[str]) -> str:
    """Return the matched characters as JSON escapes."""
    units = match[0].encode("utf-16-be", "surrogatepass").hex(" ", 2)
    return "".join(f"\\u{unit}" for unit in units.split())
