"""When a run uses worker processes."""

import os

import pytest

from jcs_check.cli.commands.check_modes import MODES, Check
from jcs_check.cli.commands.sign import SignMode
from jcs_check.cli.runner import workload
from jcs_check.cli.runner.modes import FileTask
from jcs_check.options import make_options

BY_NAME = {**MODES, "check": Check, "sign": SignMode}


def jobs_for(mode, paths, wanted, **options):
    tasks = [FileTask(path, path, make_options(**options)) for path in paths]
    return workload.plan_workers(BY_NAME[mode](), tasks, wanted)[0]


@pytest.mark.parametrize(
    ("mode", "paths", "options", "jobs"),
    [
        ("check", ["a", "b", "c"], {}, 3),
        ("check", ["a", "./a"], {}, 2),
        ("fix", ["a", "b"], {}, 2),
        ("fix", ["a", "./a"], {}, 1),
        ("print", ["a", "b"], {}, 1),
        ("sign", ["a", "b"], {}, 1),
        ("check", ["a", "-"], {}, 1),
        ("check", ["a", os.devnull], {}, 1),
        ("check", ["a", "b"], {"max_findings": 0}, 1),
        ("check", ["a", "b"], {"max_findings": 101}, 1),
        ("check", list(map(str, range(99))), {}, 61),
    ],
)
def test_jobs_are_granted_only_where_that_is_safe(mode, paths, options, jobs):
    assert jobs_for(mode, paths, 100, **options) == jobs


@pytest.mark.parametrize(
    ("megabytes", "jobs"), [([1, 1], 1), ([900, 1], 1), ([9, 9, 1], 2), ([99] * 9, 8)]
)
def test_by_default_workers_must_pay_off(monkeypatch, megabytes, jobs):
    monkeypatch.setenv("PYTHON_CPU_COUNT", "8")
    monkeypatch.setattr(workload, "size_of", lambda path: int(path) << 20)
    assert jobs_for("check", list(map(str, megabytes)), 0) == jobs


@pytest.mark.parametrize(
    ("megabytes", "jobs", "shared"),
    [
        ({"a.jsonl": 1}, 1, []),
        ({"a.jsonl": 50}, 4, ["a.jsonl"]),
        ({"a.jsonl": 5, "b.json": 1}, 2, ["a.jsonl"]),
        ({"a.jsonl": 5, "b.json": 50, "c.json": 50}, 3, []),
        ({"a.json": 50}, 1, []),
    ],
)
def test_a_large_log_is_shared_unless_other_files_are_most_of_the_work(
    monkeypatch, megabytes, jobs, shared
):
    monkeypatch.setattr(workload, "size_of", lambda path: megabytes[path] << 20)
    monkeypatch.setattr(workload, "available_processors", lambda: 4)
    tasks = [FileTask(path, path, make_options(lines=path.endswith("l"))) for path in megabytes]
    plan = workload.plan_workers(Check(), tasks, 0)
    assert (plan.jobs, [task.path for task in plan.shared]) == (jobs, shared)
