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
from functools import partial
from typing import IO, Self

from jcs_check.storage.spill import Spool

# Small enough for one chunk's events to stay in the processor's cache.
CHUNK_SIZE = 32 << 10
UNNAMED = "-"
BINARY = getattr(os, "O_BINARY", 0)  # or Windows translates line ends


class ChangedWhileRead(OSError):
    """The error for a file that changed between two passes over it."""

    def __init__(self) -> None:
        super().__init__(errno.EBUSY, "the file changed during the run")


class Source:
    """Input with random access. This class holds bytes in memory; subclasses read elsewhere."""

    is_text = False  # it came as `str`, so it holds characters and no raw bytes
    is_decoded = False  # there is no encoding to detect
    first_line = 1  # the line number of its first byte
    on_progress: Callable[[int], None] | None = None  # called with the offset reached

    def __init__(
        self, data: bytes, name: str = UNNAMED, *, is_text: bool = False, is_decoded: bool = False
    ) -> None:
        self._data = data
        self.name = name
        self.is_text = is_text
        self.is_decoded = is_decoded or is_text

    def read(self, offset: int, size: int) -> bytes:
        """Return `size` bytes from `offset`, or fewer at the end of the input."""
        return self._data[offset : offset + size]

    def size(self) -> int:
        """Return the length in bytes. A pipe must be read to its end for that."""
        return len(self._data)

    def chunks(self, offset: int = 0, end: int | None = None) -> Iterator[bytes]:
        """Yield the input from `offset` to `end`, and tell `on_progress` how far it has got."""
        while chunk := self.read(offset, min(CHUNK_SIZE, end - offset) if end else CHUNK_SIZE):
            offset += len(chunk)
            if self.on_progress:
                self.on_progress(offset)
            yield chunk

    def equals(self, content: Iterable[bytes]) -> bool:
        """Return whether the input is exactly these chunks, joined."""
        offset = 0
        for chunk in content:
            if self.read(offset, len(chunk)) != chunk:
                return False
            offset += len(chunk)
        return not self.read(offset, 1)

    def reopener(self) -> Callable[[], Source] | None:
        """Return a function with which another process can open this very file, if there is one."""
        return None

    def close(self) -> None:
        """Release the files that this object opened."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class SourcePart(Source):
    """A part of another source, such as one record, that is already decoded.

    It is the `size` bytes at `start` in `storage`. In `whole` it began on line `first_line`.
    """

    is_decoded = True

    def __init__(
        self, whole: Source, storage: Spool | Source, start: int, size: int, first_line: int = 1
    ) -> None:
        self.name = whole.name
        self.is_text = whole.is_text
        self.first_line = first_line
        self._storage = storage
        self._start = start
        self._size = size

    def read(self, offset: int, size: int) -> bytes:
        if offset >= self._size:
            return b""
        return self._storage.read(self._start + offset, min(size, self._size - offset))

    def size(self) -> int:
        return self._size


class _FileSource(Source):
    """A source that reads from a binary file, and closes the file only if it is `owned`."""

    def __init__(self, file: IO[bytes], name: str, *, owned: bool) -> None:
        self._file = file
        self._owned = owned
        self.name = name

    def _read_next(self, size: int) -> bytes:
        """Return up to `size` bytes from the file's position, or none at its end."""
        data = self._file.read(size)
        if data is None:
            raise BlockingIOError(0, "the input is not in blocking mode")
        if not isinstance(data, bytes | bytearray):
            raise TypeError("open the file in binary mode")
        return data

    def close(self) -> None:
        if self._owned:
            self._file.close()


class _SeekableSource(_FileSource):
    """A file that is read again by seeking. Offsets count from its position when handed over."""

    def __init__(self, file: IO[bytes], name: str, *, owned: bool) -> None:
        super().__init__(file, name, owned=owned)
        self._start = file.tell()

    def read(self, offset: int, size: int) -> bytes:
        self._file.seek(self._start + offset)
        data = self._read_next(size)
        while len(data) < size and (more := self._read_next(size - len(data))):
            data += more
        return data

    def size(self) -> int:
        return self._file.seek(0, os.SEEK_END) - self._start

    def reopener(self) -> Callable[[], Source] | None:
        return partial(_reopen, self.name, self.identity()) if self._owned else None

    def identity(self) -> tuple[int, int]:
        """Return what tells this file from one that has taken its name."""
        status = os.fstat(self._file.fileno())
        return status.st_dev, status.st_ino


def _reopen(path: str, identity: tuple[int, int]) -> Source:
    """Open a file again. Raise ChangedWhileRead if its path now leads to another."""
    source = _SeekableSource(open(path, "rb", buffering=0), path, owned=True)  # noqa: SIM115
    if source.identity() != identity:
        source.close()
        raise ChangedWhileRead
    return source


class _StreamSource(_FileSource):
    """A file that can be read only once, such as a pipe. What was read is kept in a spool."""

    def __init__(self, file: IO[bytes], name: str, *, owned: bool) -> None:
        super().__init__(file, name, owned=owned)
        self._copy = Spool()
        self._ended = False

    def read(self, offset: int, size: int) -> bytes:
        while not self._ended and len(self._copy) < offset + size:
            self._copy_next_chunk()
        return self._copy.read(offset, size)

    def size(self) -> int:
        while not self._ended:
            self._copy_next_chunk()
        return len(self._copy)

    def _copy_next_chunk(self) -> None:
        """Copy the stream's next chunk to the spool."""
        data = self._read_next(CHUNK_SIZE)
        self._copy.append(data)
        self._ended = not data

    def close(self) -> None:
        self._copy.close()
        super().close()


def open_path(path: str) -> Source:
    """Open the file at `path` as a source. A file that fits in one chunk is read at once."""
    # A hook reads thousands of small files, and `open` doubles the system calls for each.
    descriptor = os.open(path, os.O_RDONLY | BINARY)
    try:
        status = os.fstat(descriptor)
        if stat.S_ISDIR(status.st_mode):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
        is_regular = stat.S_ISREG(status.st_mode)
        if is_regular and status.st_size <= CHUNK_SIZE:
            # One byte more shows a size that is wrong, as for a growing file or one in /proc.
            data = os.read(descriptor, status.st_size + 1)
            if len(data) == status.st_size:
                return Source(data, path)
            os.lseek(descriptor, 0, os.SEEK_SET)
        file = open(os.dup(descriptor), "rb", buffering=0)  # noqa: SIM115
        source_class = _SeekableSource if is_regular else _StreamSource
        return source_class(file, path, owned=True)
    finally:
        os.close(descriptor)


def from_file(file: IO[bytes], name: str = UNNAMED) -> Source:
    """Return a source that reads an open file from its present position, and leaves it open."""
    source_class = _SeekableSource if _can_seek(file) else _StreamSource
    return source_class(file, name, owned=False)


def _can_seek(file: IO[bytes]) -> bool:
    """Return whether seeking in the file works and is cheap.

    `seekable` alone is no guide: gzip's files seek by reading again from the start, and pipes on
    Windows claim to seek but do not.
    """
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
