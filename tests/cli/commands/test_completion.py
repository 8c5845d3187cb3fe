"""The scripts of `--completion`, run in the shells themselves where those are installed."""

import shutil
import subprocess

import pytest
from support import posix_only

TOOLS = ["check", "diff", "merge", "sign", "verify"]

# Calls the function that the script registered, as bash does when Tab is pressed.
PRESS_TAB = """
source ./script
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
[[ $(complete -p "$1") =~ -F\\ ([^ ]+) ]] && "${BASH_REMATCH[1]}"
echo "${COMPREPLY[@]}"
"""


@pytest.mark.parametrize("shell", ["bash", "zsh"])
@pytest.mark.parametrize("tool", TOOLS)
def test_every_command_prints_a_script_for_its_own_options(cli, tool, shell):
    status, script, errors = cli("--completion", shell, tool=tool)
    assert (status, errors) == (0, b"")
    assert f"jcs-{tool}".encode() in script
    assert b"--profile" in script
    assert (b"--patch" in script) == (tool == "check")


@posix_only
@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("check --lin", "--lint --lines"),
        ("check ap", "app.json"),
        ("check --fix --strict other.json ap", "app.json"),
        ("check --format g", "github"),
        ("check --format json ap", "app.json"),
        ("check --profile ma", "manifest matrix"),
        ("check --ignore number-p", "number-precision"),
        ("check --config ap", "app.json"),
        ("check --jobs ap", ""),
        ("verify --key ap", "app.json"),
    ],
)
def test_bash_completes_options_choices_and_file_names(cli, put, line, offered):
    tool, *words = line.split()
    put("app.json", "1")
    put("script", cli("--completion", "bash", tool=tool).out)
    arguments = ["bash", "-c", PRESS_TAB, "bash", f"jcs-{tool}", *words]
    assert subprocess.check_output(arguments, text=True).split() == offered.split()


@pytest.mark.skipif(not shutil.which("zsh"), reason="needs zsh")
@pytest.mark.parametrize("tool", TOOLS)
def test_zsh_accepts_the_script(cli, put, tool):
    put("script", cli("--completion", "zsh", tool=tool).out)
    result = subprocess.run(["zsh", "-fc", 'eval "$(<script)"'], capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
