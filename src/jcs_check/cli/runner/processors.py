"""Counts the processors that this run may keep busy."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress

from jcs_check.cli import paths

# Linux limits a container's processor time through its control group.
OWN_GROUPS, GROUPS_ROOT = "/proc/self/cgroup", "/sys/fs/cgroup"


def available_processors() -> int:
    """Return the count that the user set, or else what the system and any container allow."""
    # Python itself reads this only from 3.13 on, and not under the -E with which pipx starts it.
    with suppress(KeyError, ValueError):
        return max(1, int(os.environ["PYTHON_CPU_COUNT"]))
    if hasattr(os, "process_cpu_count"):
        count: int = os.process_cpu_count() or 1
    elif hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    else:
        count = os.cpu_count() or 1
    return min([count, *_quotas()])


def _quotas() -> Iterator[int]:
    """Yield the limit on processors of each control group around this process that has one."""
    for line in _text_of(OWN_GROUPS).splitlines():  # as in "0::/app" or "1:cpu,cpuacct:/app"
        _, controllers, group = line.split(":", 2)
        if not controllers:
            root, names = GROUPS_ROOT, ["cpu.max"]
        elif "cpu" in controllers.split(","):  # the older layout
            root, names = f"{GROUPS_ROOT}/cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        for folder in paths.upwards(group):
            words = " ".join(_text_of(f"{root}{folder}/{name}") for name in names).split()
            if len(words) == 2 and all(map(str.isdigit, words)):  # "max" and -1 mean no limit
                quota, period = map(int, words)
                yield math.ceil(quota / period)


def _text_of(path: str) -> str:
    """Return the text of a file, or "" if there is none."""
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
