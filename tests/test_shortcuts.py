"""A shortcut is not taken for an option or a rule that it has never heard of."""

import pytest

from jcs_check import shortcuts
from jcs_check.findings import rules
from jcs_check.options import Options, make_options


def knowing_all_but(option):
    return shortcuts.Shortcut(" ".join(set(Options._fields) - {option}), [], [])


@pytest.mark.parametrize(("option", "value"), [("strict", True), ("omit", "/a"), ("indent", 2)])
def test_an_unlisted_option_must_be_off(option, value):
    shortcut = knowing_all_but(option)
    assert shortcut.serves(make_options())
    assert not shortcut.serves(make_options(**{option: value}))


def test_an_unlisted_limit_with_a_default_is_never_off():
    assert not knowing_all_but("max_depth").serves(make_options())


def test_an_unlisted_rule_of_a_skipped_stage_must_not_apply(monkeypatch):
    monkeypatch.setitem(rules.TABLE, "new", rules.Rule("warning", "keys"))
    every_option, known = " ".join(Options._fields), set(rules.TABLE) - {"new"}
    options = make_options()
    assert shortcuts.Shortcut(every_option, ["numbers"], known).serves(options)
    skips_keys = shortcuts.Shortcut(every_option, ["keys"], known)
    assert not skips_keys.serves(options)
    assert skips_keys.serves(options._replace(ignored=frozenset({"new"})))
