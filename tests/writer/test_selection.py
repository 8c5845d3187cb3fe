import pytest
from support import tuned

import jcs_check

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
    [{"select": "/y"}, {"select": "/z/2"}, {"select": "/z/01"}, {"select": "/z/0", "omit": "/z"}],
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


def test_in_an_object_a_star_is_a_name():
    assert jcs_check.canonicalize('{"*":1,"a":2}', omit="/*") == b'{"a":2}'
