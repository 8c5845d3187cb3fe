"""Helpers that tests in every folder share."""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import jcs_check
from jcs_check.compare import align, element_pairs, values
from jcs_check.document.open_document import open_document
from jcs_check.findings.remedies import ANY_COMMAND
from jcs_check.options import ErrorsInIgnore, make_options
from jcs_check.storage import source, spill
from jcs_check.tokenizer import number_validator

PROJECT = Path(__file__).parent.parent
# By profile, the arguments with which json.dumps writes it, beside sort_keys.
PYTHON_PROFILES = {
    "python": {"separators": (",", ":")},
    "python-utf8": {"separators": (",", ":"), "ensure_ascii": False},
    "python-spaced": {},
    "python-spaced-utf8": {"ensure_ascii": False},
}
PROFILES = ["jcs", "manifest", "distribution", "canonical-form", "olpc", "matrix"]
PROFILES += PYTHON_PROFILES
EXAMPLES = int(os.environ.get("JCS_TEST_EXAMPLES", "60"))
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX")
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


@contextlib.contextmanager
def tuned(chunk_size=source.CHUNK_SIZE, budget=spill.BUDGET, bulk=False):
    """Make small documents take the paths that large ones do."""
    with (
        mock.patch.object(source, "CHUNK_SIZE", chunk_size),
        mock.patch.object(spill, "BUDGET", budget),
        mock.patch.object(
            number_validator, "BULK_OFFSET", 0 if bulk else number_validator.BULK_OFFSET
        ),
        mock.patch.object(number_validator, "BULK_FRACTIONS", 0),
    ):
        yield


@contextlib.contextmanager
def all_large(chunk_size):
    """Make small values take the paths of large ones in a comparison or a merge."""
    with (
        tuned(chunk_size),
        mock.patch.object(values, "LARGEST_SMALL", 3 * chunk_size),
        mock.patch.object(align, "WINDOW", chunk_size),
        mock.patch.object(element_pairs, "PART_WEIGHT", 100 * chunk_size),
    ):
        yield


def outcome(text, **options):
    """The findings, and the canonical bytes or None."""
    findings = jcs_check.check(text, **options)
    try:
        return findings, jcs_check.canonicalize(text, **options)
    except jcs_check.CanonicalizationError:
        return findings, None


def examine(text, **options):
    """The outcome, which must be the same for tiny chunks and a tiny budget."""
    expected = outcome(text, **options)
    for chunk_size, budget in [(1, 1), (5, 600)] if len(text) < 3000 else [(500, 20_000)]:
        with tuned(chunk_size, budget, bulk=True):
            assert outcome(text, **options) == expected
    return expected


def lint(data, *, trailing_commas=True, **keywords):
    """The findings of --lint, which the Python API does not have."""
    options = make_options(ANY_COMMAND, ErrorsInIgnore.DROP, **keywords)
    if not trailing_commas:
        options = options._replace(reads_trailing_commas=False)
    with open_document(source.Source(data), options) as document:
        return [located.finding for located in document.check(wants_fixable=False)]


def rules_of(findings):
    return [finding.rule for finding in findings]


def places_of(findings):
    return [(f.rule, f.line, f.column, f.pointer) for f in findings]


def command(name="jcs-check"):
    return str(Path(sys.executable).with_name(name))


def git(*arguments, check=True, **keywords):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    return subprocess.run(
        ["git", *identity, "-c", "core.autocrlf=false", *map(str, arguments)],
        capture_output=True,
        check=check,
        **keywords,
    )


def spy(monkeypatch, owner, name):
    """A list that gathers the arguments and the result of each call of a method."""
    calls, method = [], getattr(owner, name)

    def recorded(*arguments):
        calls.append((arguments, method(*arguments)))
        return calls[-1][1]

    monkeypatch.setattr(owner, name, recorded)
    return calls


@contextlib.contextmanager
def stalled_pipe():
    """Gives the descriptor of a full pipe that nobody reads."""
    reader, writer = os.pipe()
    with open(reader), open(writer, "w"):
        os.set_blocking(writer, False)
        with contextlib.suppress(BlockingIOError):
            while True:
                os.write(writer, b"x" * 4096)
        os.set_blocking(writer, True)
        yield writer
