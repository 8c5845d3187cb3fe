import pytest
import rfc8785
from support import examine, rules_of, tuned

import jcs_check

REWRITTEN = {
    "jcs": [
        ("-0", "0"), ("-0.0", "0"), ("1.0", "1"), ("1E2", "100"), ("1e21", "1e+21"),
        ("1e-07", "1e-7"), ("0.0000001", "1e-7"), ("1e-6", "0.000001"), ("0e" + "9" * 30, "0"),
        ("0.10000000000000001", "0.1"),
        ("4.9e-324", "5e-324"), ("0.10000000000000000555", "0.1"), ("2.5" + "0" * 40, "2.5"),
    ],
    "distribution": [("-0", "0"), ("1e9", "1000000000"), ("1e20", "1" + "0" * 20), ("0.50", "0.5")],
    "canonical-form": [
        ("0.1", "1.0E-1"), ("10.1", "1.01E1"), ("-65.25", "-6.525E1"), ("1.5", "1.5E0"),
        ("1.50", "1.5E0"), ("1.5E1", "15"), ("-0.0", "0"), ("1e-999999999", "1.0E-999999999"),
        ("1.2345678E7", "12345678"), ("0." + "3" * 60, "3." + "3" * 59 + "E-1"),
        ("1e3999", "1" + "0" * 3999),
    ],
    "olpc": [("1.0", "1"), ("1e2", "100"), ("-0", "0"), ("120e-1", "12"), ("1e30", "1" + "0" * 30)],
    "matrix": [("-0", "0"), ("9.007199254740991e15", "9007199254740991")],
}  # fmt: skip

CANONICAL = {
    "jcs": [
        "0",
        "-1",
        "0.000001",
        "1e-7",
        "1e+21",
        "5e-324",
        "9007199254740991",
        "0.30000000000000004",
    ],
    "distribution": ["9223372036854775807", "-9223372036854775809", "9" * 4000, "0.5"],
    "canonical-form": ["1.0E-1", "1.01E1", "1.23456789E7", "9" * 400],
    "olpc": ["1" * 4000],
    "matrix": ["-9007199254740991"],
}

REFUSED = [
    ("jcs", "9007199254740993", "number-precision"),
    ("jcs", "9007199254740993.0", "number-precision"),
    ("jcs", "99999999999999.99", "number-precision"),
    ("jcs", "1152921504606846976", "number-precision"),
    ("jcs", "1e-400", "number-precision"),
    ("jcs", "3e-324", "number-precision"),
    ("jcs", "1e309", "number-range"),
    ("jcs", "-1E+" + "9" * 20, "number-range"),
    ("jcs", "1" * 4001, "limit"),
    ("jcs", "1" * 9000, "limit"),
    ("jcs", "0." + "0" * 4000, "limit"),
    ("distribution", "9007199254740993.0", "number-precision"),
    ("canonical-form", "1e999999999", "limit"),
    ("canonical-form", "-1e3999", "limit"),
    ("canonical-form", "1." + "1" * 3998, "limit"),
    ("olpc", "1.5", "non-integer"),
    ("olpc", "1e-999999999", "non-integer"),
    ("olpc", "1e4000", "limit"),
    ("matrix", "9007199254740992", "number-range"),
    ("matrix", "1e999999999", "number-range"),
]


def short(value):
    return value[:24]


@pytest.mark.parametrize(
    ("profile", "written", "canonical"),
    [(profile, *pair) for profile, pairs in REWRITTEN.items() for pair in pairs],
    ids=short,
)
def test_a_number_is_rewritten(profile, written, canonical):
    findings, fixed = examine(f"[{written}]", profile=profile)
    assert (rules_of(findings), fixed) == (["number-format"], f"[{canonical}]".encode())


@pytest.mark.parametrize(
    ("profile", "number"), [(p, n) for p, each in CANONICAL.items() for n in each], ids=short
)
def test_a_canonical_number_stays(profile, number):
    assert examine(number, profile=profile) == ([], number.encode())


@pytest.mark.parametrize(("profile", "number", "rule"), REFUSED, ids=short)
def test_a_number_is_refused(profile, number, rule):
    (finding,), fixed = examine(f"[0,{number}]", profile=profile)
    assert (finding.rule, finding.fixable, finding.offset, finding.pointer) == (
        rule,
        False,
        3,
        "/1",
    )
    assert fixed is None


def test_rounding_shows_both_values_and_can_be_allowed():
    (finding,) = jcs_check.check("9007199254740993")
    assert "9007199254740993 would become 9007199254740992" in finding.message
    findings, fixed = examine("9007199254740993", allow_rounding=True)
    assert (rules_of(findings), fixed) == (["number-format", "unsafe-integer"], b"9007199254740992")


def test_an_unsafe_integer_is_a_warning_unless_strict():
    (finding,), fixed = examine("9007199254740992")
    assert (finding.rule, finding.severity, fixed) == (
        "unsafe-integer",
        "warning",
        b"9007199254740992",
    )
    (finding,), fixed = examine("9007199254740992", strict=True)
    assert (finding.severity, finding.fixable, fixed) == ("error", False, None)


@pytest.mark.parametrize("digits", ["1", "1.5", "9.999999999999999", "1.2345678901234567"])
def test_the_bulk_path_puts_the_point_where_ecmascript_does(digits):
    for exponent in range(-12, 25):
        double = float(f"{digits}e{exponent}")
        for written in (repr(double), f"{double:.16e}", rfc8785.dumps(double).decode()):
            with tuned(bulk=True):
                assert jcs_check.canonicalize(written) == rfc8785.dumps(double)


@pytest.mark.parametrize("profile", ["jcs", "manifest", "distribution"])
@pytest.mark.parametrize(
    ("written", "fixed"),
    [
        ("900000000000000.05", "900000000000000"),
        ("-9.0000000000000001e14", "-900000000000000"),
        ("333333333.33333329", "333333333.3333333"),
    ],
)
def test_17_digits_that_are_not_the_doubles_own_are_warned_of(profile, written, fixed):
    (notation, rounding), result = examine(written, profile=profile)
    assert (notation.rule, rounding.rule, result) == (
        "number-format",
        "number-rounding",
        fixed.encode(),
    )
    assert f"{written} rounds to {fixed};" in rounding.message
    assert examine(written, profile=profile, strict=True)[1] is None
    allowed, _ = examine(written, profile=profile, strict=True, allow_rounding=True)
    assert rules_of(allowed) == ["number-format"]


def test_one_number_can_have_two_warnings():
    findings, _ = examine("9007199254740993.5")
    assert rules_of(findings) == ["number-format", "number-rounding", "unsafe-integer"]
