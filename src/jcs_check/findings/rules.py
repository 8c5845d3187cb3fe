"""The table of rules. All else that is known of a rule is derived from its line here.

A rule's severity is "fixable" (an error that a fix corrects), "error" (one that needs a person) or
"warning". Its stage says which part finds it:

    text       the tokenizer, in the bytes and between the tokens
    numbers    tokenizer/number_validator.py
    strings    tokenizer/string_validator.py, in keys and values alike
    keys       checker/object_keys.py
    document   a pass, once it has the canonical bytes
"""

from enum import Enum, auto
from typing import Literal, NamedTuple

Severity = Literal["fixable", "error", "warning"]
Stage = Literal["text", "numbers", "strings", "keys", "document"]


class Rule(NamedTuple):
    """What the table says of one rule."""

    severity: Severity
    stage: Stage
    writer_detects: bool = False  # it notices by itself when keys may break this rule
    by_profile: bool = False  # only the profiles that list it in their `warnings` have it


TABLE: dict[str, Rule] = {}


def _rule(name: str, severity: Severity, stage: Stage, **traits: bool) -> str:
    """Add a rule to the table, and return its name."""
    TABLE[name] = Rule(severity, stage, **traits)
    return name


WHITESPACE = _rule("whitespace", "fixable", "text")
FINAL_NEWLINE = _rule("final-newline", "fixable", "text")
KEY_ORDER = _rule("key-order", "fixable", "keys", writer_detects=True)
STRING_ESCAPE = _rule("string-escape", "fixable", "strings")
NUMBER_FORMAT = _rule("number-format", "fixable", "numbers")
NEAR_JSON = _rule("near-json", "fixable", "text")
ENCODING = _rule("encoding", "fixable", "text")  # unless the text cannot be decoded
SYNTAX = _rule("syntax", "error", "text")
LIMIT = _rule("limit", "error", "text")
DUPLICATE_KEY = _rule("duplicate-key", "error", "keys", writer_detects=True)
LONE_SURROGATE = _rule("lone-surrogate", "error", "strings")
NUMBER_RANGE = _rule("number-range", "error", "numbers")
NUMBER_PRECISION = _rule("number-precision", "error", "numbers")
NON_INTEGER = _rule("non-integer", "error", "numbers")
SELECT = _rule("select", "error", "document")
SIGNATURE = _rule("signature", "error", "document")
DIGEST = _rule("digest", "error", "document")
NOT_PORTABLE = _rule("not-portable", "warning", "text")
UNSAFE_INTEGER = _rule("unsafe-integer", "warning", "numbers", by_profile=True)
NUMBER_ROUNDING = _rule("number-rounding", "warning", "numbers", by_profile=True)
NONCHARACTER = _rule("noncharacter", "warning", "strings", by_profile=True)
NOT_NFC = _rule("not-nfc", "warning", "strings", by_profile=True)
NOT_JSON = _rule("not-json", "warning", "strings", by_profile=True)
AMBIGUOUS_ORDER = _rule("ambiguous-order", "warning", "keys", writer_detects=True, by_profile=True)

FIXABLE = frozenset(name for name, rule in TABLE.items() if rule.severity == "fixable")
WARNINGS = frozenset(name for name, rule in TABLE.items() if rule.severity == "warning")
ERRORS = frozenset(TABLE) - WARNINGS
# The fixable rules that are not about whitespace or encoding.
CHANGE_TOKENS = FIXABLE - {WHITESPACE, FINAL_NEWLINE, ENCODING}
# Nothing can be checked past one of these, so not even --lint can ignore them.
MAY_END_THE_CHECK = frozenset({SYNTAX, LIMIT, ENCODING})
# --lint hides the fixable errors, but many parsers refuse a file that has one of these.
CAUSES_OF_NOT_PORTABLE = frozenset({ENCODING, NEAR_JSON})
MANY_PARSERS_REFUSE = "; many JSON parsers refuse such a file"

# Under the 4,300 digits at which Python refuses to convert an integer and ijson crashes.
MAX_NUMBER_LENGTH = 4000
NUMBER_TOO_LONG = (
    f"this number is longer than {MAX_NUMBER_LENGTH:,} characters; store it as a string"
)


class Cause(Enum):
    """Why a text could not be read on, where a later stage must tell that from other causes."""

    COMMENT = auto()
    CONFLICT_MARKER = auto()
    SEVERAL_VALUES = auto()
    OPEN_BRACKET = auto()
    OPEN_STRING = auto()
    OTHER_ENCODING = auto()  # nothing speaks against a legacy one


class StopReading(Exception):
    """Raised for an unfixable error past which a document cannot be read.

    `offset` is that of the token concerned, and `shift` the distance from there to the fault.
    `on_value` is false where no value starts at the offset, as for a stray comma.
    """

    def __init__(
        self,
        rule: str,
        message: str,
        offset: int,
        shift: int = 0,
        *,
        on_value: bool = True,
        cause: Cause | None = None,
    ) -> None:
        super().__init__(message)
        self.rule = rule
        self.message = message
        self.offset = offset
        self.shift = shift
        self.on_value = on_value
        self.cause = cause
