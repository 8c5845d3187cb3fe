"""A glob means what the person who typed it meant."""

import json
import os
import sys
from pathlib import Path

import pytest
from support import posix_only

from jcs_check.cli import paths, process
from jcs_check.cli.project.braces import expand_braces
from jcs_check.cli.project.user_globs import UserGlobs

FILES = ["a.json", "api/v1.json", "gen/a.json", "src/gen/b.json", "{api,gen}/c.json"]
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


@pytest.fixture
def project(put, monkeypatch):
    """A working directory whose own name would be a glob, with files that all have a finding."""
    for name in FILES:
        put(f"my [x] {{a,b}}/{name}", "1.0")
    monkeypatch.chdir("my [x] {a,b}")
    return Path.cwd().as_posix()


def checked(cli, *arguments):
    findings = json.loads(cli("--format=json", *arguments).out)
    return sorted({finding["path"].replace("\\", "/") for finding in findings})


def matched_as(use, globs, cli, put):
    """The files that the globs match in one of the places that take them."""
    named = FILES if use.endswith("named") else ["."]
    options = []
    if use.startswith("--"):
        options = [part for glob in globs for part in (use.split()[0], glob)]
    elif use == "files":  # only under this override is a final newline right
        put(".jcs-check.toml", f"[[overrides]]\nindent = 1\nfiles = {json.dumps(globs)}")
        for name in FILES:
            put(name, "1\n")
    else:
        put(".jcs-check.toml", f"{use} = {json.dumps(globs)}")
    found = checked(cli, *options, *named)
    if use.endswith("include"):
        return [name for name in FILES if name in found]
    return [name for name in FILES if name not in found]


@pytest.mark.parametrize(
    "use", ["--exclude", "--exclude named", "--include", "exclude", "include", "files"]
)
@pytest.mark.parametrize(
    ("globs", "expected"),
    [
        (["gen"], ["gen/a.json", "src/gen/b.json"]),
        (["/gen"], ["gen/a.json"]),
        (["./gen"], ["gen/a.json"]),
        (["./gen/"], ["gen/a.json"]),
        (["./a.json/"], []),
        (["./api/*.json"], ["api/v1.json"]),
        ([".//src/./gen"], ["src/gen/b.json"]),
        (["api/../gen"], ["gen/a.json"]),
        (["."], FILES),
        (["./", "!./a.json"], FILES[1:]),
        (["../*/gen"], ["gen/a.json"]),
        (["HERE"], FILES),
        (["HERE/gen/"], ["gen/a.json"]),
        (["HERE/*.json"], ["a.json"]),
        (["HERE/**/gen"], ["gen/a.json", "src/gen/b.json"]),
        (["HERE/../gen"], []),
        (["a.json", "!HERE/a.json"], ["gen/a.json"]),
        (["HERE/gen/*", "!a.json"], []),
        (["{api,gen}/"], FILES[1:]),
        (["./{api,src/gen}/*.json"], ["api/v1.json", "src/gen/b.json"]),
        (["{v1,{b,c}}.json"], ["api/v1.json", "src/gen/b.json", "{api,gen}/c.json"]),
        (["{api,gen}/{c,d}.json"], ["{api,gen}/c.json"]),
        (["*.json", "!{a,b,c}.json"], ["api/v1.json"]),
        (["v1.json", "{!v1.json,b.json}"], ["api/v1.json", "src/gen/b.json"]),
        (["#{x,./gen}"], []),
        (["/"], []),
    ],
    ids=str,
)
def test_every_place_reads_a_glob_alike(cli, put, project, use, globs, expected):
    globs = [glob.replace("HERE", project) for glob in globs]
    assert matched_as(use, globs, cli, put) == expected


@pytest.mark.parametrize("glob", ["../other/gen", "HERE/../other/gen", "/gen", "./gen", "gen"])
def test_a_glob_reaches_a_folder_outside_the_working_directory(cli, put, project, glob):
    put("../other/gen/a.json", "1.0")
    put("../other/b.json", "1.0")
    glob = glob.replace("HERE", project)
    assert checked(cli, "--exclude", glob, "../other") == ["../other/b.json"]


