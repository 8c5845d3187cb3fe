"""Names the rules that findings carry, and says how serious each is."""

from enum import Enum, auto

WHITESPACE = "whitespace"
FINAL_NEWLINE = "final-newline"
KEY_ORDER = "key-order"
STRING_ESCAPE = "string-escape"
NUMBER_FORMAT = "number-format"
NEAR_JSON = "near-json"
ENCODING = "encoding"
SYNTAX = "syntax"
DUPLICATE_KEY = "duplicate-key"
LONE_SURROGATE = "lone-surrogate"
NUMBER_RANGE = "number-range"
NUMBER_PRECISION = "number-precision"
NON_INTEGER = "non-integer"
LIMIT = "limit"
UNSAFE_INTEGER = "unsafe-integer"
NUMBER_ROUNDING = "number-rounding"
NOT_PORTABLE = "not-portable"
NONCHARACTER = "noncharacter"
AMBIGUOUS_ORDER = "ambiguous-order"
NOT_NFC = "not-nfc"
NOT_JSON = "not-json"
SELECT = "select"
SIGNATURE = "signature"
DIGEST = "digest"

# `encoding` is fixable only if the text can be decoded. If not, it comes as a StopReading.
FIXABLE = frozenset(
    {WHITESPACE, FINAL_NEWLINE, KEY_ORDER, STRING_ESCAPE, NUMBER_FORMAT, NEAR_JSON, ENCODING}
)
# The fixable rules that are not about whitespace or encoding.
CHANGE_TOKENS = frozenset({KEY_ORDER, STRING_ESCAPE, NUMBER_FORMAT, NEAR_JSON})
ERRORS = FIXABLE.union(
    [SYNTAX, DUPLICATE_KEY, LONE_SURROGATE, NUMBER_RANGE, NUMBER_PRECISION, NON_INTEGER, LIMIT],
    [SELECT, SIGNATURE, DIGEST],
)
# Nothing can be checked past one of these, so not even --lint can ignore them.
MAY_END_THE_CHECK = frozenset({SYNTAX, LIMIT, ENCODING})
WARNINGS = frozenset(
    {UNSAFE_INTEGER, NUMBER_ROUNDING, NOT_PORTABLE, NONCHARACTER}
    | {AMBIGUOUS_ORDER, NOT_NFC, NOT_JSON}
)
# --lint hides the fixable errors, but many parsers refuse a file that has one of these.
CAUSES_OF_NOT_PORTABLE = frozenset({ENCODING, NEAR_JSON})
MANY_PARSERS_REFUSE = "; many JSON parsers refuse such a file"

# Under the 4,300 digits at which Python refuses to convert an integer and ijson crashes.
MAX_NUMBER_LENGTH = 4000
NUMBER_TOO_LONG = (
    f"this number is longer than {MAX_NUMBER_LENGTH:,} characters; store it as a string"
)


class Cause(Enum):
    """A cause of a `syntax` error that later stages tell from the others."""

    COMMENT = auto()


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
