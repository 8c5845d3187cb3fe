import pytest
from support import examine, rules_of

TEXT = '{"a":"é😀","b":1.0}'
CANONICAL = '{"a":"é😀","b":1}'.encode()
UNICODE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("profile", ["jcs", "olpc"])
@pytest.mark.parametrize(
    ("mark", "codec"), [("\ufeff", "utf-8"), *((m, c) for m in ("", "\ufeff") for c in UNICODE)]
)
def test_unicode_encodings_are_converted_and_offsets_count_the_files_bytes(mark, codec, profile):
    (encoding, number), fixed = examine((mark + TEXT).encode(codec), profile=profile)
    assert (encoding.rule, encoding.fixable, encoding.offset, fixed) == (
        "encoding",
        True,
        0,
        CANONICAL,
    )
    before = TEXT[: TEXT.index("1.0")]
    assert (number.column, number.offset) == (len(before) + 1, len((mark + before).encode(codec)))


@pytest.mark.parametrize("profile", ["jcs", "olpc"])
@pytest.mark.parametrize("codec", UNICODE)
@pytest.mark.parametrize("text", ["1", '"一"'])
def test_a_bare_value_without_a_mark_is_recognised(text, codec, profile):
    assert examine(text.encode(codec), profile=profile)[1] == text.encode()


@pytest.mark.parametrize(
    ("data", "offset"),
    [
        (b'["caf\xe9"]', 5),
        (b'["\xc0\xaf"]', 2),
        (b'["\xed\xa0\x80"]', 2),
        (b'["\xe2\x82', 2),
        (b"[1]\xff", 3),
        (b'\xff\xfe"\x00\x00\xd8"\x00', 4),
        (b"\xff\xfe[\x00]", 4),
    ],
)
def test_other_bytes_are_refused_where_they_start(data, offset):
    findings, fixed = examine(data)
    last = findings[-1]
    assert (last.rule, last.fixable, last.offset, fixed) == ("encoding", False, offset, None)


@pytest.mark.parametrize(
    ("data", "is_damaged"),
    [
        (b'["\xc3\xa9","caf\xc3"]', True),
        (b'["\xc3\xa9' + b"x" * 40_000 + b'\xe9\xe9 \xe9"]', True),
        (b'["caf\xc3","\xc3\xa9"]', True),
        (b'["\x9f\x98\x80","\xc3\xa9"]', True),
        (b'\xef\xbb\xbf["caf\xe9"]', True),
        (b'["caf\xe9"]', False),
        (b'["caf\xe9","\xc3\xa9","\xe9"]', False),
        ('["日本語の文章を表示します"]'.encode("euc_jp"), False),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_legacy_encoding_is_not_suggested_for_damaged_utf8(data, is_damaged):
    findings, fixed = examine(data)
    last = findings[-1]
    assert (last.rule, last.fixable, fixed) == ("encoding", False, None)
    assert ("damaged" in last.message, "legacy" in last.message) == (is_damaged, not is_damaged)


def test_a_surrogate_in_a_python_string_is_named():
    (finding,), _ = examine('"\ud800"')
    assert "lone surrogate" in finding.message


@pytest.mark.parametrize(("codec", "word"), [("cp1252", "café €"), ("shift_jis", "表示")])
def test_a_named_legacy_encoding_is_converted_once(codec, word):
    findings, fixed = examine(f'["{word}"]'.encode(codec), encoding=codec)
    assert (rules_of(findings), fixed) == (["encoding"], f'["{word}"]'.encode())
    assert examine(fixed, encoding=codec) == ([], fixed)


def test_a_byte_that_the_legacy_encoding_lacks_is_refused():
    findings, fixed = examine(b'["\xe9\x81"]', encoding="cp1252")
    assert (findings[-1].offset, findings[-1].fixable, fixed) == (3, False, None)


@pytest.mark.parametrize("options", [{}, {"profile": "olpc"}, {"encoding": "latin-1"}])
def test_a_python_string_with_a_surrogate_is_refused(options):
    assert examine('"\ud800"', **options)[1] is None


@pytest.mark.parametrize("codec", ["shift_jis_2004", "shift_jisx0213"])
def test_a_backslash_never_becomes_a_yen_sign(codec):
    assert examine('["表"]'.encode(codec), encoding=codec)[1] == '["表"]'.encode()
    findings, fixed = examine('["表\\n"]'.encode("shift_jis"), encoding=codec)
    assert (findings[-1].rule, findings[-1].offset, fixed) == ("encoding", 4, None)


@pytest.mark.parametrize("codec", ["unicode_escape", "raw_unicode_escape", "idna"])
def test_a_codec_that_is_no_character_set_is_refused(codec):
    with pytest.raises(ValueError, match="no character set"):
        examine(b'"\xe9\\\\n"', encoding=codec)
