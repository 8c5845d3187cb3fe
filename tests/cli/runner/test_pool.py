"""Worker processes: their output, and what they leave behind when a run is cut short."""

import json
import multiprocessing
import os
import subprocess
import sys
from contextlib import closing
from functools import partialmethod
from multiprocessing.connection import wait

import pytest
from support import command, posix_only, spy

import jcs_check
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
        raise PermissionError

    monkeypatch.setattr(pool, "Worker", refuse)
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


def write_chain(put, name, count=9000, removed=()):
    lines, link = [], None
    for n in range(count):
        record = {"n": n, "prev": link, "text": "x" * 30}
        link = jcs_check.digest(json.dumps(record))
        lines += [] if n in removed else [json.dumps({**record, "hash": link}) + "\n"]
    return put(name, "".join(lines))


@pytest.mark.parametrize(
    "arguments",
    [
        ["jcs-check"],
        ["jcs-check", "--print", "--omit", "/hash"],
        ["jcs-check", "--digest", "--each"],
        ["jcs-check", "--fix"],
        ["jcs-verify", "--hash-at", "/hash", "--link-at", "/prev"],
    ],
    ids=" ".join,
)
def test_workers_give_the_same_for_one_large_log(cli, put, monkeypatch, arguments):
    def run(jobs):
        path = write_chain(put, "log.jsonl", removed=[5000])
        tool = arguments[0].removeprefix("jcs-")
        status, out, err = cli(*arguments[1:], "--jobs", jobs, path, tool=tool)
        return status, out, err.replace(b"--jobs %d" % jobs, b""), path.read_bytes()

    answers = spy(monkeypatch, pool.Pool, "_await_answer")
    assert run(2) == run(1)
    assert sum(result is not None for _, (_, result) in answers) >= 2


def test_a_worker_that_dies_fails_its_log_and_no_other_file(cli, put, monkeypatch):
    log, small = write_chain(put, "log.jsonl"), put("small.json", FIXABLE)
    before = log.read_bytes()
    monkeypatch.setattr(pool.Pool, "map", partialmethod(with_dying_workers, pool.Pool.map))
    result = cli("--fix", "--jobs", 2, log, small)
    assert (result.status, b"log.jsonl: a worker process died" in result.err) == (2, True)
    assert (log.read_bytes(), small.read_bytes()) == (before, GOOD)


def with_dying_workers(workers, real_map, _function, items):
    return real_map(workers, os._exit, (1 for _ in items))


def test_only_a_few_items_are_taken_ahead_of_a_slow_reader():
    items = iter(range(1000))
    with closing(pool.Pool(2)) as workers:
        assert next(workers.map(abs, items)) == (0, 0)
    assert next(items) < 10


def test_workers_verify_files_as_one_process_does(cli, put):
    cli("--new-key", "key", tool="sign")
    paths = [put("a.json", "{}"), put("b.json", "{}")]
    cli("--key", "key", paths[0], tool="sign")
    cli("--key", "key", "--field", "other", paths[1], tool="sign")
    alone, together = (cli("--key", "key.pub", "--jobs", n, *paths, tool="verify") for n in (1, 2))
    assert together == alone
    assert (alone.status, b"; name that member with --field other" in alone.out) == (1, True)


def test_what_is_left_of_one_file_does_not_reach_the_next():
    with closing(pool.Pool(2)) as workers:
        abandoned = workers.map(abs, range(100))
        next(abandoned)
        assert list(workers.map(str, [7, 8])) == [(7, "7"), (8, "8")]


def test_an_error_in_a_worker_is_raised_here():
    with closing(pool.Pool(2)) as workers, pytest.raises(ValueError, match="invalid literal"):
        list(workers.map(int, ["1", "x"]))


@posix_only
def test_a_worker_that_is_killed_within_a_long_answer_is_noticed():
    def sizes():
        yield 20 << 20
        assert wait([worker.connection for worker in workers._workers], timeout=60)
        for child in multiprocessing.active_children():
            child.kill()

    with closing(pool.Pool(1)) as workers, pytest.raises(OSError, match="died"):
        list(workers.map(bytes, sizes()))


KILLED_PARENT = """
import os
from jcs_check.cli.runner.pool import Pool

if __name__ == "__main__":
    next(Pool(2).map(bytes, [20 << 20] * 9))
    os._exit(0)
"""


def test_workers_end_when_their_parent_is_gone(put):
    # The output is read to its end, which comes when the last worker has closed it too.
    arguments = [sys.executable, put("parent.py", KILLED_PARENT)]
    assert subprocess.run(arguments, capture_output=True, timeout=60).stderr == b""
