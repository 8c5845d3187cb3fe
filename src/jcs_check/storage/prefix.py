"""Where two byte strings part."""


def shared_length(left: bytes, right: bytes) -> int:
    """The length of the common prefix, in linear time and with no large copy."""
    length, end = 0, min(len(left), len(right))
    for step in (1 << 16, 1 << 8, 1):
        while length < end and left[length : length + step] == right[length : length + step]:
            length += step
    return min(length, end)
