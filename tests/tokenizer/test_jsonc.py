import json
import re

import pytest
from fuzz.jsonc_oracle import check_jsonc
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, damage, integers, randoms, values, write_loosely
from support import lint, places_of, rules_of, tuned

COMMENTS = ["/**/", "/***/", '/* " */', "/*/ // */", "/* é\n😀 */", '// "\n', "//*\r\n", "// \\\r"]
TOKEN = r'"(?:[^"\\]|\\.)*"|[^][{}:,"\s]+|\S'


def at_every_cut(text, **options):
    """The findings, which must be the same wherever the chunks end."""
    data = text.encode() if isinstance(text, str) else text
    findings = lint(data, jsonc=True, **options)
    for chunk_size in range(1, len(data) + 1):
        with tuned(chunk_size):
            assert lint(data, jsonc=True, **options) == findings, chunk_size
    return findings


@pytest.mark.parametrize(
    "text",
    [
        '// a\n{/* b */"a"/**/:/***/1 // c\r\n}// d',
        '["http://a", "/* no comment", "\\"//", "\\\\"/* , */]',
        "[1, // a\n /* b */ ]",
        '{"a": [[1,],{"b":2,},], "c": ",]",}',
        "/*/ still a comment */ 1",
        '/* "never a string */ ["a"] // nor \\',
        '["' + "long " * 9 + '",]',
        "\ufeff// a mark is no fault here\n{}",
    ],
    ids=ascii,
)
def test_comments_and_trailing_commas_pass(text):
    assert at_every_cut(text) == []


@pytest.mark.parametrize(
    ("text", "says", "line", "column"),
    [
        ("[1/**/2]", "comma missing", 1, 7),
        ("[tr/**/ue]", "not a JSON value", 1, 2),
        ("[-/**/1]", "not a JSON number", 1, 2),
        ("[1 / 2]", "found '/'", 1, 4),
        ("1 /", "after the end", 1, 3),
        ("{} */", "after the end", 1, 4),
        ("/* /* */ */ 1", "found '*'", 1, 10),
        ("{}\n /* a\n*", "comment is never closed", 2, 2),
        ("/**/ 1 /*/", "comment is never closed", 1, 8),
        ("// only a comment", "empty but for any comments", 1, 18),
        ("[1 # a\n]", "start with #", 1, 4),
        ("[,]", "expected a value", 1, 2),
        ("[/**/,/**/]", "expected a value", 1, 6),
        ("[1,/**/,]", "expected a value", 1, 8),
        ('{"a":,}', "expected a value", 1, 6),
        ('{"a",}', "expected a colon", 1, 6),
        ('{\n// why\n"a":\n}', "expected a value", 4, 1),
        ("[1,}", "does not match", 1, 4),
        ("1, // a", "after the end", 1, 2),
        ("[1 // a\r2]", "comma missing", 1, 9),
        ("[True,]", "write true", 1, 2),
    ],
    ids=ascii,
)
def test_a_comment_hides_no_fault_and_joins_no_tokens(text, says, line, column):
    (finding,) = at_every_cut(text)
    assert (finding.rule, finding.line, finding.column) == ("syntax", line, column)
    assert says in finding.message


@pytest.mark.parametrize(
    ("data", "offset"), [(b"[1] // caf\xe9", 10), (b"[1 /*\xff", 5), (b"[1,  \xff", 5)]
)
def test_bytes_that_are_not_utf8_are_found_in_a_comment_too(data, offset):
    assert [(f.rule, f.offset) for f in at_every_cut(data)] == [("encoding", offset)]


def test_what_comes_before_such_bytes_is_still_reported():
    assert rules_of(at_every_cut(b'{"a":1,"a":2,\xff')) == ["duplicate-key", "encoding"]
    assert rules_of(at_every_cut(b"[1 /\xff")) == ["syntax"]


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_places_count_the_comments_characters(codec):
    text = '{/* é\n😀 */ "a": 1, /* ö */ "a": 1e999,}'
    assert places_of(at_every_cut(text.encode(codec))) == [
        ("duplicate-key", 2, 22, "/a"),
        ("number-range", 2, 27, "/a"),
    ]


def test_a_comment_of_any_length_may_follow_a_trailing_comma():
    assert lint(b"[1, /*" + b"x" * (3 << 20) + b"*/ ]", jsonc=True) == []


def test_some_readers_take_comments_and_no_trailing_comma():
    (finding,) = at_every_cut("[1, /* a */ ]", trailing_commas=False)
    assert (finding.message, finding.column) == ("trailing comma; remove it", 3)


def with_comments(text, rng):
    """The text with comments between its tokens, and trailing commas."""
    pieces, previous = [], "["
    for token in re.findall(TOKEN, text):
        if token in "]}" and previous not in "[{" and rng.random() < 0.5:
            pieces.append(",")
        pieces += [*rng.choices(COMMENTS, k=rng.randrange(3)), token]
        previous = token[-1]
    return "".join(pieces)


@given(values(integers), randoms, chunk_sizes)
def test_a_duplicate_is_found_at_its_place_among_any_comments(value, rng, chunk_size):
    text = with_comments(f'{{"k":{write_loosely(value, rng)},"\\u006b":0}}', rng)
    findings = [f for f in check_jsonc(text.encode(), chunk_size) if f.severity == "error"]
    offset = text.encode().rindex(b'"\\u006b"')
    assert [(f.rule, f.offset, f.pointer) for f in findings] == [("duplicate-key", offset, "/k")]


@given(values(), randoms, chunk_sizes, st.booleans())
def test_a_damaged_text_has_the_findings_of_the_model(value, rng, chunk_size, trailing_commas):
    data = damage(with_comments(json.dumps(value), rng).encode(), rng)
    check_jsonc(data, chunk_size, trailing_commas=trailing_commas)
