import hashlib
import json
import os
import subprocess
import sys

import pytest
from support import command, posix_only

from jcs_check.cli import main
from jcs_check.cli.runner import modes

GOOD, FIXABLE, BROKEN = b'{"a":1}', b'{"a":1.0}', b'{"a":1,"a":1}'


@pytest.mark.parametrize(
    ("mode", "statuses"),
    [
        ([], [0, 1, 1]),
        (["--lint"], [0, 0, 1]),
        (["--diff"], [0, 1, 1]),
        (["--patch"], [0, 1, 1]),
        (["--print"], [0, 0, 1]),
        (["--digest"], [0, 0, 1]),
        (["--fix"], [0, 0, 1]),
    ],
)
def test_exit_codes(cli, put, mode, statuses):
    assert [cli(*mode, put("a.json", text)).status for text in (GOOD, FIXABLE, BROKEN)] == statuses
    assert cli(*mode, "a.json", "missing.json").status == 2


def test_one_bad_file_never_stops_the_others(cli, put):
    broken, fixable = put("z.json", BROKEN), put("a.json", FIXABLE)
    result = cli("--fix", "--quiet", "missing.json", broken, fixable)
    assert (broken.read_bytes(), fixable.read_bytes()) == (BROKEN, GOOD)
    assert result.out == b'z.json:1:8: duplicate-key: "a" already appears on line 1 (at /a)\n'
    assert result.err.startswith(b"jcs-check: error: missing.json: ")


def test_a_fix_names_the_file_and_shows_warnings_where_they_now_are(cli, put):
    result = cli("--fix", put("a.json", "[\n\n1e20]"), put("b.json", GOOD))
    assert result.out.startswith(b"a.json:1:2: unsafe-integer: warning: ")
    assert result.out.endswith(b"fixed a.json\n")


def test_print_owns_standard_output(cli):
    assert cli("--print", stdin=b" 1.0\n") == (0, b"1", b"")
    warned = cli("--print", "-", stdin=b"1e20")
    assert (warned.out, b"unsafe-integer" in warned.err) == (b"1" + b"0" * 20, True)
    assert b"number-format" not in warned.err
    assert cli("--print", stdin=BROKEN).out == b""


@posix_only
def test_a_digest_is_in_the_format_of_sha256sum(cli, put):
    checksum = hashlib.sha256(GOOD).hexdigest()
    result = cli("--digest", put("é.json", FIXABLE), put("a\\\n.json", GOOD), "--indent", 2)
    assert result.out.decode() == f"{checksum}  é.json\n\\{checksum}  a\\\\\\n.json\n"
    assert cli("--digest", "--algorithm", "md5", stdin=GOOD).out[32:] == b"  -\n"


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["--profile", "rfc"], b"jcs, manifest, distribution, canonical-form, olpc, matrix"),
        (["--fix", "--print"], b"not allowed with"),
        (["--fix", "--select", "/a"], b"--print or --digest"),
        (["--print", "--select", "a"], b"JSON Pointer"),
        (["--digest", "--algorithm", "shake_128"], b"unknown algorithm"),
        (["--fix", "--max-depth", "-1"], b"negative"),
        (["--fix", "--ignore", "key-order"], b"--lint"),
        (["--fix", "--ignore", "unsafe"], b"unsafe-integer"),
        (["--fix", "--indent", "tabs"], b'whole number, "tab" or "none"'),
        (["--fix", "--expect", "00"], b"goes with --digest"),
        (["--digest", "--each", "--expect", "00"], b"does not go with --each"),
        (["--digest", "--expect", "0" * 64, "a.json"], b"one hash and one document"),
        (["--digest", *["--expect", "0" * 64] * 2], b"one hash and one document"),
        (["--fi"], b"unrecognized"),
    ],
)
def test_bad_usage_is_exit_2_and_touches_nothing(cli, put, arguments, says):
    path = put("a.json", FIXABLE)
    result = cli(*arguments, path)
    assert (result.status, result.out, path.read_bytes()) == (2, b"", FIXABLE)
    assert says in result.err


def test_a_double_dash_ends_the_options(cli, put):
    assert cli("--strict", "--", put("--fix", FIXABLE)).out.startswith(b"--fix:1:6:")


def test_help_shows_the_modes_first_and_examples(cli):
    text = cli("--help").out
    assert text.index(b"--fix") < text.index(b"--profile") < text.index(b"examples:")


def test_a_small_run_imports_no_optional_part(put):
    program = (
        "import sys; from jcs_check.cli.main import check as main; main(); print(*sys.modules)"
    )
    paths = [put(f"{n}.json", b'{"a":0.5}') for n in range(20)]
    loaded = subprocess.check_output([sys.executable, "-c", program, *paths], text=True).split()
    optional = {"cryptography", "multiprocessing", "difflib", "json", "msgspec", "shtab", "tqdm"}
    assert "ijson" in loaded
    assert not optional.intersection(loaded)


def test_python_dash_m_locates_findings_in_a_pipe():
    text = b"[" + b"1,\n" * 50_000 + b"1.0]"
    arguments = [sys.executable, "-m", "jcs_check", "--format", "json"]
    last = json.loads(subprocess.run(arguments, input=text, capture_output=True).stdout)[-1]
    assert (last["path"], last["line"], last["pointer"]) == ("-", 50_001, "/50000")


@posix_only
def test_a_terminal_without_a_path_gets_the_usage():
    controller, terminal = os.openpty()
    result = subprocess.run([command()], stdin=terminal, capture_output=True, timeout=60)
    os.close(controller)
    os.close(terminal)
    assert (result.returncode, result.stderr[:6]) == (2, b"usage:")


