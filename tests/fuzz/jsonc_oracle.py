"""Holds the reading of comments to a model that goes through the text a byte at a time."""

from support import lint, tuned

WHITESPACE = b" \t\r\n"


def blank(data, *, trailing_commas):
    """Return the text as plain JSON of the same length, and where an unclosed comment starts."""
    text, index, in_string = bytearray(data), 0, False
    previous, comma = b"[", None
    while index < len(text):
        byte, pair, end = data[index : index + 1], data[index : index + 2], index + 1
        if in_string:
            end += byte == b"\\"
            in_string = byte != b'"'
        elif pair == b"//":
            while end < len(text) and data[end] not in b"\r\n":
                end += 1
            text[index:end] = b" " * (end - index)
        elif pair == b"/*":
            if (end := data.find(b"*/", index + 2) + 2) == 1:
                return bytes(text[:index]), index
            text[index:end] = b" " * (end - index)
        elif byte not in WHITESPACE:
            if trailing_commas and comma is not None and byte in b"]}":
                text[comma] = ord(" ")
            comma = index if byte == b"," and previous not in b"[{,:" else None
            previous, in_string = byte, byte == b'"'
        index = end
    return bytes(text), None


def check_jsonc(data, chunk_size, *, trailing_commas=True):
    """Assert that linting a text with comments finds what linting it without them does."""
    findings = lint(data, jsonc=True, trailing_commas=trailing_commas)
    with tuned(chunk_size):
        again = lint(data, jsonc=True, trailing_commas=trailing_commas)
    assert again == findings, "the chunk size matters"
    try:
        text = data.decode()
    except UnicodeDecodeError:
        assert findings or b"\0" in data[:4], "bytes that are not UTF-8 passed"
        return findings
    if text.startswith("\ufeff") or "\0" in text[:2]:
        return findings  # the model knows no byte-order mark and no UTF-16

    plain, unclosed = blank(data, trailing_commas=trailing_commas)
    expected = [(finding.rule, finding.offset) for finding in lint(plain)]
    found = [(finding.rule, finding.offset) for finding in findings]
    if unclosed is None and not plain.endswith(b"\n"):
        assert found == expected
    elif unclosed is None:  # a last line end is not counted where a text ends too soon
        assert [rule for rule, _ in found] == [rule for rule, _ in expected]
    else:
        assert found[-1][0] in ("syntax", "limit"), "an unclosed comment passed"
        assert found[-1][1] <= unclosed
    for finding in findings:
        before = data[: finding.offset].decode()
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        assert (finding.line, finding.column) == (line, column)
    return findings
