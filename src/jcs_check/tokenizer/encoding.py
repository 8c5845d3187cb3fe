"""Works out a source's encoding and reads it as UTF-8. Nothing is ever guessed."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from jcs_check.findings import rules
from jcs_check.findings.quoting import quote
from jcs_check.findings.remedies import remedy
from jcs_check.options import Options
from jcs_check.storage.source import Source

HEAD_SIZE = 4  # bytes, which tell an encoding or a compression
_COMPRESSED_STARTS = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zX": "xz",
    b"BZh": "bzip2",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"PK\x03\x04": "zip",
}

_NAME_THE_ENCODING = "correct this character, or if the whole file is in a legacy encoding, " + (
    remedy(
        "find out which, and pass it to {} for this file alone",
        "encoding",
        otherwise="convert it to UTF-8",
    )
)
_DAMAGED = (
    "good UTF-8 comes before it, so the file seems damaged, though some other encodings look like "
    "that too; restore the file, correct this character, or convert the file to UTF-8"
)
_ENDS_IN_A_CHARACTER = "the text seems damaged: cut short inside this character"
_CESU8 = (
    "this character is written as two surrogates, as in CESU-8 and Java's modified UTF-8; "
    "have the file written as standard UTF-8"
)
_HAS_SURROGATE = "the Python string holds a lone surrogate, which is no character"
_LONGEST_FAULT = 6  # bytes, which a surrogate pair takes
_SURROGATE_PAIR = rb"\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf]"
_START_OF_A_CHARACTER = rb"[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2}"

_SAMPLE_WORDS = 3
_SAMPLE_SIZE = 4096  # bytes in which to look for them
_LONGEST_WORD = 30  # characters
_WORD = r'[^\0- "\\,:]+'

_UTF8 = "utf-8"
_YEN = "\xa5"
_BOMS = (
    (codecs.BOM_UTF8, _UTF8),
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Undecodable(Exception):
    """Says that the text goes on with bytes which are not valid in its encoding.

    It is raised only after everything before those bytes has been yielded.
    """

    cause: rules.Cause | None = None

    def as_stop(self, offset: int, shift: int = 0, *, on_value: bool = True) -> rules.StopReading:
        """Return the error that ends the reading at those bytes."""
        message, cause = str(self), self.cause
        return rules.StopReading(
            rules.ENCODING, message, offset, shift, on_value=on_value, cause=cause
        )


class DecodedText:
    """Gives a source's text as UTF-8, whatever encoding the source is in.

    The encoding is told by a byte-order mark, by the zero bytes of UTF-16 and UTF-32, or by the
    option `encoding`, which counts only if the source is not valid UTF-8.
    """

    def __init__(self, source: Source, options: Options) -> None:
        self.source = source
        self.bom_size = 0
        self.codec = _UTF8
        self.allows_any_bytes = options.profile.byte_strings and not source.is_text
        self.is_legacy = False  # it is read in the encoding that the option names
        head = source.read(0, HEAD_SIZE)
        if not head.isascii():
            for mark, codec in _BOMS:
                if head.startswith(mark) and (codec == _UTF8 or not source.is_decoded):
                    self.bom_size, self.codec = len(mark), codec
                    return
        if source.is_decoded:
            return
        if b"\0" in head[:2]:
            self.codec = self._unmarked_codec(head)
        named = options.encoding or _UTF8
        if named != _UTF8 and self.is_utf8 and not compression_message(head):
            self.is_legacy = not is_utf8(source.chunks())
            self.codec = named if self.is_legacy else _UTF8

    def _unmarked_codec(self, head: bytes) -> str:
        """Return the codec of a text with no byte-order mark, given its first four bytes.

        JSON starts with an ASCII character, so the zeros beside it tell the encoding.
        """
        if len(head) < 2 or not head.strip(b"\0"):
            return _UTF8
        if head[0] == 0:
            return "utf-32-be" if head[1] == 0 else "utf-16-be"
        # A string of bytes may start with a NUL, but a document of bytes cannot end with one.
        if (
            self.allows_any_bytes
            and head[:1] == b'"'
            and any(self.source.read(self.source.size() - 1, 1))
        ):
            return _UTF8
        return "utf-32-le" if head[1:] == b"\0\0\0" else "utf-16-le"

    @property
    def is_utf8(self) -> bool:
        """Whether the source is read as it is, with no conversion."""
        return self.codec == _UTF8

    @property
    def complaint(self) -> str:
        """The message about what a fix would change in the encoding, or "" if nothing."""
        if self.is_legacy:
            return f"the file is not UTF-8; {self.conversion}"
        if not self.is_utf8:
            return f"the file is {self.label}, not UTF-8"
        return "the file starts with a byte-order mark" if self.bom_size else ""

    @cached_property
    def conversion(self) -> str:
        """A few words as the option `encoding` makes them, which show a wrong choice; or ""."""
        if not self.is_legacy:
            return ""
        offset = 0
        for chunk in self.readable_chunks():
            if first := re.search(rb"[\x80-\xff]", chunk):
                offset += first.start()
                break
            offset += len(chunk)
        sample = self.window(max(0, offset - _LONGEST_WORD), _SAMPLE_SIZE).decode(_UTF8, "ignore")
        words = dict.fromkeys(word for word in re.findall(_WORD, sample) if not word.isascii())
        shown = ", ".join(map(quote, list(words)[:_SAMPLE_WORDS]))
        return f"read as {self.label}, it has {shown}" if shown else f"it is read as {self.label}"

    @property
    def label(self) -> str:
        """The encoding's name as messages show it, such as UTF-16LE."""
        return self.codec.upper().replace("-LE", "LE").replace("-BE", "BE")

    @cached_property
    def _diagnosis(self) -> str:
        """Why a source that should be UTF-8 is not, or "" if it may be in a legacy encoding."""
        if self.source.is_text:
            return _HAS_SURROGATE
        if compressed := compression_message(self.source.read(0, HEAD_SIZE)):
            return compressed
        offset, has_good_utf8 = _valid_start(self.source)
        fault = self.source.read(offset, _LONGEST_FAULT)
        if re.match(_SURROGATE_PAIR, fault):
            return _CESU8
        if re.fullmatch(_START_OF_A_CHARACTER, fault):
            return _ENDS_IN_A_CHARACTER
        # A legacy encoding would garble the good characters, so it is not proposed for them.
        return _DAMAGED if has_good_utf8 else ""

    def describe_bad_byte(self, byte: int) -> str:
        """Return the message for a byte that is not UTF-8, with the advice that suits this text."""
        return f"byte 0x{byte:02x} is not valid UTF-8 here; {self._diagnosis or _NAME_THE_ENCODING}"

    def chunks(self) -> Iterator[bytes]:
        """Yield the text as UTF-8, without its byte-order mark. Raises Undecodable.

        Offsets everywhere else count these bytes.
        """
        chunks = self.source.chunks(self.bom_size)
        if not self.is_utf8:
            return self._transcode(chunks)
        return chunks if self.allows_any_bytes else self._validated(chunks)

    def unchecked_chunks(self) -> Iterator[bytes]:
        """Yield what `chunks` does, but do not validate a source that should be UTF-8."""
        return self.source.chunks(self.bom_size) if self.is_utf8 else self.chunks()

    def window(self, offset: int, size: int) -> bytes:
        """Return up to `size` bytes at an offset. It is slow, and meant for a final message."""
        if self.is_utf8:
            return self.source.read(self.bom_size + offset, size)
        found = b""
        for chunk in self.readable_chunks():
            found += chunk[offset:]
            offset = max(0, offset - len(chunk))
            if len(found) >= size:
                break
        return found[:size]

    def readable_chunks(self) -> Iterator[bytes]:
        """Yield as much of the text as can be read, and raise no error. This is for showing it."""
        try:
            yield from self.unchecked_chunks()
        except Undecodable:
            return

    def _validated(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the chunks up to the first byte that is not UTF-8, and refuse that."""
        try:
            yield from _valid_utf8(chunks)
        except UnicodeDecodeError as error:
            fault = Undecodable(self.describe_bad_byte(error.object[error.start]))
            fault.cause = None if self._diagnosis else rules.Cause.OTHER_ENCODING
            raise fault from None

    def _transcode(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the chunks converted from the source's encoding to UTF-8."""
        if b"\\".decode(self.codec, "replace") == _YEN:
            return self._until_yen(self._decoded(chunks))
        return self._decoded(chunks)

    def _until_yen(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the chunks up to the first yen sign, and refuse that.

        Some Japanese codecs read the byte of a backslash as a yen sign, which would ruin an escape.
        """
        for chunk in chunks:
            before, yen, _ = chunk.partition(_YEN.encode())
            yield before
            if yen:
                raise Undecodable(
                    f"{self.label} reads this byte as a yen sign, where JSON would have a "
                    "backslash, so the file cannot be converted safely"
                )

    def _decoded(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the chunks as UTF-8, up to the very byte that the codec refuses."""
        decoder = codecs.getincrementaldecoder(self.codec)()
        try:
            for chunk in chunks:
                state = decoder.getstate()
                try:
                    yield decoder.decode(chunk).encode()
                except UnicodeError:
                    decoder.setstate(state)  # go again byte by byte, to stop right at the fault
                    for index in range(len(chunk)):
                        yield decoder.decode(chunk[index : index + 1]).encode()
            yield decoder.decode(b"", True).encode()
        except UnicodeError as error:
            reason = getattr(error, "reason", error)
            raise Undecodable(f"the bytes here are not valid {self.label}: {reason}") from None


def _valid_utf8(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the chunks, cut between characters, up to a bad byte. Raises UnicodeDecodeError."""
    data = b""
    try:
        for chunk in chunks:
            data += chunk
            whole = len(data) if data.isascii() else codecs.utf_8_decode(data, "strict", False)[1]
            yield data[:whole]
            data = data[whole:]
        data.decode()
    except UnicodeDecodeError as error:
        yield data[: error.start]
        raise


def _valid_start(source: Source) -> tuple[int, bool]:
    """Return the offset of the first bad byte, and whether a multi-byte character precedes it."""
    offset, is_ascii = 0, True
    with suppress(UnicodeDecodeError):
        for chunk in _valid_utf8(source.chunks()):
            offset += len(chunk)
            is_ascii = is_ascii and chunk.isascii()
    return offset, not is_ascii


def compression_message(head: bytes) -> str:
    """Return the message for a compressed file that starts with these bytes, or else ""."""
    for start, name in _COMPRESSED_STARTS.items():
        if head.startswith(start):
            return f"this file is compressed with {name}; unpack it first"
    return ""


def is_utf8(chunks: Iterable[bytes]) -> bool:
    """Return whether the chunks together are valid UTF-8."""
    try:
        for _ in _valid_utf8(chunks):
            pass
    except UnicodeDecodeError:
        return False
    return True
