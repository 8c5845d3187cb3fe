"""An example that breaks each rule and each limit, and the few ways in that treat one otherwise.

`test_every_way.py` sends each example through every way in. A new rule or limit needs a row here.
"""

from typing import NamedTuple


class Example(NamedTuple):
    rule: str
    value: bytes  # JSON text on one line. It is put in an object, as the value of "x".
    options: dict = {}  # noqa: RUF012  (as in Python; a limit must leave room for {"x":0})
    after: bytes = b""  # the end of the file


EXAMPLES = [
    Example("whitespace", b"[1, 2]"),
    Example("final-newline", b"1", {"final_newline": "forbid"}, after=b"\n"),
    Example("key-order", b'{"b":1,"a":2}'),
    Example("string-escape", b'"\\u0041"'),
    Example("number-format", b"1.50"),
    Example("near-json", b"[True]", {"repair": True}),
    Example("encoding", b'"\xff"'),
    Example("syntax", b"[1,]"),
    Example("duplicate-key", b'{"a":1,"a":2}'),
    Example("lone-surrogate", b'"\\ud800"'),
    Example("number-range", b"1e999"),
    Example("number-precision", b"9007199254740993"),
    Example("non-integer", b"0.5", {"profile": "matrix"}),
    Example("limit", b"[[[1]]]", {"max_depth": 3}),
    Example("limit", b'"%b"' % (b"a" * 201), {"max_string_bytes": 200}),
    Example("limit", b"1" * 4001),
    Example("select", b"1", {"select": "/y"}),
    Example("signature", b"1"),
    Example("digest", b"1"),
    Example("unsafe-integer", b"9007199254740992"),
    Example("number-rounding", b"900000000000000.05"),
    Example("not-portable", b"[True]", {"repair": True}),
    Example("noncharacter", b'"\\uffff"'),
    Example("ambiguous-order", '{"\ue000":1,"😀":2}'.encode(), {"profile": "manifest"}),
    Example("not-nfc", '"e\u0301"'.encode(), {"profile": "olpc"}),
    Example("not-json", b'"\\t"', {"profile": "olpc"}),
]


class Departure(NamedTuple):
    rules: str
    ways: str  # their names, as `test_every_way.py` has them, or those that are left after "but"
    verdict: str | None  # "error", None for no finding, or "untried" if it cannot be asked
    reason: str


VERIFYING = "jcs-verify-key jcs-verify-hash verify verify_hashes"
DEPARTURES = [
    Departure("signature", "but jcs-verify-key verify", None, "only they look for a signature"),
    Departure("digest", "but jcs-verify-hash verify_hashes", None, "only they look for a hash"),
    Departure(
        "select",
        "but --print --digest jcs-verify-hash canonicalize write digest digests dumps loads "
        "verify_hashes",
        "untried",
        "the others take the whole document",
    ),
    Departure(
        "final-newline near-json not-portable",
        VERIFYING,
        "untried",
        "verifying takes no layout, and never repairs",
    ),
    Departure("final-newline", "jcs-diff", "untried", "a comparison takes no layout"),
    Departure(
        "encoding syntax duplicate-key near-json not-portable",
        "dumps",
        "untried",
        "no Python value can have this fault",
    ),
    Departure("not-portable", "but --lint lint-only", None, "elsewhere it is a fixable error"),
    Departure(
        "number-rounding",
        f"{VERIFYING} jcs-diff jcs-merge",
        "error",
        "a changed amount must not pass for the old one",
    ),
    Departure(
        "noncharacter",
        f"{VERIFYING} jcs-sign sign",
        "error",
        "I-JSON forbids them, and RFC 8785 asks for I-JSON",
    ),
]
