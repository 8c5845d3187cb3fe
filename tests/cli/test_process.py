"""How a command ends: errors, signals, and output that cannot be written."""

import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from support import command, posix_only, stalled_pipe

from jcs_check.cli import main, process
from jcs_check.cli.commands import check
from jcs_check.cli.output.console import Console


@posix_only
@pytest.mark.parametrize(
    "arguments", ["a.json", "--print a.json", "--fix a.json", "--bad", "--help"]
)
@pytest.mark.parametrize("redirection", [">&-", ">&- 2>&-", ">/dev/full 2>/dev/full"])
def test_output_that_cannot_be_written_is_exit_2(put, arguments, redirection):
    if "full" in redirection and not os.path.exists("/dev/full"):
        pytest.skip("needs /dev/full")
    put("a.json", "1.0")
    line = f"{command()} {arguments} {redirection}"
    result = subprocess.run(line, shell=True, capture_output=True)
    assert (result.returncode, b"Traceback" in result.stderr) == (2, False)


@posix_only
def test_an_error_never_moves_to_standard_output():
    result = subprocess.run(f"{command()} --print --bad 2>&-", shell=True, capture_output=True)
    assert (result.returncode, result.stdout) == (2, b"")


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", ["--print a.json", "a.json", "--help", "--version"])
def test_a_closed_pipe_ends_quietly(put, arguments, unbuffered):
    put("a.json", "1.0")
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(
        [command(), *arguments.split()],
        stdout=writer,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
    )
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


@pytest.mark.parametrize("platform", ["win32", "linux"])
@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (OSError(errno.EINVAL, "takes no indent", "a.jsonl"), 2, "a.jsonl: takes no indent"),
        (BrokenPipeError(errno.EPIPE, "not our output"), 2, "not our output"),
        (process.UsageError("bad\x1b"), 2, "bad\\u001b"),
        (ImportError("no backend"), 2, "no backend"),
        (MemoryError(), 2, "out of memory"),
        (KeyboardInterrupt(), 130, ""),
        (process.Terminated(15), 143, ""),
    ],
)
def test_an_exception_becomes_an_exit_code(cli, monkeypatch, platform, error, status, message):
    def fail(_argv):
        raise error

    monkeypatch.setattr(check, "run", fail)
    monkeypatch.setattr(Console, "discard", lambda _: None)  # it is pytest's stream
    monkeypatch.setattr(sys, "platform", platform)
    line = f"jcs-check: error: {message}\n" if message else ""
    assert cli() == (status, b"", line.encode())


def test_output_so_far_is_kept_when_a_run_fails():
    program = """if True:
        from jcs_check.cli import main
        from jcs_check.cli.commands import check

        def run(argv):
            main.Console("never", errors=False).line("fixed a.json")
            raise OSError("a worker process died")

        check.run = run
        main.check()
    """
    environment = {**os.environ, "PYTHONUNBUFFERED": ""}
    arguments = [sys.executable, "-c", program]
    output = subprocess.check_output(arguments, stderr=subprocess.STDOUT, env=environment)
    assert output == b"fixed a.json\njcs-check: error: a worker process died\n"


@pytest.mark.parametrize(
    ("number", "handler"),
    [(signal.SIGTERM, signal.SIG_DFL), (signal.SIGINT, signal.default_int_handler)],
)
def test_a_second_signal_cannot_interrupt_the_clean_up(request, number, handler):
    request.addfinalizer(partial(signal.signal, number, signal.signal(number, handler)))
    with process.SignalTrap():
        with pytest.raises((process.Terminated, KeyboardInterrupt)) as raised:
            signal.raise_signal(number)
        assert raised.type is process.Terminated
        signal.raise_signal(number)  # which raises nothing now
    assert signal.getsignal(number) == handler


def test_a_later_signal_ends_a_clean_up_that_is_stuck(monkeypatch):
    monkeypatch.setattr(process, "_CLEAN_UP_SECONDS", 0)
    with process.SignalTrap():
        for _ in range(2):
            with pytest.raises(process.Terminated):
                signal.raise_signal(signal.SIGTERM)


def test_a_signal_that_is_ignored_stays_ignored():
    before = signal.signal(signal.SIGTERM, signal.SIG_IGN)  # as nohup does with SIGHUP
    try:
        with process.SignalTrap():
            assert signal.getsignal(signal.SIGTERM) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGTERM, before)


def test_a_command_can_run_in_a_thread(put):
    with ThreadPoolExecutor() as pool:
        assert pool.submit(main.check, [str(put("a.json", "1"))]).result() == 0


def test_a_closed_pipe_does_not_hide_that_a_fix_may_have_broken_a_file(put):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [command(), "--fix", put("package.json", "[ ]")]
    result = subprocess.run(arguments, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, b"package.json: rewritten, but" in result.stderr) == (141, True)


@posix_only
def test_after_a_signal_a_closed_pipe_does_not_end_the_clean_up(monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        console = Console("never", errors=False, is_hurried=True)
        console.line("fixed a.json")
        console.flush()
        assert os.path.samestat(os.fstat(writer), os.stat(os.devnull))


@posix_only
def test_a_signal_ends_a_run_whose_standard_error_has_stalled():
    program = """if True:
        import signal, sys
        from jcs_check.cli import main
        from jcs_check.cli.commands import check

        def run(argv):
            main.Console("never", errors=True).line("1 file fixed.")
            signal.raise_signal(signal.SIGTERM)

        check.run = run
        sys.exit(main.check())
    """
    with stalled_pipe() as pipe:
        environment = {**os.environ, "PYTHONUNBUFFERED": ""}
        arguments = [sys.executable, "-c", program]
        assert subprocess.call(arguments, stderr=pipe, env=environment, timeout=60) == 143
