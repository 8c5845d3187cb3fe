"""Says for each shortcut which options and rules it serves. Any other sends work the ordinary way.

A shortcut skips checks in order to be fast, so it is right only for what it was written for. It is
taken only if every option that it does not list is off, and no rule that it does not list applies.
So a new option or rule is obeyed everywhere without a change here. It only costs speed, until
someone has made sure that a shortcut gives the same verdict, and lists it.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import itemgetter

from jcs_check.findings import rules
from jcs_check.options import Options, make_options

_DEFAULTS = make_options()


def _is_off(value: object) -> bool:
    """Return whether an option's value asks for nothing. The number 0 is a limit, so it is on."""
    return value is False or value in (None, (), frozenset())


class Shortcut:
    """A faster way that skips the checks of some stages. `options` are those that it serves.

    Of the rules of those stages, it serves the `served` ones. `serves` is asked for every batch,
    so it compares the other options as one tuple, and remembers the last that it served.
    """

    def __init__(self, options: str, stages: Iterable[rules.Stage], served: Iterable[str]) -> None:
        names = options.split()
        others = [index for index, name in enumerate(Options._fields) if name not in names]
        # `itemgetter` needs an argument even if there are no others. An empty slice is harmless.
        self._other_options = itemgetter(slice(0), *others)
        # An option whose default is on, such as a limit of 100, can never be off. The shortcut is
        # then never taken: `serves` compares with None, which no tuple equals.
        can_be_off = all(_is_off(_DEFAULTS[index]) for index in others)
        self._when_off = self._other_options(_DEFAULTS) if can_be_off else None
        skipped = {name for name, rule in rules.TABLE.items() if rule.stage in stages}
        self._other_rules = skipped.difference(served)
        self._last_served: Options | None = None

    def serves(self, options: Options) -> bool:
        """Return whether the shortcut gives the ordinary way's verdict under these options."""
        if options is self._last_served:  # the usual case, since files and calls share theirs
            return True
        are_off = self._other_options(options) == self._when_off
        if is_served := are_off and not any(map(options.reports, self._other_rules)):
            self._last_served = options
        return is_served


# The options, in groups.
_FORM = "profile is_spaced keeps_written_order allow_rounding max_depth max_string_bytes "
_REPORTING = "caller purpose ignored max_findings "
_INPUT = "encoding repair is_for_lint reads_comments reads_trailing_commas may_be_empty "
_OUTPUT = "indent final_newline lines records_at key_order key_order_as_given watched "
_STRICT = "strict refused_warnings "
_PARTS = "select omit "
_USUAL = _FORM + _REPORTING + _INPUT + _OUTPUT
_TOKEN_RULES = (
    *(rules.NUMBER_FORMAT, rules.NUMBER_RANGE, rules.NUMBER_PRECISION, rules.NON_INTEGER),
    *(rules.UNSAFE_INTEGER, rules.NUMBER_ROUNDING, rules.STRING_ESCAPE, rules.LONE_SURROGATE),
    *(rules.NONCHARACTER, rules.NOT_NFC, rules.NOT_JSON),
)

# The validators do not look at plain ASCII strings and everyday numbers one by one.
PLAIN_TOKENS = Shortcut(_USUAL + _STRICT + _PARTS, ["numbers", "strings"], _TOKEN_RULES)

# The key check is skipped where the writer, or `loads`, notices faulty keys anyway. Under `select`
# or `omit`, the writer of a stream never sees some keys. That of a group of records sees them all.
_WRITER_DETECTS = [name for name, rule in rules.TABLE.items() if rule.writer_detects]
KEYS_BY_GROUP_WRITER = Shortcut(_USUAL + _STRICT + _PARTS, ["keys"], _WRITER_DETECTS)
KEYS_BY_WRITER = Shortcut(_USUAL + _STRICT, ["keys"], _WRITER_DETECTS)
# `loads` and `dumps` show no warnings, so one matters to them only under `strict`. Their shortcuts
# do not list that option, and may therefore list every warning, even a new one.
KEYS_BY_LOADER = Shortcut(_USUAL, ["keys"], [rules.KEY_ORDER, rules.DUPLICATE_KEY, *rules.WARNINGS])

# A short text goes through every check, but as one batch. Python values are written without being
# parsed at all. Neither adds a line end, so callers also ask that `final_newline` be "forbid".
_ONLY_BYTES = _FORM + _REPORTING + "encoding repair final_newline"
SHORT_TEXT = Shortcut(_ONLY_BYTES, [], [])
DIRECT_DUMPS = Shortcut(
    _ONLY_BYTES,
    ["text", "numbers", "strings", "keys"],
    [
        *(rules.WHITESPACE, rules.FINAL_NEWLINE, rules.NEAR_JSON, rules.ENCODING, rules.SYNTAX),
        *(rules.LIMIT, rules.KEY_ORDER, rules.DUPLICATE_KEY, *_TOKEN_RULES, *rules.WARNINGS),
    ],
)
