"""Validates the whitespace between tokens, and learns the file's kind of line end."""

from __future__ import annotations

from jcs_check.findings import rules
from jcs_check.findings.remedies import remedy
from jcs_check.options import TAB
from jcs_check.profiles.layout import WHITESPACE, Indenter, Layout, Spacer
from jcs_check.storage.common_prefix import shared_length
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import Tally

_BETWEEN_TOKENS = "whitespace between tokens; the canonical form has none"
_NOT_SPACED = "the canonical form has one space after each comma and colon, and no other whitespace"
OTHER_LINE_END = "this line end is of another kind than the file's first"
UNWANTED_LINE_END = "the file ends with a line end; remove it" + remedy(
    ", or pass {}",
    "final_newline",
    "allow",
    otherwise=', or set final-newline = "allow" in the configuration',
)
MISSING_LINE_END = "the file should end with a line end"


class WhitespaceValidator:
    """Is given a text's segments in order, and reports the first whitespace that is wrong."""

    def __init__(self, tally: Tally) -> None:
        self._options = options = tally.options
        self._tally = tally
        self._is_looking = tally.wants_fixable
        self._newline = b""
        self._has_final_newline = False
        # Whitespace since the last token, which only the next token can prove right or wrong.
        self._gap = b""
        self._gap_offset = 0
        self._indenter: Indenter | Spacer | None = None
        if options.indent is not None:
            self._indenter = Indenter(options.indent)
        elif options.is_spaced:
            self._indenter = Spacer()

    @property
    def newline(self) -> bytes:
        """The file's first line end outside a string, or LF if there is none so far."""
        return self._newline or b"\n"

    @property
    def layout(self) -> Layout:
        """The layout of the fixed file. It is known once the whole text has been validated."""
        return Layout(self._options.indent, self.newline, self.ending)

    @property
    def ending(self) -> bytes:
        """The line end with which the fixed file closes, or nothing."""
        policy = self._options.final_newline
        wanted = policy == "require" or (policy == "allow" and self._has_final_newline)
        return self.newline if wanted else b""

    def validate(self, segment: Segment) -> None:
        """Validate the whitespace of the next segment."""
        skeleton = segment.skeleton
        if not self._newline and (index := skeleton.find(b"\n")) >= 0:
            self._newline = b"\r\n" if skeleton.endswith(b"\r", 0, index) else b"\n"
        if not self._is_looking:
            return
        if self._indenter:
            self._validate_layout(segment, self._indenter)
        elif segment.has_whitespace:
            first = min(index for index in map(skeleton.find, WHITESPACE) if index >= 0)
            self._complain(segment.offset_of(first))

    def _validate_layout(self, segment: Segment, indenter: Indenter | Spacer) -> None:
        """Lay out the segment's tokens afresh, and report where its own layout first differs."""
        held = len(self._gap)
        if not held:
            self._gap_offset = segment.offset
        actual, matched = self._gap + segment.skeleton, 0
        if isinstance(indenter, Indenter):
            indenter.newline = self.newline
        for expected in indenter.feed(segment.bare_skeleton):
            if not actual.startswith(expected, matched):
                index = matched + shared_length(expected, actual[matched:])
                inside_gap = index < held
                self._complain(
                    self._gap_offset + index if inside_gap else segment.offset_of(index - held)
                )
                return
            matched += len(expected)
        if matched:
            self._gap_offset = segment.end - (len(actual) - matched)
        self._gap = actual[matched : matched + indenter.longest_gap + 1]

    def finish(self, line_end: bytes, offset: int) -> None:
        """Validate the end of the file, given the line end that closes it, if any."""
        self._newline = self._newline or line_end
        self._has_final_newline = bool(line_end)
        if self._is_looking and self._gap:
            self._complain(self._gap_offset)
        elif self._is_looking and line_end and self.ending and line_end != self.ending:
            self._complain(offset, OTHER_LINE_END)
        if line_end and not self.ending:
            self._tally.add(rules.FINAL_NEWLINE, offset, UNWANTED_LINE_END)
        elif self.ending and not line_end:
            self._tally.add(rules.FINAL_NEWLINE, offset, MISSING_LINE_END)

    def _complain(self, offset: int, message: str = "") -> None:
        """Add the file's one `whitespace` finding, and look for no more."""
        self._is_looking = False
        self._tally.add(rules.WHITESPACE, offset, message or self._describe_layout())

    def _describe_layout(self) -> str:
        """Return the message that says which whitespace belongs between tokens."""
        indent = self._options.indent
        if indent is None:
            return _NOT_SPACED if self._options.is_spaced else _BETWEEN_TOKENS
        width = TAB if indent == b"\t" else len(indent)
        return "whitespace differs from the layout" + remedy(" of {}", "indent", width)
