"""Where two byte strings part."""

from collections.abc import Iterable


def shared_length(left: bytes, right: bytes) -> int:
    """The length of the common prefix, in linear time and with no large copy."""
    length, end = 0, min(len(left), len(right))
    for step in (1 << 16, 1 << 8, 1):
        while length < end and left[length : length + step] == right[length : length + step]:
            length += step
    return min(length, end)


def shared_start(left: Iterable[bytes], right: Iterable[bytes]) -> int:
    """The same for two texts in chunks of equal sizes."""
    length = 0
    for one, other in zip(left, right, strict=False):
        if one != other:
            return length + shared_length(one, other)
        length += len(one)
    return length
