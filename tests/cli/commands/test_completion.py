"""The scripts of `--completion`, run in the shells themselves where those are installed."""

import shutil
import subprocess
from pathlib import Path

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

# Types each argument into an interactive zsh, presses Tab, and prints the line that results.
TYPE_IN_ZSH = r"""
zmodload zsh/zpty
zpty shell zsh -fi
zpty -w shell 'bindkey -e; autoload -Uz compinit; compinit -u -D; eval "$(<script)"'
for line; do
    zpty -w shell "$line"$'\t\C-aprint >>completed -r -- '
done
zpty -w shell exit
zpty -r shell >/dev/null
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
        ("sign --ignore number", "number-rounding"),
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


@posix_only
@pytest.mark.skipif(not shutil.which("zsh"), reason="needs zsh")
def test_zsh_completes_options_choices_and_file_names(cli, put):
    completions = {
        "jcs-check --allow-r": "ounding",
        "jcs-check --format g": "ithub",
        "jcs-check --strict ap": "p.json",
        "jcs-check a b --verb": "ose",
        "jcs-check a b ap": "p.json",
        "jcs-check " + "a " * 15 + "ap": "p.json",
    }
    put("app.json", "1")
    put("script", cli("--completion", "zsh").out)
    subprocess.run(["zsh", "-fc", TYPE_IN_ZSH, "zsh", *completions], check=True, timeout=60)
    expected = [typed + added for typed, added in completions.items()]
    assert Path("completed").read_text().splitlines() == expected
