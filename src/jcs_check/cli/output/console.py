"""Writes text, in any encoding and perhaps in colour, and exact bytes to the standard streams."""

from __future__ import annotations

import errno
import os
import sys
from contextlib import suppress

from jcs_check.cli.process import ClosedPipe, on_windows
from jcs_check.findings.quoting import code_point_label

BOLD, DIM, RED, GREEN, YELLOW, CYAN = "1", "2", "31", "32", "33", "36"
_DIFF_STYLES = {"-": RED, "+": GREEN, "@": CYAN, "~": YELLOW}


class Console:
    """Standard output or, with `errors`, standard error. `color` is the value of `--color`."""

    def __init__(self, color: str, *, errors: bool, is_hurried: bool = False) -> None:
        self._stream = sys.stderr if errors else sys.stdout
        self.is_terminal = self._stream is not None and self._stream.isatty()
        self.is_hurried = is_hurried  # by a signal, which must end the run even if nobody reads
        self._encoding = self._choose_encoding()
        takes_color = self.is_terminal and _terminal_takes_color()
        self._uses_color = takes_color if color == "auto" else color == "always"

    def paint(self, text: str, *styles: str) -> str:
        """Return the text in these styles, such as BOLD and RED, if colour is on."""
        if not self._uses_color or not styles:
            return text
        return f"\x1b[{';'.join(styles)}m{text}\x1b[0m"

    def as_shown(self, text: str) -> str:
        """Return the text as this console will show it, escaping what its encoding lacks."""
        return self._encode(text).decode(self._encoding, "replace")

    def line(self, text: str) -> None:
        """Write a line of text. The caller has made any text from users printable."""
        self.write(self._encode(text + "\n"))

    def diff_line(self, text: str) -> None:
        """Write a line of a diff, coloured by its first character.

        A character that the encoding lacks is shown as <U+00E9>, since an escape would look like
        one that is in the file.
        """
        if self.as_shown(text) != text:
            text = "".join(
                char if self.as_shown(char) == char else code_point_label(char) for char in text
            )
        style = BOLD if text.startswith(("--- ", "+++ ")) else _DIFF_STYLES.get(text[:1])
        self.line(self.paint(text, style) if style else text)

    def write(self, data: bytes) -> None:
        """Write these exact bytes. Raise ClosedPipe if nobody reads them any more."""
        if self._stream is None:
            raise OSError(errno.EBADF, "the output is closed")
        if not hasattr(self._stream, "buffer"):  # replaced by a program that calls main()
            self._stream.write(data.decode("utf-8", "surrogateescape"))
            return
        self._discard_if_stalled()
        try:
            while data:  # under `python -u` the buffer is a raw file, which may take only a part
                written = self._stream.buffer.write(data) or 0
                data = data[written:]
        except OSError as error:
            self._on_failed_write(error)

    def flush(self) -> None:
        """Send on whatever is still in the stream's buffer."""
        self._discard_if_stalled()
        try:
            if self._stream is not None:
                self._stream.flush()
        except OSError as error:
            self._on_failed_write(error)

    def _discard_if_stalled(self) -> None:
        """In a hurry, give up on a full pipe from which nobody reads for a second."""
        if self.is_hurried:
            import select  # only a run that is cut short needs it

            with suppress(OSError, ValueError, TypeError):  # as on Windows, which cannot tell
                _, writable, _ = select.select([], [self._stream], [], 1)
                if not writable:
                    self.discard()

    def discard(self) -> None:
        """Point the stream at the null device, so that what is left in its buffer goes nowhere.

        Python flushes it on exit, which would fail on a closed pipe and hang on a stalled one.
        """
        with suppress(OSError, ValueError):
            if self._stream is not None:
                descriptor = self._stream.fileno()
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)

    def _on_failed_write(self, error: OSError) -> None:
        """Raise the error, or ClosedPipe if the reader has gone. In a hurry, only give up."""
        # Windows reports a closed pipe as an invalid argument.
        is_invalid = error.errno == errno.EINVAL and on_windows()
        if not (isinstance(error, BrokenPipeError) or is_invalid or self.is_hurried):
            raise error
        self.discard()
        if not self.is_hurried:
            raise ClosedPipe from error

    def _choose_encoding(self) -> str:
        """Return the encoding for text: the stream's own, but UTF-8 in a Windows file or pipe.

        Python's choice there is a legacy code page, unless the user has named an encoding.
        """
        named_by_user = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
        is_text_only = not hasattr(self._stream, "buffer")
        if is_text_only or (on_windows() and not self.is_terminal and not named_by_user):
            return "utf-8"
        return getattr(self._stream, "encoding", None) or "utf-8"

    def _encode(self, text: str) -> bytes:
        return text.encode(self._encoding, "backslashreplace")


def _terminal_takes_color() -> bool:
    """Return whether the environment allows colour on a terminal."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    if on_windows():
        # Of Windows's consoles, only the newer terminals read escapes without being told to.
        return "WT_SESSION" in os.environ or "TERM_PROGRAM" in os.environ
    return True
