"""The examples in the README and the manual give the output that they show."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import PROJECT, command, posix_only

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(block, id=page.name)
        for page in PAGES
        for block in pattern.findall(page.read_text(encoding="utf-8"))
    ]


@pytest.fixture(autouse=True)
def _examples(_isolated, monkeypatch):
    shutil.copytree(PROJECT / "docs/examples", "docs/examples")
    monkeypatch.setenv("PATH", f"{Path(command()).parent}{os.pathsep}{os.environ['PATH']}")


@posix_only
@pytest.mark.parametrize("block", blocks("console"))
def test_a_console_example_shows_real_output(block):
    for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        line, _, shown = step.partition("\n")
        result = subprocess.run(line, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert result.stdout.decode().rstrip("\n") == shown.rstrip("\n"), line


@pytest.mark.parametrize("block", blocks("python"))
def test_a_python_example_passes_its_own_assertions(block):
    assert "assert " in block
    exec(block, {})


@pytest.mark.parametrize("block", blocks("toml"))
def test_a_configuration_example_is_accepted(block, cli, put):
    put(".jcs-check.toml", block)
    assert cli("--print", stdin=b"1") == (0, b"1", b"")


def test_the_first_example_is_canonical_and_ci_runs_the_test_command(cli):
    assert cli("docs/examples/manifest.json").status == 0
    readme = (PROJECT / "README.md").read_text(encoding="utf-8")
    (test_command,) = [line for line in readme.splitlines() if line.endswith("pytest")]
    assert test_command in (PROJECT / ".ci/run").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_page_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / name if name else page).read_text("utf-8")
        headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
        assert anchor in [
            "",
            *(re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings),
        ]
