import hashlib
import os

import pytest

HASH_OF_1 = hashlib.sha256(b"1").hexdigest()


@pytest.mark.parametrize(("expected", "status"), [(b'{"c":2}', 0), (b"other", 1)])
def test_a_configured_part_is_pointed_out_whether_or_not_it_matches(cli, put, expected, status):
    put(".jcs-check.toml", 'select = "/a"\nomit = ["/a/b"]')
    path = put("a.json", '{"a":{"b":1,"c":2}}')
    arguments = ["--digest", "--quiet", "--expect", hashlib.sha256(expected).hexdigest(), path]
    result = cli(*arguments)
    assert result.status == status
    assert b'covers only "/a" and leaves out "/a/b"' in result.err
    assert b".jcs-check.toml" in result.err
    assert b"because of omit in" in cli(*arguments, "--select", "/a").err
    assert b".jcs-check.toml" not in cli(*arguments, "--select", "/a", "--omit", "/a/b").err


@pytest.mark.parametrize(("options", "end"), [([], ""), (["--each", "--lines"], ":1")])
def test_folders_are_separated_by_forward_slashes_on_every_system(cli, put, options, end):
    put("a/b/c.json", "1")
    result = cli("--digest", *options, "--include", "*.json", os.path.join("a", "b"))
    assert result.out.decode() == f"{HASH_OF_1}  a/b/c.json{end}\n"
