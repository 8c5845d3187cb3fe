"""Creates files with a given access list and attributes, which Python's `os` cannot on Windows.

An access list travels in a "security descriptor", here always the self-contained bytes of one.
`ReplaceFileW` would carry all this over by itself, but it takes several steps, and a failure
between them leaves no file at the path.
"""

import ctypes
import errno
import msvcrt
import os
import stat
import sys
from contextlib import suppress
from ctypes import byref, wintypes
from typing import NoReturn

assert sys.platform == "win32"  # so that type checkers pass over the rest elsewhere

_kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
_advapi32 = ctypes.WinDLL("advapi32", use_last_error=True)
_kernel32.CreateFileW.restype = wintypes.HANDLE

# The names are those of the Windows headers.
_GENERIC_WRITE, _DELETE = 0x40000000, 0x10000
_FILE_WRITE_DATA, _FILE_READ_ATTRIBUTES = 0x2, 0x80
_FILE_SHARE_ALL = 0x7
_CREATE_NEW, _OPEN_EXISTING = 1, 3
_FILE_FLAG_OPEN_REPARSE_POINT = 0x200000
_INVALID_HANDLE_VALUE = wintypes.HANDLE(-1).value
_CURRENT_PROCESS_TOKEN = wintypes.HANDLE(-4)
_TOKEN_USER = 1
_SDDL_REVISION_1 = 1
_OWNER, _GROUP, _DACL = 0x1, 0x2, 0x4  # the parts of a security descriptor
_SE_DACL_AUTO_INHERIT_REQ, _SE_DACL_AUTO_INHERITED = 0x100, 0x400
_ERROR_INVALID_FUNCTION, _ERROR_ACCESS_DENIED, _ERROR_NOT_SUPPORTED = 1, 5, 50

_KEPT_ATTRIBUTES = (
    stat.FILE_ATTRIBUTE_HIDDEN
    | stat.FILE_ATTRIBUTE_SYSTEM
    | stat.FILE_ATTRIBUTE_ENCRYPTED
    | stat.FILE_ATTRIBUTE_NOT_CONTENT_INDEXED
    | stat.FILE_ATTRIBUTE_TEMPORARY
)
# An access list has at most 64 KiB, and the owner and the group are short.
_LARGEST_DESCRIPTOR = 65 << 10


class _SecurityAttributes(ctypes.Structure):
    """SECURITY_ATTRIBUTES, which hands a security descriptor to `CreateFileW`."""

    _fields_ = (
        ("size", wintypes.DWORD),
        ("descriptor", ctypes.c_char_p),
        ("inherits_handle", wintypes.BOOL),
    )


def create_private(path: str) -> int:
    """Create a file that only the user can open, and return a file descriptor to write to."""
    # Protected from the folder's entries (P), and allowing (A) full access (FA) to one user.
    security = parse_security(f"D:P(A;;FA;;;{current_user()})")
    return _create(path, security, stat.FILE_ATTRIBUTE_NORMAL)


def create_like(path: str, model: str) -> int:
    """Create a file with the access list and attributes of `model`, and its owner if allowed.

    Returns a file descriptor to write to.
    """
    attributes = os.stat(model).st_file_attributes & _KEPT_ATTRIBUTES
    attributes |= stat.FILE_ATTRIBUTE_ARCHIVE  # which tells backup programs that it has changed
    descriptor = _create(path, read_security(model, _DACL), attributes)
    # Creating may have added entries from the folder's list, and does not take every attribute.
    _kernel32.SetFileAttributesW(path, attributes)
    for part in (_DACL, _GROUP, _OWNER):
        with suppress(OSError):
            if security := read_security(model, part):
                write_security(path, part, security)
    return descriptor


