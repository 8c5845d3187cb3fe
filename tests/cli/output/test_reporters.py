import json
import os
import subprocess
import sys

import pytest
from support import command, git, posix_only

from jcs_check.cli.output import progress, reporters


def test_text_shows_a_windowed_excerpt_and_what_to_run_next(cli, put):
    result = cli("--strict", put("a b.json", '["' + "x" * 500 + '日本",1.0,"' + "y" * 500 + '"]'))
    finding, excerpt, caret = result.out.decode().splitlines()
    assert finding == "a b.json:1:507: number-format: 1.0 should be written 1 (at /1)"
    assert len(excerpt) < 80
    assert caret.index("^") == excerpt.index("1.0") + 2  # two wide characters come before it
    quoted = '"a b.json"' if os.name == "nt" else "'a b.json'"
    assert result.err.decode().endswith(f"jcs-check --fix --strict {quoted}\n")


def test_text_says_how_many_more_there_are(cli):
    out = cli("--max-findings", 2, stdin=b"[" + b"1.0," * 20_000 + b"1]").out
    assert out.count(b": number-format:") == 2
    assert b"19,998 more number-format findings" in out


def test_json_is_one_array_with_the_documented_fields(cli, put):
    assert cli("--format", "json", put("a.json", "1")).out == b"[]\n"
    assert json.loads(cli("--format", "json", put("a.json", '{"é":-0}')).out) == [
        {
            "path": "a.json",
            "rule": "number-format",
            "severity": "error",
            "fixable": True,
            "line": 1,
            "column": 6,
            "offset": 6,
            "pointer": "/é",
            "message": "-0 should be written 0",
        }
    ]
    assert len(json.loads(cli("--format", "json", "--diff", "a.json").out)) == 1
    assert json.loads(cli("--format", "json", "--fix", "a.json").out) == []


def test_github_annotations_escape_their_own_syntax(cli, put):
    out = cli("--format", "github", put("a,%.json", '{"%0A":-0}')).out
    message = b"-0 should be written 0 (at /%250A)\n"
    place = b"file=a%2C%25.json,line=1,col=8,title=number-format"
    assert out == b"::error " + place + b"::a,%25.json:1:8: number-format: " + message


HOSTILE = "::stop\x1b[2J\x9b\u202e\u2028\r\n::error::x##[error]"


@posix_only
@pytest.mark.parametrize("form", ["text", "json", "github"])
@pytest.mark.parametrize("mode", [[], ["--diff"], ["--fix"], ["--digest"]])
def test_keys_values_and_names_stay_text(cli, put, monkeypatch, form, mode):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)  # elsewhere, a digest's name is data
    monkeypatch.setenv("NO_COLOR", "1")
    string = json.dumps(HOSTILE, ensure_ascii=False)
    paths = [
        put(HOSTILE + "1.json", f'{{"z":{string},{string}:1.0}}'),
        put(HOSTILE + "2.json", f"{{{string}:1,{string}:\x1b[2J"),
    ]
    result = cli("--format", form, *mode, *paths, HOSTILE)
    shown = (result.out + result.err).decode()
    assert "duplicate-key" in shown
    assert "##[" not in shown
    for line in shown.split("\n"):
        assert line.isprintable()
        assert not line.lstrip().startswith("::") or line.startswith("::error file=")


@posix_only
def test_a_console_that_is_not_utf8_gets_escapes(put):
    path = put("日本.json", '{"語":1.0}')
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    result = subprocess.run([command(), "--diff", path], capture_output=True, env=environment)
    assert result.returncode == 1
    assert result.stdout.startswith(b"\\u65e5\\u672c.json:1:6:")
    assert b"Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("terminal", "no_color", "choice", "colored"),
    [
        (True, "", "auto", True),
        (True, "1", "auto", False),
        (True, "", "never", False),
        (False, "", "auto", False),
        (False, "1", "always", True),
    ],
)
def test_colour_needs_a_terminal_or_a_request(
    cli, monkeypatch, terminal, no_color, choice, colored
):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    for name, value in {"NO_COLOR": no_color, "TERM": "xterm", "TERM_PROGRAM": "test"}.items():
        monkeypatch.setenv(name, value)
    assert (b"\x1b[" in cli("--color", choice, stdin=b"1.0").out) == colored


@pytest.mark.parametrize(
    ("terminal", "delay", "shown"), [(1, 0, True), (0, 0, False), (1, 999, False)]
)
def test_progress_shows_on_a_terminal_after_a_delay(cli, put, monkeypatch, terminal, delay, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "DELAY", delay)
    assert (b"%|" in cli(put("a.json", "[1]")).err) == shown


@posix_only
@pytest.mark.parametrize(
    ("name", "shown"), [("a\u202f\\é", "a\u202f\\é"), ("a\r\n:", "a%0D%0A%3A")]
)
def test_github_gets_the_files_own_name_from_the_repositorys_root(
    cli, put, monkeypatch, name, shown
):
    git("init")
    path = put(f"pkg/data/{name}.json", "-0").absolute()
    monkeypatch.chdir("pkg")
    for named in (path, ".", f"../pkg/./data/{name}.json"):
        assert cli("--format", "github", named).out.startswith(
            f"::error file=pkg/data/{shown}.json,".encode()
        )


@pytest.mark.parametrize("mode", [[], ["--diff"], ["--patch"]])
def test_a_fix_that_would_not_be_json_is_not_recommended(cli, put, mode):
    paths = [put("root.json", '{ "pem": "a\\nb" }'), put("other.json", "{ }")]
    result = cli(*mode, "--profile", "olpc", *paths)
    assert (result.status, b"--fix" in result.err) == (1, False)
    assert b"--print and --digest" in result.err


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("a b.json", '"a b.json"'),
        ("a&b.json", '"a&b.json"'),
        ("%a%.json", "or quote its full path after: jcs-check --fix --strict"),
    ],
)
def test_on_windows_the_next_command_is_quoted_for_cmd(cli, put, monkeypatch, name, shown):
    cli(put(name, "1.0"))  # imports all that it needs, on the real platform
    monkeypatch.setattr(sys, "platform", "win32")
    assert cli("--strict", name).err.decode().endswith(f" {shown}\n")


@pytest.mark.parametrize("mode", [[], ["--lint"], ["--fix"], ["--digest"]])
@pytest.mark.parametrize(("text", "count"), [("{}", 0), ('{"a":1,"a":2}', 1)])
def test_a_new_format_gets_the_findings_and_is_closed(cli, put, monkeypatch, mode, text, count):
    class Counting(reporters.Reporter):
        seen = 0

        def finding(self, located):
            self.seen += 1

        def close(self):
            self._console.line(f"closed after {self.seen}")

    monkeypatch.setitem(reporters.REPORTERS, "github", Counting)
    result = cli(*mode, "--format=github", put("a.json", text))
    assert (result.out + result.err).count(b"closed after %d" % count) == 1
