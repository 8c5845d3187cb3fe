"""Input that can be read more than once.

Findings are located in a second pass, so a pipe is copied to a spool as it is read, and no
further than it is read.
"""

from __future__ import annotations

import errno
import io
import os
import stat
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Self

from jcs_check.storage.spill import Spool

# Small enough for one chunk's events to stay in the processor's cache.
CHUNK_SIZE = 32 << 10
UNNAMED = "-"
BINARY = getattr(os, "O_BINARY", 0)  # or Windows translates line ends


class ChangedWhileRead(OSError):
    """Two passes over a file disagree."""

    def __init__(self) -> None:
        super().__init__(errno.EBUSY, "the file changed during the run")


class Source:
    """Bytes in memory. The subclasses read from elsewhere."""

    is_text = False  # it came as `str`, so it holds characters and no raw bytes
    is_decoded = False  # there is no encoding to detect
    first_line = 1
    on_progress: Callable[[int], None] | None = None

    def __init__(
        self, data: bytes, name: str = UNNAMED, *, is_text: bool = False, is_decoded: bool = False
    ) -> None:
        self._data = data
        self.name = name
        self.is_text = is_text
        self.is_decoded = is_decoded or is_text

    def read(self, offset: int, size: int) -> bytes:
        """Fewer than `size` bytes only at the end."""
        return self._data[offset : offset + size]

    def size(self) -> int:
        return len(self._data)

    def chunks(self, offset: int = 0) -> Iterator[bytes]:
        while chunk := self.read(offset, CHUNK_SIZE):
            offset += len(chunk)
            if self.on_progress:
                self.on_progress(offset)
            yield chunk

    def equals(self, content: Iterable[bytes]) -> bool:
        offset = 0
        for chunk in content:
            if self.read(offset, len(chunk)) != chunk:
                return False
            offset += len(chunk)
        return not self.read(offset, 1)

    def close(self) -> None:
        """Release what this object opened."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class SpooledSource(Source):
    """Decoded text in a spool. It comes from another source, where it began on `first_line`."""

    is_decoded = True

    def __init__(
        self, whole: Source, spool: Spool, start: int, size: int, first_line: int = 1
    ) -> None:
        self.name = whole.name
        self.is_text = whole.is_text
        self.first_line = first_line
        self._spool = spool
        self._start = start
        self._size = size

    def read(self, offset: int, size: int) -> bytes:
        return (
            self._spool.read(self._start + offset, min(size, self._size - offset))
            if offset < self._size
            else b""
        )

    def size(self) -> int:
        return self._size


class _File(Source):
    def __init__(self, file: IO[bytes], name: str, *, owned: bool) -> None:
        self._file = file
        self._owned = owned
        self.name = name

    def _read_on(self, size: int) -> bytes:
        data = self._file.read(size)
        if data is None:
            raise BlockingIOError(0, "the input is not in blocking mode")
        if not isinstance(data, bytes | bytearray):
            raise TypeError("open the file in binary mode")
        return data

    def close(self) -> None:
        if self._owned:
            self._file.close()


class _SeekableFile(_File):
    def __init__(self, file: IO[bytes], name: str, *, owned: bool) -> None:
        super().__init__(file, name, owned=owned)
        self._start = file.tell()

    def read(self, offset: int, size: int) -> bytes:
        self._file.seek(self._start + offset)
        data = self._read_on(size)
        while len(data) < size and (more := self._read_on(size - len(data))):
            data += more
        return data

    def size(self) -> int:
        return self._file.seek(0, os.SEEK_END) - self._start


class _Stream(_File):
    def __init__(self, file: IO[bytes], name: str, *, owned: bool) -> None:
        super().__init__(file, name, owned=owned)
        self._copy = Spool()
        self._ended = False

    def read(self, offset: int, size: int) -> bytes:
        while not self._ended and len(self._copy) < offset + size:
            self._pull()
        return self._copy.read(offset, size)

    def size(self) -> int:
        while not self._ended:
            self._pull()
        return len(self._copy)

    def _pull(self) -> None:
        data = self._read_on(CHUNK_SIZE)
        self._copy.append(data)
        self._ended = not data

    def close(self) -> None:
        self._copy.close()
        super().close()


def open_path(path: str) -> Source:
    # A hook reads thousands of small files, and `open` doubles the system calls for each.
    descriptor = os.open(path, os.O_RDONLY | BINARY)
    try:
        status = os.fstat(descriptor)
        if stat.S_ISDIR(status.st_mode):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
        is_regular = stat.S_ISREG(status.st_mode)
        if is_regular and status.st_size <= CHUNK_SIZE:
            data = os.read(descriptor, status.st_size + 1)
            if len(data) == status.st_size:
                return Source(data, path)
            os.lseek(descriptor, 0, os.SEEK_SET)
        file = open(os.dup(descriptor), "rb", buffering=0)  # noqa: SIM115
        return (_SeekableFile if is_regular else _Stream)(file, path, owned=True)
    finally:
        os.close(descriptor)


def from_file(file: IO[bytes], name: str = UNNAMED) -> Source:
    """Read from the file's present position, and leave it open."""
    return (_SeekableFile if _seeks(file) else _Stream)(file, name, owned=False)


def _seeks(file: IO[bytes]) -> bool:
    """`seekable` is no guide: gzip's files read again from the start, and Windows's pipes lie."""
    raw = getattr(file, "raw", file)
    if isinstance(raw, io.FileIO):
        return stat.S_ISREG(os.fstat(raw.fileno()).st_mode) and file.seekable()
    return isinstance(raw, io.BytesIO) and file.seekable()


def open_source(source: object) -> Source:
    """Open whatever the Python API takes as a source."""
    if isinstance(source, str):
        return Source(source.encode("utf-8", "surrogatepass"), is_text=True)
    if isinstance(source, bytes | bytearray | memoryview):
        return Source(bytes(source))
    if isinstance(source, os.PathLike):
        return open_path(os.fsdecode(source))
    if isinstance(source, io.TextIOBase):
        raise TypeError("open the file in binary mode")
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        return from_file(source, name if isinstance(name, str) else UNNAMED)  # type: ignore[arg-type]
    raise TypeError(
        f"a source is JSON text, a path or a binary file, not {type(source).__name__}; "
        "dumps() takes Python values"
    )