def denies_replacing(path: str) -> bool:
    """Return whether a file's access list forbids the user to write to it or to delete it."""
    access = _FILE_WRITE_DATA | _DELETE
    handle = _kernel32.CreateFileW(path, access, _FILE_SHARE_ALL, None, _OPEN_EXISTING, 0, None)
    if handle == _INVALID_HANDLE_VALUE:
        return ctypes.get_last_error() == _ERROR_ACCESS_DENIED
    _kernel32.CloseHandle(wintypes.HANDLE(handle))
    return False


def _create(path: str, security: bytes | None, attributes: int) -> int:
    """Create a new file and return a file descriptor. Raises FileExistsError if there is one."""
    if "\0" in path:  # Windows would take the name to end there
        raise OSError(errno.EINVAL, "the name holds a NUL character", path)
    holder = _SecurityAttributes(ctypes.sizeof(_SecurityAttributes), security, False)
    access = _GENERIC_WRITE | _FILE_READ_ATTRIBUTES
    flags = attributes | _FILE_FLAG_OPEN_REPARSE_POINT  # so that a link is not followed
    handle = _kernel32.CreateFileW(path, access, 0, byref(holder), _CREATE_NEW, flags, None)
    if handle == _INVALID_HANDLE_VALUE:
        _raise_last_error(path)
    return msvcrt.open_osfhandle(handle, os.O_WRONLY | os.O_NOINHERIT)


def read_security(path: str, parts: int) -> bytes | None:
    """Return parts of a file's security descriptor, or None on a file system that has none."""
    buffer = ctypes.create_string_buffer(_LARGEST_DESCRIPTOR)
    if _advapi32.GetFileSecurityW(path, parts, buffer, len(buffer), byref(wintypes.DWORD())):
        return buffer.raw[: _advapi32.GetSecurityDescriptorLength(buffer)]
    if ctypes.get_last_error() not in (_ERROR_INVALID_FUNCTION, _ERROR_NOT_SUPPORTED):
        _raise_last_error(path)
    return None


def write_security(path: str, parts: int, security: bytes) -> None:
    """Set parts of a file's security descriptor exactly as given."""
    buffer = ctypes.create_string_buffer(security)
    control = int.from_bytes(security[2:4], "little")
    if control & _SE_DACL_AUTO_INHERITED:  # Windows keeps that mark only on request
        request = _SE_DACL_AUTO_INHERIT_REQ
        _advapi32.SetSecurityDescriptorControl(buffer, request, request)
    if not _advapi32.SetFileSecurityW(path, parts, buffer):
        _raise_last_error(path)


def parse_security(text: str) -> bytes:
    """Return the security descriptor for a text in Windows's notation for them, SDDL."""
    address, size = ctypes.c_void_p(), wintypes.ULONG()
    convert = _advapi32.ConvertStringSecurityDescriptorToSecurityDescriptorW
    if not convert(text, _SDDL_REVISION_1, byref(address), byref(size)):
        _raise_last_error()
    security = ctypes.string_at(address, size.value)
    _kernel32.LocalFree(address)
    return security


def current_user() -> str:
    """Return the identifier of the user who runs this process, as in "S-1-5-21-...-1000"."""
    # The answer starts with a pointer to the identifier, which lies in the same buffer.
    answer = (ctypes.c_void_p * 32)()
    size = wintypes.DWORD(ctypes.sizeof(answer))
    text = wintypes.LPWSTR()
    token = _CURRENT_PROCESS_TOKEN
    if not _advapi32.GetTokenInformation(token, _TOKEN_USER, answer, size, byref(size)):
        _raise_last_error()
    if not _advapi32.ConvertSidToStringSidW(ctypes.c_void_p(answer[0]), byref(text)):
        _raise_last_error()
    user = str(text.value)
    _kernel32.LocalFree(text)
    return user


def _raise_last_error(path: str | None = None) -> NoReturn:
    """Raise the OSError for the Windows call that has just failed."""
    error = ctypes.WinError(ctypes.get_last_error())
    error.filename = path
    raise error
