"""The pass that writes a document."""

from __future__ import annotations

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refusal, Report, TallyReport, check
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.options import Options
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import Tally
from jcs_check.writer.assemble import DuplicateKey
from jcs_check.writer.selection import Omissions, Selection
from jcs_check.writer.stream_writer import Writer


def render(text: DecodedText, options: Options, spool: Spool) -> Rendering:
    tally = Tally(options, spool, wants_fixable=False)
    tokenizer = Tokenizer(text, options, tally, keep_in=spool)
    selection = Selection(options) if options.selects_part else None
    output, may_be_ambiguous = _write(tokenizer, selection, options, tally, spool)
    report: Report = TallyReport(text, options, tally, spool)
    if output is None or may_be_ambiguous:  # only the checker can say which key it is
        report = check(text, options, spool, wants_fixable=False)
        if output is None and not report.refused:
            raise ChangedWhileRead
    elif selection and not selection.found:
        pointer = format_pointer(options.select or ())
        report = report.with_refusal(
            Refusal(rules.SELECT, "the document has no such value", pointer)
        )
    omissions = selection.omissions if selection else Omissions()
    return Rendering(report, output or (), tokenizer.whitespace.layout, omissions)


def _write(
    tokenizer: Tokenizer, selection: Selection | None, options: Options, tally: Tally, spool: Spool
) -> tuple[LinkedBytes | None, bool]:
    """The canonical bytes unless refused, and whether key orders are left to be compared."""
    writer = Writer(options, spool)
    # The writer would miss a duplicate in what it never sees.
    checker = KeyChecker(options, tally, spool) if selection else None
    try:
        for batch in tokenizer:
            if tally.refused:
                break
            events, literals = batch.events, batch.literals()
            if selection and checker:
                checker.feed(batch)
                events, literals = selection.apply(events, literals)
            writer.feed(events, literals, batch)
    except DuplicateKey:
        return None, False
    if tally.refused:
        return None, False
    return writer.output, writer.ordering.may_be_ambiguous and not checker
