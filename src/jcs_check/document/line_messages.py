"""Rewords the messages that speak of a file, for a record that is one line of JSON Lines."""

from __future__ import annotations

from functools import cached_property

from jcs_check.checker.locate import LocatedFinding
from jcs_check.document.json_document import Document
from jcs_check.document.records import options_for_a_record
from jcs_check.document.report import Report, check
from jcs_check.findings import rules
from jcs_check.findings.remedies import remedy
from jcs_check.findings.rules import Cause

_SYNTAX_MESSAGES: dict[Cause | None, str] = {
    Cause.OPEN_BRACKET: (
        "the record is not closed: a closing bracket is missing or the line is cut short"
    ),
    Cause.OPEN_STRING: "this string is never closed: a quote is missing or the line is cut short",
    Cause.SEVERAL_VALUES: "several values on one line; give each a line of its own",
}
_ENDS_IN_CR = (
    "the record before ends in a carriage return (CR) alone; "
    "the lines of JSON Lines end in LF or CRLF, so convert the line ends"
)
_ONLY_OPENS = (
    "the record is cut short, or it is an indented document over many lines; "
    "JSON Lines has each record on one line"
)
_SPLITS_THE_RECORD = (
    "this profile writes a line break in a string raw, which would split the record"
)
_ONE_DOCUMENT = "this is one document over many lines, not JSON Lines" + remedy(
    "; read it alone, and pass {}", "lines", False, otherwise="; rename it"
)


class LineMessages:
    """Words the findings of one file's lines."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def for_a_line(self, located: LocatedFinding, report: Report) -> str:
        """Return the message for a finding in the report of one line."""
        (finding, before, after), cause = located, report.cause
        if finding.rule == rules.NOT_JSON and report.has_raw_line_break:
            return _SPLITS_THE_RECORD
        if finding.rule == rules.ENCODING and not finding.fixable and cause is Cause.OTHER_ENCODING:
            # The other lines may speak against a legacy encoding.
            return report.caller.fit(self._document.text.describe_bad_byte(after[0]))
        if finding.rule != rules.SYNTAX:
            return finding.message
        if self._is_one_value:
            return report.caller.fit(_ONE_DOCUMENT)
        if cause is Cause.SEVERAL_VALUES and before.rstrip(b" \t").endswith(b"\r"):
            return _ENDS_IN_CR
        if cause is Cause.OPEN_BRACKET and before.strip() in (b"[", b"{"):
            return _ONLY_OPENS
        return _SYNTAX_MESSAGES.get(cause, finding.message)

    @cached_property
    def _is_one_value(self) -> bool:
        """Whether the whole file is one document, so that each line's syntax error misleads."""
        whole, options = self._document, options_for_a_record(self._document.options)
        return not check(whole.text, options, whole.spool, wants_fixable=False).refused
