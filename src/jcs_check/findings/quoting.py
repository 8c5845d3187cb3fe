"""Prepares users' text for messages: short, and unable to act on a terminal or a CI log."""

import re
import sys

_SHORT_ESCAPES = {"\n": "\\n", "\r": "\\r", "\t": "\\t"}


def printable(text: str) -> str:
    """Return the text with a backslash escape for everything that could act rather than show.

    That is control characters, line breaks, bidirectional marks, and the `::` and `##[` that start
    a command in a CI log.
    """
    if not text.isprintable():
        text = "".join(char if char.isprintable() else _escape(char) for char in text)
    if text.lstrip().startswith("::"):
        text = text.replace("::", "\\x3a:", 1)
    return text.replace("##[", "#\\x23[")


def _escape(char: str) -> str:
    """Return the backslash escape of one character, as Python writes it."""
    code = ord(char)
    if char in _SHORT_ESCAPES:
        return _SHORT_ESCAPES[char]
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def code_point_label(char: str) -> str:
    """Return a character as `<U+00A0>`. In a diff, an escape would look like the file's own."""
    return f"<U+{ord(char):04X}>"


def show_bytes(data: bytes) -> str:
    """Return bytes from a file as printable text. They need not be valid UTF-8."""
    return printable(data.decode("utf-8", "backslashreplace"))


def shorten(text: str, width: int = 60) -> str:
    """Return the text, with "..." in place of its middle if it is longer than `width`."""
    if len(text) <= width:
        return text
    tail = width // 3
    return f"{text[: width - tail - 3]}...{text[-tail:]}"


def quote(text: str) -> str:
    """Return a key or a token in double quotes, shortened and printable."""
    return printable('"' + shorten(text).replace("\\", "\\\\").replace('"', '\\"') + '"')


def for_shell(word: str) -> str | None:
    """Return an argument as one types it in this system's shell, or None if no way is safe."""
    if word != printable(word):
        return None
    if re.fullmatch(r"[\w./:=+,-]+", word) and not word.startswith("="):
        return word
    if sys.platform != "win32":
        return "'" + word.replace("'", "'\\''") + "'"
    # cmd knows only double quotes, and it or PowerShell still acts on these between them.
    return None if re.search(r'["%!$`]|\\$', word) else f'"{word}"'


def plural(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 line" or "2,000 lines"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
