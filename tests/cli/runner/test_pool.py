"""Worker processes: their output, and what they leave behind when a run is cut short."""

import os
import subprocess
import sys

import pytest
from support import command, posix_only

from jcs_check.cli.runner import pool

GOOD, FIXABLE, BROKEN = b'{"a":1}', b'{"a":1.0}', b'{"a":1,"a":1}'

# Runs `--fix` with each worker stalled in the middle of a rewrite, then does as its argument says.
# A worker that is not stopped goes on after a while, and replaces its file.
STALLED_FIX = """
import _thread, glob, multiprocessing, os, signal, sys, threading, time
from jcs_check.cli import main

def stall(_descriptor):
    for _ in range(1000):
        time.sleep(0.01)
    os.fsync = lambda _: None

def disturb():
    while len(glob.glob("data/.*.tmp")) < 2:
        time.sleep(0.01)
    if sys.argv[1] == "interrupt":
        _thread.interrupt_main()  # like Ctrl-C on Windows, this does not end a wait
    else:
        multiprocessing.active_children()[0].terminate()

os.fsync = stall
if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Thread(target=disturb, daemon=True).start()
    sys.exit(main.check(["--fix", "--jobs", "2", "data"]))
"""


@pytest.mark.parametrize("mode", [[], ["--diff"], ["--digest"], ["--format", "json"], ["--fix"]])
def test_workers_give_the_same_output_in_the_same_order(put, mode):
    def run(jobs):
        names = [put(f"{n}.json", (GOOD, FIXABLE, BROKEN)[n % 3]) for n in range(30, 0, -1)]
        arguments = [*mode, "--jobs", jobs, "missing.json", *names]
        result = subprocess.run([command(), *arguments], capture_output=True)
        errors = result.stderr.replace(f"--jobs {jobs}".encode(), b"")
        return result.returncode, result.stdout, errors, [name.read_bytes() for name in names]

    assert run("3") == run("1")


def test_order_holds_with_more_shares_than_can_wait(put):
    names = [str(put(f"{n}.json", "1")) for n in range(700)]
    listing = subprocess.check_output([command(), "--digest", "--jobs", "2", *names], text=True)
    assert listing.split()[1::2] == names


def test_a_large_file_ends_a_share():
    assert list(pool._shares(list("abcdef"), [1 << 20, 1, 1, 1, 1, 1], 2)) == [
        ["a"],
        ["b", "c", "d"],
        ["e", "f"],
    ]


def test_a_file_that_cannot_be_worked_on_is_reported_beside_the_others(cli, put):
    paths = [put("a.json", "1\n"), put("b.jsonl", "1\n"), put("c.json", "1\n")]
    result = cli("--jobs", 2, "--indent", 2, *paths)
    assert (result.status, b"b.jsonl: " in result.err) == (2, True)


def test_a_system_that_cannot_start_workers_does_the_work_itself(cli, put, monkeypatch):
    def refuse(*_arguments, **_keywords):
        raise NotImplementedError

    monkeypatch.setattr(pool, "ProcessPoolExecutor", refuse)
    paths = [put("a.json", FIXABLE), put("b.json", FIXABLE)]
    assert cli("--fix", "--jobs", 2, *paths).out == b"fixed a.json\nfixed b.json\n"


@pytest.mark.parametrize(
    ("disturbance", "status", "message"),
    [
        ("interrupt", 130, b""),
        # On Windows, that kills a worker outright.
        pytest.param("terminate", 2, b"a worker process died", marks=posix_only),
    ],
)
def test_a_run_cut_short_rewrites_and_leaves_nothing(put, disturbance, status, message):
    paths = [put(f"data/{n:03}.json", FIXABLE) for n in range(200)]
    arguments = [sys.executable, put("stalled_fix.py", STALLED_FIX), disturbance]
    result = subprocess.run(arguments, capture_output=True, timeout=120)
    assert (result.returncode, bool(result.stderr)) == (status, bool(message))
    assert message in result.stderr
    assert {path.read_bytes() for path in paths} == {FIXABLE}
    assert len(os.listdir("data")) == len(paths)
