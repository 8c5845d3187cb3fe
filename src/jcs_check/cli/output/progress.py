"""Progress bars on standard error, once a run has taken a second."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Any, NoReturn

from jcs_check.cli.output.console import Console
from jcs_check.cli.paths import size_of

if TYPE_CHECKING:
    from tqdm import tqdm

DELAY = 1.0  # seconds
_REDRAW_INTERVAL = 0.1


class ProgressBar:
    """Shows how many bytes of these files have been read.

    When a file is read a second time, the bar goes back to where that file starts.
    """

    def __init__(self, paths: list[str]) -> None:
        self._paths = paths
        self._sizes: list[int] = []
        self._finished_files = 0
        self._counted_files = 0  # how many of those are in `_counted_bytes`
        self._counted_bytes = 0
        self._next_draw = time.monotonic() + DELAY
        self._bar: tqdm[NoReturn] | None = None
        self._visible = False

    def advance(self, offset: int) -> None:
        """Redraw the bar, if it is time to, at this offset in the current file."""
        if time.monotonic() < self._next_draw:
            return
        self._next_draw = time.monotonic() + _REDRAW_INTERVAL
        if self._bar is None:
            self._sizes = [size_of(path) for path in self._paths]
            self._bar = _new_bar(sum(self._sizes), unit="B", unit_scale=True)
        self._counted_bytes += sum(self._sizes[self._counted_files : self._finished_files])
        self._counted_files = self._finished_files
        self._bar.n = self._counted_bytes + offset
        self._bar.refresh()
        self._visible = True

    def finish_file(self) -> None:
        """Move on to the next file."""
        self._finished_files += 1
        self.advance(0)

    def hide(self) -> None:
        """Erase the bar until it is next drawn, to make way for other output."""
        if self._visible and self._bar is not None:
            self._bar.clear()
            self._visible = False

    def close(self) -> None:
        """Erase the bar for good."""
        if self._bar is not None:
            self._bar.close()


class StageBar:
    """Shows on a terminal how far each stage of one long piece of work has got."""

    def __init__(self, *, is_wanted: bool) -> None:
        is_shown = is_wanted and Console("never", errors=True).is_terminal
        self._next_draw = time.monotonic() + DELAY if is_shown else float("inf")
        self._bar: tqdm[NoReturn] | None = None

    def show(self, stage: str, done: int, total: int) -> None:
        """Redraw the bar, if it is time to."""
        if time.monotonic() < self._next_draw:
            return
        self._next_draw = time.monotonic() + _REDRAW_INTERVAL
        if self._bar is None:
            self._bar = _new_bar(total, bar_format="{l_bar}{bar}| {elapsed}", desc=stage)
        self._bar.desc, self._bar.n, self._bar.total = stage, done, total
        self._bar.refresh()

    def close(self) -> None:
        """Erase the bar for good."""
        if self._bar is not None:
            self._bar.close()


def _new_bar(total: int, **style: Any) -> tqdm[NoReturn]:
    """Return a bar that leaves nothing behind, for a run that has already taken a while."""
    from tqdm import tqdm  # slow to import, and most runs are over by now

    tqdm.monitor_interval = 0  # no thread, which could draw over other output
    bar = tqdm(total=total or None, leave=False, **style)
    bar.start_t -= DELAY  # so that its clock counts from the start of the run
    return bar
