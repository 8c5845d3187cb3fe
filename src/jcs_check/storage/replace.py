"""Rewrites a file so that, whatever happens, its path holds the old bytes or the new ones."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress

from jcs_check.storage.private_file import create_private
from jcs_check.storage.source import ChangedWhileRead, Source, open_path

if sys.platform == "win32":
    from jcs_check.storage import windows_files

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


class RewriteTarget:
    """A regular file that may be rewritten, with its status from before it was read.

    Make it before opening the file, so that any later change is noticed. Every refusal to rewrite
    is an OSError.
    """

    def __init__(self, path: str) -> None:
        self._name = path
        self._status = os.stat(path)
        if not stat.S_ISREG(self._status.st_mode):
            raise OSError(errno.EINVAL, "not a regular file, so it cannot be rewritten", path)
        self._real_path = os.path.realpath(path)

    def update(self, original: Source, content: Callable[[], Iterable[bytes]]) -> bool:
        """Replace the file's bytes with `content()`, and return whether they were different.

        `original` is the file, open for reading; it is closed if the file is replaced. `content` is
        called twice: to compare, then to write a temporary file that is renamed over the old one.
        """
        if original.equals(content()):
            return False
        try:
            self._require_writable()
        except OSError:
            self._require_unchanged(original)  # a file that is gone is not read-only
            raise
        folder = os.path.dirname(self._real_path)
        # Hidden, and not *.json: nothing picks up what a killed process leaves behind.
        temporary = os.path.join(folder, f".jcs-check-{os.urandom(8).hex()}.tmp")
        try:
            self._write(temporary, content())
            self._require_unchanged(original)
            original.close()  # Windows cannot replace a file that is open
            os.replace(temporary, self._real_path)
        except BaseException as error:
            with suppress(OSError):
                os.unlink(temporary)
            if isinstance(error, OSError):
                raise self._refusal(error.errno, error.strerror or str(error)) from error
            raise
        _sync_folder(folder)
        return True

    def _refusal(self, code: int | None, reason: str) -> OSError:
        """Return the error that says why the file was not rewritten."""
        return OSError(code, f"not rewritten: {reason}", self._name)

    def _require_writable(self) -> None:
        """Raise OSError if the file or its folder is read-only, or the file has hard links."""
        if self._status.st_nlink > 1:
            reason = "the file has other hard links, which would keep the old bytes"
            raise self._refusal(errno.EMLINK, reason)
        # A rename would get past a read-only file.
        if not _is_writable(self._real_path, self._status):
            raise self._refusal(errno.EACCES, "the file is read-only")
        if sys.platform == "win32" and windows_files.denies_replacing(self._real_path):
            raise self._refusal(errno.EACCES, "its access list does not let you replace it")
        folder = os.path.dirname(self._real_path)
        if os.name == "posix" and not _is_writable(folder, os.stat(folder)):
            raise self._refusal(errno.EACCES, "its folder is read-only")

    def _write(self, path: str, content: Iterable[bytes]) -> None:
        """Create `path` with the content and the old file's metadata, and flush it to disk."""
        if sys.platform == "win32":
            descriptor = windows_files.create_like(path, self._real_path)
        else:
            descriptor = create_private(path)  # until it has the old file's owner and mode
        with open(descriptor, "wb") as file:
            file.writelines(content)
            file.flush()
            self._copy_metadata(descriptor)
            os.fsync(descriptor)

    def _copy_metadata(self, descriptor: int) -> None:
        """Give the new file the old one's owner, extended attributes and mode, where allowed.

        The order matters: a change of owner clears mode bits and some attributes.
        """
        status = self._status
        if hasattr(os, "fchown"):
            # One at a time, since a user may be allowed to keep the group but not the owner.
            for owner in ((-1, status.st_gid), (status.st_uid, -1)):
                with suppress(OSError):
                    os.fchown(descriptor, *owner)
        if sys.platform == "linux" and hasattr(os, "listxattr"):
            with suppress(OSError):
                # The folder's default ACL would give access that the original did not.
                os.removexattr(descriptor, "system.posix_acl_access")
            with suppress(OSError):
                for name in os.listxattr(self._real_path):
                    with suppress(OSError):
                        os.setxattr(descriptor, name, os.getxattr(self._real_path, name))
        if hasattr(os, "fchmod"):
            with suppress(PermissionError):  # some file systems have no modes
                os.fchmod(descriptor, stat.S_IMODE(status.st_mode))

    def _require_unchanged(self, original: Source) -> None:
        """Raise ChangedWhileRead if the file was edited, replaced or removed during the run."""
        if os.path.isfile(self._real_path):  # a pipe that has taken the name would never open
            with suppress(FileNotFoundError), open_path(self._real_path) as current:
                # A small file is read, written and read again within one tick of the clock that
                # stamps it, so its bytes are compared as well.
                same_start = next(current.chunks(), b"") == next(original.chunks(), b"")
                if same_start and _identity(os.stat(self._name)) == _identity(self._status):
                    return
        raise ChangedWhileRead(self._name)


def _is_writable(path: str, status: os.stat_result) -> bool:
    """Return whether the user may write here. Root always may, so the mode bits count too."""
    return bool(status.st_mode & _WRITE_BITS) and os.access(path, os.W_OK)


def _identity(status: os.stat_result) -> tuple[int, ...]:
    """Return the parts of a file's status that change when it is edited or replaced."""
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _sync_folder(folder: str) -> None:
    """Flush a folder to disk, so that a rename in it survives a crash. Windows cannot."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
