"""A file may change while it is read. The result fits one version, or is exit 2 with that cause."""

import hashlib
import itertools
import json
import os
from pathlib import Path

import pytest
from support import posix_only, tuned

import jcs_check
from jcs_check.storage import replace, source

CHANGED = b"the file changed during the run"
RECORDS = [{"n": n, "hash": hashlib.sha256(b'{"n":%d}' % n).hexdigest()} for n in range(100, 106)]
LOG = "".join(json.dumps(record) + "\n" for record in RECORDS).encode()
ARRAY = json.dumps(RECORDS).encode()


def rewritten(path):
    path.write_bytes(path.read_bytes().replace(b'"n": 10', b'"n":0,"m": 1'))


def edited_in_place(path):
    path.write_bytes(path.read_bytes().replace(b'"n": 103', b'"n": 903'))


def cut_short(path):
    os.truncate(path, 100)


def appended(path):
    with path.open("ab") as file:
        file.write(b'{"n": 7}\n')


def replaced(path):
    path.with_name("new").write_bytes(b"[]")
    path.with_name("new").replace(path)


def results_with_a_change_before_each_read(cli, put, monkeypatch, name, line, change):
    """Yield the result of an undisturbed run, and then of one for each moment of the change."""
    tool, *arguments = line.split()
    read, reads_left = source._RegularFileSource.read, [0]

    def disturbed(*arguments):
        reads_left[0] -= 1
        if reads_left[0] == 0:
            change(path)
        return read(*arguments)

    monkeypatch.setattr(source._RegularFileSource, "read", disturbed)
    put("other.json", "[]")
    for moment in itertools.count():
        path = put(name, LOG if name.endswith("l") else ARRAY)
        os.utime(path, (0, 0))  # a clock's tick may be longer than the whole run
        reads_left[0] = moment
        with tuned(200):
            result = cli(*arguments, name, tool=tool)
        if reads_left[0] > 0:
            assert moment > 3
            return
        yield result


@pytest.mark.parametrize("change", [rewritten, edited_in_place, cut_short, appended])
@pytest.mark.parametrize(
    ("name", "line"),
    [
        *(("a.json", f"check {mode}") for mode in ("", "--diff", "--patch", "--digest")),
        *(("a.jsonl", f"check {mode}") for mode in ("--lint", "--patch", "--print")),
        ("a.json", "verify --records= --hash-at /hash"),
        ("a.jsonl", "verify --hash-at /hash"),
        ("a.json", "diff other.json"),
    ],
)
def test_a_change_is_exit_2_but_a_log_may_grow(cli, put, monkeypatch, name, line, change):
    undisturbed, *others = results_with_a_change_before_each_read(
        cli, put, monkeypatch, name, line, change
    )
    for result in others:
        if change is appended and name == "a.jsonl":
            assert result == undisturbed
        else:
            assert (result.status, b"%b: %b" % (name.encode(), CHANGED) in result.err) == (2, True)


def renamed(path):
    path.replace("rotated")


@posix_only
@pytest.mark.parametrize("change", [replaced, renamed])
def test_a_file_that_loses_its_name_is_read_as_it_was(cli, put, monkeypatch, change):
    undisturbed, *others = results_with_a_change_before_each_read(
        cli, put, monkeypatch, "a.json", "check --digest", change
    )
    assert set(others) == {undisturbed}


@posix_only
def test_a_change_is_noticed_though_the_mtime_is_set_back(put):
    path = put("a.json", ARRAY)
    before = path.stat()
    with tuned(200), source.open_path("a.json") as opened:
        edited_in_place(path)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        while path.stat().st_ctime_ns == before.st_ctime_ns:
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        with pytest.raises(source.ChangedWhileRead):
            opened.read(0, 1)


def test_a_fix_keeps_a_record_that_is_appended_meanwhile(cli, put, monkeypatch):
    results = results_with_a_change_before_each_read(
        cli, put, monkeypatch, "a.jsonl", "check --fix", appended
    )
    assert next(results).status == 0
    for result in results:
        with open("a.jsonl", "rb") as log:
            assert (result.status, log.read()) == (2, LOG + b'{"n": 7}\n')


def test_a_file_that_is_deleted_during_a_fix_is_not_called_read_only(cli, put, monkeypatch):
    update = replace.RewriteTarget.update
    path = put("a.json", "1.0")
    monkeypatch.setattr(replace.RewriteTarget, "update", lambda *a: path.unlink() or update(*a))
    result = cli("--fix", path)
    assert (result.status, CHANGED in result.err, path.exists()) == (2, True, False)


@posix_only
def test_a_pipe_that_takes_the_name_during_a_fix_is_not_opened(cli, put, monkeypatch):
    def update(*arguments, real=replace.RewriteTarget.update):
        path.unlink()
        os.mkfifo(path)
        return real(*arguments)

    path = put("a.json", "1.0")
    monkeypatch.setattr(replace.RewriteTarget, "update", update)
    monkeypatch.setattr(replace, "open_path", pytest.fail)  # which would hang
    result = cli("--fix", path)
    assert (result.status, CHANGED in result.err, os.listdir()) == (2, True, ["a.json"])


@pytest.mark.parametrize("change", [rewritten, cut_short, appended])
@pytest.mark.parametrize("sides", ["a.json b.json c.json", "b.json a.json c.json"])
def test_a_merge_names_the_side_that_changed_and_stores_nothing(
    cli, put, monkeypatch, sides, change
):
    def merge(*_, tool):
        put("b.json", ARRAY), put("c.json", ARRAY.replace(b"105", b"77777"))
        return cli(*sides.split(), tool=tool)

    results = results_with_a_change_before_each_read(
        merge, put, monkeypatch, "a.json", "merge", change
    )
    said = b"a.json: %b; their changes are NOT in the file" % CHANGED
    endings = set()
    for result in results:
        is_said = said in result.err.replace(b"not rewritten: ", b"")
        endings.add((result.status, is_said, b"77777" in Path(sides.split()[1]).read_bytes()))
    # It merges if nothing changes, or only a base that has been read to its end.
    assert endings == {(0, False, True), (2, True, False)}


@posix_only
def test_a_file_that_is_deleted_gets_no_patch(cli, put, monkeypatch):
    _, *others = results_with_a_change_before_each_read(
        cli, put, monkeypatch, "a.json", "check --patch", os.unlink
    )
    assert (others[0].status, CHANGED in others[0].err) == (2, True)


def test_an_open_file_is_read_with_what_is_still_in_its_buffer():
    with open("a.json", "w+b") as file:
        file.write(b"[1.0]")
        file.seek(0)
        assert jcs_check.canonicalize(file) == b"[1]"


@pytest.mark.skipif(not os.path.exists("/proc/sys/kernel/pid_max"), reason="needs /proc")
def test_a_file_that_claims_to_be_empty_is_read(cli):
    assert cli("--print", "/proc/sys/kernel/pid_max").out.isdigit()
