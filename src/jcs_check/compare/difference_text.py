"""Shows the differences of two values: to people, and as an RFC 6902 patch."""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from functools import partial

from jcs_check.compare.differences import Difference
from jcs_check.compare.excerpts import excerpt, show_pointer
from jcs_check.compare.value_store import Value, ValueStore

_WIDTH = 60
# These stand only inside strings. A # could start a workflow command.
_TO_ESCAPE = re.compile(r"[^ -~]+|#(?=\[|\Z)")


def describe(store: ValueStore, difference: Difference) -> str:
    old_pointer, new_pointer, old, new = difference

    def shown(value: Value, focus: int = 0) -> str:
        return excerpt(partial(store.read, value), store.size_of(value), focus, _WIDTH)

    if old and new:
        focus = store.shared_length(old, new)
        return f"~ {show_pointer(new_pointer)}: {shown(old, focus)} -> {shown(new, focus)}"
    if new:
        return f"+ {show_pointer(new_pointer)}: {shown(new)}"
    return f"- {show_pointer(old_pointer)}: {shown(old or '')}"


def json_patch(store: ValueStore, differences: Iterable[Difference]) -> Iterator[bytes]:
    """In ASCII, an operation a line. Numbers keep their canonical spelling."""
    lead = b"["
    for _, pointer, old, new in differences:
        operation = b"replace" if old and new else b"add" if new else b"remove"
        path = _in_ascii(json.dumps(pointer))
        yield b'%b\n  {"op": "%b", "path": %b' % (lead, operation, path)
        if new:
            yield b', "value": '
            yield from map(
                _in_ascii, codecs.iterdecode(store.chunks(new), "utf-8", "surrogateescape")
            )
        yield b"}"
        lead = b","
    yield b"[]\n" if lead == b"[" else b"\n]\n"


def _in_ascii(text: str) -> bytes:
    return _TO_ESCAPE.sub(_escapes, text).encode()


def _escapes(match: re.Match[str]) -> str:
    units = match[0].encode("utf-16-be", "surrogatepass").hex(" ", 2)
    return "".join(f"\\u{unit}" for unit in units.split())
