"""The tables of examples in docs/python.md and docs/rules.md are true."""

import json
import re
from decimal import Decimal
from types import MappingProxyType

import canonicaljson
import jcs
import pytest
import rfc8785
from hypothesis import given
from strategies import integers, values
from support import PROJECT, rules_of

import jcs_check
from jcs_check.findings import rules

NAMES = {"dumps": jcs_check.dumps, "Decimal": Decimal, "MappingProxyType": MappingProxyType}
NAMES |= {module.__name__: module for module in (json, canonicaljson, jcs, rfc8785)}


def table_rows(page, first_heading):
    """Each row of the page's tables that start with that heading, as a dict by heading."""
    text = (PROJECT / "docs" / page).read_text(encoding="utf-8")
    rows = []
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        headings, _, *body = (
            [cell.strip().replace("`", "") for cell in line.split("|")[1:-1]]
            for line in table.splitlines()
        )
        if headings[0] == first_heading:
            rows += [dict(zip(headings, cells, strict=True)) for cells in body]
    assert rows
    return rows


def result_of(call, value):
    errors = (
        jcs_check.CanonicalizationError if call.startswith("dumps") else (ValueError, TypeError)
    )
    try:
        result = eval(call, {**NAMES, "value": value})
    except errors:
        return "raises"
    return result.decode() if isinstance(result, bytes) else result


@pytest.mark.parametrize("row", table_rows("python.md", "value"))
def test_each_library_gives_what_the_table_says(row):
    value = eval(row["value"], dict(NAMES))
    shown = {call: result for call, result in row.items() if call != "value"}
    assert {call: result_of(call, value) for call in shown} == shown
    assert len(set(shown.values())) > 1


@given(values(), values(integers))
def test_the_libraries_agree_on_values_that_the_tables_leave_out(value, without_floats):
    assert jcs_check.dumps(value) == rfc8785.dumps(value) == jcs.canonicalize(value)
    in_matrix = jcs_check.dumps(without_floats, profile="matrix")
    assert in_matrix == canonicaljson.encode_canonical_json(without_floats)


RULE_ROWS = table_rows("rules.md", "rule")


def test_every_rule_is_in_the_manual():
    assert {row["rule"] for row in RULE_ROWS} == rules.ERRORS | rules.WARNINGS


@pytest.mark.parametrize("row", [row for row in RULE_ROWS if row["example"]])
def test_an_example_breaks_its_rule(row, cli):
    text, _, flags = row["example"].partition(" with ")
    report = cli("--format=json", *flags.split(), stdin=text.encode()).out
    assert row["rule"] in [finding["rule"] for finding in json.loads(report)]
    if "fixed" in row:
        assert cli("--print", *flags.split(), stdin=text.encode()).out.decode() == row["fixed"]


@pytest.mark.parametrize("row", table_rows("rules.md", "written"))
def test_a_number_is_rounded_or_refused_as_shown(row, cli):
    assert ", ".join(rules_of(jcs_check.check(row["written"]))) == row["findings"]
    assert cli("--print", stdin=row["written"].encode()).out.decode() == row["fixed"]
