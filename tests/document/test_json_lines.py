import gzip
import hashlib
import json
import os

import pytest
from fuzz.lines_oracle import check_lines
from hypothesis import given
from hypothesis import strategies as st
from strategies import chunk_sizes, damage, randoms, values_for, write_loosely
from support import PROFILES, examine, git, needs_git, places_of, rules_of, spy, tuned

import jcs_check
from jcs_check.document.json_document import Document
from jcs_check.writer.assemble import Assembler

LOG = b'{"b":1,"a":2}\r\n\r\n[1.0]\r\n"x"'


@pytest.mark.parametrize("profile", PROFILES)
@given(st.data(), randoms, chunk_sizes | st.just(4096), st.sampled_from([0, 1, 2]), st.booleans())
def test_findings_and_bytes_equal_those_of_each_line_alone(profile, data, rng, size, most, repair):
    records = data.draw(st.lists(values_for(profile), min_size=1, max_size=4))
    endings = rng.choice([["\n"], ["\r\n"], ["\n", "\n", "\r\n", "\n\n"]])
    lines = [write_loosely(value, rng).replace("\n", "") for value in rng.choices(records, k=8)]
    text = "".join(line + rng.choice(endings) for line in lines).encode()
    for candidate in (text, damage(text, rng)):
        assert check_lines(candidate, size, profile, repair=repair, max_findings=most)


@pytest.mark.parametrize("profile", ["jcs", "olpc"])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("1,2", "3,4"),
        ("[1", "2]"),
        ("[1", "2],3"),
        ('"a', 'b"'),
        ('"a', 'b","c"'),
        ('{"a":1', '"b":2}'),
        ("1]", "[2"),
        ("1,", ",2"),
        ("{}{}", "1 2"),
        ("\x001", "1\x00"),
    ],
)
def test_no_two_broken_lines_make_up_for_each_other(profile, first, second):
    text = f'0 \n{first}\n{second}\n{{"k":1,"k":2}}\n'
    findings, fixed = examine(text.encode(), lines=True, profile=profile, repair=True)
    unfixable = [(f.rule, f.line) for f in findings if not f.fixable]
    assert (unfixable, fixed) == ([("syntax", 2), ("syntax", 3), ("duplicate-key", 4)], None)
    assert findings[-1].message.endswith("on line 4")


