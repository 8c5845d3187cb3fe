"""Every shortcut for numbers must give what the profile's `validate` gives, one by one."""

import random
import struct
import sys
from collections import Counter

import pytest
from support import PROFILES, rules_of, spy, tuned

import jcs_check
from jcs_check.findings import rules
from jcs_check.options import make_options
from jcs_check.profiles import doubles
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer import number_validator
from jcs_check.tokenizer.number_validator import NumberValidator
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import CountingTally


def boundary_numbers():
    centres = [2**53, 2**63, 2**64, 9 * 10**15, *(10**power for power in range(14, 23))]
    integers = [0, 1, 10, 123, 1_766_000_000_000_000_000]
    integers += [centre + step for centre in centres for step in (-1, 0, 1)]
    numbers = [f"{integer}{end}" for integer in integers for end in ("", ".0", ".5", ".50", "e0")]
    mantissas = ["0", "1", "1.0", "1.5", "1.50", "15", "0.15", "4.9", "9.999999999999999"]
    mantissas += ["1.2345678901234567", "1.2345678901234568", "1.00000000000000001"]
    exponents = [-400, -324, -100, -10, -7, -6, -5, -1, 1, 7, 15, 16, 20, 21, 30, 99, 100, 308, 309]
    forms = ["{}e{:+d}", "{}E{}", "{}e{:+03d}"]
    numbers += [form.format(m, e) for form in forms for m in mantissas for e in exponents]
    numbers += ["0.000001", "0.0000001", "0.00000010", "0.0000010", "0.000", "100.00", "10.010"]
    numbers += ["0.10000000000000001", "0.10000000000000002", "333333333.33333329"]
    numbers += ["99999999999999.99", "99999999999999.990", "9999999999999.99", "8.000000000000001"]
    numbers += ["8.000000000000003", "900000000000000.05", "1.2345678901E9", "1.234567891E9"]
    numbers += ["1.2345678901E10", "1.25E1", "1.25E2", "1.250E1", "1.0E0", "1.0E-1", "1.10E-1"]
    numbers += ["1." + "1" * 99, "1." + "1" * 100, "1." + "0" * 31]
    return sorted({*numbers, *("-" + number for number in numbers)})


def random_numbers():
    rng = random.Random(8785)
    doubles = [struct.unpack("d", rng.randbytes(7) + b"\x7e")[0] for _ in range(30)]
    doubles += [rng.uniform(-1, 1) * 10 ** rng.randint(-12, 24) for _ in range(300)]
    forms = ["{!r}", "{:.17g}", "{:.16g}", "{:.15E}", "{:.2f}", "{:.0f}"]
    return [form.format(double) for form in forms for double in doubles]


def quick_verdict(literals, options):
    segment = Segment(0, f"[{','.join(literals)}]".encode())
    validator = NumberValidator(segment, options)
    tally = CountingTally(options, Spool(), wants_fixable=True)
    validator.report(tally, ())
    return validator.canonical_literals(), tally.counts


def slow_verdict(literals, options):
    texts, counts = [], Counter()
    for literal in literals:
        text, faults = options.profile.numbers.validate(literal, options.allow_rounding)
        texts.append(text)
        counts.update(set(faults) - (rules.WARNINGS - set(options.profile.warnings)))
        counts.update([rules.NUMBER_FORMAT] * (text != literal))
    return texts, counts


@pytest.fixture(params=["one by one", "in bulk", "in bulk without msgspec"])
def bulk(request, monkeypatch):
    if "without" in request.param:
        monkeypatch.setitem(sys.modules, "msgspec", None)
    doubles._import_msgspec.cache_clear()
    yield "bulk" in request.param
    doubles._import_msgspec.cache_clear()


@pytest.mark.parametrize(
    ("profile", "allow_rounding"),
    [*((name, False) for name in PROFILES), ("jcs", True), ("distribution", True)],
)
def test_shortcuts_agree_with_the_verdict_on_each_number(profile, allow_rounding, bulk):
    options = make_options(profile=profile, allow_rounding=allow_rounding)
    numbers = boundary_numbers()
    finite = [number for number in numbers if abs(float(number)) < float("inf")]
    # Alone, nothing else sends a number the slow way. A neighbour changes which way is taken.
    groups = [[number] for number in numbers] + [[number, "0.5"] for number in numbers]
    with tuned(bulk=bulk):
        for group in [*groups, numbers, finite, random_numbers()]:
            assert quick_verdict(group, options) == slow_verdict(group, options)


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("start", ["1.", "1e", "1.5e-", "1", "-1"])
def test_no_shortcut_passes_a_number_that_is_too_long(profile, start):
    with tuned(bulk=True):
        findings = jcs_check.check(f"[{start.ljust(4001, '0')}]", profile=profile)
    assert rules_of(findings) == ["limit"]


