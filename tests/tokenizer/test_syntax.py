import gzip

import pytest
from support import examine, places_of, rules_of

CAUSES = [
    # text, what the message says, line, column
    ("", "empty", 1, 1),
    ('{\n  // why\n  "a": 1}', "comment", 2, 3),
    ("[1/* why */]", "comment", 1, 3),
    ('{"a":1, }', "trailing comma; remove it, or pass repair=True", 1, 7),
    ("{'a':1}", "single quotes", 1, 2),
    ("[“a”]", "curly quote", 1, 2),
    ("[NaN]", "NaN", 1, 2),
    ("[-Infinity]", "Infinity", 1, 2),
    ("[True]", "repair=True", 1, 2),
    ("[+1]", "repair=True", 1, 2),
    ("[01]", "repair=True", 1, 2),
    ("[None]", "null", 1, 2),
    ('{"a":1,\n<<<<<<< HEAD\n', "merge conflict", 2, 1),
    ("version https://git-lfs.github.com/spec/v1\n", "Git LFS", 1, 1),
    ("{}\n{}\n", "JSON Lines", 2, 1),
    ('{} "abc', "several values", 1, 4),
    ('{"a":[1,', "cut short", 1, 9),
    ('{"a":{"b":1}', "a closing bracket is missing or", 1, 13),
    ('[{"a":1,{"b":2}]', "is a closing bracket missing?", 1, 9),
    ("../a.json", "symbolic link", 1, 1),
    ("a.json\n", "symbolic link", 1, 1),
    ("/etc/my app/é", "symbolic link", 1, 1),
    ("2024/a.json", "symbolic link", 1, 5),
    ("// a/b", "comment", 1, 1),
    ("1.x", "not a JSON number", 1, 1),
    ("[../a.json]", "not a JSON number", 1, 2),
    ("[tru", "cut short", 1, 2),
    ("[1.", "cut short", 1, 2),
    ('["abc', "cut short", 1, 2),
    ('["a\nb"]', "line break inside a string", 1, 4),
    ('["a\x01"]', "\\u0001", 1, 4),
    (r'["C:\users"]', "four hex digits", 1, 5),
    (r'["\x41"]', "no such escape", 1, 3),
    ("[1,\f2]", "U+000C", 1, 4),
    ("[1,\v2]", "U+000B", 1, 4),
    ("[1,\xa02]", "NO-BREAK SPACE", 1, 4),
    ("[\u0661]", "ARABIC-INDIC", 1, 2),
    ("[1.e1]", "not a JSON number", 1, 2),
    ("[1111111111111111111111x]", "not a JSON number", 1, 2),
    ("[1 2]", "comma missing", 1, 4),
    ("[1,,2]", "expected a value", 1, 4),
    ('{"a" 1}', "expected a colon", 1, 6),
    ('{"a":1,b:2}', "key in double quotes", 1, 8),
    ("[1}", "does not match", 1, 3),
    ("[]]", "after the end", 1, 3),
    ("```json\n1\n```", "Markdown", 1, 1),
    ("<html>", "HTML", 1, 1),
    ('\x1e{"a":1}\n\x1e{"a":2}\n', "RFC 7464", 1, 1),
    ('{"a":1}\n\x1e{"a":2}\n', "RFC 7464", 2, 1),
    ("[1,\x1e2]", "expected a value, found U+001E", 1, 4),
]


@pytest.mark.parametrize(("text", "cause", "line", "column"), CAUSES, ids=ascii)
def test_a_syntax_error_names_its_cause_and_place(text, cause, line, column):
    findings, fixed = examine(text.encode())
    last = findings[-1]
    assert (last.rule, last.fixable, last.line, last.column) == ("syntax", False, line, column)
    assert cause in last.message
    assert fixed is None


@pytest.mark.parametrize(
    "options", [{}, {"lines": True}, {"profile": "olpc"}, {"encoding": "cp1252"}, {"repair": True}]
)
@pytest.mark.parametrize(
    ("data", "cause"),
    [(gzip.compress(b'{"a":1}\n', mtime=0), "gzip"), (b'\x1e{"a":1}\n\x1e2\n', "RFC 7464")],
    ids=["gzip", "sequence"],
)
def test_another_format_is_named_under_any_options(data, cause, options):
    (first, *_), fixed = examine(data, **options)
    assert (first.rule, first.offset, fixed) == ("syntax", 0, None)
    assert cause in first.message


def test_findings_before_the_error_are_kept_and_none_after():
    findings, _ = examine('{"b":1.0,"b":[0,oops,1.0]}')
    assert places_of(findings) == [
        ("number-format", 1, 6, "/b"),
        ("duplicate-key", 1, 10, "/b"),
        ("syntax", 1, 17, "/b/1"),
    ]


@pytest.mark.parametrize(
    ("text", "canonical", "count"),
    [
        ("[+0.50,00.5,-007,+1e2]", "[0.5,0.5,-7,100]", 4),
        ("[True,FALSE,Null,truE]", "[true,false,null,true]", 4),
        ('{"a":[1,],"b":"+1,] True",}', '{"a":[1],"b":"+1,] True"}', 2),
    ],
)
def test_repair_reads_near_json_with_one_finding_a_token(text, canonical, count):
    findings, fixed = examine(text, repair=True)
    assert (rules_of(findings), fixed) == (["near-json"] * count, canonical.encode())


@pytest.mark.parametrize(
    "text", ["[,]", "{,}", "[1,,]", '{"a":,}', "[+-1]", "[.5]", "[1/**/]", "1,"]
)
def test_repair_invents_nothing(text):
    findings, fixed = examine(text, repair=True)
    assert (findings[-1].rule, fixed) == ("syntax", None)


def test_repair_does_not_excuse_rounding():
    findings, fixed = examine("[+9007199254740993]", repair=True)
    assert (rules_of(findings), fixed) == (["near-json", "number-precision"], None)


def test_a_repaired_comma_does_not_upset_the_layout():
    findings, _ = examine("[\n  1,\n]\n", repair=True, indent=2)
    assert places_of(findings) == [("near-json", 2, 4, "")]
