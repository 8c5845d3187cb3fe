"""Generates documents of awkward shapes, to about a given size, in constant memory."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

Chunks = Iterator[bytes]

_PRIME = 2**31 - 1
_LEVELS = 900


def _joined(items: Iterable[bytes], opening: bytes, closing: bytes) -> Chunks:
    """Yield the items with commas between them, inside these brackets."""
    items, lead = iter(items), b""
    yield opening
    while group := list(islice(items, 100)):
        yield lead + b",".join(group)
        lead = b","
    yield closing


def _repeated(unit: bytes, size: int) -> Chunks:
    """Yield the unit over and over, to at least this size."""
    block = unit * (65536 // len(unit) + 1)
    return (block for _ in range(size // len(block) + 1))


def _member(number: int) -> bytes:
    """Return a member of 100 bytes with its comma. The keys are distinct and in no order."""
    return b'"key-%010d":"%s"' % (pow(number + 1000, 5, _PRIME), b"v" * 80)


def _members(count: int, start: int = 0) -> Iterator[bytes]:
    return map(_member, range(start, start + count))


def _records(size: int) -> Iterator[bytes]:
    record = b'{"name":"item %08d","id":%d,"tags":["red","green"],"price":%d.25,"note":"%s"}'
    return (record % (n, n, n % 1000, b"n" * 16) for n in range(size // 100))


def records(size: int) -> Chunks:
    """Yield an array of small objects with unsorted keys."""
    return _joined(_records(size), b"[", b"]")


def log(size: int) -> Chunks:
    """Yield small objects as JSON Lines."""
    return (record + b"\n" for record in _records(size))


def long_record(size: int) -> Chunks:
    """Yield JSON Lines with one huge record between two tiny ones."""
    yield b"1\n"
    yield from records_in_object(size)
    yield b"\n2\n"


def broken_log(size: int) -> Chunks:
    """Yield JSON Lines of a tenth of the size, with every record cut short."""
    return (record[:-1] + b"\n" for record in _records(size // 10))


def records_in_object(size: int) -> Chunks:
    """Yield an unsorted object with one huge member."""
    yield b'{"z":1,"records":'
    yield from records(size)
    yield b',"a":2}'


def shuffled_keys(size: int) -> Chunks:
    """Yield one huge object with its keys in no order."""
    return _joined(_members(size // 100), b"{", b"}")


def duplicate_last(size: int) -> Chunks:
    """Yield one huge object whose last key, on line 2, is a duplicate."""
    return _joined(_members(size // 100), b"{", b",\n" + _member(7) + b"}")


def nested_payload(size: int) -> Chunks:
    """Yield a huge array inside many unsorted objects."""
    yield b'{"z":0,"m":' * _LEVELS
    yield from records(size)
    yield b',"a":0}' * _LEVELS


def middle_objects(size: int) -> Chunks:
    """Yield an array of objects of 2 MB each."""
    for index in range(max(1, size // 2_000_000)):
        yield from _joined(_members(20_000), b",{" if index else b"[{", b"}")
    yield b"]"


def fresh_keys(size: int) -> Chunks:
    """Yield small objects that never repeat a key, which defeats any cache."""
    objects = (b"{%b}" % b",".join(_members(3, 3 * n)) for n in range(size // 302))
    return _joined(objects, b"[", b"]")


def open_levels(size: int) -> Chunks:
    """Yield many nested objects, each with an equal share of the members."""
    for _ in range(_LEVELS):
        yield from _joined(_members(size // _LEVELS // 100), b"{", b',"next":')
    yield b"0" + b"}" * _LEVELS


def string_then_numbers(size: int) -> Chunks:
    """Yield an array of one long string and many small numbers."""
    length = min(17_000_000, size // 2)
    yield b'["'
    yield from _repeated(b"s", length)
    yield b'"'
    yield from _repeated(b",1234,56,7890", size - length)
    yield b"]"


def whitespace(size: int) -> Chunks:
    """Yield an array that is nearly all whitespace."""
    yield b"[1"
    yield from _repeated(b" \n\t" * 1000 + b",1", size)
    yield b"]"


def all_findings(size: int) -> Chunks:
    """Yield an array with a finding in every token."""
    yield b"[-0"
    yield from _repeated(rb', {"\u0062": 1.0, "\u0061": "\/some\/path\/name"}, 2.50E+3', size)
    yield b"]"


def utf16(size: int) -> Chunks:
    """Yield an array of small objects in UTF-16."""
    yield b"\xff\xfe"
    yield from (chunk.decode().encode("utf-16-le") for chunk in records(size // 2))


def long_string(size: int) -> Chunks:
    """Yield one string of a quarter of the size, to stay within the limit on strings."""
    yield b'["'
    yield from _repeated("text é 😀 \\n and some more text. ".encode(), size // 4)
    yield b'"]'


def long_key(size: int) -> Chunks:
    """Yield one key of a fortieth of the size. Keys are the one thing that is held whole."""
    yield b'{"z":0,"'
    yield from _repeated(b"k", size // 40)
    yield b'":1}'


def past_string_limit(size: int) -> Chunks:
    yield b'["'
    yield from _repeated(b"s", max(size, 270_000_000))
    yield b'"]'


def past_depth_limit(size: int) -> Chunks:
    return _repeated(b"[", size)


def past_number_limit(size: int) -> Chunks:
    return _repeated(b"1", size)


@dataclass(frozen=True)
class Shape:
    """Holds a generator, and what a run on its document must give."""

    generate: Callable[[int], Chunks]
    canonical: bool = False
    refusal: bytes = b""  # what the report must say, if the document is refused
    lines: bool = False


SHAPES = {
    shape.generate.__name__.replace("_", "-"): shape
    for shape in [
        Shape(records),
        Shape(records_in_object),
        Shape(nested_payload),
        Shape(shuffled_keys),
        Shape(duplicate_last, refusal=b":2:1: duplicate-key:"),
        Shape(middle_objects),
        Shape(fresh_keys),
        Shape(open_levels),
        Shape(string_then_numbers, canonical=True),
        Shape(whitespace),
        Shape(all_findings),
        Shape(utf16),
        Shape(long_string, canonical=True),
        Shape(long_key),
        Shape(log, lines=True),
        Shape(long_record, lines=True),
        Shape(broken_log, refusal=b": syntax:", lines=True),
        Shape(past_string_limit, refusal=b": limit:"),
        Shape(past_depth_limit, refusal=b": limit:"),
        Shape(past_number_limit, refusal=b": limit:"),
    ]
}
