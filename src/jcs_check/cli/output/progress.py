"""A progress bar on standard error, once a run has taken a second."""

from __future__ import annotations

import os
import time
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

DELAY = 1.0  # seconds


class Progress:
    """Counts bytes of input. A second pass over a file shows as a second run along its stretch."""

    def __init__(self, paths: list[str]) -> None:
        self._paths = paths
        self._sizes: list[int] = []
        self._finished = 0  # files
        self._counted = self._counted_bytes = 0
        self._due = time.monotonic() + DELAY
        self._bar: tqdm[NoReturn] | None = None
        self._visible = False

    def advance(self, offset: int) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + 0.1
        if self._bar is None:
            from tqdm import tqdm  # heavy, and most runs are over by now

            self._sizes = [size_of(path) for path in self._paths]
            tqdm.monitor_interval = 0  # no thread, which could draw over other output
            self._bar = tqdm(total=sum(self._sizes) or None, unit="B", unit_scale=True, leave=False)
            self._bar.start_t -= DELAY
        self._counted_bytes += sum(self._sizes[self._counted : self._finished])
        self._counted = self._finished
        self._bar.n = self._counted_bytes + offset
        self._bar.refresh()
        self._visible = True

    def finish_file(self) -> None:
        self._finished += 1
        self.advance(0)

    def hide(self) -> None:
        """Make way for other output."""
        if self._visible and self._bar is not None:
            self._bar.clear()
            self._visible = False

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def size_of(path: str) -> int:
    try:
        return os.stat(path).st_size
    except OSError:
        return 0
