"""Whatever happens, the path holds the old bytes or the new ones."""

import errno
import os
import signal
import struct
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import posix_only, spy

from jcs_check.storage import replace
from jcs_check.storage.replace import RewriteTarget
from jcs_check.storage.source import open_path

OLD, NEW = b'{"b":1, "a":2}', b'{"a":2,"b":1}'


@pytest.fixture
def path(put):
    return put("dir/a.json", OLD)


def assert_refused(result, says, content=OLD):
    assert result.status == 2
    assert says in result.err
    assert Path("dir/a.json").read_bytes() == content
    assert os.listdir("dir") == ["a.json"]


def test_a_canonical_file_is_not_touched_even_if_read_only(cli, put):
    path = put("a.json", NEW)
    path.chmod(0o444)
    before = path.stat()
    assert cli("--fix", path) == (0, b"", b"")
    assert (path.stat().st_mtime_ns, path.stat().st_ino) == (before.st_mtime_ns, before.st_ino)


@posix_only
def test_mode_and_owner_are_kept(cli, path):
    if os.geteuid() == 0:
        os.chown(path, 1234, 4321)
    path.chmod(0o2751)
    before = path.stat()
    assert cli("--fix", path).status == 0
    after = path.stat()
    assert (after.st_mode, after.st_uid, after.st_gid) == (
        before.st_mode,
        before.st_uid,
        before.st_gid,
    )
    assert path.read_bytes() == NEW


def test_extended_attributes_are_kept(cli, path):
    try:
        os.setxattr(path, "user.origin", b"here")
    except (AttributeError, OSError):
        pytest.skip("no extended attributes here")
    cli("--fix", path)
    assert (path.read_bytes(), os.getxattr(path, "user.origin")) == (NEW, b"here")


@posix_only
def test_a_symbolic_link_is_followed_and_stays_a_link(cli, path):
    os.symlink(path, "link.json")
    assert cli("--fix", "link.json").status == 0
    assert (os.path.islink("link.json"), path.read_bytes()) == (True, NEW)


def test_a_system_without_posix_calls_can_rewrite(cli, path, monkeypatch):
    for name in ("fchown", "fchmod", "listxattr"):
        monkeypatch.delattr(os, name, raising=False)
    assert (cli("--fix", path).status, path.read_bytes()) == (0, NEW)


def test_the_data_is_on_disk_before_the_rename(cli, path, monkeypatch):
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_size, path.read_bytes()))
    )
    cli("--fix", path)
    assert seen[0] == (len(NEW), OLD)


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_full_disk_loses_nothing(cli, path, monkeypatch, call):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, call, full)
    assert_refused(cli("--fix", path), b"No space left")


def run_with(setup):
    program = (
        f"import os, sys; from jcs_check.cli.main import check as main; {setup}; sys.exit(main())"
    )
    return subprocess.run(
        [sys.executable, "-B", "-c", program, "--fix", "dir"], capture_output=True
    )


@posix_only
def test_a_write_that_the_system_cuts_off_loses_nothing(path):
    result = run_with("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5, 5))")
    assert (result.returncode, path.read_bytes(), os.listdir("dir")) == (2, OLD, ["a.json"])
    assert b"File too large" in result.stderr


def test_a_read_only_file_is_refused(cli, path):
    path.chmod(0o444)
    assert_refused(cli("--fix", path), b"the file is read-only")


@posix_only
def test_a_read_only_folder_is_refused(cli, path):
    path.parent.chmod(0o555)
    result = cli("--fix", path)
    path.parent.chmod(0o755)
    assert_refused(result, b"folder is read-only")


def test_a_file_with_other_hard_links_is_refused(cli, path):
    os.link(path, "other")
    assert_refused(cli("--fix", path), b"hard links")


@posix_only
def test_only_a_regular_file_is_rewritten(cli):
    os.mkfifo("pipe.json")
    result = cli("--fix", "pipe.json")
    assert result.status == 2
    assert b"not a regular file" in result.err


@pytest.mark.parametrize("edit", [b'{"b":7, "a":2}', b"[]"])
@pytest.mark.parametrize("by_rename", [False, True])
def test_a_change_during_the_run_is_kept(cli, path, put, monkeypatch, edit, by_rename):
    monkeypatch.setattr(
        os, "fsync", lambda _: put("new" if by_rename else path, edit).replace(path)
    )
    assert_refused(cli("--fix", path), b"changed during the run", edit)


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_cleans_up_quietly(path, name):
    number = getattr(signal, name)
    setup = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    result = run_with(f"{setup}; os.fsync = lambda _: signal.raise_signal({number})")
    assert (result.returncode, result.stderr) == (128 + number, b"")
    assert (path.read_bytes(), os.listdir("dir")) == (OLD, ["a.json"])


