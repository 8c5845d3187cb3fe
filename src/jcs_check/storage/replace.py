"""Rewrites a file so that, whatever happens, its path holds the old bytes or the new ones."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Callable, Iterable
from contextlib import suppress

from jcs_check.storage.source import BINARY, ChangedWhileRead, Source, open_path

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


class RewriteTarget:
    """A regular file as it was when a run began. Every refusal is an OSError."""

    def __init__(self, path: str) -> None:
        self._name = path
        self._status = os.stat(path)
        if not stat.S_ISREG(self._status.st_mode):
            raise OSError(errno.EINVAL, "not a regular file, so it cannot be rewritten", path)
        self._real_path = os.path.realpath(path)

    def update(self, original: Source, content: Callable[[], Iterable[bytes]]) -> bool:
        """Store the content unless the file has it already. Closes `original` if it does store."""
        if original.equals(content()):
            return False
        self._require_writable()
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
        return OSError(code, f"not rewritten: {reason}", self._name)

    def _require_writable(self) -> None:
        if self._status.st_nlink > 1:
            reason = "the file has other hard links, which would keep the old bytes"
            raise self._refusal(errno.EMLINK, reason)
        # A rename would get past a read-only file, and root past any, so ask the mode bits too.
        if not self._status.st_mode & _WRITE_BITS or not os.access(self._real_path, os.W_OK):
            raise self._refusal(errno.EACCES, "the file is read-only")
        folder = os.path.dirname(self._real_path)
        if os.name == "posix" and not (
            os.stat(folder).st_mode & _WRITE_BITS and os.access(folder, os.W_OK)
        ):
            raise self._refusal(errno.EACCES, "its folder is read-only")

    def _write(self, path: str, content: Iterable[bytes]) -> None:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL | BINARY, 0o600)
        with open(descriptor, "wb") as file:
            file.writelines(content)
            file.flush()
            self._copy_metadata(descriptor)
            os.fsync(descriptor)

    def _copy_metadata(self, descriptor: int) -> None:
        """In this order: a change of owner clears mode bits and some attributes."""
        status = self._status
        if hasattr(os, "fchown"):
            # One at a time, since a user may be allowed to keep the group but not the owner.
            for owner in ((-1, status.st_gid), (status.st_uid, -1)):
                with suppress(OSError):
                    os.fchown(descriptor, *owner)
        if hasattr(os, "listxattr"):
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
        with suppress(FileNotFoundError), open_path(self._real_path) as current:
            # A small file is read, written and read again within one tick of the clock that
            # stamps it, so its bytes are compared as well.
            same_start = next(current.chunks(), b"") == next(original.chunks(), b"")
            if same_start and _identity(os.stat(self._name)) == _identity(self._status):
                return
        raise ChangedWhileRead


def _identity(status: os.stat_result) -> tuple[int, ...]:
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _sync_folder(folder: str) -> None:
    """Make the rename durable where the system can. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
