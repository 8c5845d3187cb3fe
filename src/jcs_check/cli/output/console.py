"""Standard output and standard error, as safe places for text and exact ones for bytes."""

from __future__ import annotations

import errno
import os
import sys

from jcs_check.cli.process import on_windows
from jcs_check.findings.quoting import named

BOLD, DIM, RED, GREEN, YELLOW, CYAN = "1", "2", "31", "32", "33", "36"
_DIFF_STYLES = {"-": RED, "+": GREEN, "@": CYAN, "~": YELLOW}


class Console:
    def __init__(self, color: str, *, errors: bool) -> None:
        self._stream = sys.stderr if errors else sys.stdout
        self.is_terminal = self._stream is not None and self._stream.isatty()
        self._colors = color == "always" or (
            color == "auto"
            and self.is_terminal
            and not os.environ.get("NO_COLOR")
            and os.environ.get("TERM") != "dumb"
            # Of Windows's consoles, only the newer terminals read escapes without being told to.
            and (not on_windows() or "WT_SESSION" in os.environ or "TERM_PROGRAM" in os.environ)
        )

    def paint(self, text: str, *styles: str) -> str:
        return f"\x1b[{';'.join(styles)}m{text}\x1b[0m" if self._colors and styles else text

    def as_shown(self, text: str) -> str:
        """The text as this console will show it: what its encoding lacks is escaped."""
        return self._encode(text).decode(self._encoding, "replace")

    def line(self, text: str) -> None:
        self.write(self._encode(text + "\n"))

    def diff_line(self, text: str) -> None:
        """What the encoding lacks is named, since here an escape would pass for the file's own."""
        if self.as_shown(text) != text:
            text = "".join(c if self.as_shown(c) == c else named(c) for c in text)
        style = BOLD if text.startswith(("--- ", "+++ ")) else _DIFF_STYLES.get(text[:1])
        self.line(self.paint(text, style) if style else text)

    def write(self, data: bytes) -> None:
        if self._stream is None:
            raise OSError(errno.EBADF, "the output is closed")
        if not hasattr(self._stream, "buffer"):  # replaced by a program that calls main()
            self._stream.write(data.decode("utf-8", "surrogateescape"))
            return
        while data:  # under `python -u` the buffer is a raw file, which may take only a part
            data = data[self._stream.buffer.write(data) or 0 :]

    def flush(self) -> None:
        if self._stream is not None:
            self._stream.flush()

    @property
    def _encoding(self) -> str:
        return getattr(self._stream, "encoding", None) or "utf-8"

    def _encode(self, text: str) -> bytes:
        return text.encode(self._encoding, "backslashreplace")
