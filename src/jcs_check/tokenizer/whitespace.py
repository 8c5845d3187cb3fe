"""Reviews the whitespace between tokens, and learns the file's kind of line end."""

from __future__ import annotations

from jcs_check.findings import rules
from jcs_check.options import TAB, Options
from jcs_check.profiles.layout import WHITESPACE, Indenter, Layout
from jcs_check.storage.common_prefix import shared_length
from jcs_check.tokenizer.segments import Segment
from jcs_check.tokenizer.tally import Tally

BETWEEN_TOKENS = "whitespace between tokens; remove it, or choose a layout with --indent"
OTHER_LINE_END = "this line end is of another kind than the file's first"
UNWANTED_LINE_END = "the file ends with a line end; remove it, or pass --final-newline allow"
MISSING_LINE_END = "the file should end with a line end"


class WhitespaceValidator:
    def __init__(self, options: Options, tally: Tally) -> None:
        self._options = options
        self._tally = tally
        self._judging = tally.wants_fixable
        self._newline = b""
        self._has_final_newline = False
        # Whitespace since the last token, which only the next token can prove right or wrong.
        self._gap = b""
        self._gap_offset = 0
        if options.indent:
            self._indenter = Indenter(options.indent)

    @property
    def newline(self) -> bytes:
        return self._newline or b"\n"

    @property
    def layout(self) -> Layout:
        """That of the fixed file. It is known once the whole text has been reviewed."""
        return Layout(self._options.indent, self.newline, self.ending)

    @property
    def ending(self) -> bytes:
        policy = self._options.final_newline
        wanted = policy == "require" or (policy == "allow" and self._has_final_newline)
        return self.newline if wanted else b""

    def validate(self, segment: Segment) -> None:
        skeleton = segment.skeleton
        if not self._newline and (index := skeleton.find(b"\n")) >= 0:
            self._newline = b"\r\n" if skeleton.endswith(b"\r", 0, index) else b"\n"
        if not self._judging:
            return
        if self._options.indent:
            self._validate_indented(segment)
        elif segment.has_whitespace:
            first = min(index for index in map(skeleton.find, WHITESPACE) if index >= 0)
            self._complain(segment.offset_of(first))

    def _validate_indented(self, segment: Segment) -> None:
        held = len(self._gap)
        if not held:
            self._gap_offset = segment.offset
        actual, matched = self._gap + segment.skeleton, 0
        self._indenter.newline = self.newline
        for expected in self._indenter.feed(segment.compact):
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
        longest_right_gap = 2 + self._indenter.depth * len(self._options.indent)
        self._gap = actual[matched : matched + longest_right_gap + 1]

    def finish(self, line_end: bytes, offset: int) -> None:
        """Judge the end of the file, given the line end that closes it, if any."""
        self._newline = self._newline or line_end
        self._has_final_newline = bool(line_end)
        if self._judging and self._gap:
            self._complain(self._gap_offset)
        elif self._judging and line_end and self.ending and line_end != self.ending:
            self._complain(offset, OTHER_LINE_END)
        if line_end and not self.ending:
            self._tally.add(rules.FINAL_NEWLINE, offset, UNWANTED_LINE_END)
        elif self.ending and not line_end:
            self._tally.add(rules.FINAL_NEWLINE, offset, MISSING_LINE_END)

    def _complain(self, offset: int, message: str = "") -> None:
        self._judging = False
        if not message and (indent := self._options.indent):
            width = len(indent) if indent.startswith(b" ") else TAB
            message = f"whitespace differs from the layout of --indent {width}"
        self._tally.add(rules.WHITESPACE, offset, message or BETWEEN_TOKENS)
