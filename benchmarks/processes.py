"""Runs one whole process and measures it. Needs a POSIX system."""

import contextlib
import hashlib
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

# A child starts with its parent's peak memory, so a small, fresh process does the measuring.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
seconds = time.perf_counter() - start
with open(sys.argv[1], "w") as file:
    print(os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss, file=file)
"""
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Measure:
    """Holds what one process did: its exit status, time, peak memory and output."""

    status: int
    seconds: float
    megabytes: float
    output_hash: str
    output_end: bytes


def script(name: str) -> str:
    """Return the path of a command that was installed beside this Python."""
    return str(Path(sys.executable).with_name(name))


def measure(command: list[str], *, folder: Path, piped: Path | None = None) -> Measure:
    """Run a command in a folder, with the file `piped` on a pipe if given, and measure it."""
    with contextlib.ExitStack() as stack:
        report = stack.enter_context(tempfile.NamedTemporaryFile("r"))
        output = stack.enter_context(tempfile.TemporaryFile())
        feed = None
        if piped:
            feed = stack.enter_context(subprocess.Popen(["cat", piped], stdout=subprocess.PIPE))
        subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, report.name, *command],
            cwd=folder,
            stdin=feed.stdout if feed else subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            check=True,
        )
        status, seconds, peak = report.read().split()
        output.seek(0)
        output_hash = hashlib.file_digest(output, "sha256").hexdigest()
        output.seek(max(0, output.tell() - 4096))
        megabytes = int(peak) * _RSS_UNIT / 1e6
        return Measure(int(status), float(seconds), megabytes, output_hash, output.read())


def measure_with_workers(command: list[str], *, folder: Path) -> tuple[int, float, float]:
    """Return a command's exit status, its time, and the sum of its processes' peaks in MB.

    It needs Linux. Memory that the processes share is counted for each, so the sum is too high.
    """
    peaks, start = {}, time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=folder, **quiet) as parent:
        while parent.poll() is None:
            with contextlib.suppress(OSError, TypeError):  # a process has just ended
                children = Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text()
                for pid in [parent.pid, *children.split()]:
                    status = Path(f"/proc/{pid}/status").read_text()
                    peaks[pid] = int(re.search(r"VmHWM:\s*(\d+)", status)[1])
            time.sleep(0.05)
    return parent.returncode, time.perf_counter() - start, sum(peaks.values()) * 1024 / 1e6


def describe_machine() -> str:
    """Return a line that names the system, the processors and Python."""
    return f"{platform.platform()}, {os.cpu_count()} processors, Python {platform.python_version()}"


def print_row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    """Start a Markdown table."""
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
