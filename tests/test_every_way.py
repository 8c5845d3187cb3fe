"""Every way in gives the same verdict: on each example of `every_way_examples.py`, in each form.

A way is a mode, a command or a Python function. Each gets the example as a short text, as a stream
and, where it reads such, among clean records and in worker processes. Each does so with and without
`strict`, and with the fault in a member that `omit` leaves out.
"""

import io
import itertools
import json
import multiprocessing
import re
from collections.abc import Callable
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest
from every_way_examples import DEPARTURES, EXAMPLES
from support import tuned

import jcs_check
from jcs_check import signing
from jcs_check.cli.project.setting_names import DOCUMENT_KEYS
from jcs_check.cli.runner import pool, workload
from jcs_check.findings import rules

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")

CLEAN = b'{"x":0}'
# In a stream, strings come in pieces and keys go to disk, as in a large file.
TUNINGS = {"stream": {"chunk_size": 4, "budget": 64}, "blocks": {"chunk_size": 40}}


class Run(NamedTuple):
    cli: Callable
    data: bytes
    options: dict
    form: str

    def path(self, name="a"):
        path = Path(name).absolute()
        path.write_bytes(self.data)
        return path

    def flags(self):
        for keyword, value in self.options.items():
            flag = "--" + keyword.replace("_", "-")
            yield flag if value is True else f"{flag}={value}"

    def source(self):
        return self.data if self.form == "short" else io.BytesIO(self.data)


def command(tool, *arguments):
    """A way that gives whether the run failed, and the rule and severity of each finding."""

    def way(run):
        paths = [run.path(), run.path("b")] if run.form == "files" else [run.path()]
        jobs = ["--jobs=2"] if run.form in ("files", "blocks") else []
        result = run.cli(*arguments, *run.flags(), *jobs, "--format=json", *paths, tool=tool)
        report = re.search(rb"(?ms)^\[(\]$|\n  \{\"path.*?^\])", result.err + result.out)
        assert (result.status < 2, bool(report)) == (True, True), result.err
        return result.status, {(f["rule"], f["severity"]) for f in json.loads(report[0])}

    return way


def lint_only(run):
    Path("lint.toml").write_text("lint-only = true")
    return command("check", "--fix", "--config=lint.toml")(run)


def comparing(tool, count):
    """A way whose findings are only text. An error is exit 2, or a merge by lines."""

    def way(run):
        paths = [run.path(f"side{number}") for number in range(count)]
        said = run.cli(*run.flags(), *paths, tool=tool).err.decode()
        errors = set(re.findall(r"\d: ([a-z-]+): (?!warning)", said))
        return bool(errors), {(rule, "error") for rule in errors}

    return way


def function(call):
    """A way that shows findings only when it raises, or in the list that it returns."""

    def way(run):
        try:
            findings = call(run) or []
        except jcs_check.CanonicalizationError as error:
            findings = error.findings
        found = {(finding.rule, finding.severity) for finding in findings}
        return any(severity == "error" for _, severity in found), found

    return way


def calling(name, *arguments, module=jcs_check, first=Run.source, **keywords):
    def call(run):
        result = getattr(module, name)(first(run), *arguments, **keywords, **run.options)
        if name == "digests":
            list(result)
        return result if name == "check" else None

    return function(call)


def as_python_value(run):
    return json.loads(run.data, parse_float=Decimal, parse_int=Decimal)


class Way(NamedTuple):
    run: Callable
    forms: str  # beside "short" and "stream"
    options: str  # of "strict" and "omit"
    shows: str = ""  # beside errors: "warnings", and "fixable" ones


LOGS = "lines files blocks"
KEY, PUBLIC_KEY = Path("key"), Path("key.pub")
WAYS = {
    "jcs-check": Way(command("check"), LOGS, "strict", "warnings fixable"),
    "--diff": Way(command("check", "--diff"), LOGS, "strict", "warnings fixable"),
    "--lint": Way(command("check", "--lint"), LOGS, "strict", "warnings"),
    "lint-only": Way(lint_only, LOGS, "strict", "warnings"),
    "--patch": Way(command("check", "--patch"), LOGS, "strict", "warnings"),
    "--fix": Way(command("check", "--fix"), LOGS, "strict", "warnings"),
    "--print": Way(command("check", "--print"), LOGS, "strict omit", "warnings"),
    "--digest": Way(command("check", "--digest"), LOGS, "strict omit", "warnings"),
    "jcs-sign": Way(command("sign", "--key=key"), "", "strict", "warnings"),
    "jcs-verify-key": Way(command("verify", "--key=key.pub"), f"{LOGS} records", "", "warnings"),
    "jcs-verify-hash": Way(
        command("verify", "--hash-at=/h"), f"{LOGS} records", "omit", "warnings"
    ),
    "jcs-diff": Way(comparing("diff", 2), "lines", "strict omit"),
    "jcs-merge": Way(comparing("merge", 3), "lines", "strict"),
    "check": Way(calling("check"), "lines", "strict", "warnings fixable"),
    "canonicalize": Way(calling("canonicalize"), "lines", "strict omit"),
    "write": Way(calling("write", io.BytesIO()), "lines", "strict omit"),
    "fix": Way(calling("fix", first=Run.path), "lines", "strict"),
    "digest": Way(calling("digest"), "lines", "strict omit"),
    "digests": Way(calling("digests"), "lines", "strict omit"),
    "loads": Way(calling("loads"), "lines", "strict omit"),
    "dumps": Way(calling("dumps", first=as_python_value), "", "strict omit"),
    "verify_hashes": Way(
        calling("verify_hashes", hash_at="/h"), "lines records", "omit", "warnings"
    ),
    "sign": Way(calling("sign", KEY, module=signing), "", "strict"),
    "verify": Way(calling("verify", PUBLIC_KEY, module=signing), "lines", "", "warnings"),
}


