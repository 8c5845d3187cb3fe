"""What each file gets from the command line and the configurations around it."""

import os

import pytest
from support import posix_only

from jcs_check.cli.process import UsageError
from jcs_check.cli.project.files import find_files
from jcs_check.cli.project.setting_names import PART_KEYS
from jcs_check.cli.project.settings import Settings


def excludes(settings, path):
    return not find_files([path], settings, skips_named=True).paths


@pytest.mark.parametrize("order", [1, -1])
def test_files_share_options_only_if_everything_agrees(put, order):
    put(
        ".jcs-check.toml",
        '[[overrides]]\nfiles = "deep.json"\nmax-depth = 5\n'
        '[[overrides]]\nfiles = "part.json"\nomit = "/x"',
    )
    put("sub/.jcs-check.toml", 'max-depth = 6\n[[overrides]]\nfiles = "b.json"\nmax-depth = 7')
    expected = [
        ("a.json", False, 1000, False),
        ("a.jsonl", True, 1000, False),
        ("a.NDJSON", True, 1000, False),
        ("deep.json", False, 5, False),
        ("sub/a.json", False, 6, False),
        ("sub/b.json", False, 7, False),
        ("sub/part.json", False, 6, True),
    ]
    settings = Settings({})
    for path, *values in expected[::order]:
        _, options = settings.for_file(path)
        assert [options.lines, options.max_depth, bool(options.omit)] == values, path


def test_a_later_override_wins(put):
    put(
        ".jcs-check.toml", "".join(f'[[overrides]]\nfiles = "*"\nmax-depth = {n}\n' for n in (1, 2))
    )
    assert Settings({}).for_file("a.json")[1].max_depth == 2


@pytest.mark.parametrize("by_name", [True, False])
def test_every_configuration_on_the_way_to_a_file_excludes(cli, put, by_name):
    put("a/.jcs-check.toml", 'exclude = ["b/", "x.json"]')
    put("a/b/c/.jcs-check.toml", "never read, so it need not be TOML")
    put("a/d/.jcs-check.toml", "")
    paths = [put(name, "1.0") for name in ("a/b/c/f.json", "a/d/x.json", "a/d/y.json")]
    assert cli("--fix", *(paths if by_name else ["."])).status == 0
    assert [path.read_bytes() for path in paths] == [b"1.0", b"1.0", b"1"]


@pytest.mark.parametrize(
    ("working", "path", "is_excluded"),
    [
        ("a/c", "../b/f.json", True),  # the way leads through a/
        ("a/b", "f.json", False),  # a/ is not on the way, and not the nearest
        ("a/c/d", "../e/f.json", True),  # a/ is the nearest
    ],
)
def test_the_way_starts_at_the_folder_that_holds_both(put, monkeypatch, working, path, is_excluded):
    put("a/.jcs-check.toml", 'exclude = ["f.json"]')
    put("a/b/.jcs-check.toml", "")
    monkeypatch.chdir(put(f"{working}/.jcs-check.toml", "").parent)
    assert excludes(Settings({}), path) == is_excluded


@posix_only
@pytest.mark.parametrize("place", ["--exclude", "root", "nested"])
@pytest.mark.parametrize(
    ("target", "path"),
    [
        ("lib/vendor/a.json", "link"),
        ("lib/vendor", "link"),
        ("lib/vendor", "link/a.json"),
        ("lib", "link"),
        ("lib", "link/vendor/a.json"),
        ("lib/vendor/deep", "link/../a.json"),
    ],
)
def test_an_excluded_file_is_not_rewritten_through_a_link(cli, put, place, target, path):
    file = put("lib/vendor/a.json", "1.0")
    os.mkdir("lib/vendor/deep")
    os.symlink(target, "link")
    options = ["--exclude", "/lib/vendor"] if place == "--exclude" else []
    if place == "root":
        put(".jcs-check.toml", 'exclude = "/lib/vendor"')
    elif place == "nested":
        put("lib/.jcs-check.toml", 'exclude = "/vendor"')
    assert (cli("--fix", *options, path).status, file.read_bytes()) == (0, b"1.0")
    assert (cli("--fix", "--no-config", path).status, file.read_bytes()) == (0, b"1")


@posix_only
@pytest.mark.parametrize(
    ("glob", "target"), [("vendor", "other/vendor/a.json"), ("a.json", "far/a.json"), ("link", "a")]
)
def test_exclude_covers_a_link_and_its_target_outside_the_working_directory(
    put, monkeypatch, glob, target
):
    os.mkdir("other")
    os.symlink(put(target, "1").absolute(), "other/link")
    monkeypatch.chdir(put("here/x", "").parent)
    assert excludes(Settings({"exclude": [glob]}), "../other/link")


def test_standard_input_is_excluded_only_by_its_name():
    assert not excludes(Settings({"exclude": ["*"]}), "-")
    assert excludes(Settings({"exclude": ["*.json"], "stdin_filename": "a.json"}), "-")


def test_a_file_need_not_exist_nor_its_folder(put):
    put(".jcs-check.toml", 'exclude = "gone/x.json"\n[[overrides]]\nfiles = "gone/"\nrepair = true')
    settings = Settings({})
    assert (excludes(settings, "gone/x.json"), excludes(settings, "gone/y.json")) == (True, False)
    assert settings.for_file("gone/deep/y.json")[1].repair