@posix_only
def test_what_a_killed_run_leaves_is_not_taken_for_json(cli, path):
    run_with("os.fsync = lambda _: os.kill(os.getpid(), 9)")
    assert (path.read_bytes(), len(os.listdir("dir"))) == (OLD, 2)
    assert cli("--digest", "dir").out.count(b"\n") == 1


def rewrite(path, target=None):
    target = target or RewriteTarget(str(path))
    with open_path(str(path)) as source:
        target.update(source, lambda: [NEW])


@pytest.mark.parametrize("field", ["st_dev", "st_ino", "st_size", "st_mtime_ns", "st_ctime_ns"])
def test_any_one_sign_of_a_change_stops_the_rewrite(path, monkeypatch, field):
    status = path.stat()
    earlier = {name: getattr(status, name) for name in dir(status) if name.startswith("st_")}
    earlier[field] += 1
    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", lambda _: SimpleNamespace(**earlier))
        target = RewriteTarget(str(path))
    with pytest.raises(OSError, match="changed during the run"):
        rewrite(path, target)
    assert path.read_bytes() == OLD


def test_an_edit_within_one_tick_of_the_clock_is_kept(cli, path, monkeypatch):
    monkeypatch.setattr(replace, "_identity", lambda _: ())
    monkeypatch.setattr(os, "fsync", lambda _: path.write_bytes(b'{"b":7, "a":2}'))
    assert_refused(cli("--fix", path), b"changed during the run", b'{"b":7, "a":2}')


def test_a_file_that_is_removed_during_the_run_stays_removed(cli, path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: path.unlink())
    assert b"changed during the run" in cli("--fix", path).err
    assert os.listdir("dir") == []


@posix_only
def test_a_link_that_is_pointed_elsewhere_during_the_run_stops_it(cli, path, put, monkeypatch):
    os.symlink(path, "link.json")
    os.symlink(put("other.json", OLD), "new")
    monkeypatch.setattr(os, "fsync", lambda _: os.rename("new", "link.json"))
    assert_refused(cli("--fix", "link.json"), b"changed during the run")


def test_a_large_file_is_closed_before_it_is_replaced(put, monkeypatch):
    path = str(put("a.json", OLD + b" " * 100_000))
    target = RewriteTarget(path)
    with open_path(path) as source:
        closings, seen = spy(monkeypatch, source, "close"), []
        monkeypatch.setattr(os, "replace", lambda *_: seen.append(len(closings)))
        target.update(source, lambda: [NEW])
    assert seen == [1]


@posix_only
def test_the_new_bytes_are_private_until_they_have_the_files_mode(path):
    modes = []

    def content():
        modes.extend(file.stat().st_mode & 0o777 for file in Path("dir").glob(".jcs-check-*"))
        yield NEW

    with open_path(str(path)) as source:
        RewriteTarget(str(path)).update(source, content)
    assert modes == [0o600]


@posix_only
def test_the_folder_is_flushed_after_the_rename(path, monkeypatch):
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_ino, path.read_bytes()))
    )
    rewrite(path)
    assert seen[-1] == (path.parent.stat().st_ino, NEW)


def test_a_file_that_only_others_may_write_is_refused(cli, path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert_refused(cli("--fix", path), b"the file is read-only")


@pytest.mark.parametrize("call", ["fchown", "fchmod"])
def test_metadata_that_cannot_be_set_does_not_stop_the_rewrite(cli, path, monkeypatch, call):
    def forbidden(*_):
        raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))

    monkeypatch.setattr(os, call, forbidden, raising=False)
    assert (cli("--fix", path).status, path.read_bytes()) == (0, NEW)


def test_a_folders_default_access_list_is_not_added(path):
    # Linux's form: a version, then the kind, permissions and id of each entry. One is user 1234.
    entries = [(1, 6, -1), (2, 6, 1234), (4, 4, -1), (16, 6, -1), (32, 4, -1)]
    default = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr("dir", "system.posix_acl_default", default)
    except (AttributeError, OSError):
        pytest.skip("no POSIX access lists here")
    rewrite(path)
    assert "system.posix_acl_access" not in os.listxattr(path)
