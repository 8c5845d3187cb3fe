import subprocess

import pytest
from support import command, examine


@pytest.mark.parametrize(("written", "fixed"), [("000", b"0"), ("+00.50", b"0.5"), ("-007", b"-7")])
def test_leading_zeros_are_dropped_but_the_last(written, fixed):
    assert examine(written, repair=True)[1] == fixed


def test_long_runs_of_zeros_do_not_backtrack(put):
    """With backtracking this takes many minutes."""
    names = [put(f"{n}.json", "[" + ("0" * 3990 + "x,") * 8 + "0]") for n in range(100)]
    result = subprocess.run([command(), "--repair", *names], capture_output=True, timeout=60)
    assert result.stdout.count(b": syntax: ") == 100
