import gzip
import io
import os
from types import SimpleNamespace

import pytest
from support import posix_only, spy, tuned

import jcs_check
from jcs_check.storage.source import Source, SourcePart, from_file, open_path, open_source
from jcs_check.storage.spill import Spool


class WindowsPipe(io.FileIO):
    """It claims to seek, and then does not."""

    def seekable(self):
        return True

    def seek(self, *_):
        return 0

    def tell(self):
        return 0


def test_a_pipe_that_claims_to_seek_is_not_believed():
    reader, writer = os.pipe()
    os.write(writer, b"1234567")
    os.close(writer)
    with WindowsPipe(reader) as pipe:
        assert jcs_check.canonicalize(pipe) == b"1234567"


class Trickle(io.RawIOBase):
    """A stream that gives two bytes at a time."""

    def __init__(self, data):
        self._rest = io.BytesIO(data)

    def read(self, size):
        return self._rest.read(min(size, 2))


class SeekableTrickle(io.BytesIO):
    def read(self, size):
        return super().read(min(size, 2))


DATA = b"0123456789"


def after_a_header(file):
    file.seek(3)
    return from_file(file)


def in_a_spool():
    spool = Spool()
    spool.append(b"abc" + DATA + b"later records")
    return SourcePart(Source(b""), spool, 3, len(DATA))


@pytest.fixture(
    params=[
        lambda: Source(DATA),
        lambda: from_file(Trickle(DATA)),
        lambda: after_a_header(SeekableTrickle(b"abc" + DATA)),
        in_a_spool,
    ],
    ids=["memory", "stream", "seekable", "spooled"],
)
def source(request):
    with request.param() as source:
        yield source


@pytest.mark.parametrize(("offset", "size"), [(0, 10), (3, 6), (8, 5), (10, 1), (12, 3)])
def test_every_source_reads_the_same_bytes(source, offset, size):
    assert source.read(offset, size) == DATA[offset : offset + size]


def test_every_source_knows_its_size_before_it_is_read(source):
    assert source.size() == len(DATA)


def test_a_source_equals_only_all_of_its_bytes(source):
    assert source.equals([DATA[:4], DATA[4:]])
    for other in (DATA[:-1], DATA + b"x", DATA[::-1]):
        assert not source.equals([other])


def test_reading_past_a_spooled_source_gives_none_of_what_follows_it_on_disk():
    spool = Spool()
    with tuned(budget=1):
        spool.append(b"12later records")
    assert SourcePart(Source(b""), spool, 0, 2).read(3, 5) == b""
    spool.close()


@pytest.mark.parametrize(("answer", "error"), [(None, BlockingIOError), ("1", TypeError)])
def test_a_stream_that_gives_no_bytes_is_an_error(answer, error):
    with pytest.raises(error, match=r"blocking mode|binary mode"):
        from_file(SimpleNamespace(read=lambda _: answer)).read(0, 1)


def test_the_callers_file_stays_open_and_the_copy_of_a_stream_does_not(monkeypatch):
    closings = spy(monkeypatch, Spool, "close")
    file = Trickle(DATA)
    from_file(file).close()
    assert (file.closed, len(closings)) == (False, 1)


def test_a_compressed_file_is_read_only_once(monkeypatch):
    with gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(DATA))) as file:
        seeks = spy(monkeypatch, file, "seek")
        source = from_file(file)
        assert (source.read(5, 5), source.read(0, 5), seeks) == (DATA[5:], DATA[:5], [])


def test_a_file_that_is_longer_than_its_stated_size_is_read_whole(put, monkeypatch):
    path = str(put("a.json", DATA))
    stated = SimpleNamespace(st_mode=os.stat(path).st_mode, st_size=4)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fstat", lambda _: stated)
        source = open_path(path)
    with source:
        assert source.read(0, 99) == DATA


@posix_only
def test_a_pipe_can_be_opened_by_its_path():
    reader, writer = os.pipe()
    os.write(writer, DATA)
    os.close(writer)
    with open_path(f"/dev/fd/{reader}") as source:
        assert source.read(0, 99) == DATA
    os.close(reader)


def test_a_folder_is_refused_by_name():
    with pytest.raises((IsADirectoryError, PermissionError)) as caught:
        open_path(".")
    assert caught.value.filename == "."


def test_opening_a_small_file_leaves_no_descriptor_open(put, monkeypatch):
    path = str(put("a.json", DATA))
    opened, closed = spy(monkeypatch, os, "open"), spy(monkeypatch, os, "close")
    open_path(path)
    assert [arguments[0] for arguments, _ in closed] == [opened[0][1]]


def test_a_lone_surrogate_in_a_string_is_not_replaced():
    assert open_source("\ud800").read(0, 9) == b"\xed\xa0\x80"
