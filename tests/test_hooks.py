"""The hooks under the real pre-commit, which installs the project from a local git URL."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import PROJECT, command, git, needs_git, posix_only

pytestmark = [needs_git, pytest.mark.needs_index]

HOOKS = """
repos:
  - repo: {url}
    rev: {rev}
    hooks:
{hooks}
"""
FIXER = f"""
  - repo: local
    hooks:
      - id: end-of-file-fixer
        name: end-of-file-fixer
        entry: '"{Path(command("end-of-file-fixer")).as_posix()}"'
        language: system
"""


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """The project as a git repository. Its tests share it, and so one slow installation."""
    upstream = tmp_path_factory.mktemp("hooks") / "upstream"
    shutil.copytree(PROJECT / "src", upstream / "src", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".pre-commit-hooks.yaml"):
        shutil.copy(PROJECT / name, upstream)
    return upstream


@pytest.fixture
def use_hooks(published, monkeypatch, put):
    """Makes the working directory a repository, and gives a function that sets its hooks."""
    if not (published / ".git").exists():
        for arguments in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
            git(*arguments, cwd=published)
    rev = git("rev-parse", "HEAD", cwd=published).stdout.decode().strip()
    monkeypatch.setenv("PRE_COMMIT_HOME", str(published.with_name("cache")))
    git("init", "user")
    monkeypatch.chdir("user")
    subprocess.run([sys.executable, "-m", "pre_commit", "install"], check=True, capture_output=True)

    def use(*hooks, files="^manifests/", more=""):
        narrowed = f"files: {files}, " if files else ""
        listed = "\n".join(f"      - {{{narrowed}{hook}}}" for hook in hooks)
        config = HOOKS.format(url=published.as_uri(), rev=rev, hooks=listed)
        put(".pre-commit-config.yaml", config + more.lstrip("\n"))

    return use


def commit():
    git("add", ".")
    result = git("commit", "-m", "Change", check=False)
    return result.returncode, (result.stdout + result.stderr).decode()


def test_a_commit_is_blocked_then_fixed_then_goes_through(use_hooks, put):
    manifest, package = put("manifests/a.json", '{"b":1, "a":2}'), put("package.json", "{ }\n")
    use_hooks("id: jcs-check")
    status, output = commit()
    assert (status, "manifests/a.json:1:9: key-order" in output) == (1, True), output

    use_hooks("id: jcs-fix")
    assert (commit()[0], manifest.read_bytes()) == (1, b'{"a":2,"b":1}')
    assert (commit()[0], package.read_bytes()) == (0, b"{ }\n")

    # Beside end-of-file-fixer, as the docs advise.
    put(".jcs-check.toml", 'final-newline = "require"\n')
    use_hooks("id: jcs-fix", more=FIXER)
    manifest.write_bytes(b'{"b":3, "a":2}')
    assert commit()[0] == 1
    assert (commit()[0], manifest.read_bytes()) == (0, b'{"a":2,"b":3}\n')


@posix_only
def test_no_files_name_switches_the_hook_off(use_hooks, put):
    use_hooks("id: jcs-check", files=None)
    put("-hello.json", "1.0")
    status, output = commit()
    assert (status, "-hello.json:1:1: number-format" in output) == (1, True), output
    put("--exclude=*.json", "{}")
    status, output = commit()
    assert (status, "--exclude=*.json is the name of a file" in output) == (1, True), output


def test_the_verify_hook_installs_its_extra_and_blocks_a_changed_manifest(use_hooks, put, cli):
    manifest = put("manifests/a.json", '{"version":1}')
    cli("--new-key", "../key", tool="sign")
    cli("--key", "../key", manifest, tool="sign")
    use_hooks("id: jcs-verify, args: [--key, ../key.pub]")
    status, output = commit()
    assert status == 0, output
    manifest.write_bytes(manifest.read_bytes().replace(b'"version":1', b'"version":2'))
    status, output = commit()
    assert (status, "signature: wrong signature" in output) == (1, True)

    # A file's name cannot bring a key of its own.
    cli("--new-key", "../other", tool="sign")
    put("k2.json", Path("../other.pub").read_bytes())
    cli("--key", "../other", manifest, tool="sign")
    put("--key=k2.json", "{}")
    use_hooks("id: jcs-verify, args: [--key, ../key.pub]", files="^manifests/|^-")
    status, output = commit()
    assert (status, "--key=k2.json is the name of a file" in output) == (1, True), output


def test_the_verify_hook_takes_a_scheme_and_a_log_as_the_docs_show(use_hooks, put, cli):
    card = put("cards/a.json", '{"name":"a"}')
    cli("--new-key", "../key", tool="sign")
    cli("--scheme", "jws", "--key", "../key", card, tool="sign")
    checksum = hashlib.sha256(b'{"n":1,"prev_hash":null}').hexdigest()
    log = put("audit/a.jsonl", f'{{"n":2,"prev_hash":null,"hash":"{checksum}"}}\n')
    use_hooks(
        "id: jcs-verify, files: ^cards/, args: [--scheme, jws, --key, ../key.pub]",
        r"id: jcs-verify, types: [file], files: ^audit/.*\.jsonl$, "
        "args: [--hash-at, /hash, --link-at, /prev_hash]",
        files=None,
    )
    status, output = commit()
    assert (status, "audit/a.jsonl:1:1: digest" in output) == (1, True), output
    log.write_bytes(log.read_bytes().replace(b'"n":2', b'"n":1'))
    status, output = commit()
    assert (status, output.count("Passed")) == (0, 2), output


def test_lint_takes_any_formatting_and_blocks_a_duplicate(use_hooks, put):
    use_hooks("id: jcs-lint", files=None)
    put("tsconfig.json", '{\n  // why\n  "strict": true,\n}\n')
    put(".babelrc", "{} // why\n")
    package = put("package.json", '{\n  "name": "a",\n  "exports": 1.0\n}\n')
    assert commit()[0] == 0
    package.write_text('{\n  "name": "a",\n  "name": "b"\n}\n')
    status, output = commit()
    assert (status, "package.json:3:3: duplicate-key" in output) == (1, True), output


def test_a_monorepo_is_fixed_by_each_files_own_configuration(use_hooks, put, cli, monkeypatch):
    use_hooks("id: jcs-fix", files=None)
    put(".jcs-check.toml", 'profile = "distribution"')
    put("web/.jcs-check.toml", "indent = 2")
    paths = [put("a.json", '[ "<"]'), put("web/a.json", '[ "<"]')]
    assert (commit()[0], commit()[0]) == (1, 0)
    assert [path.read_bytes() for path in paths] == [b'["\\u003c"]', b'[\n  "<"\n]\n']
    monkeypatch.chdir("web")
    assert cli(".").status == 0


def test_the_lines_hook_takes_logs_alone_and_can_fix(use_hooks, put):
    log, other = put("a.jsonl", '{"b":1,"a":2}\n[]\n'), put("b.json", "[\n]")
    use_hooks("id: jcs-check-lines", files=None)
    status, output = commit()
    assert (status, "a.jsonl:1:8: key-order" in output) == (1, True), output
    use_hooks("id: jcs-check-lines, args: [--fix]", files=None)
    assert (commit()[0], commit()[0]) == (1, 0)
    assert (log.read_bytes(), other.read_bytes()) == (b'{"a":2,"b":1}\n[]\n', b"[\n]")


@posix_only
def test_a_contributor_in_a_subfolder_pastes_the_command_and_commits(use_hooks, put, monkeypatch):
    readme = (PROJECT / "README.md").read_text("utf-8")
    put(".jcs-check.toml", readme.split("```toml\n")[1].split("```")[0])
    use_hooks("id: jcs-check", files=None)
    names = [f"manifests/{number}.json" for number in range(19)] + ["manifests/a b.json"]
    manifests = [put(name, '{"b":1.0,"a":2}').absolute() for name in names]
    put("package.json", '{"b": 1.0, "a": 2}'), put("web/tsconfig.json", "// why\n{}")
    git("add", ".")
    unstaged = put("manifests/draft.json", "[ ]").absolute()
    monkeypatch.chdir("web")
    folders = os.get_exec_path()
    without_ours = [each for each in folders if not shutil.which("jcs-check", path=each)]
    monkeypatch.setenv("PATH", os.pathsep.join(without_ours))

    blocked = git("commit", "-m", "Change", check=False)
    *before, proposed = blocked.stderr.decode().strip().splitlines()
    assert (blocked.returncode, "git add" in before[-1]) == (1, True), blocked.stderr
    subprocess.run(proposed, shell=True, check=True, capture_output=True)
    changed = git("diff", "--name-only").stdout.decode().splitlines()
    assert (sorted(changed), unstaged.read_text()) == (sorted(names), "[ ]")
    assert {path.read_text() for path in manifests} == {'{\n  "a": 2,\n  "b": 1\n}\n'}
    git("add", *manifests)
    assert git("commit", "-m", "Change", check=False).returncode == 0
