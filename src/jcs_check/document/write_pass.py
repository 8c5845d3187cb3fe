"""Runs the pass that turns a document's text into canonical bytes."""

from __future__ import annotations

from jcs_check.checker.object_keys import KeyChecker
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refusal, Refused, Report, TallyReport, check
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.options import Options
from jcs_check.storage.source import ChangedWhileRead
from jcs_check.storage.spill import LinkedBytes, Spool
from jcs_check.tokenizer.encoding import DecodedText
from jcs_check.tokenizer.stream import Tokenizer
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
    tally = Tally(options, spool, wants_fixable=False)
    tokenizer = Tokenizer(text, options, tally, keep_in=spool)
    selection = Selection(options) if options.selects_part or options.watched else None
    output, may_be_ambiguous = _write(tokenizer, selection, options, tally, spool)
    if output is None and gives_up:
        raise Refused
    report: Report = TallyReport(text, options, tally, spool)
    if output is None or may_be_ambiguous:
        # The writer stops at the first error, and cannot say which key is at fault. A check can.
        report = check(text, options, spool, wants_fixable=False)
        if output is None and not report.refused:  # the two passes did not read the same text
            raise ChangedWhileRead
    elif selection and not selection.found:
        pointer = format_pointer(options.select or ())
        report = report.with_refusal(
            Refusal(rules.SELECT, "the document has no such value", pointer)
        )
    results = selection.results if selection else PointerResults()
    layout = tokenizer.whitespace.layout
    return Rendering(report, output or (), layout, results, needs_spaces=options.is_spaced)


def _write(
    tokenizer: Tokenizer, selection: Selection | None, options: Options, tally: Tally, spool: Spool
) -> tuple[LinkedBytes | None, bool]:
    """Feed every batch to a writer, and return its output, or None if the text is refused.

    The second result tells whether the keys still have to be checked for `ambiguous-order`.
    """
    writer = Writer(options, spool)
    # The writer finds duplicate keys, but only in the part that a selection passes on.
    checker = KeyChecker(options, tally, spool) if options.selects_part else None
    try:
        for batch in tokenizer:
            if tally.refused:
                break
            events, literals = batch.events, batch.canonical_literals()
            if checker:
                checker.feed(batch)
            if selection:
                events, literals = selection.apply(events, literals)
            writer.feed(events, literals, batch)
    except DuplicateKey:
        return None, False
    if tally.refused:
        return None, False
    has_compared_orders = checker is not None
    return writer.output, writer.sort_keys.may_be_ambiguous and not has_compared_orders