@pytest.mark.parametrize(
    ("profile", "template"),
    [
        ("jcs", "1766000000000{:03d}"),
        ("jcs", "1766000000000000{:03d}"),
        ("jcs", "1{}.0"),
        ("jcs", "1{}.50"),
        ("jcs", "4.{}1e-07"),
        ("jcs", "4.{}1e-06"),
        ("jcs", "-4.{}1e-06"),
        ("jcs", "1.{}1E9"),
        ("jcs", "1.{}1e+30"),
        ("distribution", "18446744073709551{:03d}"),
        ("olpc", "1{}.0"),
        ("matrix", "1766000000000{:03d}"),
    ],
)
def test_everyday_numbers_are_not_validated_one_by_one(monkeypatch, profile, template):
    pytest.importorskip("msgspec")
    calls = spy(monkeypatch, number_validator, "_validate")
    with tuned(bulk=True):
        quick_verdict([template.format(n) for n in range(50)], make_options(profile=profile))
    assert calls == []


@pytest.mark.parametrize("number", ["0.0000001", "1e-07", "1e21", "1e+20", "1.50e-7", "1E-7"])
def test_no_notation_is_taken_on_msgspecs_word(monkeypatch, number):
    """It has changed how it writes exponents before."""
    monkeypatch.setattr(doubles, "_shortest_notations", lambda joined: joined)
    with tuned(bulk=True):
        assert quick_verdict([number, "0.5"], make_options()) == slow_verdict(
            [number, "0.5"], make_options()
        )


@pytest.mark.parametrize(("number", "text"), [(1.5, "1.5"), (1.0, ""), (1.5e-7, ""), (1e22, "")])
def test_a_float_is_serialized_at_once_only_if_python_writes_it_right(number, text):
    assert doubles.Doubles().serialize_float(number) == text


@pytest.mark.parametrize("chunk_size", [30, 4096])
def test_findings_past_the_listed_ones_are_still_counted(cli, chunk_size):
    text = "[" + "1.0,9007199254740993," * 9 + "9007199254740992]"
    with tuned(chunk_size):
        out = cli("--max-findings=2", stdin=text.encode()).out.decode()
    assert (out.count(": number-format:"), out.count(": number-precision:")) == (2, 2)
    assert (out.count("7 more"), out.count(": unsafe-integer:")) == (2, 1)


@pytest.mark.parametrize("chunk_size", [8, 4096])
def test_a_repaired_number_is_not_counted_as_a_wrong_notation_too(cli, chunk_size):
    with tuned(chunk_size):
        out = cli("--repair", "--max-findings=1", stdin=b"[1.0,2.0,3.0," + b"+4.0," * 5 + b"0]").out
    assert (b"2 more" in out, b"4 more" in out) == (True, True)


@pytest.mark.parametrize("copies", [1, 50])
@pytest.mark.parametrize(
    ("number", "is_a_limit"),
    [
        *((str(number), True) for number in (2**63 - 1, 2**63, -(2**63), 1 - 2**63, 2**256 - 1)),
        *((str(number), False) for number in (2**63 - 2, 2**63 + 1, -(2**63) - 1, 2**53 + 1)),
        (f"{2**63 - 1}.0", False),
        (f"{2**63 - 1}e0", False),
    ],
)
def test_a_lint_passes_over_the_limit_of_a_type(cli, number, is_a_limit, copies):
    others = [f"{n}.50" for n in range(copies - 1)]  # so many take the quick way
    text = f"[{','.join([number, *others])}]".encode()
    assert cli("--lint", stdin=text).status == (0 if is_a_limit else 1)
    for options in (["--lint", "--strict"], [], ["--fix"], ["--digest"]):
        result = cli(*options, stdin=text)
        assert (result.status, b"number-precision" in result.out + result.err) == (1, True)