@pytest.mark.parametrize(
    ("text", "lines", "says"),
    [
        ('{"a":1}\r{"a":2}\r', [1], "carriage return (CR) alone"),
        ("1\r 2", [1], "carriage return (CR) alone"),
        ("1 2\r\n", [1], "several values on one line"),
        (json.dumps([{"a": 1}], indent=2), [1, 2, 3, 4, 5], "one document over many lines"),
        ('\r\n[{"a":1},\r\n{"a":2}]\r\n', [2, 3], "one document over many lines"),
        ("{\n}\n{\n}\n", [1, 2, 3, 4], "indented document over many lines"),
        ('[1,\n{"k":1,"k":2}]', [1, 2, 2], "the line is cut short"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_is_not_json_lines_is_told_why(text, lines, says):
    findings, fixed = examine(text.encode(), lines=True)
    unfixable = [finding for finding in findings if not finding.fixable]
    assert ([finding.line for finding in unfixable], fixed) == (lines, None)
    assert says in unfixable[0].message
    assert check_lines(text.encode(), 16, "jcs", repair=False)


def test_a_compressed_log_gets_one_finding():
    (finding,) = jcs_check.check(gzip.compress(b"1\n2\n", compresslevel=0), lines=True)
    assert "gzip" in finding.message


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (b"\xef\xbb\xbf1\n1.0\n", {}, [("encoding", 0), ("number-format", 5)]),
        (b"1\n[ ]\r\n", {}, [("whitespace", 3)]),
        (b"1\r\n2\r\n3\n4\n", {}, [("whitespace", 7), ("whitespace", 9)]),
        (b"1\n2\r\n", {"final_newline": "forbid"}, [("whitespace", 3), ("final-newline", 3)]),
    ],
)
def test_findings_about_line_ends_and_marks_have_the_files_offsets(text, options, expected):
    findings, _ = examine(text, lines=True, **options)
    assert [(finding.rule, finding.offset) for finding in findings] == expected


def test_bad_bytes_and_limits_stop_only_their_record():
    findings, _ = examine(b'"\xff"\n[[1]]\n[1.0]\n', lines=True, max_depth=1)
    assert places_of(findings) == [
        ("encoding", 1, 2, ""),
        ("limit", 2, 2, "/0"),
        ("number-format", 3, 2, "/0"),
    ]


def test_a_bad_byte_is_called_damage_if_another_line_has_good_utf8():
    (finding,) = jcs_check.check(b'"\xc3\xa9"\n"caf\xc3"\n', lines=True)
    assert "damaged" in finding.message
    assert "cp1252" not in finding.message


def test_another_encoding_is_the_whole_files():
    findings, fixed = examine('"é"\n1.0\n'.encode("utf-16"), lines=True)
    assert ([(f.rule, f.offset) for f in findings], fixed) == (
        [("encoding", 0), ("number-format", 10)],
        '"é"\n1\n'.encode(),
    )
    findings, fixed = examine("1\n22\n".encode("utf-16")[:-1], lines=True)
    assert (places_of(findings)[-1], fixed) == (("encoding", 2, 3, ""), None)


@pytest.mark.parametrize(
    ("text", "policy", "fixed"),
    [
        (LOG, None, b'{"a":2,"b":1}\r\n[1]\r\n"x"'),
        (b"1\n2\r\n ", None, b"1\n2\n"),
        (b"1\r\n2", "require", b"1\r\n2\r\n"),
        (b"1\n2\n", "forbid", b"1\n2"),
        (b"\n", None, b""),
    ],
)
@needs_git
def test_a_fix_keeps_the_files_line_ends(put, cli, text, policy, fixed):
    path, options = put("a.jsonl", text), {"lines": True, "final_newline": policy}
    assert jcs_check.check(path, **options)
    assert (jcs_check.fix(path, **options), path.read_bytes()) == (True, fixed)
    assert jcs_check.check(path, **options) == []
    flags = ["--final-newline", policy] if policy else []
    git("apply", input=cli("--patch", *flags, put("a.jsonl", text)).out)
    assert path.read_bytes() == fixed


def test_a_raw_line_break_is_refused_even_if_the_warning_is_ignored():
    options = {"lines": True, "profile": "olpc"}
    assert examine('"\\t"\n"\\t"\n', **options)[1] == b'"\t"\n"\t"\n'
    findings, fixed = examine('"\\t"\n"\\n"\n', **options, ignore="not-json")
    assert ([(f.rule, f.line) for f in findings if not f.fixable], fixed) == (
        [("not-json", 2)],
        None,
    )


def test_the_cause_of_a_refusal_is_listed_even_past_the_limit():
    findings, _ = examine('"\t"\n"\t"\n"\r"\n', lines=True, profile="olpc", max_findings=1)
    assert [(f.line, f.severity) for f in findings] == [(1, "warning"), (3, "error")]


@pytest.mark.parametrize("chunk_size", [1, 4096])
def test_a_part_is_taken_of_each_record(chunk_size):
    text = '{"v":{"a":1,"b":2,"s":3}}\n{"x":0,"v":[1]}\n'
    options = {"lines": True, "select": "/v", "omit": "/v/s", "key_order": "/v=b"}
    with tuned(chunk_size):
        assert jcs_check.canonicalize(text, **options) == b'{"b":2,"a":1}\n[1]\n'
        with pytest.raises(jcs_check.CanonicalizationError) as caught:
            jcs_check.canonicalize(text + '{}\n{"v":1,"x":1,"x":2}\n[]\n', **options)
    found = [(f.rule, f.line) for f in caught.value.findings]
    assert found == [("select", 3), ("duplicate-key", 4), ("select", 5)]


@pytest.mark.parametrize("function", [jcs_check.check, jcs_check.canonicalize])
def test_most_records_are_never_set_up_as_documents(monkeypatch, function):
    documents = spy(monkeypatch, Document, "__init__")
    function('{"b": 1.0, "a": "\\u0041"}\n\n' * 5000, lines=True)
    assert len(documents) < 100


def test_print_and_digest_end_every_record_with_a_line_feed(cli, put):
    path, printed = put("a.NDJSON", LOG), b'{"a":2,"b":1}\n[1]\n"x"\n'
    assert cli("--print", path).out == printed
    assert cli("--digest", path).out.startswith(hashlib.sha256(printed).hexdigest().encode())
    hashes = [hashlib.sha256(record).hexdigest() for record in printed.splitlines()]
    expected = [f"{each}  a.NDJSON:{line}" for each, line in zip(hashes, [1, 3, 4], strict=True)]
    assert cli("--digest", "--each", path).out.decode().splitlines() == expected
    assert list(jcs_check.digests(path)) == hashes
    assert cli("--digest", "--each", stdin=b"1").status == 2


def test_a_hash_of_another_programs_lines_is_explained(cli, put):
    theirs = "".join(json.dumps(json.loads(line), sort_keys=True) + "\n" for line in LOG.split())
    expected = hashlib.sha256(theirs.encode()).hexdigest()
    assert b"json.dumps" in cli("--digest", "--expect", expected, put("a.jsonl", LOG)).err


def test_one_refused_record_leaves_the_file_untouched_and_unprinted(cli, put):
    text = b"1.0\n" * 20_000 + b"{"
    path = put("a.jsonl", text)
    for mode in (["--print"], ["--digest", "--each"]):
        assert cli(*mode, path)[:2] == (1, b"")
    assert (cli("--fix", path).status, path.read_bytes()) == (1, text)


def test_a_record_that_a_logger_appends_during_a_fix_is_kept(cli, put, monkeypatch):
    def append(_):
        with path.open("ab") as file:
            file.write(b"2\n")

    path = put("a.jsonl", b"1.0\n" * 20_000)
    monkeypatch.setattr(os, "fsync", append)
    assert (cli("--fix", path).status, path.read_bytes()) == (2, b"1.0\n" * 20_000 + b"2\n")


def test_the_name_decides_on_the_command_line_only(cli, put):
    path = put("a.jsonl", "[1]\n[2]\n")
    assert (cli(path).status, rules_of(jcs_check.check(path))[-1]) == (0, "syntax")
    assert b"--lines" in cli("--no-lines", path).out
    assert cli("--stdin-filename", path, "-", stdin=b"1\n2").status == 0


def test_an_indent_is_passed_over_if_configured_and_refused_if_given(cli, put):
    put(".jcs-check.toml", "indent = 2")
    log, other = put("a.jsonl", "[1]"), put("b.json", "[1]")
    assert cli(log).status == 0
    assert cli("--fix", "--indent", 1, log, other).status == 2
    assert (log.read_bytes(), other.read_bytes()) == (b"[1]", b"[\n 1\n]\n")


def test_lines_in_a_folder_are_read_only_when_asked(cli, put):
    put(".jcs-check.toml", "lines = true")
    put("a.jsonl", "1.0")
    put("b.json", "1.0")
    for options, names in [
        ([], b"b.json"),
        (["--lines"], b"a.jsonl"),
        (["--include=a*"], b"a.jsonl"),
    ]:
        assert cli("--digest", *options, ".").out.split()[1::2] == [names]


def test_signing_reads_one_document_whatever_the_name(cli, put):
    cli("--new-key", "key", tool="sign")
    assert cli("--key", "key", put("a.jsonl", "{}\n{}\n"), tool="sign").status == 1
    assert cli("--key", "key", put("a.jsonl", "{\n}"), tool="sign").status == 0
    assert cli("--key", "key.pub", "a.jsonl", tool="verify").status == 0


def test_records_that_grow_a_lot_are_written_a_few_at_a_time(monkeypatch):
    calls = spy(monkeypatch, Assembler, "assemble")
    fixed = jcs_check.canonicalize("[1e3999]\n" * 1000, lines=True, profile="olpc")
    assert fixed == (b"[1" + b"0" * 3999 + b"]\n") * 1000
    at_once = [sum(len("".join(each.values)) for each in stretches) for _, stretches in calls]
    assert max(at_once) < len(fixed) / 10
