"""`jcs-merge` on a bad day: their changes are in the file, or it says that they are not."""

import json
import os
import re
import sys
from pathlib import Path

import pytest
from support import command, needs_git, posix_only, spy

from jcs_check.cli.commands import merge_driver
from jcs_check.cli.output import progress
from jcs_check.merge import merge_sources
from jcs_check.merge.locations import Location

FORM = '{\n"z": %s,\n"m": 0,\n"n": 0,\n"o": 0,\n"a": %s\n}\n'


@pytest.fixture
def merge(cli, put):
    """The exit code, the result, and standard error."""

    def run(base, ours, theirs, *options):
        paths = list(map(put, ["base.json", "ours.json", "theirs.json"], [base, ours, theirs]))
        result = cli(*paths, *options, tool="merge")
        return result.status, paths[1].read_bytes().decode("latin-1"), result.err.decode()

    return run


def far_apart(form=FORM):
    return form % (0, 0), form % (1, 0), form % (0, 2)


@needs_git
@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("// a comment", "comments"),
        ('"id": 9007199254740993,', "number-precision"),
        ('"amount": 900000000000000.01,', "number-rounding"),
        ('"m": 1,', "duplicate-key"),
        ('"conflict marker": 1, "conflict marker": 1,', "duplicate-key"),
    ],
)
def test_a_refused_document_is_merged_by_lines(merge, line, reason):
    form = FORM.replace('"n": 0,', line)
    status, text, err = merge(*far_apart(form))
    assert (status, text, reason in err) == (0, form % (1, 2), True)


@needs_git
def test_so_is_an_excluded_file_and_one_that_is_too_large(merge, put, monkeypatch):
    put(".jcs-check.toml", 'exclude = ["package.json"]')
    status, text, err = merge(*far_apart(), "--path=web/package.json")
    assert (status, text, "excludes" in err) == (0, FORM % (1, 2), True)
    monkeypatch.setattr(merge_sources, "MAX_SIZE", 5)
    status, text, err = merge(*far_apart())
    assert (status, text, "larger" in err) == (0, FORM % (1, 2), True)


@needs_git
@pytest.mark.parametrize(
    ("base", "ours", "theirs", "rule"),
    [
        (FORM % (0, 0), FORM % ('0, "k": 1', 0), FORM % (0, '0, "k": 2'), "duplicate-key"),
        ("[\n1\n\n\n\n]", "[\n\n\n\n\n]", "[\n1\n\n\n,2\n]", "syntax"),
    ],
)
def test_a_clean_line_merge_that_breaks_the_json_is_a_conflict(
    merge, put, base, ours, theirs, rule
):
    put(".jcs-check.toml", 'exclude = ["*.json"]')
    status, text, err = merge(base, ours, theirs)
    assert (status, rule in err) == (1, True)
    assert text == f"<<<<<<< ours\n{ours.strip()}\n=======\n{theirs.strip()}\n>>>>>>> theirs\n"


@needs_git
@pytest.mark.parametrize(
    "options", [["--config=absent.toml"], ["--profile=none"], ["--indent=2", "--path=a.jsonl"]]
)
def test_trouble_is_exit_2_after_a_merge_by_lines(merge, options):
    status, text, err = merge(*far_apart(), *options)
    assert (status, text, "error: " in err) == (2, FORM % (1, 2), True)
    status, text, _ = merge("0\n", "1\n", "2\n", *options)
    assert (status, text) == (2, "<<<<<<< ours\n1\n=======\n2\n>>>>>>> theirs\n")


@needs_git
def test_so_is_a_fault_of_our_own(merge, monkeypatch):
    monkeypatch.setattr(merge_driver, "ValueMerge", None)
    assert merge(*far_apart())[:2] == (2, FORM % (1, 2))


