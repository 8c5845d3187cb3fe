"""Input that can be read more than once.

Findings are located in a second pass, so a pipe is copied to a spool as it is read, and no
further than it is read.

Every read of a source gives bytes of one version: that of the moment when it was opened. A small
file is held in memory. A large one is asked for its size and times after each read, and raises
ChangedWhileRead if they differ. So no stage has to think of a file that changes under it.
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
_END_SIZE = 4096  # of a log's first and last bytes, which tell appending from rewriting
UNNAMED = "-"
BINARY = getattr(os, "O_BINARY", 0)  # or Windows translates line ends


class ChangedWhileRead(OSError):
    """The error for a file that changed while it was in use."""

    def __init__(self, name: str | None = None) -> None:
        super().__init__(errno.EBUSY, "the file changed during the run", name)

    def __reduce__(self) -> tuple[type[Self], tuple[str | None]]:
        return type(self), (self.filename,)


class Source:
    """Input with random access. This class holds bytes in memory; subclasses read elsewhere."""

    is_text = False  # it came as `str`, so it holds characters and no raw bytes
    is_decoded = False  # there is no encoding to detect
    first_line = 1  # the line number of its first byte
    may_grow = False  # it is a log, so what is appended to it is not read, and is no error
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


class _RegularFileSource(_SeekableSource):
    """A file on disk, as it was when it had this `status`. Reading raises ChangedWhileRead."""

    def __init__(self, file: IO[bytes], name: str, status: os.stat_result, *, owned: bool) -> None:
        super().__init__(file, name, owned=owned)
        self._status = status
        self._size = max(0, status.st_size - self._start)
        self._ends = self._read_ends()

    def read(self, offset: int, size: int) -> bytes:
        data = super().read(offset, max(0, min(size, self._size - offset)))
        if self._has_changed():
            raise ChangedWhileRead(self.name)
        return data

    def size(self) -> int:
        return self._size

    def reopener(self) -> Callable[[], Source] | None:
        return partial(_reopen, self.name, self._status, self._ends) if self._owned else None

    def _has_changed(self) -> bool:
        """Return whether the file has been written to, other than by appending to a log."""
        then, now = self._status, os.fstat(self._file.fileno())
        is_unwritten = (now.st_size, now.st_mtime_ns) == (then.st_size, then.st_mtime_ns)
        if is_unwritten and now.st_ctime_ns == then.st_ctime_ns:
            return False
        # A new ctime alone may come from a rename, or from a writer who has set the mtime back.
        if self._read_ends() != self._ends:
            return True
        # Asked anew, since a write sets the times a moment before the size.
        has_grown = os.fstat(self._file.fileno()).st_size > then.st_size
        return not (is_unwritten or (self.may_grow and has_grown))

    def _read_ends(self) -> bytes:
        """Return what now stands at the start of the file, and just before its old end."""
        size = min(_END_SIZE, self._size)
        return super().read(0, size) + super().read(self._size - size, size)


def _reopen(path: str, status: os.stat_result, ends: bytes) -> Source:
    """Open a log again, as it was. Raise ChangedWhileRead if its path now leads to another file."""
    # Asked before opening too: in another process, /dev/fd/4 may be a pipe that never opens.
    if not os.path.samestat(os.stat(path), status):
        raise ChangedWhileRead(path)
    file = open(path, "rb", buffering=0)  # noqa: SIM115
    if not os.path.samestat(os.fstat(file.fileno()), status):
        file.close()
        raise ChangedWhileRead(path)
    source = _RegularFileSource(file, path, status, owned=True)
    source._ends, source.may_grow = ends, True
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
        if stat.S_ISREG(status.st_mode) and status.st_size <= CHUNK_SIZE:
            # One byte more shows a size that is wrong, as for a growing file or one in /proc.
            data = os.read(descriptor, status.st_size + 1)
            if len(data) == status.st_size:
                return Source(data, path)
            os.lseek(descriptor, 0, os.SEEK_SET)
        return from_file(open(os.dup(descriptor), "rb", buffering=0), path, owned=True)
    finally:
        os.close(descriptor)


def from_file(file: IO[bytes], name: str = UNNAMED, *, owned: bool = False) -> Source:
    """Return a source that reads an open file from its present position. If `owned`, it closes it.

    `seekable` alone is no guide to the kind of source: gzip's files seek by reading again from the
    start, and pipes on Windows claim to seek but do not.
    """
    raw = getattr(file, "raw", file)
    if isinstance(raw, io.BytesIO) and file.seekable():
        return _SeekableSource(file, name, owned=owned)
    if isinstance(raw, io.FileIO):
        if file.writable():
            file.flush()  # or its size would lack what is still in its buffer
        status = os.fstat(raw.fileno())
        if stat.S_ISREG(status.st_mode) and file.seekable() and _has_true_size(file, status):
            return _RegularFileSource(file, name, status, owned=owned)
    return _StreamSource(file, name, owned=owned)


def _has_true_size(file: IO[bytes], status: os.stat_result) -> bool:
    """Return whether a file ended where its status says. One in /proc claims to be empty."""
    position = file.tell()
    file.seek(status.st_size)
    has_more = file.read(1)
    file.seek(position)
    return not has_more or os.fstat(file.fileno()).st_size > status.st_size  # it has grown since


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
