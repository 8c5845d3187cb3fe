import hashlib
import json

import pytest
from support import examine, rules_of

import jcs_check

CASES = [
    # profile, text, canonical bytes (None if the same), rules
    ("jcs", r'"\u0041\/\u000A\u001F\u007f"', '"A/\\n\\u001f\x7f"', ["string-escape"]),
    ("jcs", r'"\uD83D\uDE00"', '"😀"', ["string-escape"]),
    ("jcs", r'"\\ud800 \" \\"', None, []),
    ("jcs", '{"\ufb33":1,"😀":2}', '{"😀":2,"\ufb33":1}', ["key-order"]),
    (
        "jcs",
        r'{"\ue000":1,"\ud83d\ude00":2}',
        '{"😀":2,"\ue000":1}',
        ["string-escape", "key-order", "string-escape"],
    ),
    ("jcs", '"\ufdd0\U0001fffe\ufffd"', None, ["noncharacter"] * 2),
    ("jcs", r'"\udbff\udfff"', '"\U0010ffff"', ["noncharacter", "string-escape"]),
    ("manifest", '{"\ufb33":1,"😀":2}', None, ["ambiguous-order"]),
    ("manifest", '{"é":1,"😀":2}', None, []),
    ("manifest", '[{"\ufb33":1},{"😀":2}]', None, []),
    (
        "distribution",
        '{"<":"&>\u2028\u2029"}',
        r'{"\u003c":"\u0026\u003e\u2028\u2029"}',
        ["string-escape"] * 2,
    ),
    ("distribution", r'"\u003C\b"', r'"\u003c\b"', ["string-escape"]),
    (
        "canonical-form",
        r'"\u001f\ud800\u0041\\u001f"',
        r'"\u001F\uD800A\\u001f"',
        ["string-escape"],
    ),
    ("canonical-form", '{"?":1,"\\uD800":2,"\ue000":3,"😀":4}', None, []),
    ("canonical-form", r'"\uD800\u0000d800\uDC00"', None, []),
    ("olpc", r'"a\nb\u00e9"', '"a\nbé"', ["not-json", "string-escape"]),
    ("olpc", '"\0d800\t\\\\n\\""', None, ["not-json"]),
    ("olpc", '"\0"', None, ["not-json"]),
    ("olpc", b'{"\x80":1,"\xc3\xa9":2,"\xff":3}', None, ["not-json"] * 2),
    ("olpc", '"e\u0301"', None, ["not-nfc"]),
    ("matrix", '{"\ufb33":"\uffff","😀":2}', None, []),
]


def as_bytes(text):
    return text.encode() if isinstance(text, str) else text


@pytest.mark.parametrize(("profile", "text", "canonical", "rules"), CASES, ids=ascii)
def test_strings_and_keys_take_the_profiles_form(profile, text, canonical, rules):
    findings, fixed = examine(as_bytes(text), profile=profile)
    assert (rules_of(findings), fixed) == (rules, as_bytes(canonical or text))


@pytest.mark.parametrize("profile", ["jcs", "manifest", "distribution", "olpc", "matrix"])
@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (r'"\ud800"', [2]),
        (r'"x\udead"', [3]),
        (r'"\ud800\u0041"', [2]),
        (r'"\ud800\ud800"', [2, 8]),
        (r'"\ude00\ud83d"', [2, 8]),
        (r'{"?":1,"\ud800":2}', [9]),
    ],
)
def test_a_lone_surrogate_is_refused_and_is_no_duplicate(profile, text, columns):
    findings, fixed = examine(text, profile=profile)
    unfixable = [(f.rule, f.column) for f in findings if f.severity == "error" and not f.fixable]
    assert (unfixable, fixed) == ([("lone-surrogate", column) for column in columns], None)


def test_not_json_names_both_dangers():
    (finding,) = jcs_check.check(b'"\n"', profile="olpc")
    assert "JSON parsers will refuse" in finding.message
    assert "-text" in finding.message


def test_a_backslash_before_a_raw_byte_is_still_no_escape():
    assert rules_of(examine(b'"\\\n"', profile="olpc")[0]) == ["syntax"]


def test_the_manifest_formats_full_example_has_its_known_hash():
    manifest = {
        "version": "1.0.0",
        "name": "Claude 使用量",
        "id": "claude-usage",
        "apiVersion": "1.0",
        "pluginType": "data",
    }
    canonical = jcs_check.canonicalize(json.dumps(manifest, indent=2), profile="manifest")
    expected = "921f0bb3ba9106ee86bcc4934f102125e24ff0d118b281934162b2e13dec855e"
    assert hashlib.sha256(canonical).hexdigest() == expected
