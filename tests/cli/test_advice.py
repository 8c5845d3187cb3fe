"""Follows each piece of advice word for word. The finding must go, and nothing else may change."""

import ast
import hashlib
import json
import os
import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from support import PROJECT, posix_only

pytestmark = posix_only  # advice is quoted for the system's shell, and is split here as sh would

INDENTED = '{\n  "b": 1,\n  "a": 2\n}\n'
BYSTANDERS = {
    "package.json": INDENTED,
    "web/package-lock.json": INDENTED,
    "notes.ipynb": INDENTED,
    "tsconfig.json": "// why\n{}",
}
# Flags with their values, up to the punctuation or the words that follow them.
FLAGS = r"--[a-z-]+(?:[ =](?:'[^']*'|(?!raises|and|or|for|shows|lists|says|drops)[\w/][^\s;]*))?"


def sha(text, algorithm="sha256"):
    return hashlib.new(algorithm, text.encode()).hexdigest()


def chain(hashed):
    """A log of two records, whose hashes cover what `hashed` makes of a record and its link."""
    first = sha(hashed('{"a b":"","n":1}', ""))
    second = sha(hashed(f'{{"a b":"{first}","n":2}}', first))
    return f'{{"a b":"","n":1,"h":"{first}"}}\n{{"a b":"{first}","n":2,"h":"{second}"}}\n'


class Case(NamedTuple):
    command: str
    text: str | bytes  # of the file that the command names last
    finding: str  # a part of the output that must go
    advice: str  # the flags, exactly as the output has them
    value: str = ""  # what the user adds, where only they can know it
    configuration: str = ""


ID = "1725884862351626140"
VERIFY_CHAIN = "jcs-verify --hash-at /h --link-at '/a b' a.jsonl"
CASES = [
    Case("jcs-check a.json", "[1,]", "syntax", "--repair"),
    Case("jcs-check a.json", "[True]", "syntax", "--repair"),
    Case("jcs-check a.json", "1\n", "final-newline:", "--final-newline allow"),
    Case("jcs-check a.json", "1\n2\n", "syntax", "--lines"),
    Case("jcs-check a.jsonl", "[\n1]", "syntax", "--no-lines"),
    Case("jcs-check a.json", "99999999999999.99", "number-precision", "--allow-rounding"),
    Case("jcs-check --print a.json", ID, "number-precision", "--allow-rounding"),
    Case("jcs-check --digest a.json", ID, "number-precision", "--allow-rounding"),
    Case("jcs-check a.json", '["Базу"]'.encode("cp1251"), "0xc1", "--encoding", "cp1251"),
    Case("jcs-check --max-depth 1 a.json", "[[1]]", "limit", "--max-depth", "2"),
    Case("jcs-check --max-string-bytes 1 a.json", '"ab"', "limit", "--max-string-bytes", "2"),
    Case("jcs-check a.json", "[" + "1.0," * 30 + "1]", "10 more", "--max-findings 0"),
    Case("jcs-check --lint a.json", ID, "a.json", "--ignore number-precision"),
    Case(
        "jcs-check --lint a.json",
        "[1e999, 9007199254740992]",
        "a.json",
        "--ignore number-range,unsafe-integer",
        configuration='ignore = ["unsafe-integer"]',
    ),
    Case("jcs-check --digest --each a.json", "1\n2\n", "error", "--lines"),
    Case(f"jcs-check --digest --expect {sha('1', 'md5')} a.json", "1", "error", "--algorithm md5"),
    Case(
        f"jcs-check --digest --expect {sha('1', 'blake2s')} a.json",
        "1",
        "differs",
        "--algorithm blake2s",
    ),
    Case(
        "jcs-check --digest --expect " + sha('"\\u0026"') + " a.json",
        '"&"',
        "differs",
        "--profile distribution",
    ),
    Case(
        f"jcs-check --digest --expect {sha('{}')} a.json",
        "{}",
        "leaves out",
        "--no-config",
        configuration='omit = "/a"',
    ),
    Case(
        "jcs-check --digest --expect " + sha('{"b":1,"a":2}') + " a.json",
        INDENTED,
        "differs",
        "--no-sort-keys",
    ),
    Case("jcs-diff a.json a.json", ID, "number-precision", "--profile distribution"),
    Case(VERIFY_CHAIN, chain(lambda record, link: link + record), "digest", "--prepend-link"),
    Case(
        VERIFY_CHAIN,
        chain(lambda record, link: record.replace(f'"a b":"{link}",', "")),
        "digest",
        "--omit '/a b'",
    ),
    Case("jcs-verify --link-at /p a.json", f'{{"h":"{sha("{}")}"}}', "digest", "--hash-at", "/h"),
    Case("jcs-verify --hash-at /h a.json", f'[{{"h":"{sha("{}")}"}}]', "digest", "--records ''"),
    Case("jcs-verify --link-at /p a.jsonl", "{}\n", "digest", "--expect", sha("{}")),
]


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def run(cli):
    """Runs a command line, and gives its exit code and all that it wrote."""

    def run_line(line, stdin=b""):
        name, *arguments = shlex.split(line)
        status, out, err = cli(*arguments, tool=name.removeprefix("jcs-"), stdin=stdin)
        return status, (out + err).decode()

    return run_line


