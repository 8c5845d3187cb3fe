import pytest
from support import tuned

import jcs_check
from jcs_check.document.json_document import Document
from jcs_check.options import make_options
from jcs_check.storage.source import Source
from jcs_check.tokenizer.parser import END_MAP, KEY, NULL, START_MAP
from jcs_check.writer.selection import Selection

TEXT = '{"z":[1.0,{"b":2,"a":"long text"}],"a/b":{"p":[true],"q":null},"":3}'


@pytest.mark.parametrize("chunk_size", [1, 6, 4096])
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"select": "/z"}, '[1,{"a":"long text","b":2}]'),
        ({"select": "/z/0"}, "1"),
        ({"select": "/z/1/a"}, '"long text"'),
        ({"select": "/"}, "3"),
        ({"select": "/a~1b/q"}, "null"),
        ({"omit": ["/z", "/a~1b/p", "/absent/x"]}, '{"":3,"a/b":{"q":null}}'),
        ({"select": "/z", "omit": "/z/1/a"}, '[1,{"b":2}]'),
        ({"select": "", "omit": ["/z", "/z/1/a", "/a~1b"]}, '{"":3}'),
        ({"select": "/z", "omit": ["/z/*/a", "/*"]}, '[1,{"b":2}]'),
        ({"select": "/z/1", "key_order": "/z/*=b"}, '{"b":2,"a":"long text"}'),
    ],
    ids=str,
)
def test_a_part_is_taken_by_pointers_from_the_root(options, expected, chunk_size):
    with tuned(chunk_size):
        assert jcs_check.canonicalize(TEXT, **options) == expected.encode()


@pytest.mark.parametrize(
    "options",
    [
        {"select": "/y"},
        {"select": "/z/2"},
        {"select": "/z/01"},
        {"select": "/z/*"},
        {"select": "/z/0", "omit": "/z"},
    ],
)
def test_an_absent_target_is_refused(options):
    with pytest.raises(jcs_check.CanonicalizationError) as caught:
        jcs_check.canonicalize(TEXT, **options)
    assert [(f.rule, f.pointer) for f in caught.value.findings] == [("select", options["select"])]


@pytest.mark.parametrize("options", [{"select": "/a"}, {"omit": "/b"}])
@pytest.mark.parametrize(
    "rest", ['"b":{"x":1,"x":2}', '"b":1,"b":2', '"b":1e999', '"b":[', '"a":2']
)
def test_what_is_left_out_is_still_validated(options, rest):
    with pytest.raises(jcs_check.CanonicalizationError):
        jcs_check.digest(f'{{"a":1,{rest}}}', **options)


@pytest.mark.parametrize("pointer", ["/z/0", "/z/*"])
def test_an_array_element_cannot_be_omitted(pointer):
    with pytest.raises(ValueError, match="in an array"):
        jcs_check.canonicalize(TEXT, omit=pointer)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('{"a":{"b":{"c":1}},"v":2}', {"select": "/v", "omit": "/a/b/c"}, "2"),
        ('{"a":{"b":1,"c":0},"v":{"b":2}}', {"select": "/v/b", "omit": "/a/c"}, "2"),
        ('{"v":{"b":1},"w":2}', {"select": "/v", "key_order": "/v=b"}, '{"b":1}'),
        ('{"a":1}\n{"a":2,"b":3}\n', {"omit": "/a", "lines": True}, '{}\n{"b":3}\n'),
        ('{"v":1,"w":2}\n{"v":3}\n', {"select": "/v", "lines": True}, "1\n3\n"),
    ],
    ids=str,
)
def test_nothing_from_beside_the_path_leaks_into_the_part(text, options, expected):
    assert jcs_check.canonicalize(text, **options) == expected.encode()


def test_only_the_selected_value_is_passed_on_and_not_its_key():
    events = [(START_MAP, None), (KEY, "v"), (NULL, None), (END_MAP, None)]
    assert Selection(make_options(select="/v")).apply(events, ["null"]) == (
        [(NULL, None)],
        ["null"],
    )


def test_each_record_starts_afresh():
    record = [(START_MAP, None), (KEY, "a"), (NULL, None), (END_MAP, None)]
    kept, _ = Selection(make_options(omit="/a")).apply(record * 2, ["null"] * 2)
    assert kept == [(START_MAP, None), (END_MAP, None)] * 2


def omissions(text, omit):
    with Document(
        Source(text.encode()), make_options(omit=omit)._replace(watched=(("a",),))
    ) as document:
        return document.render().pointer_results


@pytest.mark.parametrize(
    ("pointer", "is_noted"),
    [
        ("/z/a", True),
        ("/z/01/a", True),
        ("/z/*/a", False),
        ("/z/1/a", False),
        ("/z/10/a", False),
        ("/a~1b/q", False),
    ],
)
def test_a_name_that_meets_an_array_is_noted(pointer, is_noted):
    assert bool(omissions(TEXT, pointer).misses) == is_noted


@pytest.mark.parametrize("chunk_size", [6, 4096])
@pytest.mark.parametrize(
    ("value", "start"), [("null", ""), ("0", None), ("[]", None), (f'"{"x" * 300}"', "x" * 256)]
)
def test_the_start_of_an_omitted_string_is_kept(value, start, chunk_size):
    with tuned(chunk_size):
        assert omissions(f'{{"a":{value}}}', "/a").values == {("a",): start}


def test_in_an_object_a_star_is_a_name():
    assert jcs_check.canonicalize('{"*":1,"a":2}', omit="/*") == b'{"a":2}'


@pytest.mark.parametrize("lines", [False, True])
def test_an_index_may_have_two_digits(lines):
    text = ("[" + ",".join(f'{{"a":{n}}}' for n in range(13)) + "]\n") * (1 + lines)
    assert jcs_check.loads(text, select="/10/a", lines=lines) in (10, [10, 10])
    written = jcs_check.canonicalize(text, omit="/12/a", lines=lines)
    assert written.count(b'{"a":11},{}]') == 1 + lines
