"""Access lists and attributes, on Windows itself."""

import ctypes
import os
import stat
import sys

import pytest

from jcs_check.storage.private_file import create_private

if sys.platform != "win32":
    pytest.skip("needs Windows", allow_module_level=True)

from jcs_check.storage import windows_files

DACL = 4
EVERYONE = ";WD)"


def access_list(path):
    text = ctypes.c_wchar_p()
    convert = ctypes.windll.advapi32.ConvertSecurityDescriptorToStringSecurityDescriptorW
    assert convert(windows_files.read_security(str(path), DACL), 1, DACL, ctypes.byref(text), None)
    return text.value


def set_access_list(path, text):
    text = text.replace("USER", windows_files.current_user())
    windows_files.write_security(str(path), DACL, windows_files.parse_security(text))


def test_a_private_file_is_closed_to_those_who_may_read_its_folder(put):
    set_access_list(".", "D:P(A;OICI;FA;;;USER)(A;OICI;FR;;;WD)")
    os.close(create_private("key"))
    assert EVERYONE in access_list(put("plain", ""))
    assert EVERYONE not in access_list("key")


@pytest.mark.parametrize("text", ["D:P(A;;FA;;;USER)", "D:P(A;;FA;;;USER)(A;;FA;;;WD)", None])
def test_a_fix_keeps_the_access_list(cli, put, text):
    path = put("a.json", "1.0")
    if text:
        set_access_list(path, text)
    before = access_list(path)
    assert cli("--fix", path).status == 0
    assert (path.read_bytes(), access_list(path)) == (b"1", before)


@pytest.mark.parametrize("attributes", [0, stat.FILE_ATTRIBUTE_HIDDEN, stat.FILE_ATTRIBUTE_SYSTEM])
def test_a_fix_keeps_the_attributes(cli, put, attributes):
    path = put("a.json", "1.0")
    attributes |= stat.FILE_ATTRIBUTE_ARCHIVE
    assert ctypes.windll.kernel32.SetFileAttributesW(str(path), attributes)
    assert cli("--fix", path).status == 0
    assert (path.read_bytes(), path.stat().st_file_attributes) == (b"1", attributes)


def test_a_file_that_another_program_holds_open_is_left_as_it_is(cli, put):
    path = put("a.json", "1.0")
    with path.open("rb"):
        result = cli("--fix", path)
    assert (result.status, path.read_bytes(), os.listdir()) == (2, b"1.0", ["a.json"])


def test_a_file_whose_access_list_forbids_writing_is_refused(cli, put):
    path = put("a.json", "1.0")
    set_access_list(path, "D:P(A;;FR;;;USER)")
    result = cli("--fix", path)
    assert (result.status, path.read_bytes(), os.listdir()) == (2, b"1.0", ["a.json"])


def test_so_is_one_that_only_windows_knows_to_be_closed_to_the_user(cli, put, monkeypatch):
    monkeypatch.setattr(windows_files, "denies_replacing", lambda _: True)
    path = put("a.json", "1.0")
    assert (b"access list" in cli("--fix", path).err, path.read_bytes()) == (True, b"1.0")
