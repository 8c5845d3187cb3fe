"""Users' text inside messages: short, and unable to act on a terminal or a CI log."""

_NAMED = {"\n": "\\n", "\r": "\\r", "\t": "\\t"}


def printable(text: str) -> str:
    """Spell out controls, line breaks, bidirectional marks and the starts of workflow commands."""
    if not text.isprintable():
        text = "".join(char if char.isprintable() else _spell_out(char) for char in text)
    if text.lstrip().startswith("::"):
        text = text.replace("::", "\\x3a:", 1)
    return text.replace("##[", "#\\x23[")


def _spell_out(char: str) -> str:
    code = ord(char)
    return _NAMED.get(char) or (f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}")


def named(char: str) -> str:
    """For a diff, where an escape would pass for the file's own."""
    return f"<U+{ord(char):04X}>"


def show_bytes(data: bytes) -> str:
    """Text as it stands in a file, which need not be UTF-8."""
    return printable(data.decode("utf-8", "backslashreplace"))


def shorten(text: str, width: int = 60) -> str:
    if len(text) <= width:
        return text
    tail = width // 3
    return f"{text[: width - tail - 3]}...{text[-tail:]}"


def quote(text: str) -> str:
    """A key or a word, in double quotes."""
    return printable('"' + shorten(text).replace("\\", "\\\\").replace('"', '\\"') + '"')


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
