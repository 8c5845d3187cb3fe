"""What all verifiers share: refusing other encodings, and finding the records of a file."""

from __future__ import annotations

from jcs_check.document.array_records import NoArray, element_groups
from jcs_check.document.json_document import Document
from jcs_check.document.records import Record, options_for_a_record
from jcs_check.document.records_pass import RecordsPass
from jcs_check.document.report import Refusal, Report
from jcs_check.findings import rules
from jcs_check.findings.pointer import Steps, format_pointer
from jcs_check.findings.remedies import remedy
from jcs_check.storage.source import SourcePart
from jcs_check.tokenizer.record_groups import FILE_START, RecordPlace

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


class VerifyingPass(RecordsPass):
    """A pass over the lines of a file, the elements of an array in it, or its one value."""

    rule: str  # for a file that has nothing to verify
    count = 0  # of the records that were verified

    def read(self) -> None:
        """Read the whole file, which must be UTF-8. It is refused if it has no records."""
        document, options = self._document, self._options
        if options.lines:
            self.read_lines()
        elif options.records_at is not None:
            self._read_elements(options.records_at)
        else:
            place = RecordPlace(1, 0, document.source.size() - document.text.bom_size)
            self._take_record(Record(document.source, options, place, document.spool))
        if not self.count and not self.report.refused:
            self.report.add_refusal(self.rule, _NO_RECORDS, FILE_START)

    def _read_elements(self, pointer: Steps) -> None:
        """Validate the whole document, and then take the elements of the array at a pointer."""
        document = self._document
        self.report.add_whole(document.check(wants_fixable=False))
        if self.report.refused:
            return
        # That check has given the warnings.
        self._options = options_for_a_record(self._options).replace(ignored=rules.WARNINGS)
        try:
            for group in element_groups(document, pointer):
                if not self._take_group(group):
                    for place in group.places:
                        self._take_element(place)
        except NoArray:
            self.report.add_refusal(self.rule, _NO_ARRAY, FILE_START, format_pointer(pointer))

    def _take_element(self, place: RecordPlace) -> None:
        """Take one element of the array by itself."""
        whole = self._document.source
        start = self._document.text.bom_size + place.offset
        text = SourcePart(whole, whole, start, place.size, place.line)
        with Record(text, self._options, place) as record:
            self._take_record(record)
