import errno
import os
import subprocess
import sys

import pytest
from support import command, posix_only

from jcs_check.cli.output.console import Console


@posix_only
@pytest.mark.parametrize("arguments", ["a.json", "--print a.json", "--fix a.json", "--bad"])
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


@pytest.mark.parametrize(("platform", "status"), [("win32", 141), ("linux", 2)])
def test_on_windows_an_invalid_argument_is_a_closed_pipe(cli, monkeypatch, platform, status):
    def refuse(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    cli("--print", stdin=b"1")  # imports all that it needs, on the real platform
    monkeypatch.setattr(Console, "write", refuse)
    monkeypatch.setattr("jcs_check.cli.process._discard", lambda _: None)
    monkeypatch.setattr(sys, "platform", platform)
    result = cli("--print", stdin=b"1")
    assert (result.status, bool(result.err)) == (status, status == 2)
