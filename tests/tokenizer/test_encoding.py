import pytest
from support import examine, rules_of

import jcs_check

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


@pytest.mark.parametrize(
    ("codec", "word"),
    [("cp1252", "É” é"), ("gbk", "支支支支支支式式式请"), ("cp1251", "Ні Ні Ні Ні Так")],  # noqa: RUF001
)
def test_legacy_text_that_is_partly_utf8_by_chance_is_converted(codec, word):
    assert examine(f'"{word}"'.encode(codec), encoding=codec)[1] == f'"{word}"'.encode()


@pytest.mark.parametrize("lines", [False, True])
@pytest.mark.parametrize(
    ("data", "says"),
    [
        ('{"name":"支付方式","a":"请选择您的收货地址"}'.encode("gbk"), "other encodings"),
        ('"체크 항목을 선택하세요"'.encode("euc_kr"), "other encodings"),
        ('"ﾃｽﾄの文章を表示します"'.encode("shift_jis"), "other encodings"),
        (b'["caf\xc3"]', "correct this character, or if"),
        (b'["caf\xc3', "cut short inside"),
        (b'["\xf0\x9f\x98', "cut short inside"),
        (b'["\xed\xa0\xbd\xed\xb8\x80"]', "CESU-8"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_advice_claims_no_more_than_the_bytes_show(data, says, lines):
    (finding,), _ = examine(data, lines=lines)
    assert (finding.rule, says in finding.message) == ("encoding", True)
    assert "cp1252" not in finding.message


def test_good_utf8_in_an_earlier_record_counts_too():
    (finding,), _ = examine('"Zoë"\n'.encode() + b'"caf\xe9"', lines=True)
    assert ("damaged" in finding.message, "encoding=" in finding.message) == (True, False)


@pytest.mark.parametrize("text", ['"\ud800"', '"\ud83d\ude00"'], ids=["one", "two"])
def test_a_surrogate_in_a_python_string_of_records_is_named(text):
    (finding,), _ = examine(text, lines=True)
    assert "lone surrogate" in finding.message


@pytest.mark.parametrize("options", [{}, {"lines": True}, {"encoding": "cp1252"}], ids=str)
@pytest.mark.parametrize(
    ("start", "name", "rule"),
    [
        (b"\xfd7zXZ\0", "xz", "encoding"),
        (b"BZh91AY&SY", "bzip2", "syntax"),
        (b"\x28\xb5\x2f\xfd", "zstd", "syntax"),
        (b"PK\x03\x04", "zip", "syntax"),
    ],
    ids=lambda value: ascii(value)[:12],
)
def test_a_compressed_file_gets_one_finding_that_names_its_kind(start, name, rule, options):
    (finding,), _ = examine(start + b"\x04\n\x99\xe9", **options)
    assert (finding.rule, finding.offset) == (rule, 0)
    assert f"compressed with {name};" in finding.message


def test_one_document_read_as_lines_is_told_the_callers_own_remedy(cli, put):
    assert jcs_check.check("[\n1]", lines=True)[0].message.endswith("pass lines=False")
    assert b"and pass --no-lines" in cli(put("a.jsonl", "[\n1]")).out


def test_naming_utf8_converts_nothing():
    assert examine(b'"\xe9"', encoding="utf8") == examine(b'"\xe9"')