@pytest.fixture
def repository(put):
    for name, text in BYSTANDERS.items():
        put(name, text)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.advice)
def test_a_proposed_option_does_away_with_the_finding(run, put, repository, case):
    put(case.command.split()[-1], case.text)
    put(".jcs-check.toml", case.configuration)
    before = everything()
    _, said = run(case.command)
    assert case.finding in said
    assert case.advice in re.findall(FLAGS, said)
    status, said = run(f"{case.command} {case.advice} {case.value}")
    assert (status < 2, case.finding in said, everything()) == (True, False, before)


def test_every_option_that_a_message_can_propose_is_followed_here():
    proposed = set()
    for path in (PROJECT / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_remedy = isinstance(node, ast.Call) and ast.unparse(node.func) == "remedy"
            if is_remedy and isinstance(node.args[1], ast.Constant):
                proposed.add("--" + node.args[1].value.replace("_", "-"))
    followed = {case.advice.split()[0].replace("--no-sort", "--sort") for case in CASES}
    in_the_tests_below = {"--lint", "--indent", "--field", "--scheme"}
    assert proposed - followed == in_the_tests_below


@pytest.mark.parametrize(
    ("command", "text", "useless"),
    [
        ("jcs-check --lint", '{"a":1,}', "--"),
        ("jcs-check --lint", "[True]", "--"),
        ("jcs-check --lint", "# why\n1", "--"),
        ("jcs-check --lint", ID, "--allow-rounding"),
        *((f"jcs-check {mode}", ID, "--allow-rounding") for mode in ("", "--diff", "--fix")),
        ("jcs-check", f"{ID}.0", "--allow-rounding"),
        ("jcs-check", "9223372036854775807", "--ignore"),
        ("jcs-check", "// why\n1", "--jsonc"),
        ("jcs-check --repair", "[1," + " " * (2 << 20) + "]", "--repair"),
        ("jcs-check", '["Базу"]'.encode("cp1251"), "cp1252"),
        ("jcs-check", b'["\xc3\xa9", "caf\xe9"]', "--encoding"),
        ("jcs-check --digest --expect " + sha('"\\u0026"\n'), '"&"', "--profile"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_an_option_that_would_not_help_is_not_proposed(run, put, command, text, useless):
    status, said = run(f"{command} {put('a.json', text)}")
    assert (status, useless in said) == (1, False)


def proposed_command(said):
    command = said.splitlines()[-1]
    assert command.startswith("jcs-check --fix ")
    return command


@pytest.mark.parametrize(
    "arguments",
    [
        ".",
        "--diff .",
        "--include '*.{json,ipynb}' -- .",
        "--exclude vendor . link.json",
        "'my data' package.json",
        "--profile distribution ../{here}",
    ],
)
def test_the_proposed_fix_leaves_alone_what_a_fix_breaks(run, put, repository, arguments):
    path = put("my data/a.json", INDENTED)
    os.symlink("package.json", "link.json")
    put(".jcs-check.toml", "")
    before = everything()
    check = "jcs-check " + arguments.replace("{here}", Path.cwd().name)
    _, said = run(check)
    assert said.index("1 indented file on one line") < said.index("jcs-check --fix")
    run(proposed_command(said))
    assert everything() == {**before, path: b'{"a":2,"b":1}'}
    assert "a.json" not in run(check)[1]


def test_the_proposed_fix_keeps_the_configured_excludes(run, put, repository):
    put(".jcs-check.toml", 'exclude = ["vendor/"]')
    put("vendor/v.json", INDENTED)
    path, before = put("a.json", "1.0"), everything()
    _, said = run("jcs-check .")
    run(proposed_command(said))
    assert (everything(), "one line" in said) == ({**before, path: b"1"}, False)


@pytest.mark.parametrize(
    ("config", "start"), [(".jcs-check.toml", None), ("pyproject.toml", "[tool.jcs-check]\n")]
)
def test_the_proposed_indent_keeps_files_readable(run, put, config, start):
    paths = [put("a.json", INDENTED), put("b.json", "[\n  1\n]\n"), put("a.jsonl", "[1]")]
    if start:
        put(config, start)
    where = re.escape("under [tool.jcs-check] in" if start else "at the top of")
    advice = re.search(rf"set (.+) {where} (\S+), and", run("jcs-check . a.jsonl")[1])
    setting, named = advice.groups()
    put(named, (start or "") + setting)
    _, said = run("jcs-check . a.jsonl")
    assert (named, "one line" in said, run(proposed_command(said))[0]) == (config, False, 0)
    assert [path.read_text() for path in paths] == [
        '{\n  "a": 2,\n  "b": 1\n}\n',
        "[\n  1\n]\n",
        "[1]",
    ]


def test_a_conversion_is_announced_even_where_its_words_are_folded_away(run, put):
    names = " ".join(str(put(f"{n}.json", b'"caf\xe9%d"' % n)) for n in range(4))
    check = f"jcs-check --encoding cp1252 {names}"
    _, said = run(check)
    assert ("convert 4 files" in said, "café3" in said) == (True, False)
    assert "café3" in run(f"{check} --verbose")[1]


def test_the_fix_for_piped_text_has_the_same_options(run):
    _, said = run("jcs-check --profile distribution", stdin=b'"<"')
    assert run(proposed_command(said), stdin=b'"<"') == (0, '"\\u003c"')


@pytest.mark.parametrize("name", ["package.json", "web/package-lock.json", "notes.ipynb"])
def test_a_fix_that_rewrites_such_a_file_says_how_to_leave_it_out(cli, run, put, repository, name):
    said = cli("--fix", "--quiet", name).err.decode()
    put(name, INDENTED)
    glob = re.search(r'set lint-only = true for ("\S+")', said)[1]
    put(".jcs-check.toml", f"[[overrides]]\nfiles = [{glob}]\nlint-only = true")
    run(f"jcs-check --fix {name}")
    assert Path(name).read_text() == INDENTED


@pytest.mark.parametrize(
    "arguments", ["missing.json .", "lint .", "--fix lint .", "check .", "--check .", "--patch -"]
)
def test_a_run_that_fails_proposes_no_fix(run, put, repository, arguments):
    put("a.json", INDENTED)
    before = everything()
    status, said = run(f"jcs-check {arguments}", stdin=b"1.0")
    assert (status, "--fix" in said, everything()) == (2, False, before)


@pytest.mark.parametrize(
    ("word", "says"),
    [
        ("lint", "write --lint in its place"),
        ("check", "with no mode"),
        ("--check", "with no mode"),
        ("fix", "check first, with no mode"),
        ("format", "check first, with no mode"),
        ("--write", "check first, with no mode"),
        ("--autofix", "write --fix"),
        ("--no-ensure-ascii", "--profile python-utf8"),
        ("--top-keys=name,id", "--key-order '/**="),
        ("--no-sort", "write --no-sort-keys"),
    ],
)
def test_another_tools_habit_is_understood(run, word, says):
    assert says in run(f"jcs-check {word} .")[1]


def test_a_folder_may_have_such_a_name(run, put):
    put("lint/a.json", "1")
    assert run("jcs-check lint") == (0, "")


@pytest.mark.parametrize("codec", ["cp1251", "cp1252"])
@pytest.mark.parametrize("command", ["jcs-check", "jcs-check --fix -q"])
def test_a_conversion_shows_some_words_so_that_a_wrong_one_is_seen(run, put, command, codec):
    data = '["a b", "the Базу", "Ні"]'.encode("cp1251")  # noqa: RUF001
    _, said = run(f"{command} --encoding {codec} {put('a.json', data)}")
    assert ('"Базу", "Ні"' if codec == "cp1251" else '"Áàçó", "Í³"') in said  # noqa: RUF001


@pytest.mark.parametrize("options", ["", "--indent 1 --no-strict --key-order b --key-order /c=d"])
def test_the_fix_after_a_conflict_gives_what_a_clean_merge_would(run, put, repository, options):
    versions = {"base": '{"a":1,"b":1}', "our file": '{"a":2,"b":1}', "theirs": '{"a":3,"b":1}'}
    names = shlex.join(str(put(name, text)) for name, text in versions.items())
    _, said = run(f"jcs-merge {options} {names}")
    path = put("our file", '{\n"a":2.0,"b":1}')
    before = everything()
    run(said.partition("then run ")[2])
    fixed = b'{\n "b": 1,\n "a": 2\n}\n' if options else b'{"a":2,"b":1}'
    assert everything() == {**before, path: fixed}


@pytest.mark.parametrize(
    ("configuration", "options"),
    [
        ('key-order = ["z", "/c=y z,x"]', ""),
        ('profile = "distribution"', "--key-order z --scheme jws"),
        ('field = "seal"', ""),
    ],
)
def test_a_signer_is_told_what_verifying_needs(run, put, configuration, options):
    put(".jcs-check.toml", configuration)
    put("a.json", '{"a":"<","z":1,"c":{"x":1,"y z":2}}')
    run("jcs-sign --new-key key")
    _, said = run(f"jcs-sign --key key {options} a.json")
    verify = "jcs-verify --key key.pub a.json "
    assert (run(verify)[0], run(verify + re.findall("pass it (.*)", said)[0])[0]) == (1, 0)


def test_a_signer_whose_configuration_shaped_nothing_is_told_nothing(run, put):
    put(".jcs-check.toml", 'indent = 2\nprofile = "jcs"')
    run("jcs-sign --new-key key")
    assert run(f"jcs-sign -q --key key --key-order z {put('a.json', '{}')}") == (0, "")


@pytest.mark.parametrize("options", ["--scheme jws", "--field 'a b'", "--field=-x"])
def test_a_signature_elsewhere_is_verified_as_advised(run, put, options):
    run("jcs-sign --new-key key")
    run(f"jcs-sign --key key {options} {put('a.json', '{}')}")
    verify = "jcs-verify -q --key key.pub a.json "
    status, said = run(verify)
    flags = re.findall(r"--[a-z]+[ =](?:'[^']*'|[\w-]+)", said)
    assert (status, run(verify + " ".join(flags))) == (1, (0, ""))


def test_another_member_for_the_signature_keeps_the_value_that_was_in_the_way(run, put):
    run("jcs-sign --new-key key")
    path = put("a.json", '{"signature":"Ann"}')
    assert "another member with --field" in run("jcs-sign --key key a.json")[1]
    assert run("jcs-sign --key key a.json --field seal")[0] == 0
    assert json.loads(path.read_text())["signature"] == "Ann"


def test_a_key_of_another_kind_signs_in_the_proposed_scheme(run, put):
    pem = ec.generate_private_key(ec.SECP256R1()).private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    sign = f"jcs-sign --key {put('key', pem)} {put('a.json', '{}')} "
    assert run(sign + re.search(r"--scheme \w+", run(sign)[1])[0])[0] == 0


@pytest.mark.parametrize(
    ("arguments", "wrong", "pattern"),
    [
        ("'--indent 2' a.json", "'--indent 2'", r"write (\S+)"),
        ("--strcit a.json", "--strcit", r"mean (\S+)\?"),
        ("--profile jsc a.json", "jsc", r"mean (\S+)\?"),
        ("--quiet a.json", "--quiet", r"write (\S+) if"),
    ],
)
def test_a_corrected_argument_is_accepted(run, put, arguments, wrong, pattern):
    put("a.json", "1")
    put("--quiet", "1")
    status, said = run(f"jcs-check --lint {arguments}")
    right = re.search(pattern, said)[1]
    assert (status, run(f"jcs-check --lint {arguments.replace(wrong, right)}")) == (2, (0, ""))


def test_verbose_shows_what_was_promised(run, put):
    assert "--verbose says" in run(f"jcs-check --exclude a.json {put('a.json', '1.0')}")[1]
    assert "left out a.json" in run("jcs-check --exclude a.json a.json --verbose")[1]
    assert "--verbose lists" in run("jcs-check" + " a.json" * 4)[1]
    assert run("jcs-check --verbose" + " a.json" * 4)[1].count("number-format:") == 4


@pytest.mark.parametrize(
    ("options", "configuration"),
    [("--no-config", ""), ("--indent 0", ""), ("", '[[overrides]]\nfiles = "*"\nindent = 0')],
)
def test_an_indent_that_would_not_apply_is_not_proposed(run, put, options, configuration):
    put(".jcs-check.toml", configuration)
    _, said = run(f"jcs-check {options} {put('a.json', INDENTED)}")
    assert ("one line, since indent is turned off" in said, "set indent" in said) == (True, False)
