from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

import pytest
from support import rules_of

import jcs_check
from jcs_check import api
from jcs_check.document.open_document import open_document
from jcs_check.findings.remedies import ANY_COMMAND
from jcs_check.options import ErrorsInIgnore, make_options
from jcs_check.storage.source import open_source

IGNORABLE_ERRORS = [
    ("duplicate-key", '{"a":1,"a":2}', {}),
    ("lone-surrogate", '"\\ud800"', {}),
    ("number-range", "1e999", {}),
    ("number-precision", "9223372036854775807", {}),
    ("non-integer", "0.5", {"profile": "matrix"}),
]


def lint_rules(text, errors, **keywords):
    with open_document(
        open_source(text), make_options(ANY_COMMAND, errors, **keywords)
    ) as document:
        report = document.check(wants_fixable=False)
        found = rules_of(located.finding for located in report)
        assert report.refused == bool(found)
        return found


@pytest.mark.parametrize(("rule", "text", "options"), IGNORABLE_ERRORS)
@pytest.mark.parametrize("lines", [False, True])
def test_only_lint_drops_an_error(rule, text, options, lines):
    text = f"{text}\n" * (3 if lines else 1)
    options = {**options, "lines": lines, "ignore": rule}
    assert lint_rules(text, ErrorsInIgnore.DROP, **options) == []
    assert set(lint_rules(text, ErrorsInIgnore.PASS_OVER, **options)) == {rule}


def test_a_dropped_error_hides_no_other():
    text = '{"max":9223372036854775807,"max":1'
    found = lint_rules(text, ErrorsInIgnore.DROP, ignore="number-precision")
    assert found == ["duplicate-key", "syntax"]


def test_lint_can_drop_the_warning_that_json_lines_make_an_error():
    options = {"profile": "olpc", "lines": True, "ignore": "not-json"}
    assert lint_rules('"\\n"\n', ErrorsInIgnore.DROP, **options) == []
    assert lint_rules('"\\n"\n', ErrorsInIgnore.PASS_OVER, **options) == ["not-json"]


@pytest.mark.parametrize("rule", ["syntax", "limit", "encoding"])
def test_an_error_that_ends_the_check_is_never_dropped(rule):
    with pytest.raises(ValueError, match="cannot be ignored"):
        make_options(ANY_COMMAND, ErrorsInIgnore.DROP, ignore=rule)
    assert not make_options(ANY_COMMAND, ErrorsInIgnore.PASS_OVER, ignore=rule).ignored


def test_options_for_lint_cannot_write():
    options = make_options(ANY_COMMAND, ErrorsInIgnore.DROP, ignore="number-precision")
    with open_document(open_source("1"), options) as document, pytest.raises(RuntimeError):
        document.render()


@pytest.mark.parametrize("name", ["canonicalize", "check", "fix", "digest", "digests", "dumps"])
def test_no_python_function_ignores_an_error(name):
    with pytest.raises(ValueError, match=r"only warnings can be ignored$"):
        getattr(jcs_check, name)("1", ignore="number-precision")


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"profile": "matirx"}, "did you mean matrix?"),
        ({"profile": "JCS"}, "did you mean jcs?"),
        ({"ignore": "unsafe_integer"}, "did you mean unsafe-integer?"),
        ({"ignore": "duplicate-keys"}, "did you mean duplicate-key?"),
        ({"ignore": "E501"}, "choose from ambiguous-order, "),
    ],
)
def test_a_misspelt_name_gets_the_nearest(options, says):
    with pytest.raises(ValueError, match="unknown") as caught:
        make_options(**options)
    assert says in str(caught.value)


@pytest.mark.parametrize(
    "keyword",
    [
        *["allow_rounding", "final_newline", "key_order"],
        *["max_depth", "max_findings", "max_string_bytes"],
    ],
)
def test_a_bad_option_is_named_as_its_caller_writes_it(keyword):
    with pytest.raises((TypeError, ValueError), match=f"^{keyword} "):
        jcs_check.check("1", **{keyword: -1})
    with pytest.raises((TypeError, ValueError), match=f"^{keyword.replace('_', '-')} "):
        make_options(**{keyword: -1})


def types_in(hint):
    """The alternatives of a type hint, with `str` for a choice of words."""
    if get_origin(hint) in (Union, UnionType):
        return set().union(*map(types_in, get_args(hint)))
    return {str if get_origin(hint) is Literal else hint}


def test_the_public_keywords_have_the_types_that_make_options_takes():
    # mypy cannot see this, since the keywords pass through a cache.
    taken = {name: types_in(hint) for name, hint in get_type_hints(make_options).items()}
    promised = [
        (name, types_in(hint))
        for keywords in filter(is_typeddict, vars(api).values())
        for name, hint in get_type_hints(keywords).items()
    ]
    assert {name for name, _ in promised} == make_options.__kwdefaults__.keys() - {"jsonc"}
    assert [(name, types, taken[name]) for name, types in promised if types != taken[name]] == []
