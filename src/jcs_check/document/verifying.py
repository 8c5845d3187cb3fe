"""What all verifiers share: refusing other encodings, and a file with nothing to verify."""

from __future__ import annotations

from jcs_check.document.array_records import NoArray
from jcs_check.document.json_document import Document
from jcs_check.document.record_reader import RecordReader
from jcs_check.document.records_report import RecordsReport
from jcs_check.document.report import Refusal, Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.remedies import remedy
from jcs_check.tokenizer.record_groups import FILE_START

_NO_RECORDS = "the file has no records, so there is nothing to verify"
_NO_ARRAY = "the document has no array at the pointer" + remedy(" of {}", "records")


def refuse_other_encodings(document: Document) -> Report | None:
    """Return a refused report unless the document is UTF-8. Verifying never converts."""
    text = document.text
    if text.is_utf8:
        return None
    problem = f"the file is {text.label}, and only UTF-8 is verified"
    refusal = Refusal(rules.ENCODING, problem, offset=text.bom_size)
    return Report(document.source, document.options.caller).with_refusal(refusal)


def read_to_verify(reader: RecordReader, report: RecordsReport, rule: str) -> None:
    """Read a whole file, which must be UTF-8. It is refused under `rule` if it has no records."""
    try:
        reader.read()
    except NoArray as error:
        report.add_refusal(rule, _NO_ARRAY, FILE_START, format_pointer(error.args[0]))
    report.record_count = reader.count
    if not reader.count and not report.refused:
        report.add_refusal(rule, _NO_RECORDS, FILE_START)
