import os
import shutil
import sys

import pytest
from support import command, needs_git, posix_only

from jcs_check.cli.git.held_files import held_files
from jcs_check.cli.git.run_git import git

SUFFIX = ".exe" if sys.platform == "win32" else ""


@pytest.mark.parametrize("path", ["", ".", f"{os.pathsep}tools"])
def test_a_git_that_came_with_the_working_folder_is_not_run(monkeypatch, path):
    os.mkdir("tools")
    for folder in (".", "tools"):
        shutil.copy(command() + SUFFIX, f"{folder}/git{SUFFIX}")
    monkeypatch.setenv("PATH", path)
    with pytest.raises(FileNotFoundError):
        git("--version")
    monkeypatch.setenv("PATH", os.path.abspath("tools"))
    assert git("--version").stdout.startswith(b"jcs-check ")


@posix_only
@needs_git
def test_git_starts_no_monitor_that_the_folder_names(put):
    git("init")
    git("add", str(put("a.json", "1")))
    git("config", "core.fsmonitor", "touch RAN; false")
    git("-c", "core.fsmonitor=", "update-index", "--skip-worktree", "a.json")
    assert held_files(["a.json"]) == {"a.json": b"1"}
    assert not os.path.exists("RAN")
