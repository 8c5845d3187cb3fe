import pytest
from support import examine, places_of, rules_of

ALLOW, REQUIRE, INDENT = {"final_newline": "allow"}, {"final_newline": "require"}, {"indent": 2}

CASES = [
    ("[1]\n", {}, "[1]", ["final-newline"]),
    ("[1]\r\n", {}, "[1]", ["final-newline"]),
    ("[1]\n\n", {}, "[1]", ["whitespace", "final-newline"]),
    ("[1]\r", {}, "[1]", ["whitespace"]),
    (" [ 1 ] ", {}, "[1]", ["whitespace"]),
    ('["a b"]', {}, '["a b"]', []),
    ("[1]", ALLOW, "[1]", []),
    ("[1]\r\n", ALLOW, "[1]\r\n", []),
    ("[\n1]\r\n", ALLOW, "[1]\n", ["whitespace"]),
    ("[1]", REQUIRE, "[1]\n", ["final-newline"]),
    ("[\r\n1]", REQUIRE, "[1]\r\n", ["whitespace", "final-newline"]),
    ("[[],{}]", INDENT, "[\n  [],\n  {}\n]\n", ["whitespace", "final-newline"]),
    ('{\r\n  "a": 1\r\n}\r\n', INDENT, '{\r\n  "a": 1\r\n}\r\n', []),
    ("[\r\n  1\n]\r\n", INDENT, "[\r\n  1\r\n]\r\n", ["whitespace"]),
    ("[\n  1\n]\r\n", INDENT, "[\n  1\n]\n", ["whitespace"]),
    ("[\n  1\n] \n", INDENT, "[\n  1\n]\n", ["whitespace"]),
    ("[\n]\n", INDENT, "[]\n", ["whitespace"]),
    ("[\n  1\n]", {**INDENT, "final_newline": "forbid"}, "[\n  1\n]", []),
    ("[1]", {"indent": 0}, "[1]", []),
    ("[1]\n", {"indent": 12}, f"[\n{' ' * 10}1\n]\n", ["whitespace"]),
    ('["\r\n"]\n', {**INDENT, "profile": "olpc"}, '[\n  "\r\n"\n]\n', ["whitespace", "not-json"]),
]


@pytest.mark.parametrize(("text", "options", "canonical", "rules"), CASES, ids=ascii)
def test_whitespace_follows_the_layout_and_the_files_line_ends(text, options, canonical, rules):
    findings, fixed = examine(text, **options)
    assert (rules_of(findings), fixed) == (rules, canonical.encode())


def test_the_finding_is_at_the_first_wrong_byte():
    findings, _ = examine('{\n  "long key": [\n      1\n  ]\n}\n', indent=2)
    assert places_of(findings) == [("whitespace", 3, 5, "")]
