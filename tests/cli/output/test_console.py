"""The encoding of text, and what counts as a closed pipe."""

import errno
import io
import os
import subprocess
import sys

import pytest
from support import command

from jcs_check.cli.output.console import Console
from jcs_check.cli.process import ClosedPipe


@pytest.mark.parametrize(
    ("platform", "is_terminal", "variable", "written"),
    [
        ("win32", False, "", "é中\n".encode()),
        ("win32", False, ":replace", "é中\n".encode()),
        ("win32", False, "cp1252", b"\xe9\\u4e2d\n"),
        ("win32", True, "", b"\xe9\\u4e2d\n"),
        ("linux", False, "", b"\xe9\\u4e2d\n"),
    ],
)
def test_a_windows_file_or_pipe_gets_utf8(monkeypatch, platform, is_terminal, variable, written):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    stream.isatty = lambda: is_terminal
    monkeypatch.setenv("PYTHONIOENCODING", variable)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "platform", platform)
    Console("never", errors=False).line("é中")
    assert stream.buffer.getvalue() == written


@pytest.mark.parametrize(
    "arguments",
    ["a.json", "--diff a.json", "--fix 中.json", "missing中.json", "--中", "--profile=中 a.json"],
)
def test_redirected_findings_and_errors_are_utf8(put, arguments):
    put("a.json", '"\\u4e2d"')
    put("中.json", "1.0")
    environment = {**os.environ, "PYTHONIOENCODING": "", "LC_ALL": "C"}
    result = subprocess.run([command(), *arguments.split()], capture_output=True, env=environment)
    assert "中" in (result.stdout + result.stderr).decode("utf-8")


@pytest.mark.parametrize(
    ("platform", "code", "raised"),
    [
        ("win32", errno.EINVAL, ClosedPipe),
        ("linux", errno.EINVAL, OSError),
        ("linux", errno.EPIPE, ClosedPipe),
        ("win32", errno.ENOSPC, OSError),
    ],
)
def test_which_failed_writes_are_a_closed_pipe(monkeypatch, platform, code, raised):
    class Failing(io.BytesIO):
        def write(self, _data):
            raise OSError(code, "failed")

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Failing()))
    monkeypatch.setattr(sys, "platform", platform)
    with pytest.raises(raised):
        Console("never", errors=False).line("text")
