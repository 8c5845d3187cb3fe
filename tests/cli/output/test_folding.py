"""After three files, fixable errors are counted and not listed."""

import pytest

UNTIDY = '{"b":1.0,"a":2.0}'


@pytest.fixture
def _four_untidy_files(put):
    for name in "abcd":
        put(f"{name}.json", UNTIDY)


pytestmark = pytest.mark.usefixtures("_four_untidy_files")


def lines_about(name, result):
    return [line for line in result.out.decode().splitlines() if line.startswith(name)]


def test_the_fourth_file_is_one_line(cli):
    result = cli(".")
    assert [len(lines_about(name, result)) for name in "abcd"] == [3, 3, 3, 1]
    assert result.out.endswith(b"\nd.json: 3 fixable errors (2 number-format, 1 key-order)\n")
    assert (result.status, b"--verbose" in result.err) == (1, True)
    assert b"--verbose" not in cli("a.json", "b.json", "c.json").err


def test_only_files_with_fixable_errors_count_toward_the_three(cli, put):
    others = [put("0.json", "1"), put("1.json", "[,"), put("2.json", "9007199254740992")]
    assert len(lines_about("c", cli("a.json", *others, "missing", "b.json", "c.json"))) == 3


def test_unfixable_errors_and_the_first_warnings_are_not_folded(cli, put):
    put("e.json", '{"a":1.0,"a":[' + "9007199254740992," * 21 + "1]}")
    duplicate, *warnings, more, folded = lines_about("e", cli("."))
    assert "duplicate-key" in duplicate
    assert ["unsafe-integer" in line for line in warnings] == [True] * 20
    assert more.startswith("e.json: 1 more unsafe-integer")
    assert folded == "e.json: 1 fixable error (1 number-format)"


def test_a_count_includes_what_is_past_the_limit(cli, put):
    put("e.json", "[" + "1.0," * 1500 + "1]")
    assert lines_about("e", cli(".")) == ["e.json: 1,500 fixable errors (1,500 number-format)"]


def test_unreadable_records_are_not_counted_as_fixable(cli, put):
    log = put("e.jsonl", b"\xef\xbb\xbf" + b'"\xff"\n' * 30)
    assert lines_about("e", cli(".", log))[-1] == "e.jsonl: 1 fixable error (1 encoding)"


@pytest.mark.parametrize(
    ("arguments", "configuration"),
    [
        ("--verbose", ""),
        ("--quiet", ""),
        ("--diff", ""),
        ("--max-findings 20", ""),
        ("--format github", ""),
        ("--format json", ""),
        ("", "max-findings = 20"),
        ("", '[[overrides]]\nfiles = ["d.json"]\nmax-findings = 20'),
    ],
)
def test_asking_for_detail_folds_nothing(cli, put, arguments, configuration):
    put(".jcs-check.toml", configuration)
    assert cli(*arguments.split(), ".").out.count(b"should be written") == 8


def test_an_unfixable_error_does_not_affect_the_next_file(cli, put):
    put("e.json", b'"\xff"')
    log = put("f.jsonl", "\ufeff1\n" * 30)
    assert lines_about("f", cli(".", log)) == ["f.jsonl: 30 fixable errors (30 encoding)"]


def test_after_three_files_a_rules_warnings_are_only_counted(cli, put):
    for number in range(9):
        put(f"data/old/{number}.json", "\ufeff[" + "9007199254740992," * 30 * (number > 4) + "1]")
    put("data/z.json", '\ufeff{"a":1,"a":1}')
    result = cli("--lint", "data")
    assert (result.out.count(b"not-portable"), result.out.count(b"more unsafe-integer")) == (3, 3)
    assert b"duplicate-key" in result.out
    assert b"7 more not-portable warnings in 7 files below data.\n" in result.err
    assert b"30 more unsafe-integer warnings in data" in result.err
    assert b"; 130 warnings." in result.err
    for option in ("--strict", "--quiet", "--verbose", "--format=json"):
        assert cli("--lint", option, "data").out.count(b"not-portable") == 10


def test_a_fix_shows_every_number_that_it_rounds(cli, put):
    paths = [put(f"{number}.json", "900000000000000.05") for number in range(5)]
    assert cli("--fix", *paths).out.count(b"number-rounding") == 5
