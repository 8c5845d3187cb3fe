"""What a run says on standard error beside its findings."""

import json

import pytest

from jcs_check.cli.output.console import Console
from jcs_check.cli.runner import pool


@pytest.mark.parametrize("flag", ["--verbose", "-v"])
def test_verbose_says_how_each_file_is_read_and_why_others_are_not(cli, put, flag):
    put("sub/.jcs-check.toml", 'profile = "matrix"\nexclude = ["old*"]')
    for name in ("a.json", "b.jsonl", "sub/b.json", "sub/old.json"):
        put(name, "1")
    result = cli(flag, "a.json", "b.jsonl", "sub")
    assert (result.status, result.out) == (0, b"")
    left_out, *files = result.err.decode().replace("\\", "/").splitlines()
    assert left_out.startswith('jcs-check: left out sub/old.json: it matches "old*" in sub/.jcs')
    assert files == [
        "jcs-check: a.json: no configuration file, profile jcs",
        "jcs-check: b.jsonl: no configuration file, profile jcs, JSON Lines",
        "jcs-check: sub/b.json: configuration sub/.jcs-check.toml, profile matrix",
    ]


def test_verbose_leaves_standard_output_alone(cli):
    assert cli("-v", "--print", stdin=b"1.0")[:2] == (0, b"1")


def test_a_note_on_a_configuration_is_shown_even_when_quiet(cli, put):
    put("sub/pyproject.toml", "[tool.jcs_check]\nindent = 2")
    assert b"[tool.jcs_check]" in cli("--quiet", put("sub/a.json", "1")).err


def test_a_glob_that_did_nothing_is_noted_unless_quiet(cli, put):
    put("a.json", "1")
    assert b"vendr" in cli("--exclude", "vendr", ".").err
    assert cli("--quiet", "--exclude", "vendr", ".").err == b""


def test_no_advice_breaks_a_json_report_on_standard_error(cli, put):
    put("a.json", "[,")
    put("b.json", "1")
    result = cli("--digest", "--format", "json", "--exclude", "vendr", ".")
    assert [finding["rule"] for finding in json.loads(result.err)] == ["syntax"]


@pytest.mark.parametrize(
    ("mode", "text", "summary"),
    [
        ([], "[1.0,1.0]", "1 file can be fixed."),
        ([], '{"a":1,"a":1}', "1 file has errors that a fix cannot correct."),
        ([], "[9007199254740992,9007199254740992]", "1 file is canonical; 2 warnings."),
        (["--fix"], "1.0", "1 file fixed."),
        (["--lint"], "[,", "1 file has errors."),
    ],
)
def test_the_summary_counts_files_and_warnings(cli, put, mode, text, summary):
    result = cli(*mode, "--max-findings", 1, put("a.json", text))
    assert result.err.decode().splitlines()[0] == summary


def test_workers_are_stopped_before_a_failed_write_is_reported(cli, put, monkeypatch):
    def write(_console, data):
        events.append(data)
        if data == b"output":
            raise OSError("full")

    events = []
    monkeypatch.setattr(pool.Pool, "run_tasks", lambda *_: iter([b"output"]))
    monkeypatch.setattr(pool.Pool, "close", lambda _: events.append("stopped"))
    monkeypatch.setattr(Console, "write", write)
    assert cli("--jobs", 2, put("a.json", "1"), put("b.json", "1")).status == 2
    assert events == [b"output", "stopped", b"jcs-check: error: full\n"]
