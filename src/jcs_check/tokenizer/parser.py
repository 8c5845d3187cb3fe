"""Wraps ijson, the one JSON parser. No other module imports it."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

try:
    from ijson import JSONError
    from ijson.backends.yajl2_c import basic_parse_coro
except ImportError as error:
    # The other backends are slow, and the pure-Python one accepts text that is not JSON.
    raise ImportError(
        "jcs-check needs ijson's C backend, yajl2_c. Install ijson from a wheel: "
        "pip install --force-reinstall --only-binary ijson ijson"
    ) from error

Event = tuple[str, Any]  # its kind, and the text of a key or a string


def _fills_lists() -> bool:
    """Return whether the backend appends events to a list given in place of a function.

    That is a tenth faster. It is not documented, so it is tried rather than assumed.
    """
    events: list[Event] = []
    try:
        basic_parse_coro(SimpleNamespace(send=events)).send(b"null ")
    except TypeError:
        return False
    return bool(events)


_FILLS_LISTS = _fills_lists()


class EventParser:
    """Parses one JSON text that is fed in pieces. An error sets `failed`, and raises nothing."""

    def __init__(self) -> None:
        self._events: list[Event] = []
        target = SimpleNamespace(send=self._events if _FILLS_LISTS else self._events.append)
        # Floats are far cheaper than Decimals, and no verdict rests on a parsed number.
        self._coroutine = basic_parse_coro(target, use_float=True)
        self.failed = False

    def feed(self, text: bytes) -> list[Event]:
        """Return the events of whole tokens, up to the first error. Each call reuses the list."""
        self._events.clear()
        self._send(text + b" ")  # the space ends a number
        return self._events

    def _send(self, text: bytes) -> None:
        """Pass text to ijson, and note if it is refused."""
        try:
            self._coroutine.send(text)
        except JSONError:
            self.failed = True

    def finish(self) -> bool:
        """End the text, and return whether all that was fed is one complete value."""
        try:
            self._coroutine.close()
        except JSONError:
            self.failed = True
        return not self.failed


class ElementsParser(EventParser):
    """Parses values with commas between them, as if in an array. That array has no events."""

    def __init__(self) -> None:
        super().__init__()
        self.feed(b"[")

    def finish(self) -> bool:
        """End the text, and return whether all that was fed is a list of complete values."""
        if self.failed:
            return False
        count = len(self._events)
        self._send(b"]")
        del self._events[count:]
        return super().finish()


# The backend's own name objects, so that hot loops can compare by identity.
START_MAP, KEY, START_ARRAY, STRING, NUMBER, BOOLEAN, NULL, END_ARRAY, END_MAP = (
    kind for kind, _ in EventParser().feed(b'{"":["",0,true,null]}')
)
# A string value longer than a chunk. Its value is a `LongString`.
LONG_STRING = "long_string"
LITERAL_KINDS = frozenset({NUMBER, BOOLEAN, NULL})