@pytest.fixture(scope="module")
def workers():
    with closing(pool.Pool(2)) as started:
        started.block_size = 50
        yield started


@pytest.fixture(autouse=True)
def _surroundings(_isolated, cli, workers, monkeypatch):
    """Makes a key, and has even a tiny log go to real workers, which all runs share."""

    class Lent:
        block_size, map, run_tasks = workers.block_size, workers.map, workers.run_tasks

        def close(self):
            pass

    cli("--new-key", "key", tool="sign")
    monkeypatch.setattr(pool, "Pool", lambda jobs: Lent())
    monkeypatch.setattr(workload, "_CHOSEN_BYTES_PER_WORKER", 10)


def in_form(example, form):
    """Return the text that holds an example in this form, and the options that read it."""
    document = b'{"x":%b}' % example.value
    if form == "records":
        return b"[%b]" % b",".join([CLEAN, document, CLEAN]), {"records": ""}
    if form in ("lines", "blocks"):
        lines = [*[CLEAN] * 20, document, *[CLEAN] * 20]
        return b"\n".join(lines) + example.after, {"lines": True}
    return document + example.after, {}


def expected_verdict(example, name, *, is_strict):
    """Return "error", "warning", None for no finding, or "untried"."""
    for departure in DEPARTURES:
        ways = departure.ways.split()
        if example.rule in departure.rules.split() and (name in ways) != (ways[0] == "but"):
            return departure.verdict
    if example.rule in rules.WARNINGS:
        return "error" if is_strict else "warning"
    if example.rule in rules.FIXABLE and example.rule != rules.ENCODING:
        return "error" if "fixable" in WAYS[name].shows else None
    return "error"


def variants_of(way):
    forms = ["short", "stream", *way.forms.split()]
    stricts = [{}, {"strict": True}] if "strict" in way.options else [{}]
    omits = [{}, {"omit": "/x"}] if "omit" in way.options else [{}]
    return itertools.product(forms, stricts, omits)


each_example = pytest.mark.parametrize(
    "example", EXAMPLES, ids=lambda each: " ".join([each.rule, *each.options])
)


@each_example
def test_every_way_gives_the_same_verdict(cli, example):
    wrong = []
    for name, way in WAYS.items():
        for form, strict, omit in variants_of(way):
            expected = expected_verdict(example, name, is_strict=bool(strict))
            if expected == "untried":
                continue
            data, reading = in_form(example, form)
            run = Run(cli, data, example.options | reading | strict | omit, form)
            with tuned(**TUNINGS.get(form, {})):
                has_failed, found = way.run(run)
            verdicts = {severity for rule, severity in found if rule == example.rule}
            if expected == "warning" and "warnings" not in way.shows:
                verdicts, expected = verdicts - {"warning"}, None
            if verdicts != {expected} - {None} or (expected == "error" and not has_failed):
                wrong.append(f"{name}, {form}, {strict | omit}: {found} in place of {expected}")
    assert not wrong, "\n".join(wrong)
    assert multiprocessing.active_children()


@each_example
def test_the_findings_depend_neither_on_where_the_text_is_cut_nor_on_sort_keys(example):
    data, _ = in_form(example, "stream")
    options = {name: value for name, value in example.options.items() if name != "select"}
    whole = jcs_check.check(data, **options)
    assert jcs_check.check(data, **options, key_order="/**=absent") == whole
    for chunk_size in range(1, 9):
        with tuned(chunk_size, budget=64):
            assert jcs_check.check(io.BytesIO(data), **options) == whole


def test_every_rule_has_an_example():
    assert {example.rule for example in EXAMPLES} == rules.ERRORS | rules.WARNINGS


def test_every_limit_has_an_example():
    limits = {key for key in DOCUMENT_KEYS if key.startswith(("max_", "min_"))} - {"max_findings"}
    assert limits <= {keyword for example in EXAMPLES for keyword in example.options}


def test_every_mode_and_function_is_a_way(cli):
    modes = cli("--help").out.decode().partition("modes:")[2].partition("\n\n")[0]
    functions = [name for name in jcs_check.__all__ + signing.__all__ if name.islower()]
    assert {*re.findall(r"(?m)^  (--\w+)", modes), *functions} <= WAYS.keys()
