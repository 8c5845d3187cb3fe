"""Worker processes: their output, and what they leave behind when a run is cut short.

Each test runs under each of Python's start methods, in a folder with files that must not be run.
"""

import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
from contextlib import closing
from functools import partialmethod
from multiprocessing.connection import wait
from pathlib import Path

import pytest
from support import posix_only, spy, stalled_pipe

import jcs_check
from jcs_check.cli.runner import pool

# The thread is that of the test runner.
pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")

GOOD, FIXABLE, BROKEN = b'{"a":1}', b'{"a":1.0}', b'{"a":1,"a":1}'
TRAPS = ["selectors", "types", "signal", "threading", "socket", "multiprocessing", "ijson"]
COMMAND = """
import sys
from jcs_check.cli import main

if __name__ == "__main__":
    sys.exit(getattr(main, sys.argv.pop(1))())
"""


@pytest.fixture(autouse=True, params=multiprocessing.get_all_start_methods())
def start_method(request, put):
    traps = [put(f"{name}.py", 'open("RAN", "w")') for name in TRAPS]
    before = multiprocessing.get_start_method()
    multiprocessing.set_start_method(request.param, force=True)
    yield request.param
    multiprocessing.set_start_method(before, force=True)
    assert not traps[0].with_name("RAN").exists()


@pytest.fixture
def python(start_method, put):
    """Gives the arguments that run a program from another folder, as an installed command is."""

    def arguments(program=COMMAND, flags=()):
        choice = f"import multiprocessing as m; m.set_start_method({start_method!r}, force=True)\n"
        return [sys.executable, *flags, put("bin/program.py", choice + program)]

    return arguments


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
def test_workers_give_the_same_output_in_the_same_order(put, python, mode):
    def run(jobs):
        names = [put(f"{n}.json", (GOOD, FIXABLE, BROKEN)[n % 3]) for n in range(30, 0, -1)]
        arguments = [*mode, "--jobs", jobs, "missing.json", *names]
        result = subprocess.run([*python(), "check", *arguments], capture_output=True)
        errors = result.stderr.replace(f"--jobs {jobs}".encode(), b"")
        errors = re.sub(rb"(?<=missing.json: ).+", b"", errors)  # Windows words it in two ways
        return result.returncode, result.stdout, errors, [name.read_bytes() for name in names]

    assert run("3") == run("1")


def test_order_holds_with_more_shares_than_can_wait(put, python):
    names = [str(put(f"{n}.json", "1")) for n in range(700)]
    listing = subprocess.check_output(
        [*python(), "check", "--digest", "--jobs", "2", *names], text=True
    )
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
def test_a_run_cut_short_rewrites_and_leaves_nothing(put, python, disturbance, status, message):
    paths = [put(f"data/{n:03}.json", FIXABLE) for n in range(200)]
    arguments = [*python(STALLED_FIX), disturbance]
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


def test_workers_end_when_their_parent_is_gone(python):
    # The output is read to its end, which comes when the last worker has closed it too.
    arguments = python(KILLED_PARENT)
    assert subprocess.run(arguments, capture_output=True, timeout=60).stderr == b""


@pytest.mark.parametrize("flags", [[], ["-E"]], ids=["pip", "pipx"])
@pytest.mark.parametrize("tool", [["check", "--lint"], ["verify", "--expect", "0" * 64]])
def test_workers_run_no_file_of_the_working_directory(put, python, flags, tool):
    put("log.jsonl", f'"{"x" * 1000}"\n' * 1200)
    counting = "import atexit; from jcs_check.cli.runner import pool; asked = []\n"
    counting += "ask = pool.Worker.ask; pool.Worker.ask = lambda *a: asked.append(ask(*a))\n"
    counting += "atexit.register(lambda: asked and print('workers were asked'))"
    arguments = [*python(counting + COMMAND, flags), *tool, "--jobs", "2", "log.jsonl"]
    result = subprocess.run(arguments, capture_output=True, timeout=120)
    assert (Path("RAN").exists(), b"workers were asked" in result.stdout) == (False, True)