def test_without_git_both_sides_are_kept_whole(merge, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, text, _ = merge("{", "[", "[[")
    assert (status, text) == (1, "<<<<<<< ours\n[\n=======\n[[\n>>>>>>> theirs\n")


def test_where_nothing_can_be_done_it_says_that_their_changes_are_missing(merge, monkeypatch):
    sides = [text.encode("utf-16") for text in far_apart()]
    status, text, err = merge(*sides, "--profile=none")
    assert (status, text.encode("latin-1"), "NOT in the file" in err) == (2, sides[1], True)
    monkeypatch.setattr("os.replace", lambda *_: open("absent/file"))  # noqa: SIM115
    status, text, err = merge("{}", "{}", '{"a":1}')
    assert (status, text, "NOT in the file" in err) == (2, "{}", True)


@needs_git
@posix_only
def test_a_piped_side_is_merged_by_lines_too(put):
    form = FORM.replace('"n": 0,', "// a comment")
    for name, text in zip(["base", "ours", "theirs"], far_apart(form), strict=True):
        put(name, text)
    assert os.system(f"cat theirs | '{command('jcs-merge')}' base ours /dev/stdin") == 0
    assert Path("ours").read_text() == form % (1, 2)


SIGNATURES = [
    ("signature", "ed25519:" + "A" * 86 + "=="),
    ("by_qa", "ed25519:" + "A" * 86 + "=="),
    ("signatures", [{"protected": "e30", "signature": "AA"}]),
    ("proof", {"proofValue": "z1"}),
]


@pytest.mark.parametrize(("name", "signature"), SIGNATURES)
def test_a_signature_that_the_merge_breaks_is_pointed_out(merge, name, signature):
    def advises(*sides):
        return "jcs-sign" in merge(*map(json.dumps, sides))[2]

    assert advises({"a": 0}, {"a": 0, name: signature}, {"a": 1})
    assert advises({"a": 0}, {"a": 2, name: signature}, {"a": 1})
    assert not advises({"a": 0}, {"a": 1, name: signature}, {"a": 1})
    assert not advises({"a": 0, name: signature}, {"a": 0}, {"a": 1, name: signature})
    assert not advises({"a": 0}, {"a": 0, name: "f(x)"}, {"a": 1})


def test_a_merge_that_puts_an_indented_file_on_one_line_says_so(merge):
    assert "set indent" in merge(*far_apart())[2]
    assert "one line" not in merge(*far_apart(), "--indent=2")[2]
    assert merge("[]\n", "[1]\n", "[]\n")[2] == ""


def ports(*changes):
    return [json.dumps({"l": [[{"open": False, "port": 80} | change]]}) for change in changes]


@pytest.mark.parametrize("options", [[], ["--unordered=all"]])
def test_a_conflict_for_want_of_an_identity_says_what_to_name(merge, options):
    sides = ports({}, {"open": True}, {"proto": "tcp"})
    status, _, err = merge(*sides, *options)
    assert (status, "--identity '/l/*=KEY'" in err.replace('"', "'")) == (1, True)


def test_the_identity_that_it_proposes_settles_the_conflict(merge):
    sides = [json.dumps({"l": [{"a": a, "b": b, "k": 1}]}) for a, b in [(0, 0), (1, 0), (0, 1)]]
    pointer = re.search(r"--identity (\S+)=KEY", merge(*sides)[2])[1]
    assert merge(*sides, f"--identity={pointer}=k")[:2] == (0, '{"l":[{"a":1,"b":1,"k":1}]}')
    assert '"no" is missing in one' in merge(*sides, f"--identity={pointer}=no")[2]


def test_additions_that_look_like_one_say_so_and_the_advice_settles_them(merge):
    old = [{"name": "b", "v": 2}, {"name": "m", "v": 3}]
    lists = old, [{"name": "a", "v": 1}, *old], [*old, {"name": "z", "v": 1}]
    sides = [json.dumps({"a=b": each}) for each in lists]
    pointer = re.search(r"may be one.*--identity ['\"]?([^=]+)=KEY", merge(*sides)[2])[1]
    assert merge(*sides, f"--identity={pointer}=name")[0] == 0


def test_a_conflict_that_no_identity_would_settle_says_nothing_of_one(merge):
    assert "identity" not in merge(*ports({}, {"port": 1}, {"port": 2}))[2]
    assert "identity" not in merge("[1,2]", "[0,2]", "[1,3]")[2]


@needs_git
@pytest.mark.parametrize("text", ['{"a":%d}\n', "// %d\n"], ids=["by value", "by lines"])
@pytest.mark.parametrize(
    ("labels", "ours", "theirs"),
    [
        (["1a2b", "Updated\nupstream", "-é"], "Updated upstream", "-é"),
        (["%S", "%X", "%Y"], "ours", "theirs"),
    ],
)
def test_markers_take_the_labels_that_git_filled_in(merge, text, labels, ours, theirs):
    _, result, _ = merge(text % 0, text % 1, text % 2, *(f"--label={each}" for each in labels))
    markers = re.findall(r"(?m)^[<>]{7} (.*)", result.encode("latin-1").decode())
    assert markers == [ours, theirs]


def test_a_merge_says_what_else_it_did_to_the_file(merge):
    sides = [text.encode("cp1251") for text in ('{"a":"Базу"}', '{"a":"Базу","b":1}', "{}")]
    assert 'it has "Áàçó"' in merge(*sides, "--encoding=cp1252")[2]
    assert 'lint-only = true for "package.json"' in merge(*far_apart(), "--path=package.json")[2]


@pytest.mark.parametrize(("options", "is_shown"), [([], True), (["--quiet"], False)])
def test_a_long_merge_shows_its_stages_on_a_terminal(merge, monkeypatch, options, is_shown):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "_REDRAW_INTERVAL", 0)
    assert "reading" not in merge(*far_apart())[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    err = merge(*far_apart(), *options)[2]
    assert [stage in err for stage in ("reading our side", "merging:", "writing")] == [is_shown] * 3


@pytest.mark.parametrize(
    ("start", "says"),
    [
        ('{"z":0,"y":1.0,', b"also sorted its keys and respelled numbers. To"),
        ('{"A": "\\u0041",', b"also respelled strings and changed its whitespace. To"),
        ('\ufeff{"A":0,', b"also made it plain UTF-8. To"),
        ('{"A":0,', None),
    ],
)
def test_a_merge_says_in_one_line_that_it_made_a_file_canonical(cli, put, start, says):
    ends = ['"a":0,"b":0}', '"a":1,"b":0}', '"a":0,"b":1}']
    result = cli(*(put(f"{n}.json", start + end) for n, end in enumerate(ends)), tool="merge")
    assert (result.status, len(result.err.splitlines())) == (0, bool(says))
    assert not says or (says in result.err and b"lint-only" in result.err)


def test_only_the_pointers_that_are_shown_are_built(cli, put, monkeypatch):
    built = spy(monkeypatch, Location, "_steps")
    texts = [f'{{"a":{value},"b":' * 50 + "0" + "}" * 50 for value in range(3)]
    result = cli(*(put(f"{n}.json", text) for n, text in enumerate(texts)), tool="merge")
    assert (b"/b/a, " in result.err, b"and 40 more" in result.err, len(built)) == (True, True, 10)


def test_lines_are_not_advised_for_a_file_that_git_cannot_merge(merge):
    status, _, said = merge(*(text.encode("utf-16") for text in far_apart()))
    assert (status, "plain UTF-8" in said, "lint-only" in said) == (0, True, False)
