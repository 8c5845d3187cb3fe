"""Runs the pass that turns a document's text into canonical bytes."""

from __future__ import annotations

from collections.abc import Iterable

from jcs_check import shortcuts
from jcs_check.checker.checks import Checks
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refusal, Refused, Report, TallyReport, check
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.options import Options
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.storage.spill import Spool
from jcs_check.tokenizer.batch import Batch
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.tally import Tally
from jcs_check.writer.assemble import DuplicateKey
from jcs_check.writer.selection import PointerResults, Selection
from jcs_check.writer.stream_writer import Writer


def render(
    text: DecodedText, options: Options, spool: Spool, *, gives_up: bool = False
) -> Rendering:
    """Return the canonical bytes of a text, with a report of its unfixable errors and warnings.

    The bytes are kept in the spool. A refused text has none. With `gives_up`, it raises Refused.
    """
    if options.is_for_lint:
        raise RuntimeError("options that may ignore an error cannot be used to write a document")
    checks = Checks(Tally(options, spool, wants_fixable=False), shortcuts.KEYS_BY_WRITER)
    writer = Writer(options, spool)
    selection = Selection(options) if options.selects_part or options.watched else None
    is_written = _write(checks.stream(text, keeps_text=True), checks.tally, selection, writer)
    if gives_up and not is_written:
        raise Refused
    report: Report = TallyReport(text, checks.tally)
    if not is_written or (checks.skips_keys and writer.sort_keys.may_be_ambiguous):
        # Writing stops at the first error, and cannot say which key is at fault. A check can.
        report = check(text, options, spool, wants_fixable=False)
        if not is_written and not report.refused:  # the two passes did not read the same text
            raise ChangedWhileRead
    elif selection and not selection.found:
        pointer = format_pointer(options.select or ())
        missing = Refusal(rules.SELECT, "the document has no such value", pointer)
        report = report.with_refusal(missing)
    results = selection.results if selection else PointerResults()
    layout = checks.whitespace.layout
    return Rendering(report, writer.output, layout, results, needs_spaces=options.is_spaced)


def _write(
    batches: Iterable[Batch], tally: Tally, selection: Selection | None, writer: Writer
) -> bool:
    """Feed every batch to the writer. Return False as soon as the text is known to be refused."""
    try:
        for batch in batches:
            if tally.refused:
                break
            events, literals = batch.events, batch.canonical_literals()
            if selection:
                events, literals = selection.apply(events, literals)
            writer.feed(events, literals, batch)
    except DuplicateKey:
        return False
    return not tally.refused
