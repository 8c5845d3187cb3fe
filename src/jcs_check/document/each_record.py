"""What all verifiers share: refusing other encodings, and going through a file record by record."""

from __future__ import annotations

from collections.abc import Callable

from jcs_check.document.json_document import Document
from jcs_check.document.report import Refusal, Report
from jcs_check.findings import rules

NO_RECORDS = "the file has no records, so there is nothing to verify"


def refuse_other_encodings(document: Document) -> Report | None:
    """Return a refused report unless the document is UTF-8. Verifying never converts."""
    text = document.text
    if text.is_utf8:
        return None
    problem = f"the file is {text.label}, and only UTF-8 is verified"
    refusal = Refusal(rules.ENCODING, problem, offset=text.bom_size)
    return Report(document.source, document.options.caller).with_refusal(refusal)


def verify_each_record(
    document: Document, verify_one: Callable[[Document], Report], rule: str
) -> Report:
    """Call `verify_one` on a single document, or on each record of JSON Lines.

    Return one report of all the findings. A file with no records is refused under `rule`.
    """
    if not document.options.lines:
        return verify_one(document)
    # JSON Lines is a stage that a single document does not need.
    from jcs_check.document.records_pass import options_for_a_record
    from jcs_check.document.records_report import RecordsReport
    from jcs_check.tokenizer.record_splitter import LinePlace, RecordSplitter

    if refusal := refuse_other_encodings(document):
        return refusal
    report = RecordsReport(document.text, document.options, document.spool)
    options = options_for_a_record(document.options)
    is_empty = True
    for line in RecordSplitter(document.text).lines(take_at_once=lambda group: False):
        if not line.is_blank:
            is_empty = False
            with Document(line.source, options) as record:
                report.add_record(verify_one(record), line.offset)
    if is_empty:
        report.add_refusal(rule, NO_RECORDS, LinePlace(1, 0, 0))
    return report
