import os

import pytest
from support import posix_only

from jcs_check.cli.runner import processors


@pytest.fixture(autouse=True)
def _eight_processors(monkeypatch):
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)
    monkeypatch.setattr(os, "process_cpu_count", lambda: 8, raising=False)
    monkeypatch.setattr(processors, "OWN_GROUPS", "own")
    monkeypatch.setattr(processors, "GROUPS_ROOT", "groups")


@pytest.mark.parametrize(("value", "count"), [("3", 3), ("20", 20), ("default", 8), ("", 8)])
def test_the_users_count_is_obeyed(monkeypatch, value, count):
    monkeypatch.setenv("PYTHON_CPU_COUNT", value)
    assert processors.available_processors() == count


@posix_only
@pytest.mark.parametrize(
    ("own", "files", "count"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "1000 100000"}, 1),
        ("0::/", {"cpu.max": "6400000 100000"}, 8),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("1:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "400", "cpu/cpu.cfs_period_us": "100"}, 4),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 8),
    ],
)
def test_a_containers_quota_is_obeyed(put, own, files, count):
    put("own", f"4:memory:/m\n{own}\n")
    for name, text in files.items():
        put(f"groups/{name}", text + "\n")
    assert processors.available_processors() == count
