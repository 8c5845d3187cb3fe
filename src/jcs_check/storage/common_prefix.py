"""Measures how many bytes two texts share at their start."""

from collections.abc import Iterable


def shared_length(left: bytes, right: bytes) -> int:
    """Return the length of the common prefix of two byte strings.

    It skips equal slices of 64 KiB, then of 256 bytes, then single bytes, so the time is linear
    and no large copy is made.
    """
    length, end = 0, min(len(left), len(right))
    for step in (1 << 16, 1 << 8, 1):
        while length < end and left[length : length + step] == right[length : length + step]:
            length += step
    return min(length, end)


def shared_start(left: Iterable[bytes], right: Iterable[bytes]) -> int:
    """Return the length of the common prefix of two texts that are cut into chunks alike."""
    length = 0
    for one, other in zip(left, right, strict=False):
        if one != other:
            return length + shared_length(one, other)
        length += len(one)
    return length
