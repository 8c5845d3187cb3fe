import pytest

import jcs_check
from jcs_check.findings.remedies import Caller, remedy

COMMAND = Caller(["--repair", "--max-depth", "--final-newline", "--max-findings"])
FUNCTION = Caller(["repair", "max_depth", "final_newline", "max_findings"], is_python=True)


@pytest.mark.parametrize(
    ("keyword", "value", "flag", "in_python"),
    [
        ("repair", True, "--repair", "repair=True"),
        ("max_depth", None, "--max-depth", "max_depth="),
        ("final_newline", "allow", "--final-newline allow", "final_newline='allow'"),
        ("max_findings", 1, "--max-findings 1", "max_findings=1"),
    ],
)
def test_advice_is_worded_for_whoever_runs(keyword, value, flag, in_python):
    message = "bad" + remedy("; pass {}", keyword, value, otherwise="; sorry") + "."
    assert COMMAND.fit(message) == f"bad; pass {flag}."
    assert FUNCTION.fit(message) == f"bad; pass {in_python}."
    assert Caller(["--key"]).fit(message) == "bad; sorry."


def test_each_remedy_in_a_message_is_fitted_alone():
    message = "bad" + remedy(", or {}", "lines", True) + remedy(", or {}", "repair", True)
    assert COMMAND.fit(message) == "bad, or --repair"


@pytest.mark.parametrize(
    ("key", "shown"),
    [
        (", or pass --repair", ", or pass --repair"),
        (remedy("{}", "lines", True), r"\u001elines\u001f--lines\u001flines=True\u001f\u001e"),
    ],
)
def test_a_key_that_looks_like_advice_stays_as_it_is(key, shown):
    name = jcs_check.dumps(key)
    (finding,) = jcs_check.check(b"{%b:1,%b:2}" % (name, name))
    assert finding.message == f'"{shown}" already appears on line 1'
