"""Reads a large canonical document once, and lists the children of its large containers on disk.

Events have no offsets. But canonical text is nothing but its parts, so their sizes are added up.
"""

import hashlib
import marshal

from jcs_check.compare import values
from jcs_check.compare.values import LargeValue, Value, to_marshal
from jcs_check.options import Options
from jcs_check.profiles.strings import to_utf8
from jcs_check.storage import source
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.parser import END_ARRAY, END_MAP, LONG_STRING, START_MAP
from jcs_check.tokenizer.sort_keys import SortKeyMapper
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import CountingTally
from jcs_check.writer.assemble import Assembler, Siblings


class _IndexedContainer:
    """A container that reaches past a batch of events, and what is known of it so far.

    Its digest covers its keys and its children, where a large child counts by its own digest. So
    each byte is hashed once, however deep it lies.
    """

    def __init__(self, kind: str, start: int, spool: Spool) -> None:
        self.kind = kind
        self.start = start
        self.length = 0  # the children that have begun
        self._blocks = LinkedBytes(spool)  # each is a list of keys and a list of values
        self._waiting: list[str] = []  # a key whose value is still to come
        self._keys_hash = hashlib.sha256(kind.encode())
        self._values_hash = hashlib.sha256()

    def add_keys(self, keys: list[str], serialized: bytes) -> None:
        """Take the sort keys of the next members, and their names as they are written."""
        self._waiting += keys
        self._keys_hash.update(serialized)

    def add_small(self, texts: list[str]) -> int:
        """Take the next children, and return their size in bytes."""
        if not texts:
            return 0
        joined = to_utf8(",".join(texts) + ",")
        self._values_hash.update(joined)
        self._store(texts)
        return len(joined) - len(texts)

    def add(self, value: Value) -> None:
        """Take the next child, of any size."""
        if isinstance(value, str):
            self.add_small([value])
        else:
            self._values_hash.update(b"#" + value.digest)  # no JSON text starts with #
            self._store([to_marshal(value)])

    def close(self, end: int) -> LargeValue:
        """Return the finished container, whose text ends at this offset."""
        digest = hashlib.sha256(self._keys_hash.digest() + self._values_hash.digest()).digest()
        size = end - self.start
        return LargeValue(digest, self.kind, self.start, size, self.length, self._blocks.ends)

    def _store(self, children: list[str]) -> None:
        """Write a block of children, with the keys that were waiting for them."""
        keys = self._waiting[: len(children)]
        del self._waiting[: len(children)]
        self._blocks.append(marshal.dumps((keys, children)))


class LargeIndexer:
    """Indexes the one document that lies in `texts` from `start` on, and writes to `lists`."""

    def __init__(self, texts: Spool, start: int, lists: Spool, options: Options) -> None:
        self._texts = texts
        self._lists = lists
        self._options = options
        self._sort_keys = SortKeyMapper(options)
        self._offset = start
        self._open = [_IndexedContainer("[", start, lists)]  # the first only holds the root

    def run(self) -> LargeValue:
        """Read the document, and return an array that has it as its one element."""
        options = self._options
        size = len(self._texts) - self._offset
        text = source.SourcePart(source.Source(b""), self._texts, self._offset, size)
        no_findings = CountingTally(options, self._lists, wants_fixable=False)
        assembler = Assembler(options.profile.serialize_string, self._sort_keys)
        for batch in Tokenizer(DecodedText(text, options), no_findings, validates=False):
            events = self._sort_keys.apply(batch.events, batch)
            if events and events[0][0] is LONG_STRING:
                self._add_long_string(size=events[0][1].size)
                continue
            for siblings in assembler.assemble(
                events, iter(batch.segment.written_literals()), False
            ):
                self._add_siblings(siblings)
        return self._open[0].close(self._offset)

    def _add_siblings(self, siblings: Siblings) -> None:
        """Add children to the innermost open container, then follow the bracket after them."""
        keys, texts, bracket = siblings
        closes = bracket is END_MAP or bracket is END_ARRAY
        opens = bracket is not None and not closes
        self._begin_children(keys, len(texts) + opens)
        self._offset += self._open[-1].add_small(texts)
        if opens:
            kind = "{" if bracket is START_MAP else "["
            self._open.append(_IndexedContainer(kind, self._offset, self._lists))
        if bracket:
            self._offset += 1
        if closes:
            self._add_finished(self._open.pop().close(self._offset))

    def _begin_children(self, keys: list[str], elements: int) -> None:
        """Count the members or elements that begin here, and pass their commas, keys and colons."""
        container = self._open[-1]
        begun = len(keys) if container.kind == "{" else elements
        commas = begun if container.length else max(0, begun - 1)
        container.length += begun
        names = map(self._options.profile.serialize_string, self._sort_keys.names_of(keys))
        serialized = to_utf8("".join(names))
        container.add_keys(keys, serialized)
        self._offset += commas + len(serialized) + len(keys)

    def _add_long_string(self, size: int) -> None:
        """Add a string that was too long for a batch."""
        self._begin_children([], 1)
        start, end = self._offset, self._offset + size
        state = hashlib.sha256()
        for offset in range(start, end, source.CHUNK_SIZE):
            state.update(self._texts.read(offset, min(source.CHUNK_SIZE, end - offset)))
        self._offset = end
        self._add_finished(LargeValue(state.digest(), '"', start, size, 0, (0, 0)))

    def _add_finished(self, value: LargeValue) -> None:
        """Add a value that reached past a batch. If it turned out small, its text is added."""
        if value.size > values.LARGEST_SMALL:
            self._open[-1].add(value)
        else:
            text = self._texts.read(value.start, value.size)
            self._open[-1].add(text.decode("utf-8", "surrogateescape"))