@posix_only
def test_an_absolute_glob_may_go_through_a_link(cli, project):
    os.symlink(project, "../alias")
    assert checked(cli, "--include", f"{os.path.abspath('../alias')}/gen", ".") == ["gen/a.json"]


@pytest.mark.parametrize(
    "glob", ["/TOP", "/TOP/", "/TOP/*", "/TOP/**/*.json", "/*/*/*/", "/**/TOP"]
)
def test_a_glob_for_a_subfolder_does_not_swallow_a_project_below_that_name(cli, put, glob):
    put("a.json", "1.0")
    glob = glob.replace("TOP", Path.cwd().parts[1])
    assert checked(cli, "--exclude", glob, ".") == ["a.json"]


def test_nor_does_it_swallow_a_folder_beside_the_project(cli, put, project):
    put("../other/a.json", "1.0")
    assert checked(cli, "--exclude", f"/{Path.cwd().parts[1]}", "../other") == ["../other/a.json"]


@pytest.mark.parametrize("working", [".", "../elsewhere"])
def test_a_glob_that_names_something_as_it_is_is_not_also_absolute(cli, put, monkeypatch, working):
    monkeypatch.chdir(put("project/x", "").parent)
    inner = "/".join(Path.cwd().parts[1:])
    put("a.json", "1.0")
    put(f"{inner}/a.json", "1.0")
    monkeypatch.chdir(put(f"{working}/x", "").parent)
    assert checked(cli, "--exclude", f"/{inner}/a.json", "../project") == ["../project/a.json"]


def test_an_absolute_glob_works_in_and_beside_a_project_at_the_top_of_the_disk():
    top = Path(*Path.cwd().parts[:2])
    texts = [f"/{top.name}/*.json"]
    file = str(top / "a.json")
    for folder in (top, Path.cwd()):
        assert (
            UserGlobs(str(folder), texts, "", on_command_line=True)
            .for_excluding(file, str(top))
            .excluding(file)
        )


@pytest.mark.parametrize(
    ("glob", "expected"),
    [
        ("a{b,}c", ["abc", "ac", r"a\{b,\}c"]),
        ("{{a,b}", ["{a", "{b", r"{\{a,b\}"]),
        ("{{a}},b}", ["{{a}},b}"]),
        (r"\{a,b}", [r"\{a,b}"]),
        (r"{a\,b}", [r"{a\,b}"]),
        ("[{]a,b}", ["[{]a,b}"]),
    ],
)
def test_braces_expand_as_in_a_shell_and_stand_for_themselves(glob, expected):
    assert sorted(expand_braces(glob)) == sorted(expected)


@pytest.mark.parametrize(
    "glob",
    ["{a,b}" * 8, "{,}" * 5000, "{a," * 5000 + "}" * 5000, "{a,b}" * 5 + "c" * 9000],
    ids=["many", "empty", "deep", "long"],
)
def test_braces_that_stand_for_too_much_stop_the_run(cli, put, glob):
    path = put("a.json", "1.0")
    result = cli("--fix", "--exclude", glob, ".")
    assert (result.status, path.read_bytes()) == (2, b"1.0")
    assert b"too many globs" in result.err


@pytest.mark.parametrize("glob", ["!", "gen\\", "/a\0/b"])
def test_a_glob_that_cannot_be_read_is_exit_2(cli, put, glob):
    put(".jcs-check.toml", f"exclude = {json.dumps(glob)}")
    result = cli(".")
    assert (result.status, b"bad glob" in result.err) == (2, True)


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(process, "on_windows", lambda: True)


@pytest.mark.parametrize(
    ("glob", "expected"),
    [
        (r"gen\*.json", ["gen/a.json"]),
        (".\\gen\\", ["gen/a.json"]),
        (r"src\gen", ["src/gen/b.json"]),
        (r"ge\n", []),
        (r"\{api,gen\}", ["{api,gen}/c.json"]),
        (r"gen\[ab].json", ["gen/a.json"]),
        (r"\{api,gen}", FILES[1:3] + FILES[4:]),
        ("GEN", ["gen/a.json", "src/gen/b.json"]),
        ("[V]1.JSON", ["api/v1.json"]),
        ("[![:upper:]]*", ["{api,gen}/c.json"]),
    ],
)
def test_on_windows_a_backslash_separates_and_case_does_not_count(
    cli, put, project, windows, glob, expected
):
    assert matched_as("--exclude", [glob], cli, put) == expected