@posix_only
@pytest.mark.parametrize("descriptor", [3, 4, 5, 6, 7])
def test_a_path_that_names_a_descriptor_is_read_as_this_process_sees_it(put, python, descriptor):
    put("a.json", BROKEN), put("b.json", GOOD)
    line = f'"$@" /dev/fd/{descriptor} b.json /dev/fd/8 {descriptor}< a.json'
    arguments = ["sh", "-c", line, "sh", *python(), "check", "--jobs", "2"]
    result = subprocess.run(arguments, capture_output=True, timeout=60)
    assert b"/dev/fd/%d:1:8: duplicate-key" % descriptor in result.stdout
    assert b"1 file could not be read, 1 file is canonical" in result.stderr


@posix_only
@pytest.mark.parametrize("descriptor", [3, 4, 5, 6, 7])
def test_a_log_behind_a_descriptor_is_read_whole(put, python, descriptor):
    put("log", f'"{"x" * 1000}"\n' * 1200 + "{\n1\n")
    line = f'"$@" /dev/fd/{descriptor} {descriptor}< log'
    arguments = ["sh", "-c", line, "sh", *python(), "check", "--lines", "--jobs", "2"]
    result = subprocess.run(arguments, capture_output=True, timeout=60)
    assert (result.returncode, b":1201:2: syntax" in result.stdout) == (1, True)


NO_THREADS = """
import threading

def refuse(_):
    raise RuntimeError("can't start new thread")

threading.Thread.start = refuse
"""


def test_workers_that_cannot_get_ready_leave_the_work_to_one_process(put, python):
    paths = [put("a.json", FIXABLE), put("b.json", FIXABLE)]
    arguments = [*python(NO_THREADS + COMMAND), "check", "--fix", "--jobs", "2", *paths]
    result = subprocess.run(arguments, capture_output=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, b"2 files fixed.\n")


# A spawned worker runs this on its way up, before it has handlers of its own.
EARLY_CTRL_C = """
import os, signal
if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.register_at_fork(after_in_child=lambda: os.killpg(0, signal.SIGINT))
else:
    os.killpg(0, signal.SIGINT)
"""


@posix_only
def test_ctrl_c_while_workers_start_prints_nothing(put, python):
    paths = [put("a.json", GOOD), put("b.json", GOOD)]
    arguments = [*python(EARLY_CTRL_C + COMMAND), "check", "--jobs", "2", *paths]
    result = subprocess.run(arguments, capture_output=True, timeout=60, start_new_session=True)
    assert (result.returncode, result.stderr) == (128 + signal.SIGINT, b"")


# Holds the run up at one file, and interrupts it once three others are fixed.
INTERRUPTED_FIX = """
import _thread, os, pathlib, signal, threading, time

def replace(old, new, real=os.replace):
    for _ in range(3000 * new.endswith("3.json")):
        time.sleep(0.01)
    real(old, new)

def interrupt():
    while sum(path.stat().st_size == 7 for path in pathlib.Path("data").glob("*.json")) < 3:
        time.sleep(0.01)
    _thread.interrupt_main()

os.replace = replace
if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
"""


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_an_interrupted_fix_names_the_files_that_it_rewrote(put, python, jobs):
    paths = [put(f"data/{n}.json", FIXABLE) for n in range(10)]
    arguments = [*python(INTERRUPTED_FIX + COMMAND), "check", "--fix", "--jobs", jobs, "data"]
    result = subprocess.run(arguments, capture_output=True, text=True, timeout=120)
    fixed = [f"fixed {path}" for path in paths if path.read_bytes() == GOOD]
    assert (result.returncode, result.stdout.splitlines()) == (130, fixed)
    assert 3 <= len(fixed) < 10
    if jobs == "2":  # where the first share never comes back, so only the disk has told
        assert "unless another program" in result.stderr


@posix_only
@pytest.mark.parametrize(
    ("stalled", "heard", "words"),
    [
        ("stdout", "stderr", "package.json: rewritten, but"),
        ("stderr", "stdout", "fixed data/c.json"),
    ],
)
def test_an_interrupted_fix_says_what_it_can_though_one_stream_is_stalled(
    put, python, stalled, heard, words
):
    for name in ("b.json", "c.json", "package.json", *(f"q{n}3.json" for n in range(7))):
        put(f"data/{name}", FIXABLE)
    arguments = [*python(INTERRUPTED_FIX + COMMAND), "check", "--fix", "--jobs", "2", "data"]
    with stalled_pipe() as pipe:
        streams = {stalled: pipe, heard: subprocess.PIPE}
        result = subprocess.run(arguments, **streams, text=True, timeout=60)
    assert (result.returncode, words in getattr(result, heard)) == (130, True)