def test_unordered_comes_from_the_command_line_or_the_nearest_configuration(put):
    put(
        ".jcs-check.toml",
        'unordered = "all"\n[[overrides]]\nfiles = "b*"\nunordered = ["", "/*/x"]',
    )
    put("sub/.jcs-check.toml", "")
    found = [
        Settings({}).array_option("unordered", name) for name in ("a.json", "b.json", "sub/a.json")
    ]
    assert found == [["all"], ["", "/*/x"], []]
    assert Settings({"unordered": ["/y"]}).array_option("unordered", "b.json") == ["/y"]


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"unordered": ["tags"]}, "must start with /"),
        ({"jobs": -1}, "negative"),
        ({"max_depth": -1}, "negative"),
        ({"config": "x", "no_config": True}, "contradict"),
        ({"ignore": ["duplicate-key"]}, "is an error"),
    ],
)
def test_a_bad_command_line_is_refused_before_any_file(given, says):
    with pytest.raises(UsageError, match=says):
        Settings(given)


def test_a_configured_omit_or_select_is_known_as_such(put):
    put(".jcs-check.toml", 'omit = "/x"\n[[overrides]]\nfiles = "b*"\nselect = "/y"\nomit = []')
    assert Settings({}).configured_parts("a.json") == ["omit"]
    assert Settings({}).configured_parts("b.json") == ["select"]
    assert Settings({"omit": ["/z"]}).configured_parts("a.json") == []
    assert Settings({}, ignored=PART_KEYS).configured_parts("a.json") == []
    assert Settings({}).home.path == ".jcs-check.toml"


def test_what_the_user_chose_is_told_from_a_default(put):
    put("sub/.jcs-check.toml", "max-findings = 20")
    settings = Settings({})
    settings.for_file("a.json")
    assert (settings.max_findings_is_given, settings.named_field) == (False, None)
    settings.for_file("sub/a.json")
    settings.for_file("a.jsonl")
    assert settings.max_findings_is_given
    assert list(map(settings.config_path_for, ["a", "sub/a"])) == [None, "sub/.jcs-check.toml"]
    put(".jcs-check.toml", 'field = "sig"\nverbose = true')
    assert (Settings({}).named_field, Settings({}).verbose) == ("sig", True)
    assert Settings({"field": "own"}).named_field == "own"


def test_an_error_ignored_in_one_folder_is_dropped_by_lint_alone(cli, put):
    put(".jcs-check.toml", '[[overrides]]\nfiles = "schemas/"\nignore = ["number-precision"]')
    inside, outside = (put(name, "999999999999999999") for name in ("schemas/a.json", "a.json"))
    assert (cli("--lint", inside).status, cli("--lint", outside).status) == (0, 1)
    for mode in ([], ["--fix"], ["--print"], ["--digest"]):
        assert cli(*mode, inside).status == 1


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("pyproject.toml", "[tool.jcs_check]\nindent = 2", "[tool.jcs_check] is not read"),
        ("pyproject.toml", "[[tool.JCSCheck.overrides]]", "[tool.JCSCheck] is not read"),
        ("pyproject.toml", "[jcs-check]", "[jcs-check] is not read"),
        ("pyproject.toml", "[tool.jcs-check]\n[tool.jcs_check]", "[tool.jcs_check] is not read"),
        ("pyproject.toml", "[tool.jcs-check]\n[[overrides]]", "[[tool.jcs-check.overrides]]"),
        (".jcs-check.toml", "indent = 2\n[tool.jcs-check]", "top-level indent is not read"),
        (".jcs-check.toml", r"exclude = 'gen\*.json'", "forward slashes"),
        (".jcs-check.toml", "include = '[ab.json'", "seems mistyped"),
        (".jcs-check.toml", r"exclude = ['\[a\]', '# a', '', 'a\\b']", None),
        ("pyproject.toml", "[tool.isort]\nknown = ['jcs_check']", None),
        ("pyproject.toml", "jcs_check, in another tool's broken file", None),
    ],
)
def test_what_seems_meant_for_us_but_does_nothing_gets_a_note(put, name, text, says):
    put(name, text)
    settings = Settings({})
    settings.for_file("sub/a.json")
    assert [note.startswith(name) and says in note for note in settings.notes] == [True] * bool(
        says
    )


def test_omit_in_a_nearer_configuration_does_not_apply(put):
    put("sub/.jcs-check.toml", 'omit = "/x"')
    assert Settings({}).for_file("sub/a.json")[1].omit == ()


def test_json_lines_pass_over_a_configured_indent_and_refuse_a_given_one(put):
    put(".jcs-check.toml", "indent = 2")
    assert not Settings({}).for_file("a.jsonl")[1].indent
    with pytest.raises(OSError, match="no indent"):
        Settings({"indent": 2}).for_file("a.jsonl")


def test_with_lines_a_folder_is_searched_for_json_lines(cli, put):
    paths = [put(name, "1.0") for name in ("a.json", "a.jsonl")]
    cli("--fix", "--lines", ".")
    assert [path.read_bytes() for path in paths] == [b"1.0", b"1"]


@posix_only
def test_a_file_behind_a_linked_folder_takes_the_configuration_over_its_real_place(put):
    put("lib/.jcs-check.toml", "repair = true")
    os.symlink(put("lib/data/a.json", "1").parent, "link")
    assert Settings({}).for_file("link/a.json")[1].repair


@posix_only
def test_dots_after_a_link_lead_above_its_target(put, monkeypatch):
    os.symlink(put("far/deep/x", "").parent, "folder")
    os.symlink("a.json", "far/link.json")
    monkeypatch.chdir(put("here/x", "").parent)
    assert excludes(Settings({"exclude": ["/a.json"]}), "../folder/../link.json")


@posix_only
def test_a_configuration_that_is_a_broken_link_is_an_error():
    os.symlink("gone", ".jcs-check.toml")
    with pytest.raises(UsageError, match="No such file"):
        Settings({})