def test_on_windows_a_configuration_ignores_case_and_keeps_its_escapes(cli, put, windows):
    put(".jcs-check.toml", r"exclude = ['ÉTÉ/über.json', '\[a\].json']")
    for name in ("été/Über.json", "[a].json", "a.json"):
        put(name, "1.0")
    assert checked(cli, ".") == ["a.json"]


@windows_only
def test_an_absolute_windows_path_in_any_case_is_that_path(cli, put, project):
    glob = f"{project}/gen/*.json".replace("/", "\\").swapcase()
    assert matched_as("--exclude", [glob], cli, put) == ["gen/a.json"]


@posix_only
def test_elsewhere_case_counts(cli, put, project):
    assert matched_as("--exclude", ["GEN"], cli, put) == []


@pytest.fixture
def beside(put, monkeypatch):
    """A file in vendor/, seen from the working directory api/. Both lie in shared/."""
    file = put("common/vendor/deep/v.json", "[1.0]").absolute()
    monkeypatch.chdir(put("common/api/x", "").parent)
    return file


@pytest.mark.parametrize("place", ["--exclude", ".jcs-check.toml", "../ci/jcs.toml"])
@pytest.mark.parametrize("path", ["../vendor/deep/v.json", "../vendor", ".."])
@pytest.mark.parametrize(
    ("globs", "is_protected"),
    [
        (["vendor/"], True),
        (["**/vendor/**"], True),
        (["v.json"], True),
        (["../vendor"], True),
        (["common"], False),
        (["vendor", "!vendor"], False),
    ],
    ids=str,
)
def test_exclude_covers_the_way_to_an_outside_path(
    cli, put, beside, place, path, globs, is_protected
):
    options = [f"--exclude={glob}" for glob in globs]
    if place != "--exclude":
        put(place, f"exclude = {json.dumps(globs)}")
        options = ["--config", place] if "ci" in place else []
    assert cli("--fix", *options, path).status == 0
    assert beside.read_bytes() == (b"[1.0]" if is_protected else b"[1]")


@pytest.mark.parametrize("glob", ["common", "/vendor", "vendor/deep", "/v.json"])
def test_outside_a_configuration_its_anchored_globs_and_shared_folders_do_not_count(
    cli, put, beside, glob
):
    put(".jcs-check.toml", f'exclude = "{glob}"')
    assert checked(cli, "../..") == ["../../common/vendor/deep/v.json"]


def test_an_outside_file_with_its_own_configuration_goes_by_that(cli, put, beside):
    put(".jcs-check.toml", 'exclude = "v.json"')
    put("../vendor/.jcs-check.toml", "")
    assert cli(beside).status == 1


@posix_only
@pytest.mark.parametrize("use", ["--exclude", "--exclude named", "exclude", "files"])
@pytest.mark.parametrize("glob", ["./link/a.json", "link/*.json"])
def test_an_exclude_through_a_link_covers_the_real_file(cli, put, project, use, glob):
    os.symlink("gen", "link")
    assert matched_as(use, [glob], cli, put) == ([] if use == "files" else ["gen/a.json"])


@pytest.mark.parametrize(
    ("path", "usual"),
    [
        (r"\\?\C:\a", r"C:\a"),
        (r"\\.\C:\a", r"C:\a"),
        (r"\\?\UNC\h\s", r"\\h\s"),
        (r"\\h\s", r"\\h\s"),
    ],
)
def test_a_device_prefix_is_dropped(path, usual):
    assert paths.without_device_prefix(path) == usual


@windows_only
@pytest.mark.parametrize("glob", ["gen", "./gen/a.json"])
def test_a_path_with_a_device_prefix_is_excluded_too(cli, put, glob):
    path = put("gen/a.json", "[1.0]").absolute()
    assert cli("--fix", "--exclude", glob, rf"\\?\{path}").status == 0
    assert path.read_bytes() == b"[1.0]"