@posix_only
def test_sigterm_ends_a_run_whose_reader_has_stalled(put):
    arguments = [command(), "--max-findings", "0", put("a.json", "[" + "1.0," * 20_000 + "1]")]
    environment = {**os.environ, "PYTHONUNBUFFERED": ""}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(arguments, env=environment, **pipes) as process:
        process.stdout.read(1)
        process.terminate()
        assert (process.wait(timeout=60), process.stderr.read()) == (143, b"")


def test_a_fix_shows_what_it_rounded(cli, put):
    path = put("a.json", "[\n900000000000000.05]")
    assert cli("--fix", "--strict", path).status == 1
    result = cli("--fix", path)
    assert (result.status, path.read_bytes()) == (0, b"[900000000000000]")
    assert b"a.json:2:1: number-rounding: warning: 900000000000000.05 rounds to" in result.out


@pytest.mark.skipif(sys.platform != "linux", reason="needs sha256sum, and names of any bytes")
@pytest.mark.parametrize(
    "name", ["a\u202fb", "a\tb", "a\\\u200b", "a\r\nb", "##[a", "::a", "\udcff"]
)
def test_sha256sum_reads_back_every_name(cli, put, name):
    path = put(f"{name}.json", GOOD)
    listing = cli("--digest", ".").out
    assert listing == subprocess.check_output(["sha256sum", path])
    path.write_bytes(b"{}")
    assert (
        b"FAILED" in subprocess.run(["sha256sum", "-c"], input=listing, capture_output=True).stdout
    )


def test_an_omitted_name_that_meets_an_array_is_said(cli):
    text = b'{"proof":[{"proofValue":1},{"proofValue":2}]}'
    result = cli("--print", "--omit", "/proof/proofValue", stdin=text)
    assert (result.status, result.out, result.err.count(b"\n")) == (0, text, 1)
    assert b"/proof/proofValue" in result.err
    assert cli("--print", "--omit", "/proof/*/proofValue", stdin=text) == (
        0,
        b'{"proof":[{},{}]}',
        b"",
    )


def test_lint_reports_only_what_needs_a_person(cli, put):
    untidy = put("a.json", '{ "b": 1.0, "a": "\\u0041" }\n')
    assert cli("--lint", untidy) == (0, b"", b"")
    result = cli("--lint", "--format=json", put("b.json", '{"b": 1e20, "a": 1, "a": 2}'))
    assert [each["rule"] for each in json.loads(result.out)] == ["unsafe-integer", "duplicate-key"]


def test_an_ignored_warning_is_dropped_even_when_strict(cli, put):
    assert cli("--strict", "--ignore", "unsafe-integer", stdin=b"9007199254740992") == (0, b"", b"")
    put(".jcs-check.toml", 'ignore = ["noncharacter"]')
    assert cli(put("a.json", '{"a":"\uffff"}')) == (0, b"", b"")
    cli("--new-key", "key", tool="sign")
    assert cli("--key", "key", "a.json", tool="sign").status == 1


@pytest.mark.parametrize("mode", [[], ["--diff"], ["--patch"]])
def test_a_file_that_would_not_be_json_if_fixed_still_fails(cli, put, mode):
    assert cli(*mode, "--profile", "olpc", put("a.json", '["a\\nb"]')).status == 1


def test_closed_standard_input_is_exit_2(capfdbinary, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert main.check(["-"]) == 2
    assert b"standard input is closed" in capfdbinary.readouterr().err


def test_running_out_of_memory_fails_only_that_file(cli, put, monkeypatch):
    def check(task):
        if task.path == "big.json":
            raise MemoryError
        return original(task)

    original = modes.check
    monkeypatch.setattr(modes, "check", check)
    result = cli(put("big.json", GOOD), put("a.json", FIXABLE))
    assert (result.status, result.out[:7]) == (2, b"a.json:")
    assert b"big.json: out of memory" in result.err


@pytest.mark.parametrize(
    ("mode", "skips"), [("--lint", True), ("--fix", True), ("--print", False), ("--digest", False)]
)
def test_only_checking_and_fixing_skip_a_named_file(cli, put, mode, skips):
    assert cli(mode, "--exclude", "a.json", put("a.json", BROKEN)).status == (0 if skips else 1)


def test_a_patch_has_each_file_once(cli, put):
    assert cli("--patch", put("a.json", FIXABLE), "./a.json", ".").out.count(b"+++ ") == 1


@pytest.mark.parametrize(
    "mode", ["", "--lint", "--diff", "--patch", "--fix", "--print", "--digest"]
)
def test_only_lint_can_ignore_an_error(cli, put, mode):
    text = b'{"maximum": 9223372036854775807}'
    path = put("a.json", text)
    given = cli(*mode.split(), "--ignore", "number-precision", path)
    put(".jcs-check.toml", 'ignore = ["number-precision"]')
    configured = cli(*mode.split(), path)
    assert (given.status, configured.status) == ((0, 0) if mode == "--lint" else (2, 1))
    assert path.read_bytes() == text


def test_lint_still_finds_other_errors_beside_an_ignored_one(cli):
    result = cli("--lint", "--ignore", "number-precision", stdin=b'{"a":9007199254740993,"a":1}')
    assert (result.status, b"duplicate-key" in result.out) == (1, True)
    assert cli("--lint", "--ignore", "syntax", stdin=b"[,").status == 2


def test_several_rules_are_ignored_at_once(cli):
    text = b'{"a":9007199254740993,"a":1}'
    assert cli("--lint", "--ignore", "number-precision,duplicate-key", stdin=text).status == 0
    assert cli("--lint", "--ignore", "duplicate-key,syntax", stdin=text).status == 2
